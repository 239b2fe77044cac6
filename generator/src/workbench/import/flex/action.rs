//! Reads from an action's C which token it returns and how it changes the start condition.
//!
//! This is a reading of common idioms, not an analysis. Whatever makes the reading doubtful is a warning.

use std::collections::HashMap;

use super::Flex;
use super::macros::Macros;
use super::statements::{Statement, is_failure, statements};
use crate::diagnostic::Diagnostic;
use crate::grammar::{ModeChange, ModeId};
use crate::sources::Sources;
use crate::workbench::import::c_code;
use crate::workbench::import::errors;
use crate::workbench::import::yacc::{Role, Spelling, Yacc};

/// What moves the scanner's position, or makes it choose again.
const SCANNER_CALLS: [&str; 9] = [
    "REJECT",
    "yyless",
    "yymore",
    "unput",
    "yyunput",
    "input",
    "yyinput",
    "yypush_buffer_state",
    "yy_switch_to_buffer",
];
/// Values that mean the end of input, or a failure.
const STOPS: [&str; 7] = ["0", "EOF", "YYEOF", "YY_NULL", "YYerror", "YYUNDEF", "error"];
/// The ways to write the first character of the matched text.
const FIRST_CHARACTER: [&str; 4] = ["yytext[0]", "*yytext", "YYText()[0]", "*YYText()"];
/// The words of an expression that are looked at.
const EXPRESSION_WORDS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in super::super) enum Outcome {
    Token(Spelling),
    /// The token that is the text's first character.
    OwnCharacter,
    Skip,
    /// No sentence holds the text.
    Invalid,
}

pub(in super::super) struct Effect {
    pub(in super::super) outcome: Outcome,
    pub(in super::super) change: Option<ModeChange>,
    /// Whether the action does no more than the two fields above say.
    pub(in super::super) is_complete: bool,
    pub(in super::super) doubts: Vec<Diagnostic>,
}

pub(in super::super) struct Actions<'a> {
    yacc: &'a Yacc,
    modes: HashMap<&'a str, ModeId>,
    macros: Macros<'a>,
}

impl<'a> Actions<'a> {
    pub(in super::super) fn new(flex: &'a Flex, yacc: &'a Yacc, sources: &'a Sources) -> Self {
        let mut macros = Macros::default();
        flex.code.iter().for_each(|&place| macros.learn(sources.text(place)));
        let modes = flex.conditions.entries().map(|(mode, condition)| (condition.name.as_str(), mode));
        Self { yacc, modes: modes.chain([("0", ModeId::MAIN)]).collect(), macros }
    }

    pub(in super::super) fn effect(&self, code: &str) -> Effect {
        let words = self
            .macros
            .expand(code.strip_prefix("%{").and_then(|code| code.strip_suffix("%}")).unwrap_or(code));
        let statements = statements(&words);
        let mut doubts = Vec::new();
        let calls = words.iter().enumerate().filter(|&(index, word)| {
            SCANNER_CALLS.contains(&word.as_str())
                && (word == "REJECT" || words.get(index + 1).is_some_and(|next| next == "("))
        });
        doubts.extend(calls.map(|(_, name)| errors::scanner_call(name)));
        let change = self.change(&statements, &mut doubts);
        let does_more = statements
            .iter()
            .any(|statement| statement.words[0] != "return" && self.own_change(statement.words).is_none());
        let outcome = self.returned(&statements, &mut doubts).unwrap_or_else(|| {
            if statements.iter().any(|statement| !statement.is_conditional && is_failure(statement.words)) {
                doubts.push(errors::stops_scanning());
                return Outcome::Invalid;
            }
            doubts.extend(does_more.then(errors::returns_nothing));
            Outcome::Skip
        });
        Effect { outcome, change, is_complete: !does_more && doubts.is_empty(), doubts }
    }

