//! A second form of a small automaton, which `check_` and `tree_` run on.
//!
//! A parser's speed is bound by its chain of dependent loads. Here a state is the offset of its full row, and a
//! reduction is written out in the cell that calls for it, so each step takes one. Reductions of a single symbol
//! that leave no node have been carried out in advance.

use super::driver::Transitions;
use super::{LrAction, Reduction};
use crate::tables::Table;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct DenseTable {
    /// A row has an encoded [`LrAction`] for each token, then a position for each nonterminal.
    /// Empty if the automaton is too large.
    pub cells: Table,
    pub width: u32,
}

impl DenseTable {
    const IS_REDUCTION: u32 = 1 << 30;

    /// The position for a reduction whose head is a column, if its numbers fit.
    #[must_use]
    pub fn position_of(Reduction { head, length, node, .. }: Reduction) -> Option<u32> {
        (length < 1 << 6 && head < 1 << 10).then_some(Self::IS_REDUCTION | node << 16 | head << 6 | length)
    }
}

impl Transitions for DenseTable {
    #[inline(always)]
    fn start(&self, entry: u32) -> u32 {
        entry * self.width
    }

    #[inline(always)]
    fn action(&self, state: u32, kind: u16) -> LrAction {
        LrAction::decode(self.cells.get(state as usize + usize::from(kind)))
    }

    #[inline(always)]
    fn reduction(&self, position: u32) -> Option<Reduction> {
        let (length, head, node) = (position & 0x3F, position >> 6 & 0x3FF, position >> 16 & 0x3FFF);
        (position >= Self::IS_REDUCTION).then_some(Reduction { production: 0, head, length, node })
    }

    #[inline(always)]
    fn goto(&self, state: u32, head: u32) -> u32 {
        self.cells.get(state as usize + head as usize)
    }
}
