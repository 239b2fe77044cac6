//! How all readings of a prefix are stored, so that one [`State`] stands for them.
//!
//! Everything is a cell of the [`Stack`], with two links. Readings that call a rule at the same token share that
//! call, which then has several ways to return: a *graph-structured stack*. After `((` in
//! `e = "(" names ")" "=>" e | "(" e ")"`, with `names = "(" names ")" | Name`:
//!
//! ```text
//! readings    at "(" . names ")" "=>" ──┐    at "(" . e ")" ──┐    at "(" . names ")"
//!                                       ▼                     │          ▼
//! calls                                 e, from "(" e . ")" ◄─┘    names, from "(" names . ")" "=>"
//! ```
//!
//! | A cell for | `position` | `below` | `mark` |
//! |---|---|---|---|
//! | a call | where it returns to | the caller's call | its next way to return |
//! | a reading | its instruction | its call, or a cell with that and its obligations | the next reading |
//! | an obligation | those of the guard's `State` | | the next obligation |
//!
//! An *obligation* is a guard that the tokens so far have not decided. One reading without any is a plain `State`.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::{OrderedTables, Visit};
use crate::interpreter::{Engine, Frame, Stack, State};
use crate::token::RawToken;

/// As a link, no cell.
pub(super) const NONE: u32 = Stack::BOTTOM;
/// The position of a state whose frame is a list of readings.
const SEVERAL: u32 = u32::MAX >> 1;
/// Two states are taken to differ if so many pairs of cells have not shown them equal.
const MOST_COMPARED: usize = 256;
/// The shortest completion is sought among so many readings, and they are compared over so many tokens.
const MOST_ROUTES: usize = 8;
const ROUTE_HORIZON: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reading {
    pub(super) position: u32,
    pub(super) call: u32,
    pub(super) obligations: u32,
}

impl Stack {
    pub(super) fn store_readings(&mut self, readings: &[Reading]) -> State {
        if let [Reading { position, call, obligations: NONE }] = *readings {
            return State { position, frame: call };
        }
        let frame = readings.iter().rfold(NONE, |next, &Reading { position, call, obligations }| {
            let is_obliged = obligations != NONE;
            let below = if is_obliged {
                self.push(Frame { position: 0, below: call, mark: obligations, level: 0 })
            } else {
                call
            };
            self.push(Frame { position, below, mark: next, level: is_obliged.into() })
        });
        State { position: SEVERAL, frame }
    }

    /// The first reading of a state, and the state of the others.
    pub(super) fn split_readings(&self, state: State) -> (Reading, Option<State>) {
        if state.position != SEVERAL {
            return (Reading { position: state.position, call: state.frame, obligations: NONE }, None);
        }
        let Frame { position, below, mark, level } = self.get(state.frame);
        let (call, obligations) =
            if level == 0 { (below, NONE) } else { (self.get(below).below, self.get(below).mark) };
        (Reading { position, call, obligations }, (mark != NONE).then_some(State { frame: mark, ..state }))
    }

    /// The innermost call of a state, in its first reading.
    pub(crate) fn top_frame(&self, state: State) -> u32 {
        self.split_readings(state).0.call
    }

    /// Says which token of the input is shifted next, so that predicates give what they gave there.
    pub(crate) fn judge_predicates_at(&mut self, token: Option<RawToken>) {
        if let Some(readings) = &mut self.readings {
            readings.next_token = token;
        }
    }

    /// Like `are_equal`, where `mark` is a link.
    pub(crate) fn have_equal_readings(&mut self, one: State, other: State) -> bool {
        let (mut pair, mut pending, mut forks) = ((one.frame, other.frame), Vec::new(), 0);
        while one.position == other.position && forks < MOST_COMPARED {
            if pair.0 == pair.1 {
                let Some(next) = pending.pop() else { return true };
                pair = next;
                continue;
            }
            let (ours, theirs) = (self.get(pair.0), self.get(pair.1));
            if pair.0.min(pair.1) == NONE || (ours.position, ours.level) != (theirs.position, theirs.level) {
                break;
            } else if ours.mark != theirs.mark {
                pending.push((ours.mark, theirs.mark));
                forks += 1;
            }
            pair = (ours.below, theirs.below);
            self.work += 1;
        }
        false
    }
}

/// Follows the reading that is soonest complete, and the first way to return from each of its calls.
pub(super) fn complete(tables: &OrderedTables, state: State, stack: &mut Stack, visit: Visit<'_>) {
    let (mut rest, mut states) = (Some(state), Vec::new());
    while let Some(state) = rest.filter(|_| states.len() < MOST_ROUTES) {
        let (position, call);
        (Reading { position, call, .. }, rest) = stack.split_readings(state);
        states.push(State { position, frame: call });
    }
    let is_alone = states.len() == 1;
    let length = |&state: &State| {
        let mut length = 0;
        if !is_alone {
            tables.plan.complete(state, stack, &mut |_| {
                length += 1;
                if length < ROUTE_HORIZON { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        }
        length
    };
    if let Some(shortest) = states.into_iter().min_by_key(length) {
        tables.plan.complete(shortest, stack, visit);
    }
}
