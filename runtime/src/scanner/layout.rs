//! The off-side rule: turns changes of indentation into tokens.

use alloc::borrow::Cow;

use super::stack::ShallowStack;
use crate::text::{is_continuation, lines};
use crate::token::{END, ERROR};

const TAB_WIDTH: usize = 8;

/// The kinds of an `indentation` block.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Layout {
    pub newline: u16,
    pub indent: u16,
    pub dedent: u16,
    pub openers: Cow<'static, [u16]>,
    pub closers: Cow<'static, [u16]>,
}

impl Layout {
    /// One for a bracket that opens, minus one for a bracket that closes.
    #[inline(always)]
    pub(crate) fn depth_change(&self, kind: u16) -> isize {
        if is_among(&self.openers, kind) { 1 } else { -isize::from(is_among(&self.closers, kind)) }
    }
}

/// What becomes of a token that is not trivia in itself.
pub(crate) enum Verdict {
    Keep,
    /// It is a line end that does not count.
    Trivia,
    /// An empty token of this kind comes first; then ask again.
    After(u16),
}

#[derive(Clone, Copy, Debug, Default)]
struct Level {
    column: usize,
    /// Its column before a line that matched no level moved it.
    former_column: usize,
    /// The kind that ended the line above it.
    opener: u16,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Indentation {
    levels: ShallowStack<Level>,
    open_brackets: usize,
    line_has_token: bool,
    /// The column of the token under judgement, kept since a dedent by many levels asks many times.
    column: Option<usize>,
    last_kind: u16,
}

impl Indentation {
    pub(crate) fn end_brackets(&mut self) {
        self.open_brackets = 0;
    }

    #[inline]
    pub(crate) fn judge(&mut self, layout: &Layout, text: &[u8], kind: u16, start: usize) -> Verdict {
        if kind == END {
            return if core::mem::take(&mut self.line_has_token) {
                Verdict::After(layout.newline)
            } else {
                self.levels.pop().map_or(Verdict::Keep, |_| Verdict::After(layout.dedent))
            };
        }
        if kind == layout.newline {
            let counts = self.open_brackets == 0 && core::mem::take(&mut self.line_has_token);
            return if counts { Verdict::Keep } else { Verdict::Trivia };
        }
        if !self.line_has_token {
            let column = *self.column.get_or_insert_with(|| column_of(text, start));
            if let Some(kind) = self.move_towards(layout, column) {
                return Verdict::After(kind);
            }
            (self.line_has_token, self.column) = (true, None);
        }
        self.last_kind = kind;
        self.open_brackets = self.open_brackets.saturating_add_signed(layout.depth_change(kind));
        Verdict::Keep
    }

    /// Takes one step from the innermost level to `column`, and returns the kind that marks it.
    fn move_towards(&mut self, layout: &Layout, column: usize) -> Option<u16> {
        let level = self.levels.top().unwrap_or_default();
        if column == level.column {
            return None;
        }
        // After a misaligned line the block may go on as before, and that is no second mistake.
        let resumes = column == level.former_column && self.last_kind != level.opener;
        if column > level.column && !resumes {
            self.levels.push(Level { column, former_column: column, opener: self.last_kind });
            return Some(layout.indent);
        }
        self.levels.pop();
        if column <= self.levels.top().unwrap_or_default().column {
            return Some(layout.dedent);
        }
        self.levels.push(Level { column, ..level });
        (!resumes).then_some(ERROR)
    }
}

/// For a handful of kinds, where the call that `contains` makes costs more than the search.
#[inline(always)]
#[expect(clippy::manual_contains)]
fn is_among(kinds: &[u16], kind: u16) -> bool {
    kinds.iter().any(|&other| other == kind)
}

/// The width, from 0, of what precedes `offset` on its line. A form feed starts the count again, as in Python.
pub(crate) fn column_of(text: &[u8], offset: usize) -> usize {
    lines::line_before(text, offset).iter().fold(0, |column, &byte| match byte {
        b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        b'\x0C' => 0,
        _ => column + usize::from(!is_continuation(byte)),
    })
}
