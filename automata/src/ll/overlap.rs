//! Which tokens one text may be scanned as, in different contexts. This errs towards too many.

use descant_grammar::index::IdVec;
use descant_grammar::{Grammar, Token, TokenId, TokenSet};
use regex_syntax::hir::{Class, Hir, HirKind};

/// For each token, its rivals. Empty unless some token is contextual.
#[derive(Clone, Default)]
pub(super) struct Overlaps(IdVec<TokenId, TokenSet>);

/// A set of ASCII characters. The last bit, that of DEL, also stands for all others.
type Characters = u128;

impl Overlaps {
    pub(super) fn new(grammar: &Grammar) -> Self {
        if !grammar.tokens.iter().any(|token| token.is_contextual) {
            return Self::default();
        }
        let starts: IdVec<TokenId, Characters> = grammar.tokens.iter().map(first_characters).collect();
        let rivals = |(id, token): (TokenId, &Token)| {
            let is_rival = |&(other_id, other): &(TokenId, &Token)| {
                starts[id] & starts[other_id] != 0
                    && id != other_id
                    && (token.is_contextual || other.is_contextual)
                    && !other.is_trivia
                    && token
                        .literal
                        .as_ref()
                        .zip(other.literal.as_ref())
                        .is_none_or(|(a, b)| start_alike(a, b))
            };
            grammar.tokens.entries().filter(is_rival).map(|(other, _)| other).collect()
        };
        Self(grammar.tokens.entries().map(rivals).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn rivals_of(&self, tokens: &TokenSet) -> TokenSet {
        let mut rivals = TokenSet::default();
        for token in tokens.iter().filter(|_| !self.is_empty()) {
            rivals.union_with(&self.0[token]);
        }
        rivals
    }
}

/// Whether one literal starts the other, without splitting a word.
fn start_alike(one: &[u8], other: &[u8]) -> bool {
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let is_in_word =
        |byte: Option<&u8>| byte.is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    !short.is_ascii()
        || short.eq_ignore_ascii_case(&long[..short.len()])
            && !(is_in_word(short.last()) && is_in_word(long.get(short.len())))
}

fn first_characters(token: &Token) -> Characters {
    token.patterns.iter().fold(0, |all, pattern| all | first_of(&pattern.regex))
}

fn first_of(regex: &Hir) -> Characters {
    let range =
        |low: u32, high: u32| (Characters::MAX << low.min(127)) & (Characters::MAX >> (127 - high.min(127)));
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Literal(literal) => range(literal.0[0].into(), literal.0[0].into()),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().fold(0, |all, part| all | range(part.start().into(), part.end().into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().fold(0, |all, part| all | range(part.start().into(), part.end().into()))
        }
        HirKind::Repetition(repetition) => first_of(&repetition.sub),
        HirKind::Capture(capture) => first_of(&capture.sub),
        HirKind::Alternation(ways) => ways.iter().fold(0, |all, way| all | first_of(way)),
        HirKind::Concat(parts) => {
            let optional = parts.iter().take_while(|part| part.properties().minimum_len() == Some(0)).count();
            parts.iter().take(optional + 1).fold(0, |all, part| all | first_of(part))
        }
    }
}
