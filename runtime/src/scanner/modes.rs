//! The stack of scanner modes.

use super::stack::ShallowStack;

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
