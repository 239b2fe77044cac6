//! Looks at a grammar's tokens before they are parsed: finds the comments, and refuses what Rust would read differently.

use std::collections::HashMap;
use std::ops::Range;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::{FileId, Place};
use descant_runtime::Span;

use super::ast::{Argument, Atom, Attribute, Name};
use super::errors;
use super::generated::{self, Token, TokenKind};

/// Doc comments, as attributes.
#[derive(Default)]
pub(super) struct Docs {
    /// `//!`.
    pub(super) inner: Vec<Attribute>,
    /// `///`, by the offset of what they describe; or, after an attribute, by the offset of its end.
    pub(super) outer: HashMap<u32, Vec<Attribute>>,
}

/// What a token of Rust is to whoever lays it out in lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Space,
    Comment,
    String,
    RawString,
    Code,
}

/// Cuts Rust into pieces, and leaves nothing out.
pub fn pieces(text: &str) -> impl Iterator<Item = (Piece, &str)> {
    generated::tokens(text).with_trivia().map(|token| {
        let piece = match token.kind {
            TokenKind::Space => Piece::Space,
            TokenKind::LineComment | TokenKind::BlockComment => Piece::Comment,
            TokenKind::Text => Piece::String,
            TokenKind::RawText => Piece::RawString,
            _ => Piece::Code,
        };
        (piece, &text[token.span.range()])
    })
}

pub(super) fn comments(text: &str) -> Vec<Range<usize>> {
    let is_comment = |token: &Token| matches!(token.kind, TokenKind::LineComment | TokenKind::BlockComment);
    generated::tokens(text).with_trivia().filter(is_comment).map(|token| token.span.range()).collect_vec()
}

/// The doc comments, and the errors in the order of the text.
pub(super) fn inspect(text: &str, file: FileId) -> (Docs, Vec<Diagnostic>) {
    let (mut docs, mut pending, mut found) = (Docs::default(), Vec::new(), Vec::new());
    let mut previous: Option<Token> = None;
    let mut open_brackets = Vec::new();
    let (mut attribute_end, mut follows_pound) = (None, false);
    for token in generated::tokens(text).with_trivia() {
        let (place, own) = (Place { file, span: token.span }, &text[token.span.range()]);
        match token.kind {
            TokenKind::LineComment if own.starts_with("//!") => docs.inner.push(doc(own, place)),
            TokenKind::LineComment if own.starts_with("///") && !own.starts_with("////") => {
                pending.push(doc(own, place));
            }
            // A comment before a bar describes the alternative after it.
            TokenKind::Space
            | TokenKind::LineComment
            | TokenKind::BlockComment
            | TokenKind::Pipe
            | TokenKind::Eq => {}
            _ => {
                let key = attribute_end.take().unwrap_or(token.span.start);
                docs.outer.extend((!pending.is_empty()).then(|| (key, std::mem::take(&mut pending))));
            }
        }
        match token.kind {
            TokenKind::LBracket => open_brackets.push(follows_pound),
            TokenKind::RBracket => {
                attribute_end =
                    open_brackets.pop().filter(|&is_attribute| is_attribute).map(|_| token.span.end);
            }
            _ => {}
        }
        if !matches!(token.kind, TokenKind::Space | TokenKind::LineComment | TokenKind::BlockComment) {
            follows_pound = token.kind == TokenKind::Pound;
        }
        found
            .push_all(odd_character(own, token, file).or_else(|| run_together(text, previous?, token, file)));
        previous = Some(token);
    }
    (docs, found)
}

