//! Reads from an action's C which token it returns and how it changes the start condition.
//!
//! This is a reading of common idioms, not an analysis. Whatever makes the reading doubtful is a warning.

use std::collections::HashMap;

use super::super::c_code;
use super::super::errors;
use super::super::yacc::{Role, Spelling, Yacc};
use super::Flex;
use super::macros::Macros;
use crate::diagnostic::Diagnostic;
use crate::grammar::{ModeChange, ModeId};
use crate::sources::Sources;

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

/// A statement, or the part of one that follows a condition.
struct Statement<'w> {
    words: &'w [String],
    is_conditional: bool,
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

    /// The tokens that an expression names.
    fn outcomes(&self, value: &[String]) -> Vec<Outcome> {
        let mut words: Vec<&str> = value.iter().take(EXPRESSION_WORDS).map(String::as_str).collect();
        // Tokens in a condition are not its result.
        words.drain(..words.iter().position(|&word| word == "?").unwrap_or(0));
        let declared = |word: &str| {
            let word = word.strip_prefix("make_").unwrap_or(word);
            let names = [Some(word), word.strip_prefix(&self.yacc.token_prefix)];
            let id = names
                .into_iter()
                .flatten()
                .find_map(|name| self.yacc.by_spelling.get(&Spelling::Name(name.to_owned())))?;
            let symbol = &self.yacc.symbols[*id];
            symbol.is_token().then(|| {
                if symbol.role == Role::Token {
                    Outcome::Token(symbol.spelling.clone())
                } else {
                    Outcome::Invalid
                }
            })
        };
        let known: Vec<Outcome> = words.iter().filter_map(|word| declared(word)).collect();
        if !known.is_empty() {
            return known;
        }
        let characters =
            words.iter().filter(|word| word.len() > 2 && word.starts_with('\'') && word.ends_with('\''));
        let characters: Vec<Outcome> = characters
            .filter_map(|word| Some(Outcome::Token(Spelling::Character(c_code::unquote(word).parse().ok()?))))
            .collect();
        if !characters.is_empty() {
            return characters;
        }
        let joined = words.concat();
        if ["yytext[0]", "*yytext", "YYText()[0]", "*YYText()"].iter().any(|idiom| joined.contains(idiom)) {
            return vec![Outcome::OwnCharacter];
        }
        words.retain(|word| !matches!(*word, "(" | ")"));
        match words[..] {
            [] | ["-", _] => vec![Outcome::Invalid],
            [only] if STOPS.contains(&only) => vec![Outcome::Invalid],
            [only] if only.parse::<u32>().is_ok() => vec![Outcome::Token(self.numbered(only))],
            _ => {
                // With no declaration to go by, a name with capitals is taken for a token.
                let names = words.iter().map(|word| word.strip_prefix("make_").unwrap_or(word));
                let is_token = |name: &&str| name.contains(char::is_uppercase) && *name != "NULL";
                let is_plain = !value.iter().any(|word| word == "(") || words.len() == 1;
                let mut names =
                    names.filter(is_token).filter(|name| is_plain || !name.contains(char::is_lowercase));
                let name = if is_plain && words[0] != "?" {
                    names.next_back().into_iter().collect()
                } else {
                    names.collect::<Vec<_>>()
                };
                name.into_iter()
                    .map(|name| {
                        if STOPS.contains(&name) {
                            Outcome::Invalid
                        } else {
                            Outcome::Token(Spelling::Name(name.to_owned()))
                        }
                    })
                    .collect()
            }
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

/// The statements up to the first certain `return`. None is empty.
fn statements(mut words: &[String]) -> Vec<Statement<'_>> {
    let mut statements = Vec::new();
    // How many blocks are open, how many of them run only under a condition, and whether one applies to what is next.
    let (mut depth, mut conditional_from, mut is_guarded) = (0_usize, None, false);
    while let Some((first, rest)) = words.split_first() {
        let is_conditional = is_guarded || conditional_from.is_some();
        words = match first.as_str() {
            "if" | "while" | "for" | "switch" => {
                is_guarded = true;
                super::macros::arguments(rest).1
            }
            "else" => {
                is_guarded = true;
                rest
            }
            "case" | "default" => {
                rest.iter().position(|word| word == ":").map_or(&[], |colon| &rest[colon + 1..])
            }
            "{" => {
                conditional_from = conditional_from.or(std::mem::take(&mut is_guarded).then_some(depth));
                (depth, is_guarded) = (depth + 1, false);
                rest
            }
            "}" => {
                depth = depth.saturating_sub(1);
                conditional_from = conditional_from.filter(|&from| from < depth);
                rest
            }
            ";" => {
                is_guarded = false;
                rest
            }
            "do" | ":" => rest,
            _ => {
                // A preprocessor line has no semicolon, and must not swallow the statement after it.
                let is_end =
                    |word: &String| matches!(word.as_str(), ";" | "{" | "}" | "return" | "BEGIN" | "if");
                let length = 1 + rest.iter().position(is_end).unwrap_or(rest.len());
                statements.push(Statement { words: &words[..length], is_conditional });
                if first == "return" && !is_conditional {
                    break;
                }
                &words[length..]
            }
        };
    }
    statements
}

/// Whether a statement reports an error or stops the program, to judge by the names in it.
fn is_failure(words: &[String]) -> bool {
    let name = words[0].to_lowercase();
    let is_call = words.get(1).is_some_and(|next| next == "(");
    matches!(name.as_str(), "throw" | "yyterminate" | "exit" | "abort" | "die" | "ereport")
        || (is_call && ["error", "fatal", "panic"].iter().any(|sign| name.contains(sign)))
}
