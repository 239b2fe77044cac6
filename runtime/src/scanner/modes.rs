//! The stack of scanner modes, and which of them was active where.

use alloc::vec::Vec;

use super::ScannerTables;
use super::stack::{Stacks, Top};
use crate::token::RawToken;

/// What a token does to the mode.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum ModeChange {
    Stay,
    Push(u16),
    Pop,
    Switch(u16),
    /// So many changes in a row, from this index of the table on.
    Several {
        first: u32,
        count: u16,
    },
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Modes {
    /// Zero is `main`.
    pub(super) current: u16,
    outer: Top,
}

impl Modes {
    /// Does what a token of this kind does.
    #[inline]
    pub(super) fn pass(&mut self, kind: u16, tables: &ScannerTables, stacks: &mut Stacks<u16>) {
        match tables.mode_changes.get(usize::from(kind)) {
            None | Some(ModeChange::Stay) => {}
            Some(&change) => self.apply(change, tables, stacks),
        }
    }

    fn apply(&mut self, change: ModeChange, tables: &ScannerTables, stacks: &mut Stacks<u16>) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => {
                stacks.push(&mut self.outer, core::mem::replace(&mut self.current, mode));
            }
            ModeChange::Pop => self.current = stacks.pop(&mut self.outer).unwrap_or(0),
            ModeChange::Switch(mode) => self.current = mode,
            ModeChange::Several { first, count } => {
                for &change in &tables.mode_changes[first as usize..][..count.into()] {
                    self.apply(change, tables, stacks);
                }
            }
        }
    }

    pub(super) fn is_same(self, other: Self, stacks: &Stacks<u16>) -> bool {
        self.current == other.current && stacks.are_equal(self.outer, other.outer)
    }
}

/// The mode in which each part of an input was scanned.
#[derive(Default)]
pub(crate) struct ModeHistory {
    /// Offsets in their order, each with the mode from there on.
    changes: Vec<(u32, u16)>,
}

impl ModeHistory {
    /// `pieces` are tokens and trivia, in the order of the input.
    pub(crate) fn replay(tables: &ScannerTables, pieces: &mut dyn Iterator<Item = RawToken>) -> Self {
        let mut history = Self::default();
        if !tables.mode_changes.is_empty() {
            let (mut modes, mut stacks) = (Modes::default(), Stacks::default());
            // The tokens of the off-side rule were not scanned.
            for piece in pieces.filter(|piece| !piece.span.is_empty()) {
                modes.pass(piece.kind, tables, &mut stacks);
                history.note(piece.span.end, modes.current);
            }
        }
        history
    }

    /// Says that scanning goes on from `offset` in `mode`. That replaces what was known from there on.
    pub(crate) fn note(&mut self, offset: u32, mode: u16) {
        while self.changes.pop_if(|change| change.0 >= offset).is_some() {}
        if self.changes.last().map_or(0, |change| change.1) != mode {
            self.changes.push((offset, mode));
        }
    }

    /// The mode in which `token` was scanned.
    pub(crate) fn at(&self, token: RawToken) -> u16 {
        let passed = self.changes.partition_point(|&(offset, _)| offset <= token.span.start);
        self.changes[..passed].last().map_or(0, |&(_, mode)| mode)
    }
}