    /// The last token that the action can return, which tends to be its default.
    fn returned(&self, statements: &[Statement<'_>], doubts: &mut Vec<Diagnostic>) -> Option<Outcome> {
        let returns: Vec<&Statement<'_>> =
            statements.iter().filter(|statement| statement.words[0] == "return").collect();
        let mut outcomes = Vec::new();
        for statement in &returns {
            let value = &statement.words[1..];
            let direct = self.outcomes(value);
            match value.first().filter(|_| direct.is_empty()).and_then(|name| self.macros.function(name)) {
                Some(body) => {
                    let inner =
                        self::statements(&body).into_iter().filter(|inner| inner.words[0] == "return");
                    outcomes.extend(inner.flat_map(|inner| self.outcomes(&inner.words[1..])));
                }
                None => outcomes.extend(direct),
            }
        }
        let is_certain = returns.iter().any(|statement| !statement.is_conditional);
        let is_known = |outcome: &&Outcome| match outcome {
            Outcome::Token(spelling) => {
                self.yacc.by_spelling.get(spelling).is_some_and(|&id| self.yacc.symbols[id].is_used)
            }
            other => **other == Outcome::OwnCharacter,
        };
        let chosen = outcomes
            .iter()
            .rfind(is_known)
            .or_else(|| outcomes.iter().rfind(|outcome| **outcome != Outcome::Invalid));
        let Some(chosen) = chosen else {
            if !is_certain {
                return None;
            }
            doubts.push(if outcomes.is_empty() { errors::unclear_token() } else { errors::stops_scanning() });
            return Some(Outcome::Invalid);
        };
        if !is_certain || returns.len() > 1 || outcomes.iter().any(|other| other != chosen) {
            let name = if let Outcome::Token(spelling) = chosen {
                format!("`{spelling}`")
            } else {
                "its character".to_owned()
            };
            doubts.push(errors::conditional_token(&name));
        }
        Some(chosen.clone())
    }

    /// The tokens that an expression names, by the surest sign that it has.
    fn outcomes(&self, value: &[String]) -> Vec<Outcome> {
        let mut words: Vec<&str> = value.iter().take(EXPRESSION_WORDS).map(String::as_str).collect();
        // Tokens in a condition are not its result.
        words.drain(..words.iter().position(|&word| word == "?").unwrap_or(0));
        let declared: Vec<Outcome> = words.iter().filter_map(|word| self.declared(word)).collect();
        if !declared.is_empty() {
            return declared;
        }
        let characters: Vec<Outcome> = words.iter().filter_map(|word| character(word)).collect();
        if !characters.is_empty() {
            return characters;
        }
        let joined = words.concat();
        if FIRST_CHARACTER.iter().any(|idiom| joined.contains(idiom)) {
            return vec![Outcome::OwnCharacter];
        }
        words.retain(|word| !matches!(*word, "(" | ")"));
        match words[..] {
            [] | ["-", _] => vec![Outcome::Invalid],
            [only] if STOPS.contains(&only) => vec![Outcome::Invalid],
            [only] if only.parse::<u32>().is_ok() => vec![Outcome::Token(self.numbered(only))],
            _ => guesses(&words, value),
        }
    }

    /// The token of the grammar that a word names, perhaps with a prefix.
    fn declared(&self, word: &str) -> Option<Outcome> {
        let word = without_constructor(word);
        let mut names = [Some(word), word.strip_prefix(&self.yacc.token_prefix)].into_iter().flatten();
        let id = names.find_map(|name| self.yacc.by_spelling.get(&Spelling::Name(name.to_owned())))?;
        let symbol = &self.yacc.symbols[*id];
        match symbol.role {
            Role::Token => Some(Outcome::Token(symbol.spelling.clone())),
            Role::Error | Role::End => Some(Outcome::Invalid),
            Role::Unknown | Role::Rule => None,
        }
    }

    /// The token that `return 258;` means.
    fn numbered(&self, digits: &str) -> Spelling {
        let number = digits.parse().ok();
        let character = number.and_then(char::from_u32).map(Spelling::Character);
        let symbol = self
            .yacc
            .symbols
            .iter()
            .find(|symbol| symbol.number == number || Some(&symbol.spelling) == character.as_ref());
        symbol.map_or_else(|| Spelling::Name(format!("Token{digits}")), |symbol| symbol.spelling.clone())
    }

    fn change(&self, statements: &[Statement<'_>], doubts: &mut Vec<Diagnostic>) -> Option<ModeChange> {
        let changes: Vec<(ModeChange, bool)> = statements
            .iter()
            .filter_map(|statement| {
                self.own_change(statement.words)
                    .map(|(change, is_known)| (change, is_known && !statement.is_conditional))
            })
            .collect();
        if changes.len() > 1 || changes.iter().any(|&(_, is_certain)| !is_certain) {
            doubts.push(errors::conditional_mode());
        }
        changes.iter().rfind(|&&(_, is_certain)| is_certain).or(changes.last()).map(|&(change, _)| change)
    }

    /// The change that a statement makes, and whether its target is known. One that is not is taken to be `INITIAL`.
    fn own_change(&self, words: &[String]) -> Option<(ModeChange, bool)> {
        let target = words[1..].iter().find_map(|word| self.modes.get(word.as_str()).copied());
        let mode = target.unwrap_or(ModeId::MAIN);
        match words[0].as_str() {
            "BEGIN" | "yybegin" => Some((ModeChange::Switch(mode), target.is_some())),
            "yy_push_state" => Some((ModeChange::Push(mode), target.is_some())),
            "yy_pop_state" => Some((ModeChange::Pop, true)),
            _ => None,
        }
    }
}

/// Bison's C++ parsers have a function `make_NAME` for each token.
fn without_constructor(word: &str) -> &str {
    word.strip_prefix("make_").unwrap_or(word)
}

/// The token that a word such as `'+'` is.
fn character(word: &str) -> Option<Outcome> {
    let is_quoted = word.len() > 2 && word.starts_with('\'') && word.ends_with('\'');
    Some(Outcome::Token(Spelling::Character(is_quoted.then(|| c_code::unquote(word))?.parse().ok()?)))
}

/// With no declaration to go by, a name with capitals is taken for a token; in a call, only one that is all capitals.
/// `words` are those of `value` that may be its result.
fn guesses(words: &[&str], value: &[String]) -> Vec<Outcome> {
    let is_call = words.len() > 1 && value.iter().any(|word| word == "(");
    let is_token = |name: &&str| {
        name.contains(char::is_uppercase)
            && *name != "NULL"
            && !(is_call && name.contains(char::is_lowercase))
    };
    let outcome = |name: &str| {
        if STOPS.contains(&name) { Outcome::Invalid } else { Outcome::Token(Spelling::Name(name.to_owned())) }
    };
    let mut outcomes = words.iter().map(|word| without_constructor(word)).filter(is_token).map(outcome);
    // Of a path such as `Parser::NAME`, only the last part counts.
    if is_call || words[0] == "?" { outcomes.collect() } else { outcomes.next_back().into_iter().collect() }
}
