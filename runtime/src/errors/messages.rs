//! The wording of each error.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::advice::Context;
use super::{Error, ErrorKind};
use crate::gap::Gap;
use crate::language::Dynamic;
use crate::scanner::damage::Damage;
use crate::scanner::{Closer, Delimiter};
use crate::scanner::{ModeHistory, Tokens};
use crate::sort;
use crate::tables::Tables;
use crate::text::{Span, is_continuation, lines, push_visible};
use crate::token::{END, ERROR, RawToken};

/// A message quotes no more bytes of the input. So it stays one line, even for a long string.
const LONGEST_QUOTE: usize = 40;
/// A message names no more things that were expected. A longer list is not read.
const LONGEST_LIST: usize = 10;
/// Of more, it names this many.
const SHORTENED_LIST: usize = 5;

impl Error {
    fn new(kind: ErrorKind, text: &[u8], span: Span, message: String) -> Self {
        let position = lines::position(text, span.start as usize);
        Self {
            kind,
            span,
            position,
            message,
            label: String::new(),
            is_about_token: false,
            context: None,
            suggestion: None,
            found: None,
            expected: Vec::new(),
            repair: None,
            kinds: Vec::new(),
            action: None,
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

    pub(crate) fn too_ambiguous(text: &[u8], span: Span) -> Self {
        let message = "too many ways to read the input up to here: the search for the first one has reached its limit \
                       (split the input, or make the grammar less ambiguous with precedence, `#[greedy]` or guards)";
        Self::new(ErrorKind::Limit, text, span, message.to_owned())
    }

    pub(crate) fn too_deep(text: &[u8], span: Span, reached: u32, limit: u32) -> Self {
        let message = if reached < limit {
            format!("nested too deep: {reached} levels reach the nesting limit of this build's stack")
        } else {
            format!("nested too deep: the nesting limit is {limit} levels")
        };
        let level = " (a level is one recursive rule that is open, and a bracket may open several)";
        Self::new(ErrorKind::Limit, text, span, message + level)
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

    /// `expected` is sorted. `phrases` are the described rules that could have begun, each before those that begin it.
    ///
    /// This is for a caller without a list of tokens. If the language has modes, it scans up to `found` again.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn syntax(tables: &Tables, text: &[u8], found: RawToken, expected: &[u16], phrases: &[u16]) -> Self {
        let pieces = Tokens::new(Dynamic(tables), text).with_trivia();
        let mut earlier = pieces.take_while(|piece| piece.span.start < found.span.start);
        let mode = ModeHistory::replay(&tables.scanner, &mut earlier).at(found);
        Self::unexpected(tables, text, found, mode, expected, phrases, END)
    }

    /// `found` was scanned in `mode`. A list that is too long to show whole keeps `likeliest`.
    pub(crate) fn unexpected(
        tables: &Tables,
        text: &[u8],
        found: RawToken,
        mode: u16,
        expected: &[u16],
        phrases: &[u16],
        likeliest: u16,
    ) -> Self {
        let mut error = Self::about_token(tables, text, found, mode, expected).unwrap_or_else(|| {
            let mut what = describe_found(tables, text, found);
            // With modes, the same text can be different tokens.
            let written = &text[found.span.range()];
            if !written.is_empty()
                && expected.iter().any(|&kind| tables.token(kind).literal.as_bytes() == written)
            {
                let reading = if found.kind == ERROR { "no token" } else { &tables.token(found.kind).name };
                what = format!("{what}, which is {reading} in this mode");
            }
            if expected.is_empty() {
                return Self::new(ErrorKind::Syntax, text, found.span, format!("unexpected {what}"));
            }
            let label =
                ["expected ", &list(&describe_expected(tables, expected, phrases, likeliest))].concat();
            let message = [&label, ", found ", &what].concat();
            Self { label, ..Self::new(ErrorKind::Syntax, text, found.span, message) }
        });
        let name = |kind: &u16| tables.token(*kind).name.clone();
        error.found = Some(name(&found.kind).into_owned());
        error.expected = expected.iter().map(|kind| name(kind).into_owned()).collect();
        error.kinds = [&[found.kind], expected].concat();
        error
    }

    /// Rewords the error of a token that would fit after the gap `wanted`, and stands after the gap `written`.
    pub(crate) fn blame_gap(&mut self, text: &[u8], written: Gap, wanted: Gap) {
        let token = if self.span.is_empty() { "this".to_owned() } else { quote(&text[self.span.range()]) };
        let (problem, remedy) = match (written, wanted) {
            // A missing separator is the likelier mistake.
            (_, Gap::NewLine) if !self.expected.is_empty() => return,
            (_, Gap::NewLine) => ("must be on a new line", "put a line break before it"),
            (Gap::NewLine, _) => ("cannot start a new line here", "move it to the end of the line before"),
            (_, Gap::Adjacent) => ("must directly follow what is before it", "remove the space before it"),
            _ => ("needs a space before it here", "put a space before it"),
        };
        self.message = format!("{token} {problem}");
        remedy.clone_into(&mut self.label);
        (self.context, self.suggestion) = (None, None);
    }

    /// Rewords the error of an operator that may not follow the `earlier` one. No edit of a token is what was meant.
    pub(crate) fn blame_chain(&mut self, text: &[u8], earlier: Span) {
        let [first, second] = [earlier, self.span].map(|span| quote(&text[span.range()]));
        self.message = if first == second {
            format!("{second} cannot be chained")
        } else {
            format!("{second} cannot be chained with {first}")
        };
        "group or split the operations".clone_into(&mut self.label);
        self.context = Some(Context { span: earlier, label: "the first operator of the chain".to_owned() });
        self.suggestion = None;
    }

    /// The error for a token that would be wrong anywhere.
    fn about_token(
        tables: &Tables,
        text: &[u8],
        found: RawToken,
        mode: u16,
        expected: &[u16],
    ) -> Option<Self> {
        let error = |span: Span, message: String, label: &str| Self {
            label: label.to_owned(),
            is_about_token: true,
            ..Self::new(ErrorKind::Syntax, text, span, message)
        };
        let unclosed = |span: Span, opener: Span, kind: u16, closer: &[u8], may_span_lines: bool| {
            let (opener, name) = (quote(&text[opener.range()]), &tables.token(kind).description);
            let end =
                if may_span_lines || found.span.end as usize == text.len() { "input" } else { "the line" };
            let message =
                format!("unclosed {opener}: {name} needs {} before the end of {end}", quote(closer));
            error(span, message, "this is never closed")
        };
        if found.kind == ERROR && found.span.is_empty() {
            let message = "this line's indentation matches no open block".to_owned();
            return Some(error(found.span, message, "align it with a line above"));
        } else if tables.scanner.layout.as_ref().is_some_and(|layout| layout.indent == found.kind) {
            let message = "unexpected indentation".to_owned();
            return Some(error(found.span, message, "no block opens before this line"));
        } else if let Some((opener, delimiter)) = open_delimiter(tables, text, found, mode) {
            if let Closer::Extension = delimiter.closer {
                let (start, name) = (quote(&text[opener.range()]), &tables.token(delimiter.kind).description);
                let message = format!("{start} starts {name}, but what follows does not complete it");
                return Some(error(opener, message, "this is never completed"));
            }
            let closer = delimiter.closing_text(&tables.scanner, &text[opener.range()]);
            return Some(unclosed(opener, opener, delimiter.kind, &closer, true));
        }
        let is_stray = |kind| kind == ERROR || tables.token(kind).is_mistake;
        let damage = Damage::of(&tables.scanner, mode, text, found)?;
        match damage {
            // A token of the grammar's own is damaged only if its whole form would have fitted.
            _ if !is_stray(found.kind) && !expected.contains(&damage.kind()) => None,
            Damage::Unclosed { kind, closer, opener, may_span_lines } => {
                Some(unclosed(found.span, opener.span, kind, &closer, may_span_lines))
            }
            Damage::Flawed { kind, flaw } => {
                let (what, name) = (quote(&text[flaw.range()]), &tables.token(kind).description);
                let context = Some(Context { span: flaw, label: "not allowed here".to_owned() });
                Some(Self { context, ..error(found.span, format!("{what} is not allowed in {name}"), "") })
            }
        }
    }
}

/// For a token whose end `until`, `nested` or `extend` has not found: what the DFA has matched, and how it should end.
fn open_delimiter<'t>(
    tables: &'t Tables,
    text: &[u8],
    found: RawToken,
    mode: u16,
) -> Option<(Span, &'t Delimiter)> {
    let (scanner, start) = (&tables.scanner, found.span.start as usize);
    if found.kind != ERROR {
        return None;
    }
    let opener = scanner.match_once(scanner.start_state(mode, &text[..start]), text, start)?;
    let delimiter = scanner.delimiter(opener.outcome)?;
    (matches!(delimiter.closer, Closer::Extension) || found.span.end as usize == text.len())
        .then_some((Span::new(found.span.start, opener.end as u32), delimiter))
}

/// Names described rules in place of the tokens that start them, and the end of input last.
fn describe_expected<'t>(
    tables: &'t Tables,
    expected: &[u16],
    phrases: &[u16],
    likeliest: u16,
) -> Vec<&'t str> {
    let mut phrases: Vec<_> = phrases.iter().map(|&phrase| &tables.phrases[usize::from(phrase)]).collect();
    sort::by_key(&mut phrases, |phrase| core::cmp::Reverse(phrase.first.iter().len()));
    let (mut names, mut left) = (Vec::with_capacity(expected.len()), expected.to_vec());
    for phrase in phrases {
        let (first, count) = (phrase.first.iter().map(|kind| kind as u16), left.len());
        if first.clone().all(|kind| expected.binary_search(&kind).is_ok() || tables.token(kind).is_external) {
            left.retain(|&kind| first.clone().all(|covered| covered != kind));
            if left.len() < count && !names.contains(&&*phrase.description) {
                names.push(&*phrase.description);
            }
        }
    }
    if names.len() + left.len() > LONGEST_LIST {
        // What ends or continues a construct says more than the first few of many operators.
        let is_structural = |kind| matches!(&*tables.token(kind).literal, "," | ";" | ")" | "]" | "}");
        // Only those few are sorted.
        let (mut first, rest): (Vec<u16>, Vec<u16>) =
            left.iter().partition(|&&kind| kind == likeliest || is_structural(kind));
        sort::by_key(&mut first, |&kind| kind != likeliest);
        left = [first, rest].concat();
    } else {
        sort::by_key(&mut left, |&kind| kind == END);
    }
    for kind in left {
        let description = &*tables.token(kind).description;
        if names.len() > LONGEST_LIST || !names.contains(&description) {
            names.push(description);
        }
    }
    names
}

pub(super) fn describe_found(tables: &Tables, text: &[u8], found: RawToken) -> String {
    let text = &text[found.span.range()];
    if found.kind != ERROR && text.trim_ascii().is_empty() {
        tables.token(found.kind).description.to_string()
    } else if let Some(space) = str::from_utf8(text).ok().and_then(|text| text.parse::<char>().ok())
        && space.is_whitespace()
        && !space.is_ascii()
    {
        format!("the white space U+{:04X}", u32::from(space))
    } else if tables.token(found.kind).is_mistake {
        format!("{} {}", tables.token(found.kind).description, quote(text))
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
fn list(names: &[&str]) -> String {
    match names.split_last() {
        _ if names.len() > LONGEST_LIST => {
            format!("{} or one of {} more", names[..SHORTENED_LIST].join(", "), names.len() - SHORTENED_LIST)
        }
        Some((last, rest)) if !rest.is_empty() => [&rest.join(", "), " or ", last].concat(),
        _ => names.concat(),
    }
}
