//! A yacc or bison grammar, as far as it bears on the language and the automaton.

mod lexer;
mod reader;
mod useful;

use std::collections::HashMap;
use std::fmt;

pub(super) use reader::read;

use descant_grammar::index::{IdVec, define_id};
use descant_grammar::sources::Place;

define_id! {
    /// A token or a nonterminal.
    SymbolId
}

/// How a symbol is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Name(String),
    Character(char),
    String(String),
}

impl fmt::Display for Spelling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => formatter.write_str(name),
            Self::Character(character) => write!(formatter, "{character:?}"),
            Self::String(text) => write!(formatter, "{text:?}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Only mentioned so far.
    Unknown,
    Token,
    /// The token `error`.
    Error,
    /// The token with the number 0, or one that the scanner returns only at the end of input.
    End,
    Rule,
}

#[derive(Debug)]
pub(super) struct Symbol {
    pub(super) spelling: Spelling,
    /// Its first mention.
    pub(super) place: Place,
    pub(super) role: Role,
    pub(super) alias: Option<String>,
    pub(super) number: Option<u32>,
    pub(super) level: Option<usize>,
    /// Whether an alternative holds it.
    pub(super) is_used: bool,
    /// Whether it is a rule that a start symbol leads to.
    pub(super) is_reachable: bool,
}

impl Symbol {
    pub(super) fn is_token(&self) -> bool {
        matches!(self.role, Role::Token | Role::Error | Role::End)
    }
}

#[derive(Debug)]
pub(super) struct Alternative {
    pub(super) rule: SymbolId,
    /// The comments before the rule's name, if that is written before this alternative.
    pub(super) heading: Vec<Place>,
    pub(super) parts: Vec<Part>,
    /// The symbol after `%prec`.
    pub(super) precedence: Option<SymbolId>,
    pub(super) place: Place,
}

impl Alternative {
    pub(super) fn symbols(&self) -> impl DoubleEndedIterator<Item = SymbolId> + '_ {
        self.parts.iter().filter_map(|part| if let Part::Symbol { id, .. } = part { Some(*id) } else { None })
    }
}

#[derive(Debug)]
pub(super) enum Part {
    Symbol { id: SymbolId, label: Option<String> },
    Action(Place),
    Comment(Place),
}

/// A line such as `%left '+' '-'`.
#[derive(Debug)]
pub(super) struct Level {
    /// Descant's word for its associativity.
    pub(super) keyword: &'static str,
    pub(super) symbols: Vec<SymbolId>,
}

#[derive(Debug, Default)]
pub(super) struct Yacc {
    pub(super) symbols: IdVec<SymbolId, Symbol>,
    /// Aliases too.
    pub(super) by_spelling: HashMap<Spelling, SymbolId>,
    pub(super) levels: Vec<Level>,
    /// In the order of the file, which decides reduce/reduce conflicts.
    pub(super) alternatives: Vec<Alternative>,
    pub(super) starts: Vec<SymbolId>,
    /// The comments that open the file.
    pub(super) heading: Vec<Place>,
    /// The counts of `%expect` and `%expect-rr`.
    pub(super) expected_conflicts: Option<(usize, usize)>,
    /// Whether `lr.type` asks for more than LALR(1).
    pub(super) needs_lr1: bool,
    /// Whether `%no-default-prec` is in force.
    pub(super) has_only_explicit_precedence: bool,
    /// What `api.token.prefix` puts before a token's name in C.
    pub(super) token_prefix: String,
    /// The code outside actions.
    pub(super) code: Vec<Place>,
    /// Where text counts, so that its encoding must be certain.
    pub(super) literals: Vec<Place>,
}

impl Yacc {
    /// It has none if only a scanner is imported.
    pub(super) fn has_rules(&self) -> bool {
        !self.alternatives.is_empty()
    }

    pub(super) fn has_end_in_rules(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.role == Role::End && symbol.is_used)
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.by_spelling.contains_key(&Spelling::Name(name.to_owned()))
    }

    /// The token that a scanner means by a number: one declared with it, or else that character.
    pub(super) fn numbered(&self, number: u32) -> Option<&Symbol> {
        let character =
            char::from_u32(number).and_then(|own| self.by_spelling.get(&Spelling::Character(own)));
        let declared = self.symbols.iter().find(|symbol| symbol.number == Some(number));
        declared.or(character.map(|&id| &self.symbols[id]))
    }

    /// The symbol with this spelling, which is new if need be.
    pub(super) fn symbol(&mut self, spelling: Spelling, place: Place) -> SymbolId {
        let spelling = match spelling {
            Spelling::Name(name) if name == "YYerror" => Spelling::Name("error".to_owned()),
            other => other,
        };
        *self.by_spelling.entry(spelling).or_insert_with_key(|spelling| {
            let role = match spelling {
                Spelling::Name(name) if name == "error" => Role::Error,
                Spelling::Name(name) if name == "YYEOF" => Role::End,
                Spelling::Name(name) if name != "YYUNDEF" => Role::Unknown,
                _ => Role::Token,
            };
            let spelling = spelling.clone();
            self.symbols.push(Symbol {
                spelling,
                place,
                role,
                alias: None,
                number: None,
                level: None,
                is_used: false,
                is_reachable: false,
            })
        })
    }

    /// The symbol that gives an alternative its level. It is the last token, even if that has none.
    pub(super) fn ranking_symbol(&self, alternative: &Alternative) -> Option<SymbolId> {
        let last_token = || alternative.symbols().rfind(|&id| self.symbols[id].is_token());
        let implied = || last_token().filter(|_| !self.has_only_explicit_precedence);
        alternative.precedence.or_else(implied).filter(|&id| self.symbols[id].level.is_some())
    }
}
