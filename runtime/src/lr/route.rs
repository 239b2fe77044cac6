//! Finds a shortest way from an LR configuration to the end of a sentence.
//!
//! Each way out of a state finishes one of its items, and leads to another state lower on the stack. The search is
//! Dijkstra's, in legs of a few frames each, so that the start of a route costs the same at any depth.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::ControlFlow;

use super::{Lists, LrTables, Reduction};
use crate::interpreter::{Stack, State};
use crate::number_map::NumberMap;
use crate::tables::Table;
use crate::token::{END, GAP};

/// The frames that one leg of the search looks down. A repair needs only the start of a route, and a longer leg would
/// make it slower on a deep stack.
const LEG: u32 = 32;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RouteTables {
    /// By state: encoded [`Exit`]s.
    pub exits: Lists,
    /// Rows of symbols, each closed by the end of input. A symbol is a token's kind, or else
    /// [`RouteTables::NONTERMINAL`] plus the start of the row that is shortest for that nonterminal.
    pub symbols: Table,
}

impl RouteTables {
    pub const NONTERMINAL: u32 = 1 << 14;
    /// Stands for `EndOfInput` in a rule, where a route ends: no token can come after it.
    pub const PASS_END: u32 = GAP as u32;

    fn visit_row(&self, start: u32, visit: &mut dyn FnMut(u16) -> ControlFlow<()>) -> ControlFlow<()> {
        let mut pending = alloc::vec![start];
        while let Some(index) = pending.pop() {
            let symbol = self.symbols.get(index as usize);
            if symbol >= Self::NONTERMINAL {
                pending.extend_from_slice(&[index + 1, symbol - Self::NONTERMINAL]);
            } else if symbol == Self::PASS_END {
                return ControlFlow::Break(());
            } else if symbol != u32::from(END) {
                pending.push(index + 1);
                visit(symbol as u16)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// A way to finish an item of a state.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit {
    pub head: u32,
    /// How many of its symbols are on the stack. Zero if finishing it finishes the sentence.
    pub begun: u32,
    /// The fewest tokens that finish it.
    pub cost: u32,
    /// Where the symbols that it still needs start.
    pub rest: u32,
}

impl Exit {
    #[must_use]
    pub fn encode(self) -> [u32; 4] {
        [self.head, self.begun, self.cost, self.rest]
    }

    fn decode(table: &Table, at: usize) -> Self {
        Self {
            head: table.get(at),
            begun: table.get(at + 1),
            cost: table.get(at + 2),
            rest: table.get(at + 3),
        }
    }
}

/// A configuration that the search has reached.
#[derive(Clone, Copy)]
struct Waypoint {
    /// `None` at the end of the sentence.
    state: Option<State>,
    popped: u32,
    /// The waypoint before it, and the symbols between the two.
    via: Option<(usize, u32)>,
}

impl LrTables {
    pub(super) fn follow_route(
        &self,
        start: State,
        stack: &mut Stack,
        visit: &mut dyn FnMut(u16) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut next = Some(start);
        while let Some(state) = next {
            let rests;
            (rests, next) = self.leg(state, stack);
            for &rest in rests.iter().rev() {
                self.routes.visit_row(rest, visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The rows of symbols of the next leg, last first, and where it ends.
    fn leg(&self, start: State, stack: &mut Stack) -> (Vec<u32>, Option<State>) {
        let mut waypoints = alloc::vec![Waypoint { state: Some(start), popped: 0, via: None }];
        let (mut queue, mut settled) = (BinaryHeap::new(), NumberMap::default());
        queue.push(Reverse((0u64, 0)));
        while let Some(Reverse((cost, index))) = queue.pop() {
            let here = waypoints[index];
            let Some(state) = here.state.filter(|_| here.popped < LEG) else {
                let (mut rests, mut via) = (Vec::new(), here.via);
                while let Some((before, rest)) = via {
                    rests.push(rest);
                    via = waypoints[before].via;
                }
                return (rests, here.state);
            };
            if !settled.note([state.frame, state.position]) {
                continue;
            }
            for exit in self.exits(state.position) {
                let frame = (1..exit.begun).fold(state.frame, |frame, _| stack.get(frame).below);
                stack.work += 1 + u64::from(exit.begun);
                let after = || State { position: self.goto(stack.get(frame).position, exit.head), frame };
                queue.push(Reverse((cost + u64::from(exit.cost), waypoints.len())));
                waypoints.push(Waypoint {
                    state: (exit.begun > 0).then(after),
                    popped: here.popped + exit.begun.saturating_sub(1),
                    via: Some((index, exit.rest)),
                });
            }
        }
        (Vec::new(), None)
    }

    fn exits(&self, position: u32) -> impl Iterator<Item = Exit> + '_ {
        // The first row of symbols is empty.
        let reduction = self.reduction(position).map(|Reduction { head, length, .. }| Exit {
            head,
            begun: length,
            cost: 0,
            rest: 0,
        });
        let listed = if reduction.is_none() { self.routes.exits.range(position) } else { 0..0 };
        listed.step_by(4).map(|at| Exit::decode(&self.routes.exits.items, at)).chain(reduction)
    }
}