/// A missing quote turns all later strings inside out, so the first that spans lines is likelier to lack it than the last.
/// Two missing quotes leave no string open, and show only in one that runs over the end of an item.
pub(super) fn unclosed_string(text: &str) -> Option<u32> {
    let own = |token: &Token| &text[token.span.range()];
    let spanning =
        || generated::tokens(text).filter(|token| token.kind == TokenKind::Text && own(token).contains('\n'));
    let last = generated::tokens(text).find(|token| {
        token.kind == TokenKind::Error
            && own(token).contains('"')
            && !own(token).starts_with(['/', 'r', 'b', 'c'])
    });
    let ends_item = |token: &Token| own(token).lines().next().is_some_and(|line| line.ends_with([';', '}']));
    let is_inside_out =
        |token: &Token| text[token.span.end as usize..].starts_with(|next: char| !" \n,;.)]}".contains(next));
    let last = last.or_else(|| spanning().find(|token| ends_item(token) && is_inside_out(token)))?;
    let quote = spanning().next().unwrap_or(last).span.start.min(last.span.start);
    // On that line, a string that runs into a word has most likely ended at the start of the next one.
    let line_start = text[..quote as usize].rfind('\n').unwrap_or(0);
    let runs_into_word = |token: &Token| {
        token.kind == TokenKind::Text
            && (line_start..quote as usize).contains(&(token.span.start as usize))
            && text[token.span.end as usize..].starts_with(char::is_alphanumeric)
    };
    Some(generated::tokens(text).find(runs_into_word).map_or(quote, |token| token.span.start))
}

/// The outermost brace that is open at `offset` in the body of a rule, if it starts neither an action nor a predicate.
pub(super) fn repetition_around(item: &[Token], offset: u32) -> Option<Span> {
    let (mut is_in_body, mut previous, mut outermost, mut depth) =
        (false, TokenKind::EndOfInput, None, 0usize);
    for token in item.iter().take_while(|token| token.span.start < offset) {
        match token.kind {
            TokenKind::Eq | TokenKind::Semicolon if depth == 0 => is_in_body = token.kind == TokenKind::Eq,
            TokenKind::LBrace if is_in_body && depth == 0 => {
                (depth, outermost) =
                    (1, (!matches!(previous, TokenKind::EqGt | TokenKind::Amp)).then_some(token.span));
            }
            TokenKind::LBrace if is_in_body => depth += 1,
            TokenKind::RBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = token.kind;
    }
    outermost.filter(|_| depth > 0)
}

fn doc(comment: &str, place: Place) -> Attribute {
    let line = Argument { key: None, value: Atom::Text(comment["///".len()..].to_owned()), place };
    Attribute { name: Name { text: "doc".to_owned(), place }, arguments: vec![line], block: None, place }
}

/// The scanner lets any character beyond ASCII into a name.
fn odd_character(text: &str, token: Token, file: FileId) -> Option<Diagnostic> {
    let prefix = match token.kind {
        TokenKind::Word if text.starts_with("r#") => "r#".len(),
        TokenKind::Word => 0,
        TokenKind::Lifetime => "'".len(),
        _ => return None,
    };
    let fits = |offset, character: char| {
        character.is_ascii()
            || if offset == prefix {
                unicode_ident::is_xid_start(character)
            } else {
                unicode_ident::is_xid_continue(character)
            }
    };
    let (offset, character) = text.char_indices().find(|&(offset, character)| !fits(offset, character))?;
    let start = token.span.start + offset as u32;
    Some(errors::odd_character(
        Place { file, span: Span::new(start, start + character.len_utf8() as u32) },
        character,
    ))
}

/// Rust takes a name before a literal or a `#` for a prefix, and one after a literal for a suffix.
fn run_together(text: &str, left: Token, right: Token, file: FileId) -> Option<Diagnostic> {
    let is_quoted =
        |token: Token| matches!(token.kind, TokenKind::Text | TokenKind::RawText | TokenKind::Character);
    let starts_with_letter = |token: Token| {
        !matches!(token.kind, TokenKind::Error)
            && text[token.span.range()].starts_with(|first: char| first.is_alphabetic() || first == '_')
    };
    let is_prefix =
        !is_quoted(left) && starts_with_letter(left) && (is_quoted(right) || right.kind == TokenKind::Pound);
    let is_suffix = is_quoted(left) && starts_with_letter(right);
    (is_prefix || is_suffix).then(|| {
        errors::missing_space(
            Place { file, span: left.span.to(right.span) },
            &text[left.span.range()],
            &text[right.span.range()],
        )
    })
}
