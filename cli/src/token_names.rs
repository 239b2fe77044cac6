//! Reads an input that is written as the names of its tokens.

use std::collections::HashMap;

use descant_runtime::__internal::{RawToken, Tables};
use descant_runtime::Span;

/// Each word is a token's name, or its literal with or without quotes. Any other is an error token.
pub(crate) fn tokens(tables: &Tables, text: &[u8]) -> Vec<RawToken> {
    let kinds = kinds_by_word(tables);
    // A literal such as `"go to"` is one word, as long as it has its quotes.
    let spaced: Vec<&String> =
        kinds.keys().filter(|word| word.starts_with('"') && word.contains(' ')).collect();
    let mut rest = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).trim_ascii_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let quoted =
            spaced.iter().filter(|word| rest.starts_with(word.as_bytes())).map(|word| word.len()).max();
        let length = quoted.or_else(|| rest.iter().position(u8::is_ascii_whitespace)).unwrap_or(rest.len());
        let kind = kinds.get(&*String::from_utf8_lossy(&rest[..length])).unwrap_or(&kinds["ERROR"]);
        let start = text.len() - rest.len();
        tokens.push(RawToken::new(*kind, Span::new(start as u32, (start + length) as u32)));
        rest = rest[length..].trim_ascii_start();
    }
    tokens
}

/// A name wins over a literal with the same text.
fn kinds_by_word(tables: &Tables) -> HashMap<String, u16> {
    // The first kind is the end of input, which is never written.
    let kinds = || (0..).zip(tables.tokens.iter()).skip(1).filter(|(_, token)| !token.is_trivia);
    let literals = kinds().filter(|(_, token)| !token.literal.is_empty()).flat_map(|(kind, token)| {
        [(token.literal.to_string(), kind), (format!("{:?}", token.literal), kind)]
    });
    literals.chain(kinds().map(|(kind, token)| (token.name.to_string(), kind))).collect()
}
