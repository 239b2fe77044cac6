//! Splits a yacc file into lexemes, up to its second `%%`. Code is one lexeme.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::Span;

use crate::{c, errors};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// `'c'` or `"text"`.
    Literal,
    Number,
    /// `%name`.
    Directive,
    /// `<type>`.
    Tag,
    /// `[name]`.
    Reference,
    /// `{ ... }`.
    Code,
    /// `%{ ... %}`, or all that follows the second `%%`.
    Verbatim,
    /// `%%`.
    Divider,
    Mark,
    Comment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) place: Place,
}

/// The last lexeme is the end.
pub(super) fn lexemes(text: &str, file: FileId) -> Result<Vec<Lexeme<'_>>, Diagnostic> {
    let place =
        |start: usize, length: usize| Place { file, span: Span::new(start as u32, (start + length) as u32) };
    let (mut lexemes, mut start, mut dividers) = (Vec::new(), 0, 0);
    loop {
        start = text.len() - text[start..].trim_start().len();
        let rest = &text[start..];
        let (kind, length) = match rest.chars().next() {
            None => break,
            Some(_) if dividers == 2 => (Kind::Verbatim, rest.len()),
            Some(first) => first_lexeme(rest, first)
                .map_err(|(what, closer)| errors::unclosed(what, closer, place(start, 1)))?,
        };
        dividers += usize::from(kind == Kind::Divider);
        match (kind, &rest[..length]) {
            // `_("text")` marks an alias for translation, and `#line` comes from a preprocessor.
            (Kind::Name, "_") if rest[1..].trim_start().starts_with('(') => {}
            (Kind::Mark, "(" | ")" | ",") => {}
            (Kind::Comment, line) if line.starts_with('#') => {}
            (kind, text) => lexemes.push(Lexeme { kind, text, place: place(start, length) }),
        }
        start += length;
    }
    lexemes.push(Lexeme { kind: Kind::End, text: "", place: place(text.trim_end().len(), 0) });
    Ok(lexemes)
}

/// The kind and length, or else what is left open and its closer.
fn first_lexeme(rest: &str, first: char) -> Result<(Kind, usize), (&'static str, &'static str)> {
    let word_end = |from: usize| {
        let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-');
        rest[from..].find(|c| !is_in_word(c)).map_or(rest.len(), |length| from + length)
    };
    let line_end = || rest.find('\n').unwrap_or(rest.len());
    Ok(match (first, rest.as_bytes().get(1)) {
        ('/', Some(b'*')) => (Kind::Comment, rest[2..].find("*/").ok_or(("comment", "*/"))? + 4),
        ('/', Some(b'/')) => (Kind::Comment, line_end()),
        ('#', _)
            if rest[1..].trim_start_matches(' ').starts_with(|c: char| c == 'l' || c.is_ascii_digit()) =>
        {
            (Kind::Comment, line_end())
        }
        ('%', Some(b'%')) => (Kind::Divider, 2),
        ('%', Some(b'{')) => (Kind::Verbatim, c::verbatim_end(rest, 0).ok_or(("code", "%}"))?),
        ('%', Some(b'?' | b'<' | b'>' | b'=')) => (Kind::Directive, 2),
        ('%', _) if word_end(1) > 1 => (Kind::Directive, word_end(1)),
        ('{', _) => (Kind::Code, c::block_end(rest, 0).ok_or(("code", "}"))?),
        ('\'', _) => (Kind::Literal, c::quoted_length(rest).or(Err(("literal", "'")))?),
        ('"', _) => (Kind::Literal, c::quoted_length(rest).or(Err(("literal", "\"")))?),
        ('<', _) => (Kind::Tag, tag_length(rest).ok_or(("type", ">"))?),
        ('[', _) => (Kind::Reference, rest.find(']').ok_or(("name", "]"))? + 1),
        ('0'..='9', _) => (Kind::Number, word_end(0)),
        _ if first != '-' && word_end(0) > 0 => (Kind::Name, word_end(0)),
        _ => (Kind::Mark, first.len_utf8()),
    })
}

/// A tag may hold C++ templates and `->`.
fn tag_length(rest: &str) -> Option<usize> {
    let (bytes, mut depth) = (rest.as_bytes(), 0);
    let last = (0..bytes.len()).find(|&offset| {
        match bytes[offset] {
            b'<' => depth += 1,
            b'>' if bytes[offset - 1] != b'-' => depth -= 1,
            _ => {}
        }
        depth == 0
    })?;
    Some(last + 1)
}
