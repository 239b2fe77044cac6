//! The off-side rule: turns changes of indentation into tokens.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::stack::{Stacks, Top};
use crate::text::{is_continuation, lines};
use crate::token::{END, ERROR, RawToken};

/// As in Python and Haskell.
const TAB_WIDTH: usize = 8;
/// A repair hides no block that lies further out than this, so that it takes constant time.
const DEEPEST_HIDDEN: usize = 64;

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
    pub(crate) fn depth_change(&self, kind: u16) -> i32 {
        if is_among(&self.openers, kind) { 1 } else { -i32::from(is_among(&self.closers, kind)) }
    }

    /// One for an indent, minus one for a dedent.
    pub(crate) fn block_change(&self, kind: u16) -> isize {
        isize::from(kind == self.indent) - isize::from(kind == self.dedent)
    }

    /// How many more indents than dedents there are among `kinds`.
    pub(crate) fn blocks_opened(&self, kinds: &[u16]) -> isize {
        kinds.iter().map(|&kind| self.block_change(kind)).sum()
    }
}

/// What becomes of a token that is not trivia in itself.
pub(super) enum Verdict {
    Keep,
    /// It is a line end that does not count.
    Trivia,
    /// An empty token of this kind comes first; then ask again.
    After(u16),
}

/// An open block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Level {
    column: u32,
    /// Its column before a line that matched no level moved it.
    former_column: u32,
    /// The kind that ended the line above it.
    opener: u16,
    /// Whether a repair has kept it from the parser, so that it ends without a dedent.
    is_hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Indentation {
    levels: Top,
    open_brackets: u32,
    /// The column of the token under judgement, kept since a dedent by many levels asks many times.
    column: Option<u32>,
    last_kind: u16,
    line_has_token: bool,
}

impl Indentation {
    #[inline]
    pub(super) fn judge(
        &mut self,
        layout: &Layout,
        stacks: &mut Stacks<Level>,
        text: &[u8],
        kind: u16,
        start: usize,
    ) -> Verdict {
        if kind == END {
            if core::mem::take(&mut self.line_has_token) {
                return Verdict::After(layout.newline);
            }
            let block = core::iter::from_fn(|| stacks.pop(&mut self.levels)).find(|level| !level.is_hidden);
            return block.map_or(Verdict::Keep, |_| Verdict::After(layout.dedent));
        }
        if kind == layout.newline {
            let counts = self.open_brackets == 0 && core::mem::take(&mut self.line_has_token);
            self.column = None;
            return if counts { Verdict::Keep } else { Verdict::Trivia };
        }
        if !self.line_has_token {
            let column =
                *self.column.get_or_insert_with(|| column_of(text, start).try_into().unwrap_or(u32::MAX));
            if let Some(kind) = self.move_towards(layout, stacks, column) {
                return Verdict::After(kind);
            }
            (self.line_has_token, self.column) = (true, None);
        }
        self.last_kind = kind;
        self.open_brackets = self.open_brackets.saturating_add_signed(layout.depth_change(kind));
        Verdict::Keep
    }

    /// Whether the verdict on such a token is `Keep`, wherever it stands.
    #[inline(always)]
    pub(super) fn keeps(&self, layout: &Layout, kind: u16) -> bool {
        self.line_has_token && kind != END && (kind != layout.newline || self.open_brackets == 0)
    }

    /// Takes one step from the innermost level to `column`, and returns the kind that marks it.
    fn move_towards(&mut self, layout: &Layout, stacks: &mut Stacks<Level>, column: u32) -> Option<u16> {
        loop {
            let level = stacks.top(self.levels).unwrap_or_default();
            if column == level.column {
                return None;
            }
            // After a misaligned line the block may go on as before, and that is no second mistake.
            let resumes = column == level.former_column && self.last_kind != level.opener;
            if column > level.column && !resumes {
                let block = Level { column, former_column: column, opener: self.last_kind, is_hidden: false };
                stacks.push(&mut self.levels, block);
                return Some(layout.indent);
            }
            stacks.pop(&mut self.levels);
            if column > stacks.top(self.levels).unwrap_or_default().column {
                stacks.push(&mut self.levels, Level { column, ..level });
                return (!resumes && !level.is_hidden).then_some(ERROR);
            } else if !level.is_hidden {
                return Some(layout.dedent);
            }
        }
    }

