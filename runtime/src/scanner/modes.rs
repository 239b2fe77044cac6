//! The stack of scanner modes, and which of them was active where.

use alloc::vec::Vec;

use super::ScannerTables;
use super::stack::ShallowStack;
use crate::interpreter::TokenList;
use crate::token::RawToken;

/// What a token does to the mode.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum ModeChange {
    Stay,
    Push(u16),
    Pop,
    Switch(u16),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Modes {
    /// Zero is `main`.
    pub(super) current: u16,
    outer: ShallowStack<u16>,
}

impl Modes {
    #[inline]
    pub(super) fn apply(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => self.outer.push(core::mem::replace(&mut self.current, mode)),
            ModeChange::Pop => self.current = self.outer.pop().unwrap_or(0),
            ModeChange::Switch(mode) => self.current = mode,
        }
    }
}

/// The mode in which each part of an input was scanned.
pub(crate) struct ModeHistory {
    /// Offsets in their order, each with the mode from there on.
    changes: Vec<(u32, u16)>,
}

impl ModeHistory {
    /// `pieces` are tokens and trivia, in the order of the input.
    pub(crate) fn replay(tables: &ScannerTables, pieces: &mut dyn Iterator<Item = RawToken>) -> Self {
        let (mut modes, mut changes) = (Modes::default(), Vec::new());
        if !tables.mode_changes.is_empty() {
            // The tokens of the off-side rule were not scanned.
            for piece in pieces.filter(|piece| !piece.span.is_empty()) {
                let before = modes.current;
                modes.apply(
                    tables.mode_changes.get(usize::from(piece.kind)).copied().unwrap_or(ModeChange::Stay),
                );
                changes.extend((modes.current != before).then_some((piece.span.end, modes.current)));
            }
        }
        Self { changes }
    }

    /// A scanner with modes keeps its trivia, which can change the mode too.
    pub(crate) fn of(tables: &ScannerTables, input: &TokenList) -> Self {
        let (mut tokens, mut trivia) =
            (input.tokens.iter().peekable(), input.trivia.iter().flatten().peekable());
        let mut merged = core::iter::from_fn(|| {
            let next = tokens.peek()?.span.start;
            trivia.next_if(|trivia| trivia.span.start < next).or_else(|| tokens.next()).copied()
        });
        Self::replay(tables, &mut merged)
    }

    /// The mode in which `token` was scanned.
    pub(crate) fn at(&self, token: RawToken) -> u16 {
        let passed = self.changes.partition_point(|&(offset, _)| offset <= token.span.start);
        self.changes[..passed].last().map_or(0, |&(_, mode)| mode)
    }
}
