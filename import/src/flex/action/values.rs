//! Tells which token or start condition an expression names, and whether that is certain.

use std::collections::HashMap;

use descant_grammar::ModeId;
use descant_grammar::index::Id;

use super::Outcome;
use crate::c::{self, Definitions, words};
use crate::flex::Flex;
use crate::yacc::{Role, Spelling, Yacc};

/// Values that mean the end of input, or a failure.
const STOPS: [&str; 7] = ["EOF", "YYEOF", "YY_NULL", "NULL", "YYerror", "YYUNDEF", "error"];
/// The ways to write the first character of the matched text.
const FIRST_CHARACTER: [&str; 5] = ["yytext[0]", "*yytext", "*(yytext)", "YYText()[0]", "*YYText()"];

/// How an action or a function ends.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Certain(Outcome),
    /// With the likeliest reading, if there is one.
    Unclear(Option<Outcome>),
    /// The program ends, or an exception leaves the scanner.
    Abort,
}

impl Value {
    pub(super) fn outcome(&self) -> Option<&Outcome> {
        match self {
            Self::Certain(outcome) => Some(outcome),
            Self::Unclear(guess) => guess.as_ref(),
            Self::Abort => None,
        }
    }
}

/// What the names in actions stand for.
pub(super) struct Names<'a> {
    pub(super) yacc: &'a Yacc,
    pub(super) definitions: Definitions<'a>,
    modes: HashMap<&'a str, ModeId>,
}

impl<'a> Names<'a> {
    pub(super) fn new(flex: &'a Flex, yacc: &'a Yacc, definitions: Definitions<'a>) -> Self {
        let modes = flex.conditions.entries().map(|(mode, condition)| (condition.name.as_str(), mode));
        Self { yacc, definitions, modes: modes.collect() }
    }

    pub(super) fn is_mode(&self, word: &str) -> bool {
        self.modes.contains_key(word)
    }

    /// Flex numbers the start conditions in the order of their declarations.
    pub(super) fn mode(&self, expression: &[String]) -> Option<ModeId> {
        let named = words::path_end(words::bare(expression)).and_then(|name| self.modes.get(name));
        named.copied().or_else(|| {
            let number = usize::try_from(self.integer(expression)?).ok()?;
            (number < self.modes.len()).then(|| ModeId::new(number))
        })
    }

    /// Whether a condition holds, if it is a constant.
    pub(super) fn truth(&self, condition: &[String]) -> Option<bool> {
        match words::bare(condition) {
            [word] if word == "true" || word == "false" => Some(word == "true"),
            other => self.integer(other).map(|value| value != 0),
        }
    }

    fn integer(&self, expression: &[String]) -> Option<i64> {
        let constant =
            words::path_end(words::bare(expression)).and_then(|name| self.definitions.constant(name));
        words::integer(constant.unwrap_or(expression))
    }

    /// What it means to return an expression that is no choice and calls no function of the file.
    pub(super) fn value(&self, expression: &[String]) -> Value {
        self.certain(expression).map_or_else(|| Value::Unclear(self.guess(expression)), Value::Certain)
    }

    fn certain(&self, expression: &[String]) -> Option<Outcome> {
        let mut expression = words::bare(expression);
        // Bison's C++ parsers take a token as the first argument of a constructor.
        if let Some((name, arguments)) = words::call(expression)
            && matches!(name, "symbol_type" | "token_type" | "token_kind_type" | "yytokentype")
        {
            expression = words::bare(words::split(arguments, ",")[0]);
        }
        if let Some((name, _)) = words::call(expression) {
            // They also have a function `make_NAME` for each token.
            return name.strip_prefix("make_").and_then(|name| self.named(name));
        }
        if is_first_character(expression) {
            return Some(Outcome::OwnCharacter);
        }
        self.literal(expression).or_else(|| self.named(words::path_end(expression)?))
    }

