//! Undoes what one mistake does to the tokens of the off-side rule, which the scanner derives with no parser's help.
//!
//! An unclosed bracket hides all later line ends, and a stray indent brings a stray dedent. No edit in one place
//! mends either, so the tokens are derived again, and the input is diagnosed again.

use alloc::vec::Vec;

use super::TokenList;
use super::segment::Edit;
use crate::scanner::{Indentation, Layout, Verdict, column_of};
use crate::sort;
use crate::text::Span;
use crate::token::{END, ERROR, RawToken};

/// The tokens as they are if each bracket that is never closed ends where its statement seems to: before the next
/// line that is indented no deeper. `None` if there is no such bracket.
pub(super) fn end_open_brackets(layout: &Layout, text: &[u8], input: &TokenList) -> Option<TokenList> {
    let mut open = Vec::new();
    for token in &input.tokens {
        if layout.openers.contains(&token.kind) {
            open.push(token.span.start);
        } else if layout.closers.contains(&token.kind) {
            open.pop();
        }
    }
    open.first()?;

    let (line_ends, mut trivia): (Vec<_>, Vec<_>) =
        input.trivia.as_ref()?.iter().partition(|piece| piece.kind == layout.newline);
    let written = input.tokens.iter().filter(|token| !token.span.is_empty() || token.kind == END);
    let mut written: Vec<RawToken> = written.copied().chain(line_ends).collect();
    sort::by_key(&mut written, |token| token.span.start);

    let (mut indentation, mut tokens, mut is_inside) = (Indentation::default(), Vec::new(), false);
    let mut unclosed = open.into_iter().peekable();
    for (index, &token) in written.iter().enumerate() {
        is_inside |= unclosed.next_if_eq(&token.span.start).is_some();
        let next = written.get(index + 1).unwrap_or(&token);
        if is_inside
            && token.kind == layout.newline
            && next.kind != layout.newline
            && !layout.closers.contains(&next.kind)
            && (next.kind == END || column_of(text, next.span.start as usize) <= indentation.column())
        {
            indentation.end_brackets();
            is_inside = false;
        }
        loop {
            let start = token.span.start;
            match indentation.judge(layout, text, token.kind, start as usize) {
                Verdict::After(kind) => tokens.push(RawToken::new(kind, Span::new(start, start))),
                Verdict::Keep => break tokens.push(token),
                Verdict::Trivia => break trivia.push(token),
            }
        }
    }
    sort::by_key(&mut trivia, |piece| piece.span.start);
    Some(TokenList { tokens, trivia: Some(trivia) })
}

/// The tokens without the dedent of each indent that an edit deletes alone. `None` if there is none.
pub(super) fn drop_stray_dedents(layout: &Layout, input: &TokenList, edits: &[Edit]) -> Option<TokenList> {
    let deletes_one = |edit: &&Edit| edit.deleted == 1 && edit.inserted.is_empty();
    let mut deleted = edits.iter().filter(deletes_one).map(|edit| edit.index).peekable();
    let (mut strays, mut tokens) = (Vec::new(), Vec::with_capacity(input.tokens.len()));
    for (index, &token) in input.tokens.iter().enumerate() {
        let is_deleted = deleted.next_if_eq(&index).is_some();
        if token.kind == layout.indent {
            strays.push(is_deleted);
        }
        // A line that matches no block, inside a stray one, is part of the same mistake.
        let is_stray = match token.kind {
            kind if kind == layout.dedent => strays.pop() == Some(true),
            ERROR => strays.last() == Some(&true),
            _ => false,
        };
        if !(is_stray && token.span.is_empty()) {
            tokens.push(token);
        }
    }
    (tokens.len() < input.tokens.len()).then(|| TokenList { tokens, trivia: input.trivia.clone() })
}
