//! The wording of each error.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::advice::Context;
use super::{Error, ErrorKind, Expectation, Found};
use crate::gap::Gap;
use crate::language::{Dynamic, Language};
use crate::scanner::damage::Damage;
use crate::scanner::{Closer, Delimiter};
use crate::scanner::{ModeHistory, Tokens};
use crate::tables::Tables;
use crate::text::{Span, lines, next_boundary, push_visible};
use crate::token::{ERROR, RawToken};

/// A message quotes no more bytes of the input. So it stays one line, even for a long string.
const LONGEST_QUOTE: usize = 40;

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
            repairs: Vec::new(),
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

    pub(crate) fn item_too_long(limit: usize) -> Self {
        let message =
            format!("this item does not end within the limit of {limit} bytes; split it, or raise the limit");
        Self::new(ErrorKind::Limit, &[], Span::default(), message)
    }

    /// `text` has a stand-in for `bytes` at `span`.
    pub(crate) fn not_utf8(text: &[u8], span: Span, bytes: &[u8]) -> Self {
        let message = format!("{} is not UTF-8; convert the input to that encoding", quote(bytes));
        Self::new(ErrorKind::Encoding, text, span, message)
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
        let found = Found { token: found, mode, is_joined: false, stands_for_end: false };
        Self::unexpected(
            tables,
            text,
            found,
            &Expectation { kinds: expected, phrases, ..Expectation::default() },
        )
    }

    /// For a token that was scanned in this `mode`, where nobody knows what else could have come.
    pub(crate) fn unexplained(tables: &Tables, text: &[u8], token: RawToken, mode: u16) -> Self {
        let found = Found { token, mode, is_joined: false, stands_for_end: false };
        Self::unexpected(tables, text, found, &Expectation::default())
    }

    /// For a token that a predicate has refused.
    pub(crate) fn refused<L: Language>(language: L, source: &L::Source, token: RawToken) -> Self {
        let (tables, text) = (language.tables(), source.as_ref());
        if L::IS_STATELESS {
            Self::unexplained(tables, text, token, 0)
        } else {
            Self::syntax(tables, text, token, &[], &[])
        }
    }

    pub(crate) fn unexpected(
        tables: &Tables,
        text: &[u8],
        misfit: Found,
        expectation: &Expectation<'_>,
    ) -> Self {
        let (found, expected) = (misfit.token, expectation.kinds);
        let mut error = Self::about_token(tables, text, found, misfit.mode, expected).unwrap_or_else(|| {
            let what = misfit.describe(tables, text, expected);
            if expected.is_empty() {
                return Self::new(ErrorKind::Syntax, text, found.span, format!("unexpected {what}"));
            }
            let [headline, label] = expectation.headline_and_label(tables);
            let message = [&headline, ", found ", &what].concat();
            Self { label, ..Self::new(ErrorKind::Syntax, text, found.span, message) }
        });
        error.found = Some((*tables.token(found.kind).name).to_owned());
        error.expected = names_of(tables, expected);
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

    /// Leads with a bracket that should have been closed earlier, so that what is expected here is beside the point.
    pub(crate) fn blame_bracket(&mut self, text: &[u8], opener: Span) {
        if !self.is_about_token {
            self.message = format!("unclosed {}: {}", quote(&text[opener.range()]), self.message);
        }
    }

    /// Leads with an earlier word that was taken as a name, and looks like the `keyword` that would have fitted.
    pub(crate) fn blame_word(&mut self, text: &[u8], word: Span, keyword: &str) {
        if !self.is_about_token {
            self.message =
                format!("{} may be meant as {keyword}: {}", quote(&text[word.range()]), self.message);
        }
    }

    /// Rewords the error of an operator that may not follow the `earlier` one. No edit of a token is what was meant.
    pub(crate) fn blame_chain(&mut self, text: &[u8], earlier: Span) {
        let (first, second) = (quote(&text[earlier.range()]), quote(&text[self.span.range()]));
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

/// The kinds as `TokenKind::name` writes them.
pub(super) fn names_of(tables: &Tables, kinds: &[u16]) -> Vec<String> {
    let mut names = Vec::with_capacity(kinds.len());
    for &kind in kinds {
        names.push((*tables.token(kind).name).to_owned());
    }
    names
}

/// Input in backticks, cut short and made harmless.
pub(super) fn quote(text: &[u8]) -> String {
    let shown = next_boundary(&text[..text.len().min(LONGEST_QUOTE + 4)], text.len().min(LONGEST_QUOTE));
    let mut quoted = String::from("`");
    push_visible(&mut quoted, &text[..shown]);
    quoted + if shown < text.len() { "...`" } else { "`" }
}