    fn literal(&self, expression: &[String]) -> Option<Outcome> {
        let character = if let [word] = words::bare(expression) { character(word) } else { None };
        let number = character.map(|character| i64::from(u32::from(character)));
        let number = number.or_else(|| words::integer(expression))?;
        let Some(number) = u32::try_from(number).ok().filter(|&number| number > 0) else {
            return Some(Outcome::Invalid);
        };
        let declared = self.yacc.numbered(number).map(|symbol| symbol.spelling.clone());
        let own = character.map_or_else(|| Spelling::Name(format!("Token{number}")), Spelling::Character);
        Some(Outcome::Token(declared.unwrap_or(own)))
    }

    fn named(&self, name: &str) -> Option<Outcome> {
        if let Some(declared) = self.declared(name) {
            return Some(declared);
        }
        let constant = self.definitions.constant(name);
        // A number says less than its name, unless the grammar knows it.
        let is_telling = |outcome: &Outcome| match outcome {
            Outcome::Token(spelling) => self.yacc.by_spelling.contains_key(spelling),
            _ => true,
        };
        if let Some(outcome) = constant.and_then(|value| self.literal(value)).filter(is_telling) {
            return Some(outcome);
        }
        if STOPS.contains(&name) {
            return Some(Outcome::Invalid);
        }
        // `NAME`, `Name` and `tNAME` look like constants, and `name` and `lastName` do not.
        let capitals = name.trim_start_matches(|c: char| !c.is_uppercase());
        let looks_constant =
            capitals == name || (!capitals.is_empty() && !capitals.contains(char::is_lowercase));
        let is_constant = constant.is_some()
            || self.definitions.enumerators.contains(name)
            || (looks_constant && !self.definitions.variables.contains(name));
        is_constant.then(|| Outcome::Token(Spelling::Name(name.to_owned())))
    }

    /// The token of the grammar that a word names, perhaps with a prefix.
    fn declared(&self, word: &str) -> Option<Outcome> {
        let mut names = [word.strip_prefix(&self.yacc.token_prefix), Some(word)].into_iter().flatten();
        let id = names.find_map(|name| self.yacc.by_spelling.get(&Spelling::Name(name.to_owned())))?;
        let symbol = &self.yacc.symbols[*id];
        match symbol.role {
            Role::Token => Some(Outcome::Token(symbol.spelling.clone())),
            Role::Error | Role::End => Some(Outcome::Invalid),
            Role::Unknown | Role::Rule => None,
        }
    }

    /// The token that an expression mentions, by the surest sign that it has.
    fn guess(&self, expression: &[String]) -> Option<Outcome> {
        let from_end = || expression.iter().rev().map(|word| word.strip_prefix("make_").unwrap_or(word));
        let has_first_character = || (2..=4).any(|length| expression.windows(length).any(is_first_character));
        // In a longer expression, a name with small letters is more likely a function's or a type's.
        let is_likely = |word: &&str| {
            words::is_name(word)
                && word.contains(char::is_uppercase)
                && (expression.len() == 1 || !word.contains(char::is_lowercase))
                && !STOPS.contains(word)
                && !self.definitions.variables.contains(word)
        };
        from_end()
            .find_map(|word| self.declared(word))
            .or_else(|| {
                from_end().find_map(character).map(|found| Outcome::Token(Spelling::Character(found)))
            })
            .or_else(|| has_first_character().then_some(Outcome::OwnCharacter))
            .or_else(|| {
                from_end().find(is_likely).map(|name| Outcome::Token(Spelling::Name(name.to_owned())))
            })
    }
}

pub(super) fn is_first_character(expression: &[String]) -> bool {
    expression.len() <= 6 && FIRST_CHARACTER.contains(&expression.concat().as_str())
}

/// The character that a word such as `'+'` is.
pub(super) fn character(word: &str) -> Option<char> {
    let is_quoted = word.len() > 2 && word.starts_with('\'') && word.ends_with('\'');
    is_quoted.then(|| c::unquote(word))?.parse().ok()
}
