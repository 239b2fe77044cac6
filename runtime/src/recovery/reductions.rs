//! Stand-ins in an LR parser.
//!
//! The reductions inside a match come in a row, and its own is the last. To pass over a match, the parser still makes
//! them all, but computes no value before that last one, which yields the stand-in.

use alloc::vec::Vec;
use core::ops::Range;

use super::sentence::Sentence;
use super::{Progress, RecoveryTables};
use crate::lr::{LrAction, LrTables};
use crate::token::END;

/// The numbers of the first reduction inside a match, and of its own.
#[derive(Clone, Copy)]
struct Match {
    first: usize,
    last: usize,
}

#[derive(Default)]
pub(super) struct Reductions {
    /// In postorder. `None` until the outline is known.
    matches: Option<Vec<Match>>,
    /// The outermost of those that are charged, with the next one last.
    charged: Vec<Match>,
    /// The last reduction of the match that is being passed over.
    passing_until: Option<usize>,
}

/// What becomes of a reduction.
pub(crate) enum Turn {
    Act,
    Pass,
    /// With the number under which generated code knows it.
    StandIn(usize),
}

/// A symbol on the stack, and where it began.
#[derive(Clone, Copy)]
struct Symbol {
    state_before: u32,
    position: usize,
    reductions_before: usize,
}

impl Reductions {
    /// See [`Progress::charge`].
    #[inline]
    pub(super) fn outline(
        &mut self,
        parser: &LrTables,
        tables: &RecoveryTables,
        entry: usize,
        sentence: &Sentence,
    ) -> bool {
        let (mut matches, mut extents) = (Vec::new(), Vec::<Range<usize>>::new());
        let mut is_required = alloc::vec![false; sentence.tokens.len()];
        let (mut stack, mut state, mut position, mut count) = (Vec::new(), entry as u32, 0, 0);
        loop {
            let next = Symbol { state_before: state, position, reductions_before: count };
            let kind = sentence.tokens[position].kind;
            state = match parser.action(state, kind) {
                LrAction::Shift(target) => {
                    stack.push(next);
                    position += usize::from(kind != END);
                    target
                }
                LrAction::Reduce(target) => target,
                LrAction::Accept | LrAction::Fail => break,
            };
            while let Some(reduction) = parser.reduction(state) {
                let bottom = stack.len() - reduction.length as usize;
                for index in tables.required.range(reduction.production) {
                    is_required[stack[bottom + tables.required.items.get(index) as usize].position] = true;
                }
                let first = stack.get(bottom).copied().unwrap_or(next);
                if tables.roles.get_or_zero(reduction.production) != 0 {
                    matches.push(Match { first: first.reductions_before, last: count });
                    extents.push(first.position..position);
                }
                stack.truncate(bottom);
                stack.push(first);
                (state, count) = (parser.goto(first.state_before, reduction.head), count + 1);
            }
        }
        let is_root = matches.last().is_some_and(|found| found.last + 1 == count);
        let Some(charged) = sentence.charge(extents.into_iter(), is_root, &is_required) else { return false };
        for (&found, is_charged) in matches.iter().zip(charged).rev() {
            if is_charged && self.charged.last().is_none_or(|later| found.last < later.first) {
                self.charged.push(found);
            }
        }
        self.matches = Some(matches);
        true
    }
}

impl Progress {
    /// What becomes of the reduction with this number.
    #[inline]
    pub(crate) fn turn(&mut self, number: usize, production: u32) -> Turn {
        let Reductions { charged, passing_until, .. } = &mut self.reductions;
        if let Some(found) = charged.pop_if(|found| found.first == number) {
            *passing_until = Some(found.last).max(*passing_until);
        }
        match passing_until.take_if(|last| *last == number) {
            Some(_) => Turn::StandIn(self.tables.roles.get_or_zero(production) as usize),
            None if passing_until.is_some() => Turn::Pass,
            None => Turn::Act,
        }
    }

    /// The action of the reduction with this number has failed. Returns whether a match holds it, which is now passed over.
    #[inline]
    #[cold]
    pub(crate) fn catch(&mut self, parser: &LrTables, number: usize) -> bool {
        if self.reductions.matches.is_none() {
            self.reductions.outline(parser, self.tables, self.entry, &self.sentence);
        }
        let matches = self.reductions.matches.as_deref().unwrap_or_default();
        // Those that the search passes lie inside the one that it finds, so it passes each only once.
        let unfinished = &matches[matches.partition_point(|found| found.last < number)..];
        let holder = unfinished.iter().find(|found| found.first <= number);
        self.reductions.passing_until = holder.map(|found| found.last);
        holder.is_some()
    }
}
