//! The interpreter's values. They carry no tag, because the code says what type each one has.

use crate::language::ProcedureId;

/// A number, a boolean, a closure, or the handle of an array.
#[derive(Clone, Copy, Default)]
pub(super) struct Word(u64);

impl Word {
    pub(super) fn from_closure(procedure: ProcedureId, link: usize) -> Self {
        Self(u64::from(procedure.0) << 32 | link as u64)
    }

    /// Handles count from 1, so that a fresh cell holds none.
    pub(super) fn from_handle(index: usize) -> Self {
        Self(index as u64 + 1)
    }

    pub(super) fn integer(self) -> i32 {
        (self.0 as u32).cast_signed()
    }

    pub(super) fn offset(self) -> usize {
        self.0 as usize
    }

    pub(super) fn real(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub(super) fn boolean(self) -> bool {
        self.0 != 0
    }

    pub(super) fn closure(self) -> (ProcedureId, usize) {
        (ProcedureId((self.0 >> 32) as u32), self.0 as u32 as usize)
    }

    pub(super) fn handle(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }

    pub(super) fn widened(self) -> Self {
        f64::from(self.integer()).into()
    }
}

impl From<i32> for Word {
    fn from(value: i32) -> Self {
        Self(value.cast_unsigned().into())
    }
}

impl From<f64> for Word {
    fn from(value: f64) -> Self {
        Self(value.to_bits())
    }
}

impl From<bool> for Word {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}
