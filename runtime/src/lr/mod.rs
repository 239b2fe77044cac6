//! LR parsing: the packed tables, which the driver of generated code and the interpreter's engine share.
//!
//! The parser is always at a *position*: a state, or else a production that it reduces without a look at the next
//! token. A shift or a goto that leads to such a position is fused with that reduction. The stack holds one frame
//! for each symbol, with the state that came before it.
//!
//! For `s = "(" s ")" | "x"`, the kinds are `$` 0, `"("` 3, `")"` 4 and `"x"` 5. Positions 0 to 3 are states, and 4 and
//! 5 are the two productions. The rows of all states overlap in one array, by row displacement:
//!
//! ```text
//! state        0  1  2  3      cell     0  1       2  3        4  5        6
//! action_rows  0  0  1  2      checks   -  0       -  3        -  5        4
//!                              actions  -  accept  -  shift 1  -  shift 5  shift 4
//! ```
//!
//! State 3 on `")"` looks at cell 2 + 4. Its check is 4, so the cell is the state's own: it shifts, and position 4
//! reduces `"(" s ")"` at once. On `"("` it looks at cell 2 + 3, whose check is not 3, and takes its default: to fail.

mod dense;
mod driver;
mod engine;
mod leading;
mod route;
mod values;

pub use dense::DenseTable;
pub(crate) use leading::leading_reductions;
pub use route::{Exit, RouteTables};
pub use values::{Handle, appended};

use crate::tables::{Lists, Table};

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct LrTables {
    /// The positions below this are states, and the first are where the entry points start. The productions follow,
    /// and then the forks.
    pub states: u32,
    /// By state: where its row starts in `checks` and `actions`. Rows interlock, and equal rows are one.
    pub action_rows: Table,
    /// The kind that each cell is for. A cell that names another belongs to another row.
    pub checks: Table,
    /// Encoded [`LrAction`]s.
    pub actions: Table,
    /// By state: the action for the kinds that its row lacks.
    pub defaults: Table,
    /// By state: where its row starts in `gotos`. No goto is ever missing, so these need no checks.
    pub goto_rows: Table,
    /// Positions.
    pub gotos: Table,
    /// By production: its nonterminal.
    pub heads: Table,
    /// By production: the number of its symbols.
    pub lengths: Table,
    /// By production: the kind of its node, or zero if it makes none.
    pub nodes: Table,
    /// Two positions for each choice that only later tokens settle. Generated code has none.
    pub forks: Table,
    /// The most tokens that a choice depends on.
    pub lookahead: usize,
    /// By state: the described rules that can begin there, each before those that begin it.
    pub phrases: Lists,
    pub routes: RouteTables,
    pub dense: DenseTable,
}

/// What a state does with a token.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LrAction {
    Fail,
    Accept,
    /// Takes the token, and goes to a position. The end of input stays the next token.
    Shift(u32),
    /// Goes to a position that is no state.
    Reduce(u32),
}

impl LrAction {
    /// Nothing leads back to position zero, which leaves its codes free.
    #[must_use]
    pub fn encode(self) -> u32 {
        match self {
            Self::Fail => 0,
            Self::Accept => 1,
            Self::Reduce(position) => position << 1,
            Self::Shift(position) => position << 1 | 1,
        }
    }

    #[inline(always)]
    fn decode(code: u32) -> Self {
        match code {
            0 => Self::Fail,
            1 => Self::Accept,
            _ if code & 1 == 1 => Self::Shift(code >> 1),
            _ => Self::Reduce(code >> 1),
        }
    }
}

impl LrTables {
    #[inline(always)]
    #[must_use]
    pub fn action(&self, state: u32, kind: u16) -> LrAction {
        let cell = self.action_rows.get(state as usize) as usize + usize::from(kind);
        LrAction::decode(if self.checks.get(cell) == u32::from(kind) {
            self.actions.get(cell)
        } else {
            self.defaults.get(state as usize)
        })
    }

    #[inline(always)]
    #[must_use]
    pub fn goto(&self, state: u32, nonterminal: u32) -> u32 {
        self.gotos.get(self.goto_rows.get(state as usize) as usize + nonterminal as usize)
    }

    /// What is reduced at a position that is not a fork. `None` for a state.
    #[inline(always)]
    #[must_use]
    pub fn reduction(&self, position: u32) -> Option<Reduction> {
        let production = position.checked_sub(self.states)?;
        let index = production as usize;
        Some(Reduction {
            production,
            head: self.heads.get(index),
            length: self.lengths.get(index),
            node: self.nodes.get(index),
        })
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Reduction {
    /// A dense table does not keep this.
    pub production: u32,
    pub head: u32,
    pub length: u32,
    /// Zero if it makes none.
    pub node: u32,
}
