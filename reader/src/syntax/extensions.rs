//! Lets the parser read `extend { Rust }`, without reserving the word.
//!
//! `extend { a }` may also be a fragment and a repetition, and only the resolver knows whether there is such a
//! fragment. So a block that can be read as a pattern is left alone. Before any other, an `=>` without text is put.

use std::collections::HashMap;

use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_runtime::Span;

use super::generated::{self, Token, TokenKind};
use super::reader::Reader;

/// The tokens of a file, as the parser is to see them.
pub(super) fn tokens(text: &str) -> Vec<Token> {
    let all = generated::tokens(text).collect_vec();
    let at = |index: usize| all.get(index).map_or("", |token| &text[token.span.range()]);
    let (mut tokens, mut is_in_pattern, mut index) = (Vec::with_capacity(all.len()), false, 0);
    while index < all.len() {
        is_in_pattern |= matches!(at(index), "token" | "skip" | "fragment")
            && at(index + 1) != ";"
            && at(index + 2) == "=";
        is_in_pattern &= at(index) != ";";
        tokens.push(all[index]);
        index += 1;
        if is_in_pattern && at(index - 1) == "extend" && at(index) == "{" {
            let block = &all[index..index + block_length(&all[index..])];
            if !is_pattern(text, all[index - 1], block) {
                tokens.push(empty(TokenKind::EqGt, block[0].span.start));
            }
            tokens.extend(block);
            index += block.len();
        }
    }
    tokens
}

/// Up to the brace that closes the first token, or else all.
fn block_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += isize::from(token.kind == TokenKind::LBrace) - isize::from(token.kind == TokenKind::RBrace);
        depth == 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |last| last + 1)
}

/// Whether `word = block;` is a flawless rule.
fn is_pattern(text: &str, word: Token, block: &[Token]) -> bool {
    let end = block[block.len() - 1].span.end;
    let rule =
        [&[word, empty(TokenKind::Eq, word.span.end)], block, &[empty(TokenKind::Semicolon, end)]].concat();
    // The text is cut to the rule, since finding the line of an error takes time in proportion to its offset.
    let shifted = |token: &Token| {
        Token::new(
            token.kind,
            Span::new(token.span.start - word.span.start, token.span.end - word.span.start),
        )
    };
    let (text, rule) =
        (&text[word.span.start as usize..end as usize], rule.iter().map(shifted).collect_vec());
    let mut reader = Reader::new(Place::START.file, HashMap::new());
    generated::parse_file_from(text, &rule, &mut reader).is_ok() && reader.errors.is_empty()
}

fn empty(kind: TokenKind, offset: u32) -> Token {
    Token::new(kind, Span::new(offset, offset))
}