    /// The state after a repair, given that `self` is the one after the tokens that it deletes. Lines and columns stay
    /// as they are written. Brackets are counted as the parser sees them, from `before` on.
    pub(super) fn repaired(
        mut self,
        before: Self,
        layout: &Layout,
        stacks: &mut Stacks<Level>,
        deleted: &[RawToken],
        inserted: &[u16],
    ) -> Self {
        self.open_brackets = before.open_brackets;
        for &kind in inserted {
            self.open_brackets = self.open_brackets.saturating_add_signed(layout.depth_change(kind));
        }
        // So many more blocks are open to the parser than to the scanner.
        let mut surplus = layout.blocks_opened(inserted);
        for token in deleted {
            surplus -= layout.block_change(token.kind);
        }
        let mut hidden = Vec::new();
        while surplus < 0
            && hidden.len() < DEEPEST_HIDDEN
            && let Some(level) = stacks.pop(&mut self.levels)
        {
            surplus += isize::from(!level.is_hidden);
            hidden.push(Level { is_hidden: true, ..level });
        }
        while let Some(level) = hidden.pop() {
            stacks.push(&mut self.levels, level);
        }
        // Such a block has no column of its own, and ends with the one around it.
        for _ in 0..surplus {
            let around = stacks.top(self.levels).unwrap_or_default();
            stacks.push(&mut self.levels, Level { is_hidden: false, ..around });
        }
        self
    }

    /// For a start in the middle of a line. It holds until that line ends.
    pub(super) fn assume_first_column(&mut self) {
        self.column = Some(0);
    }

    /// Takes the line at hand to have had its first token, so that its own indentation no longer counts.
    pub(super) fn begin_line(&mut self) {
        (self.line_has_token, self.column) = (true, None);
    }

    /// Puts the line at hand one block further in, or some further out. A new block is at the next line's column, if it can be.
    pub(super) fn set_level(&mut self, stacks: &mut Stacks<Level>, change: isize, next_column: u32) {
        for _ in change..0 {
            while stacks.pop(&mut self.levels).is_some_and(|level| level.is_hidden) {}
        }
        if change > 0 {
            let column =
                next_column.max(stacks.top(self.levels).unwrap_or_default().column.saturating_add(1));
            stacks.push(
                &mut self.levels,
                Level { column, former_column: column, opener: self.last_kind, is_hidden: false },
            );
        }
        self.begin_line();
    }

    /// Lets the lines at this column belong to the block around them, since the heading above them is gone.
    pub(super) fn hide_block(&mut self, stacks: &mut Stacks<Level>, column: u32) {
        if column > stacks.top(self.levels).unwrap_or_default().column {
            stacks.push(
                &mut self.levels,
                Level { column, former_column: column, opener: self.last_kind, is_hidden: true },
            );
        }
    }

    pub(super) fn is_same(self, other: Self, stacks: &Stacks<Level>) -> bool {
        self == Self { levels: self.levels, ..other } && stacks.are_equal(self.levels, other.levels)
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
    let before_spaces = text[..offset].iter().rposition(|&byte| byte != b' ');
    if let Some(line_end) = before_spaces.filter(|&at| text[at] == b'\n') {
        return offset - line_end - 1;
    }
    lines::line_before(text, offset).iter().fold(0, |column, &byte| match byte {
        b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        b'\x0C' => 0,
        _ => column + usize::from(!is_continuation(byte)),
    })
}
