//! The wording of each error.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::{Error, ErrorKind};
use crate::tables::Tables;
use crate::text::{Span, is_continuation, lines, push_visible};
use crate::token::{END, ERROR, RawToken};

/// A message quotes no more bytes of the input.
const LONGEST_QUOTE: usize = 40;
/// A message names no more things that were expected.
const LONGEST_LIST: usize = 10;

impl Error {
    fn new(kind: ErrorKind, text: &[u8], span: Span, message: String) -> Self {
        let position = lines::position(text, span.start as usize);
        Self {
            kind,
            span,
            position,
            message,
            label: String::new(),
            found: None,
            expected: Vec::new(),
            repair: None,
        }
    }

    #[doc(hidden)]
    #[cold]
    #[must_use]
    pub fn input_too_long() -> Self {
        Self::new(
            ErrorKind::Limit,
            &[],
            Span::default(),
            "the input is longer than the limit of 4 GiB; split it".to_owned(),
        )
    }

    pub(crate) fn too_deep(text: &[u8], span: Span, reached: u32, limit: u32) -> Self {
        let message = if reached < limit {
            format!("nested too deep: {reached} levels reach the nesting limit of this build's stack")
        } else {
            format!("nested too deep: the nesting limit is {limit} levels")
        };
        Self::new(ErrorKind::Limit, text, span, message)
    }

    pub(crate) fn from_action(text: &[u8], span: Span, message: &str) -> Self {
        // An action may well quote the input.
        let mut visible = String::new();
        push_visible(&mut visible, message.as_bytes());
        Self::new(ErrorKind::Action, text, span, visible)
    }

    pub(crate) fn invalid_token(
        text: &[u8],
        valid_up_to: usize,
        index: usize,
        span: Span,
        problem: &str,
    ) -> Self {
        let place = Span::new(valid_up_to as u32, valid_up_to as u32);
        Self::new(
            ErrorKind::InvalidToken,
            text,
            place,
            format!("the span {span} of the token with index {index} {problem}"),
        )
    }

    /// `phrases` are the described rules that could have begun, each before those that begin it.
    #[doc(hidden)]
    #[must_use]
    pub fn syntax(tables: &Tables, text: &[u8], found: RawToken, expected: &[u16], phrases: &[u16]) -> Self {
        let wanted = list(describe_expected(tables, expected, phrases));
        let what = describe_found(tables, text, found);
        let (span, message, label) = if let Some((opener, message, label)) = unclosed(tables, text, found) {
            (opener, message, label)
        } else if found.kind == ERROR && found.span.is_empty() {
            (
                found.span,
                "this line's indentation matches no open block".to_owned(),
                "align it with a line above".to_owned(),
            )
        } else if expected.is_empty() {
            (found.span, format!("unexpected {what}"), String::new())
        } else {
            (found.span, format!("expected {wanted}, found {what}"), format!("expected {wanted}"))
        };
        let name = |kind: &u16| tables.token(*kind).name.to_string();
        let (found, expected) = (Some(name(&found.kind)), expected.iter().map(name).collect());
        Self { label, found, expected, ..Self::new(ErrorKind::Syntax, text, span, message) }
    }
}

/// For an `until` or `nested` token without its closer: the opener, the message and the label.
fn unclosed(tables: &Tables, text: &[u8], found: RawToken) -> Option<(Span, String, String)> {
    let (scanner, start) = (&tables.scanner, found.span.start as usize);
    if found.kind != ERROR || found.span.end as usize != text.len() {
        return None;
    }
    scanner.starts.iter().find_map(|&state| {
        let opener = scanner.match_once(state, text, start)?;
        let delimiter =
            &scanner.delimiters[usize::from(opener.outcome.checked_sub(scanner.first_delimiter)?)];
        let (name, opening) = (&tables.token(delimiter.kind).description, &text[start..opener.end]);
        let closer = quote(&delimiter.closer_parts(scanner, opening).concat());
        let message = format!("unclosed {}: {name} needs {closer} before the end of input", quote(opening));
        Some((Span::new(found.span.start, opener.end as u32), message, "this is never closed".to_owned()))
    })
}

/// Names described rules in place of the tokens that start them, and the end of input last.
fn describe_expected(tables: &Tables, expected: &[u16], phrases: &[u16]) -> Vec<String> {
    let mut phrases: Vec<_> = phrases.iter().map(|&phrase| &tables.phrases[usize::from(phrase)]).collect();
    phrases.sort_by_key(|phrase| core::cmp::Reverse(phrase.first.iter().len()));
    let (mut names, mut left) = (Vec::new(), expected.to_vec());
    for phrase in phrases {
        let first = phrase.first.iter().map(|kind| kind as u16);
        if first.clone().all(|kind| expected.contains(&kind))
            && first.clone().any(|kind| left.contains(&kind))
        {
            left.retain(|&kind| first.clone().all(|covered| covered != kind));
            names.push(phrase.description.to_string());
        }
    }
    left.sort_by_key(|&kind| kind == END);
    for kind in left {
        let description = &tables.token(kind).description;
        if !names.iter().any(|name| name == description) {
            names.push(description.to_string());
        }
    }
    names
}

pub(super) fn describe_found(tables: &Tables, text: &[u8], found: RawToken) -> String {
    let text = &text[found.span.range()];
    if found.kind != ERROR && text.trim_ascii().is_empty() {
        tables.token(found.kind).description.to_string()
    } else {
        quote(text)
    }
}

/// Input in backticks, cut short and made harmless.
pub(super) fn quote(text: &[u8]) -> String {
    let shown = (LONGEST_QUOTE..text.len())
        .take(4)
        .find(|&at| !is_continuation(text[at]))
        .unwrap_or(text.len().min(LONGEST_QUOTE + 4));
    let mut quoted = String::from("`");
    push_visible(&mut quoted, &text[..shown]);
    quoted + if shown < text.len() { "...`" } else { "`" }
}

/// `a`, `a or b`, `a, b or c`.
fn list(mut names: Vec<String>) -> String {
    if names.len() > LONGEST_LIST {
        let others = names.split_off(LONGEST_LIST - 2).len();
        names.push(format!("one of {others} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => names.concat(),
    }
}
