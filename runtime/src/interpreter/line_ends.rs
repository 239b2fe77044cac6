//! Guesses which line ends were meant to count where brackets do not balance, and derives the tokens that follow.

use alloc::vec::Vec;

use super::{Origin, TokenList};
use crate::scanner::{Indentation, Layout, Verdict, column_of};
use crate::sort;
use crate::text::Span;
use crate::token::{END, RawToken};

/// The line ends that are taken otherwise than the brackets say, each list in the order of the input.
#[derive(Default)]
pub(super) struct LineEnds {
    /// The offsets of those that end all open brackets.
    pub(super) cuts: Vec<u32>,
    /// Those that start inside these spans do not count.
    pub(super) joins: Vec<Span>,
}

/// The line end at which a bracket that is never closed is taken to end.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// The one before the next line that is indented no deeper than the statement. No other cut comes later.
    ByIndentation,
    /// The one after the first error from the opener on.
    AfterError,
    /// The one before the line of that error.
    BeforeError,
    /// The first.
    AtOnce,
    /// The first after which the indentation shrinks.
    AtOutdent,
}

/// An input without the tokens that the off-side rule adds, and with all its line ends.
pub(super) struct Written<'a> {
    layout: &'a Layout,
    text: &'a [u8],
    tokens: Vec<RawToken>,
    trivia: Vec<RawToken>,
    origin: Origin,
    /// The offsets of the openers that are never closed.
    unclosed: Vec<u32>,
}

/// A line as the parser sees it, which brackets may stretch over several.
#[derive(Clone, Copy)]
struct Line {
    column: usize,
    span: Span,
}

impl<'a> Written<'a> {
    /// `None` if the brackets balance.
    pub(super) fn new(layout: &'a Layout, text: &'a [u8], input: &TokenList) -> Option<Self> {
        let (mut unclosed, mut has_lone_closer) = (Vec::new(), false);
        for token in &input.tokens {
            match layout.depth_change(token.kind) {
                1 => unclosed.push(token.span.start),
                -1 => has_lone_closer |= unclosed.pop().is_none(),
                _ => {}
            }
        }
        if unclosed.is_empty() && !has_lone_closer {
            return None;
        }
        let (line_ends, trivia): (Vec<_>, Vec<_>) =
            input.trivia.as_ref()?.iter().partition(|piece| piece.kind == layout.newline);
        let tokens = input.tokens.iter().filter(|token| !token.span.is_empty() || token.kind == END);
        let mut tokens: Vec<RawToken> = tokens.copied().chain(line_ends).collect();
        sort::by_key(&mut tokens, |token| token.span.start);
        Some(Self { layout, text, tokens, trivia, origin: input.origin, unclosed })
    }

    pub(super) fn has_unclosed_bracket(&self) -> bool {
        !self.unclosed.is_empty()
    }

    /// A cut for each statement with an unclosed bracket. `errors` are offsets, in order.
    pub(super) fn cuts(&self, cut: Cut, errors: &[u32]) -> Vec<u32> {
        let (layout, mut cuts) = (self.layout, Vec::new());
        let (mut depth, mut column, mut opener) = (0_usize, None, None);
        let mut margin = 0;
        let mut unclosed = self.unclosed.iter().copied().peekable();
        for (index, token) in self.tokens.iter().enumerate() {
            let start = token.span.start;
            if token.kind != layout.newline {
                if index == 0 || self.tokens[index - 1].kind == layout.newline {
                    margin = self.column(token);
                }
                column = column.or(Some(margin));
                opener = opener.or(unclosed.next_if_eq(&start));
                depth = depth.saturating_add_signed(self.layout.depth_change(token.kind));
            } else if depth == 0 {
                column = None;
            } else if let Some(opened_at) = opener
                && self.tokens[index - 1].kind != layout.newline
                && let Some(next) = self.tokens[index..].iter().find(|next| next.kind != layout.newline)
            {
                let error = first_from(errors, opened_at).unwrap_or(u32::MAX);
                let is_early = match cut {
                    Cut::ByIndentation => false,
                    Cut::AfterError => error <= start,
                    Cut::BeforeError => error <= self.line_end_after(next),
                    Cut::AtOnce => true,
                    Cut::AtOutdent => self.column(next) < margin,
                };
                let is_outside = !layout.closers.contains(&next.kind) && Some(self.column(next)) <= column;
                if is_early || is_outside || next.kind == END {
                    cuts.push(start);
                    (depth, column, opener) = (0, None, None);
                }
            }
        }
        cuts
    }

