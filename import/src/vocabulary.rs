//! Decides what each symbol, token and mode is called in the imported grammar, and which need a declaration.

use std::collections::HashMap;

use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::{END_OF_INPUT, ModeChange, ModeId, quoted};
use descant_workbench::names::{self, Names};

use super::errors;
use super::flex::{Flex, Regex, Unit};
use super::losses::Losses;
use super::pieces::{Meaning, Sequel, Source};
use super::text::built_in_names;
use super::tokens::Token;
use super::yacc::{Role, Spelling, Symbol, SymbolId, Yacc};

/// How one of yacc's symbols is written.
#[derive(Clone, Default)]
pub(super) struct Entry {
    /// In an alternative.
    pub(super) element: String,
    /// In a `precedence` block: its tokens, or a free name. Empty if it has no part in the result.
    pub(super) ranked: Vec<String>,
    /// Whether it is declared as a token without a pattern.
    pub(super) is_bare: bool,
}

/// What stands for the end of input in rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EndToken {
    EndOfInput,
    NeverScanned,
}

pub(super) struct Vocabulary {
    pub(super) symbols: IdVec<SymbolId, Entry>,
    /// The name of each token. `None` for one that its literal in the rules declares.
    pub(super) tokens: Vec<Option<String>>,
    pub(super) modes: IdVec<ModeId, String>,
    pub(super) names: Names,
}

impl Vocabulary {
    pub(super) fn new(
        yacc: &Yacc,
        flex: Option<&Flex>,
        tokens: &[Token],
        end: EndToken,
        losses: &mut Losses,
    ) -> Self {
        let mut mode_names = Names::default();
        let conditions = flex.iter().flat_map(|flex| flex.conditions.iter().skip(1));
        let modes = std::iter::once("main".to_owned())
            .chain(conditions.map(|condition| mode_names.capitalized(&condition.name)))
            .collect();
        let mut this = Self {
            symbols: IdVec::filled(Entry::default(), yacc.symbols.len()),
            tokens: vec![None; tokens.len()],
            modes,
            names: built_in_names(),
        };
        // A name that is fit as it is must not lose out to one that had to change.
        let mut order: Vec<SymbolId> = yacc.symbols.ids().collect();
        order.sort_by_cached_key(|&id| {
            wanted_name(&yacc.symbols[id]) != yacc.symbols[id].spelling.to_string()
        });
        for id in order {
            this.symbols[id].element = this.names.unique(&wanted_name(&yacc.symbols[id]));
        }
        this.name_tokens(yacc, tokens, flex.map_or(Unit::Character, |flex| flex.unit), losses);
        this.settle_unscanned(yacc, end, losses);
        this
    }

    fn name_tokens(&mut self, yacc: &Yacc, tokens: &[Token], unit: Unit, losses: &mut Losses) {
        let mut literal_counts: HashMap<&str, usize> = HashMap::new();
        let mut token_counts = IdVec::filled(0, yacc.symbols.len());
        for token in tokens {
            if let Some((text, _)) = token.literal() {
                *literal_counts.entry(text).or_default() += 1;
            }
            if let Meaning::Token(id) = token.meaning {
                token_counts[id] += 1;
            }
        }
        for (index, token) in tokens.iter().enumerate() {
            let Meaning::Token(id) = token.meaning else {
                let name = self.names.capitalized(&self.describe(token));
                if let Source::Default(place) = token.source {
                    losses.add(errors::default_rule(&name), place);
                }
                self.tokens[index] = Some(name);
                continue;
            };
            let (symbol, entry) = (&yacc.symbols[id], &mut self.symbols[id]);
            let name = if entry.ranked.is_empty() {
                entry.element.clone()
            } else {
                self.names.unique(&entry.element)
            };
            let is_sole =
                token_counts[id] == 1 && symbol.is_used && !matches!(symbol.spelling, Spelling::Name(_));
            let literal = token.literal().filter(|&(text, ignores_case)| {
                is_sole
                    && !ignores_case
                    && literal_counts[text] == 1
                    && (unit == Unit::Character || text.is_ascii())
            });
            if let Some((text, _)) = literal {
                entry.element = quoted(text.as_bytes());
            }
            entry.ranked.push(if literal.is_some() { entry.element.clone() } else { name.clone() });
            let is_plain = token.modes == [ModeId::MAIN]
                && token.changes.is_empty()
                && !token.starts_line
                && token.actions.is_empty();
            self.tokens[index] = (literal.is_none() || !is_plain).then_some(name);
        }
        for (id, symbol) in
            yacc.symbols.entries().filter(|&(id, symbol)| symbol.is_used && token_counts[id] > 1)
        {
            let entry = &mut self.symbols[id];
            entry.element = self.names.unique(&format!("any_{}", names::for_rule(&entry.element)));
            losses.add(errors::split_token(&symbol.spelling.to_string(), &entry.element), symbol.place);
        }
    }

