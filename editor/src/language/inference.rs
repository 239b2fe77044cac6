//! Guesses what a token is from the shape of its pattern.

use descant_grammar::{Grammar, ModeChange, Pattern, Token};
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{self, Hir, HirKind};

use super::Class;

/// A bit for each character of ASCII. That of NUL also stands for all beyond.
type Characters = u128;

const fn characters(text: &[u8]) -> Characters {
    match text {
        [] => 0,
        [byte, rest @ ..] => 1 << if byte.is_ascii() { *byte } else { 0 } | characters(rest),
    }
}

const QUOTES: Characters = characters(b"\"'`");
const DIGITS: Characters = characters(b"0123456789");
const LETTERS: Characters = characters(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
const PUNCTUATION: Characters = characters(br##"!"#$%&'()*+,-./:;<=>?@[\]^`{|}~"##);
/// A number may start with a hexadecimal digit in either case.
const MOST_LETTERS_OF_A_NUMBER: u32 = 12;
/// A letter has up to three cases, as `k` has with the Kelvin sign. A larger class is a range of names, not a spelling.
const MOST_CASES: usize = 3;

/// The class of a token without `#[highlight]`. Names have none.
pub(super) fn class(grammar: &Grammar, token: &Token) -> Option<Class> {
    if token.is_trivia {
        return Some(Class::COMMENT);
    }
    let shape = Shape::of_token(token);
    let spells = |part: Characters| shape.anywhere != 0 && shape.anywhere & !part == 0;
    let is_quoted = shape.has_quote && shape.anywhere & characters(b" ") != 0;
    if is_quoted || spells(QUOTES) || token.patterns.iter().any(Pattern::is_opener) {
        Some(Class::STRING)
    } else if !keywords(token).is_empty() {
        Some(Class::KEYWORD)
    } else if spells(PUNCTUATION) {
        Some(Class::OPERATOR)
    } else if is_between_quotes(grammar, token) {
        Some(Class::STRING)
    } else if shape.first & DIGITS != 0 && (shape.first & LETTERS).count_ones() <= MOST_LETTERS_OF_A_NUMBER {
        Some(Class::NUMBER)
    } else {
        None
    }
}

/// The spellings of a token that is one word, or a choice of words.
pub(super) fn keywords(token: &Token) -> Vec<String> {
    let is_word = |text: &&str| {
        text.contains(char::is_alphabetic) && !text.starts_with(char::is_numeric) || text.starts_with('_')
    };
    let word = |bytes: &[u8]| str::from_utf8(bytes).ok().filter(is_word).map(str::to_owned);
    if let Some(literal) = &token.literal {
        return word(literal).into_iter().collect();
    }
    let mut words = Vec::new();
    for pattern in &token.patterns {
        let spellings = Extractor::new().limit_class(MOST_CASES).extract(&pattern.regex);
        let Some(spellings) =
            spellings.literals().filter(|_| spellings.is_exact() && pattern.closer.is_none())
        else {
            return Vec::new();
        };
        words.extend(spellings.iter().map(|spelling| word(spelling.as_bytes())));
    }
    let mut words = words.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default();
    if token.ignores_case {
        words.retain(|word| word.is_ascii() && !word.contains(char::is_uppercase));
    }
    words
}

/// Whether it belongs only to modes that a quote enters.
fn is_between_quotes(grammar: &Grammar, token: &Token) -> bool {
    token.modes.iter().all(|&mode| {
        let enters = |opener: &&Token| opener.mode_changes.contains(&ModeChange::Push(mode));
        mode != descant_grammar::ModeId::MAIN
            && grammar.tokens.iter().filter(enters).any(|opener| Shape::of_token(opener).has_quote)
    })
}

/// What the matches of a pattern are made of.
#[derive(Clone, Copy)]
struct Shape {
    first: Characters,
    anywhere: Characters,
    may_be_empty: bool,
    /// Whether every match has one.
    has_quote: bool,
}

impl Shape {
    const EMPTY: Self = Self { first: 0, anywhere: 0, may_be_empty: true, has_quote: false };

    fn of_token(token: &Token) -> Self {
        token.patterns.iter().map(|pattern| Self::of(&pattern.regex)).reduce(Self::or).unwrap_or(Self::EMPTY)
    }

    fn of(regex: &Hir) -> Self {
        let range = |low: u32, high: u32| {
            (low..=high.min(127)).fold(Characters::from(high > 127), |set, character| set | 1 << character)
        };
        match regex.kind() {
            HirKind::Empty | HirKind::Look(_) => Self::EMPTY,
            HirKind::Literal(literal) => {
                literal.0.iter().map(|&byte| Self::one_of(characters(&[byte]))).fold(Self::EMPTY, Self::then)
            }
            HirKind::Class(hir::Class::Unicode(class)) => {
                Self::one_of(class.iter().fold(0, |set, it| set | range(it.start().into(), it.end().into())))
            }
            HirKind::Class(hir::Class::Bytes(class)) => {
                Self::one_of(class.iter().fold(0, |set, it| set | range(it.start().into(), it.end().into())))
            }
            HirKind::Repetition(repetition) if repetition.min == 0 => {
                Self::of(&repetition.sub).or(Self::EMPTY)
            }
            HirKind::Repetition(hir::Repetition { sub, .. }) | HirKind::Capture(hir::Capture { sub, .. }) => {
                Self::of(sub)
            }
            HirKind::Concat(parts) => parts.iter().map(Self::of).fold(Self::EMPTY, Self::then),
            HirKind::Alternation(ways) => ways.iter().map(Self::of).reduce(Self::or).unwrap_or(Self::EMPTY),
        }
    }

    fn one_of(set: Characters) -> Self {
        Self { first: set, anywhere: set, may_be_empty: false, has_quote: set & !QUOTES == 0 }
    }

    fn then(self, next: Self) -> Self {
        Self {
            first: self.first | if self.may_be_empty { next.first } else { 0 },
            anywhere: self.anywhere | next.anywhere,
            may_be_empty: self.may_be_empty && next.may_be_empty,
            has_quote: self.has_quote || next.has_quote,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            first: self.first | other.first,
            anywhere: self.anywhere | other.anywhere,
            may_be_empty: self.may_be_empty || other.may_be_empty,
            has_quote: self.has_quote && other.has_quote,
        }
    }
}

#[cfg(test)]
mod tests {
    use descant_reader::testing::grammar;

    use super::*;

    #[test]
    fn patterns_have_the_classes_that_a_reader_would_give_them() {
        let cases: [(&str, &[&str]); 5] = [
            (
                "keyword",
                &[r#""if""#, r##""#include""##, r#""größe""#, r#""true" | "false""#, r#"r"(?i)end""#],
            ),
            ("operator", &[r#""+=""#, r#"r"[-+*/%]""#, r#""?." not_followed_by(r"[0-9]")"#, r#""="+"#]),
            (
                "number",
                &[r#""-"? r"[0-9]+""#, r#""0x" r"[0-9a-f]+""#, r#"r"[0-9a-fA-F]+h""#, r#"r"\d+""#, r#""0""#],
            ),
            (
                "string",
                &[r#"r"b?'[^']*'""#, r#"r"'.'""#, r#""[[" until("]]")"#, r#""\"""#, r#"r"`[^`]*\$\{""#],
            ),
            ("", &[r#"r"[a-z]+""#, r#"r"[a-z]""#, r#"r"\w+""#, r#"r"[^\n]+""#, r#"r"'[a-z]+""#, r#""\n""#]),
        ];
        for (expected, patterns) in cases {
            for pattern in patterns {
                let grammar = grammar(&format!("token T = {pattern};"));
                let class = class(&grammar, grammar.tokens.iter().last().unwrap());
                assert_eq!(class.map_or("", Class::name), expected, "{pattern}");
            }
        }
    }
}
