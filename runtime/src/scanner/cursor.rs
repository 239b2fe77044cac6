//! Scanning from any place that was reached before, for the interpreter and for repair.

use alloc::vec::Vec;

use super::context::CanTake;
use super::damage::Extents;
use super::general::{General, Piece, ScanState};
use super::modes::ModeHistory;
use super::off_side::column_of;
use crate::gap::Gap;
use crate::interpreter::Resumption;
use crate::language::Language;
use crate::tables::Tables;
use crate::token::{ERROR, RawToken};

/// The scanner's part of a configuration. The default is the start of the input.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The end of the last token.
    pub(crate) offset: u32,
    pub(super) state: ScanState,
}

impl Cursor {
    pub(crate) fn moved_to(self, offset: u32) -> Self {
        Self { offset, ..self }
    }
}

/// What scanning passes on the way to its tokens.
#[derive(Default)]
pub(crate) struct Surroundings {
    pub(crate) trivia: Vec<RawToken>,
    pub(crate) modes: ModeHistory,
}

/// A scanner that has no place of its own.
pub(crate) struct CursorScanner<'a> {
    tables: &'a Tables,
    text: &'a [u8],
    general: General<'a>,
    /// [`General::next_among`] with the language's direct code.
    next: fn(&mut General<'a>, &Tables, &[u8], usize, CanTake<'_>) -> Piece,
    extents: Extents,
}

impl<'a> CursorScanner<'a> {
    pub(crate) fn new<L: Language>(tables: &'a Tables, source: &'a L::Source) -> Self {
        Self {
            tables,
            text: source.as_ref(),
            general: General::new::<L>(source),
            next: General::next_among::<L>,
            extents: Extents::default(),
        }
    }

    /// The next token. A damaged one is kept in one piece. `can_take` is asked for symbols.
    pub(crate) fn scan(
        &mut self,
        cursor: &mut Cursor,
        can_take: CanTake<'_>,
        mut passed: Option<&mut Surroundings>,
    ) -> RawToken {
        let (text, gap_start, has_gaps) = (self.text, cursor.offset as usize, self.tables.has_gaps());
        self.general.resume(cursor.state);
        loop {
            let at = cursor.offset as usize;
            let can_take = &mut |kind| {
                can_take(if has_gaps { Gap::of(&text[gap_start..at]).before(kind) } else { kind })
            };
            let mode = self.general.mode();
            if let Some(passed) = &mut passed {
                passed.modes.note(cursor.offset, mode);
            }
            let Piece { mut token, is_trivia } =
                (self.next)(&mut self.general, self.tables, text, at, can_take);
            if token.kind == ERROR {
                token.end = self.extents.end_of(&self.tables.scanner, mode, self.text, token.span());
            }
            cursor.offset = token.end as u32;
            if !is_trivia {
                cursor.state = self.general.suspend();
                return token.token();
            } else if let Some(passed) = &mut passed {
                passed.trivia.push(token.token());
            }
        }
    }

    /// The cursor after a repair, given those before and after the tokens that it deletes. Those tokens change no
    /// mode, but the `trivia` among them and the `inserted` tokens do.
    pub(crate) fn repaired(
        &mut self,
        [before, after]: [Cursor; 2],
        deleted: &[RawToken],
        trivia: &[RawToken],
        inserted: &[u16],
    ) -> Cursor {
        self.general.resume(after.state);
        self.general.repair(&self.tables.scanner, before.state, deleted, trivia, inserted);
        Cursor { offset: after.offset, state: self.general.suspend() }
    }

    /// The cursor at the `end` of a region, given the one that its scanning resumes from.
    pub(crate) fn resumed(
        &mut self,
        from: Cursor,
        end: u32,
        inserted: &[u16],
        resumption: Resumption,
    ) -> Cursor {
        self.general.resume(from.state);
        match resumption {
            Resumption::AtLevel { change, next_column } => self.general.set_level(change, next_column),
            Resumption::WithoutHeading => {
                let next = self.text.len() - self.text[end as usize..].trim_ascii_start().len();
                self.general.hide_block(column_of(self.text, next) as u32);
            }
            // The token that stands for the one that is cut has had its effect.
            Resumption::AfterToken => {
                self.general.insert(&self.tables.scanner, inserted.get(1..).unwrap_or_default());
            }
            Resumption::BeforeToken => self.general.insert(&self.tables.scanner, inserted),
        }
        Cursor { offset: end, state: self.general.suspend() }
    }

    /// Whether scanning is known to go on alike from both.
    pub(crate) fn are_equal(&self, one: Cursor, other: Cursor) -> bool {
        one.offset == other.offset && self.general.are_equal(one.state, other.state)
    }
}