    /// A name for a token that the grammar does not know.
    fn describe(&self, token: &Token) -> String {
        let characters = token.patterns[0].0.single_characters();
        let is_space = characters.iter().all(|range| range.end() <= ' ') && !characters.ranges().is_empty();
        match (token.source, token.meaning, &token.patterns[0].0, token.changes.last()) {
            (Source::Default(_), ..) => "Unmatched".to_owned(),
            (_, Meaning::Invalid, ..) => "Invalid".to_owned(),
            (_, _, Regex::Named(definition), _) => definition.name.to_lowercase(),
            (.., Some(ModeChange::Pop | ModeChange::Switch(ModeId::MAIN))) => {
                format!("{}End", self.modes[token.modes[0]])
            }
            (.., Some(ModeChange::Push(mode) | ModeChange::Switch(mode))) => {
                format!("{}Start", self.modes[mode])
            }
            _ if matches!(token.patterns[0].1, Sequel::Until { .. }) => "Comment".to_owned(),
            _ if is_space => "Space".to_owned(),
            _ if token.modes[0] != ModeId::MAIN => format!("{}Text", self.modes[token.modes[0]]),
            _ => "Skipped".to_owned(),
        }
    }

    /// A token that is never scanned is declared without a pattern, unless it only names a precedence level.
    fn settle_unscanned(&mut self, yacc: &Yacc, end: EndToken, losses: &mut Losses) {
        let ranking: IdSet<SymbolId> =
            yacc.alternatives.iter().filter_map(|alternative| yacc.ranking_symbol(alternative)).collect();
        let mut without_pattern = Vec::new();
        for (id, symbol) in yacc.symbols.entries().filter(|(_, symbol)| symbol.is_token()) {
            let entry = &mut self.symbols[id];
            let is_named = symbol.role == Role::Token && matches!(symbol.spelling, Spelling::Name(_));
            if !entry.ranked.is_empty() || !(symbol.is_used || is_named || ranking.contains(id)) {
                continue;
            }
            entry.ranked.push(entry.element.clone());
            entry.is_bare = symbol.is_used || !ranking.contains(id);
            match symbol.role {
                _ if !symbol.is_used => {}
                Role::Error => losses.add(errors::error_token(&entry.element), symbol.place),
                Role::End if end == EndToken::EndOfInput => {
                    (entry.element, entry.is_bare) = (END_OF_INPUT.to_owned(), false);
                    if symbol.level.is_some() {
                        losses.add(errors::level_of_end(), symbol.place);
                    }
                }
                Role::End => losses.add(errors::end_token(), symbol.place),
                _ => without_pattern.push(id),
            }
        }
        if let Some(&first) = without_pattern.first() {
            let names: Vec<&str> =
                without_pattern.iter().map(|&id| self.symbols[id].element.as_str()).collect();
            losses.add(errors::no_patterns(&names), yacc.symbols[first].place);
        }
    }
}

fn wanted_name(symbol: &Symbol) -> String {
    match &symbol.spelling {
        Spelling::Name(name) if symbol.is_token() => names::for_token(name),
        Spelling::Name(name) => names::for_rule(name),
        Spelling::Character(character) => names::for_text(character.to_string().as_bytes()),
        Spelling::String(text) => names::for_text(text.as_bytes()),
    }
}