    /// For each closer without an opener, the stretch from the end of the line that it seems to continue: the last
    /// that is indented less than its own. There is none unless one of the `errors` comes before its line goes on.
    pub(super) fn joins(&self, tokens: &[RawToken], errors: &[u32]) -> Vec<Span> {
        let (mut joins, mut outer_lines) = (Vec::<Span>::new(), Vec::<Line>::new());
        for line in tokens.split_inclusive(|token| token.kind == self.layout.newline) {
            let Some(first) = line.iter().find(|token| !token.span.is_empty()) else { continue };
            let column = self.column(first);
            // A closer that starts its line stands under the start of its statement.
            let bound = column + usize::from(self.layout.depth_change(first.kind) < 0);
            outer_lines.truncate(outer_lines.partition_point(|outer| outer.column < bound));
            let mut depth = 0;
            let lone_closer = line.iter().find(|token| {
                depth += self.layout.depth_change(token.kind);
                depth < 0
            });
            if let (Some(closer), Some(outer)) = (lone_closer, outer_lines.last())
                && first_from(errors, outer.span.start).is_some_and(|error| error <= first.span.start)
            {
                joins.truncate(joins.partition_point(|join| join.start < outer.span.end));
                joins.push(Span::new(outer.span.end, closer.span.end));
            }
            outer_lines.pop_if(|outer| outer.column == column);
            let span = Span::new(first.span.start, line[line.len() - 1].span.start);
            outer_lines.push(Line { column, span });
        }
        joins
    }

    /// The tokens that the scanner would give if it took the line ends like this.
    pub(super) fn derive(&self, line_ends: &LineEnds) -> TokenList {
        let (mut indentation, mut tokens) = (Indentation::default(), Vec::with_capacity(self.tokens.len()));
        let mut trivia = self.trivia.clone();
        for &token in &self.tokens {
            let start = token.span.start;
            if line_ends.cuts.binary_search(&start).is_ok() {
                indentation.end_brackets();
            }
            let begun = &line_ends.joins[..line_ends.joins.partition_point(|join| join.start <= start)];
            if token.kind == self.layout.newline && begun.last().is_some_and(|join| start < join.end) {
                trivia.push(token);
                continue;
            }
            loop {
                match indentation.judge(self.layout, self.text, token.kind, start as usize) {
                    Verdict::After(kind) => tokens.push(RawToken::new(kind, Span::new(start, start))),
                    Verdict::Keep => break tokens.push(token),
                    Verdict::Trivia => break trivia.push(token),
                }
            }
        }
        sort::by_key(&mut trivia, |piece| piece.span.start);
        TokenList { tokens, trivia: Some(trivia), origin: self.origin }
    }

    fn line_end_after(&self, token: &RawToken) -> u32 {
        let rest = &self.tokens[self.tokens.partition_point(|other| other.span.start < token.span.start)..];
        rest.iter().find(|other| other.kind == self.layout.newline).unwrap_or(token).span.start
    }

    fn column(&self, token: &RawToken) -> usize {
        column_of(self.text, token.span.start as usize)
    }
}

/// The first of the sorted `offsets` that is no less than `start`.
fn first_from(offsets: &[u32], start: u32) -> Option<u32> {
    offsets.get(offsets.partition_point(|&offset| offset < start)).copied()
}
