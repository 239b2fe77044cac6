//! Finds the first reading of an input: a depth-first search that takes the ways of each fork in their order.
//!
//! Unlike a PEG's parser, it may go back into a call that has returned, for a reading that ends elsewhere. Two things
//! keep that polynomial, and linear where choices only nest:
//!
//! - Once all readings of a call are known, its *ends* are remembered: for each token before which it can return, the
//!   first reading that does. Any later one would meet the same fate in any context.
//! - A call does not try a fork at the same token twice, nor take a token twice where a fork has failed.

mod explain;
mod steps;

use alloc::vec::Vec;

pub use self::explain::{Branch, Explanation, explain};
use self::steps::Run;
use super::derivation::{Derivation, Event, Trail, Trails};
use super::lattice::{Expectation, Lattice, NONE, Reread, Source};
use super::{Exhausted, OrderedTables, Outcomes, STEPS, STEPS_PER_TOKEN};
use crate::gap::{Gap, kind_of};
use crate::number_map::NumberMap;
use crate::scanner::Cursor;
use crate::tables::{Table, Tables};
use crate::token::RawToken;

/// A search may store so many records, and so many more for each token. They take 12 to 60 bytes each, and a token of
/// JavaScript needs about ten.
const RECORDS: usize = 16_000_000;
const RECORDS_PER_TOKEN: usize = 64;
/// A call that took fewer steps is made again rather than remembered.
const WORTH_REMEMBERING: u64 = 128;
/// In the place of the instruction that a call returns to: it is a guard's, or it is the end of a call.
const GUARD: u32 = NONE;
const RETURNED: u32 = NONE;

/// Where a search begins.
pub(crate) enum Start<'a> {
    Entry(usize),
    /// In the middle of the input, at an instruction of a rule whose callers are not known.
    Inside {
        position: u32,
        level: u16,
        follow: &'a [u64],
        /// The next token, and the cursors before and after it.
        token: RawToken,
        cursors: [Cursor; 2],
        /// The rule may return only before a token that can follow the rule of this decision. `None` for a guard's rule.
        decision: Option<usize>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fits,
    Fails,
}

#[derive(Clone, Copy)]
struct Thread {
    position: u32,
    call: u32,
    /// The next token.
    edge: u32,
    trail: Trail,
    ceiling: u16,
}

/// All that the readings of a call depend on, besides its first token.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Arguments {
    target: u32,
    level: u16,
    ceiling: u16,
    follow: Expectation,
}

/// A call that is under way, or that the search may go back into.
#[derive(Clone, Copy)]
struct Call {
    arguments: Arguments,
    /// The caller at the call, but with the position to return to.
    caller: Thread,
    /// Unlike its index, this is never used again.
    serial: u32,
    /// How many choices were open, and the search's effort, when it began.
    choices: u32,
    effort: u64,
    first_end: u32,
    last_end: u32,
    is_in_guard: bool,
    /// A decision that it has made. The tables tell by that what can follow its rule.
    decision: Option<u32>,
    /// The events of all its callers, once they were needed.
    history: Option<Trail>,
}

#[derive(Clone, Copy)]
struct End {
    edge: u32,
    ceiling: u16,
    trail: Trail,
    next: u32,
}

struct Memo {
    arguments: Arguments,
    first_end: u32,
    /// Another at the same token.
    next: u32,
}

/// A place to go back to.
#[derive(Clone, Copy)]
struct Choice {
    thread: Thread,
    /// How many calls there were.
    calls: u32,
    way: Way,
}

#[derive(Clone, Copy)]
enum Way {
    Instruction(u32),
    /// An inserted token has this gap before it.
    Gap(Gap, u32),
    /// The predicate does not hold.
    Denial(u32),
    /// The remembered call returns at this end, to that instruction.
    End(u32, u32),
    /// All readings of the guard's call are known.
    AfterGuard {
        is_negative: bool,
        next: u32,
    },
}

/// What is learnt of an input in one search serves the next.
pub(crate) struct Search {
    lattice: Lattice,
    trails: Trails,
    calls: Vec<Call>,
    choices: Vec<Choice>,
    ends: Vec<End>,
    memos: Vec<Memo>,
    /// The forks and the ends that calls have been at: a serial, a position, an edge and a ceiling.
    visited: NumberMap,
    serials: u32,
    steps: u64,
    /// The steps, less those of the calls that are remembered.
    effort: u64,
    /// The reading that has fitted, or else the first that has come furthest; and its next token.
    best: (Trail, u32),
    /// By instruction: what its derivations are to tell of it.
    roles: Option<&'static Table>,
}

impl Search {
    pub(crate) fn new(tables: &OrderedTables) -> Self {
        Self {
            lattice: Lattice::new(tables),
            trails: Trails::default(),
            calls: Vec::new(),
            choices: Vec::new(),
            ends: Vec::new(),
            memos: Vec::new(),
            visited: NumberMap::default(),
            serials: 0,
            steps: 0,
            effort: 0,
            best: (Trail::EMPTY, NONE),
            roles: None,
        }
    }

    /// A search that has fewer steps left.
    pub(crate) fn after_steps(tables: &OrderedTables, steps: u64) -> Self {
        Self { steps, ..Self::new(tables) }
    }

    pub(crate) fn with_roles(self, roles: Option<&'static Table>) -> Self {
        Self { roles, ..self }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// `outcomes` must say the same of the tokens from `start` on in all runs.
    pub(crate) fn run(
        &mut self,
        (all, tables): (&Tables, &OrderedTables),
        input: &mut dyn Reread,
        outcomes: &Outcomes,
        start: &Start<'_>,
    ) -> Result<Verdict, Exhausted> {
        let source = Source { tables, context: all.scanner.context.as_ref(), input };
        Run { search: self, source, outcomes, start }.search()
    }

    /// The reading that has fitted, or else the first that has come furthest.
    pub(crate) fn derivation(&self) -> Derivation<'_> {
        Derivation::new(&self.trails, self.best.0)
    }

    /// What generated code needs to know of that reading.
    pub(crate) fn choices(&self, tables: &OrderedTables) -> impl Iterator<Item = u32> {
        self.derivation().filter_map(|event| event.choice(tables))
    }

    /// The token after that reading, or the one at which the search was exhausted.
    pub(crate) fn last_token(&self) -> RawToken {
        self.token(self.best.1)
    }

    pub(crate) fn token(&self, edge: u32) -> RawToken {
        let token = self.lattice[edge].token;
        RawToken::new(kind_of(token.kind), token.span)
    }

    fn is_exhausted(&self) -> bool {
        let tokens = self.lattice.len();
        let lists =
            [self.trails.len(), self.calls.len(), self.choices.len(), self.ends.len(), self.memos.len()];
        self.steps > STEPS + STEPS_PER_TOKEN * tokens as u64
            || lists.iter().sum::<usize>() + self.visited.len() > RECORDS + RECORDS_PER_TOKEN * tokens
    }

    /// Notes that a thread's call has been at `position`, and returns whether that is news.
    fn visit(&mut self, position: u32, thread: Thread) -> bool {
        // A look-up in the set takes as long as so many plain steps.
        self.steps += 8;
        self.visited.note([
            self.calls[thread.call as usize].serial,
            position,
            thread.edge,
            thread.ceiling.into(),
        ])
    }

    fn has_failed_at(&mut self, Thread { position, call, edge, ceiling, .. }: Thread) -> bool {
        self.lattice[edge].has_failures && {
            self.steps += 8;
            self.visited.has([self.calls[call as usize].serial, position, edge, ceiling.into()])
        }
    }

    fn leave_open(&mut self, thread: Thread, way: Way) {
        self.choices.push(Choice { thread, calls: self.calls.len() as u32, way });
    }

    /// Takes the first of some ways and leaves the others open, unless this fork has failed before.
    fn fork(&mut self, thread: Thread, first: u32, others: &[Way]) -> Option<Thread> {
        if self.has_failed_at(thread) {
            return None;
        }
        others.iter().rev().for_each(|&way| self.leave_open(thread, way));
        Some(Thread { position: first, ..thread })
    }

    fn enter(&mut self, arguments: Arguments, caller: Thread) -> Thread {
        let is_in_guard = self.calls.get(caller.call as usize).is_some_and(|call| call.is_in_guard);
        self.serials += 1;
        self.calls.push(Call {
            arguments,
            caller,
            serial: self.serials,
            choices: self.choices.len() as u32,
            effort: self.effort,
            first_end: NONE,
            last_end: NONE,
            is_in_guard: is_in_guard || caller.position == GUARD,
            decision: None,
            history: None,
        });
        let call = self.calls.len() as u32 - 1;
        Thread { position: arguments.target, call, trail: Trail::EMPTY, ceiling: arguments.ceiling, ..caller }
    }

    /// The first end of such a call at this token, which may be none, if the call is remembered.
    #[inline]
    fn recall(&self, edge: u32, arguments: Arguments) -> Option<u32> {
        let mut memo = self.memos.get(self.lattice[edge].first_memo as usize)?;
        while memo.arguments != arguments {
            memo = self.memos.get(memo.next as usize)?;
        }
        Some(memo.first_end)
    }

    fn remember(&mut self, Call { arguments, caller, first_end, .. }: Call) {
        let next = core::mem::replace(&mut self.lattice[caller.edge].first_memo, self.memos.len() as u32);
        self.memos.push(Memo { arguments, first_end, next });
    }

    fn add_end(&mut self, Thread { call, edge, ceiling, trail, .. }: Thread) {
        let (call, added) = (&mut self.calls[call as usize], self.ends.len() as u32);
        match self.ends.get_mut(core::mem::replace(&mut call.last_end, added) as usize) {
            Some(last) => last.next = added,
            None => call.first_end = added,
        }
        self.ends.push(End { edge, ceiling, trail, next: NONE });
    }

    /// Returns from a remembered call at one of its ends, and leaves the later ones open.
    fn return_at(&mut self, thread: Thread, end: u32, position: u32) -> Option<Thread> {
        let End { edge, ceiling, trail, next } = *self.ends.get(end as usize)?;
        if next != NONE {
            self.leave_open(thread, Way::End(next, position));
        }
        Some(Thread { position, edge, ceiling, trail: self.trails.with_call(thread.trail, trail), ..thread })
    }

    #[inline]
    fn leave(&mut self, thread: Thread, may_be_asked_again: bool) -> Option<Thread> {
        let Call { caller, choices, effort, first_end, .. } = self.calls[thread.call as usize];
        let first = self.ends.get(first_end as usize);
        let is_first = first.is_none();
        if first.is_some_and(|end| (end.edge, end.ceiling) == (thread.edge, thread.ceiling))
            || !is_first && (caller.position == GUARD || !self.visit(RETURNED, thread))
        {
            return None;
        }
        if caller.position == GUARD {
            // Its other readings are still tried, so that the calls in it can be remembered.
            self.add_end(thread);
            return None;
        } else if self.choices.len() > choices as usize {
            self.add_end(thread);
        } else {
            if (may_be_asked_again || choices > 0) && (!is_first || self.effort - effort >= WORTH_REMEMBERING)
            {
                self.add_end(thread);
                self.remember(self.calls[thread.call as usize]);
                self.effort = if is_first { effort } else { self.effort };
            }
            self.calls.truncate(thread.call as usize);
        }
        let trail = self.trails.with_call(caller.trail, thread.trail);
        Some(Thread { position: caller.position, call: caller.call, trail, ..thread })
    }

    /// The next way to try, if there is one.
    fn go_back(&mut self) -> Option<Thread> {
        loop {
            let Choice { thread, calls, way } = self.choices.pop()?;
            let has_ended = self.calls.get(calls as usize).is_some_and(|call| call.first_end != NONE);
            self.finish_calls(calls);
            if !matches!(way, Way::AfterGuard { .. }) {
                self.lattice[thread.edge].has_failures = true;
                self.visit(thread.position, thread);
            }
            return match way {
                Way::Instruction(position) => Some(Thread { position, ..thread }),
                Way::Gap(gap, position) => Some(self.choose(thread, Event::Gap(gap), position)),
                Way::Denial(position) => Some(self.choose(thread, Event::Outcome(false), position)),
                Way::End(end, position) => self.return_at(thread, end, position),
                Way::AfterGuard { is_negative, next } if has_ended != is_negative => {
                    Some(Thread { position: next, ..thread })
                }
                Way::AfterGuard { .. } => {
                    self.note_failure(thread);
                    continue;
                }
            };
        }
    }

    /// All readings of the calls from this one on have been tried.
    fn finish_calls(&mut self, first: u32) {
        while self.calls.len() > first as usize
            && let Some(call) = self.calls.pop()
        {
            if call.first_end != call.last_end || self.effort - call.effort >= WORTH_REMEMBERING {
                self.remember(call);
            }
        }
    }

    fn choose(&mut self, thread: Thread, choice: Event, position: u32) -> Thread {
        Thread { position, trail: self.trails.with_event(thread.trail, choice), ..thread }
    }

    fn close(&mut self, thread: Thread, node: u16) -> Thread {
        if node == 0 {
            return thread;
        }
        Thread { trail: self.trails.with_event(thread.trail, Event::Close(node)), ..thread }
    }

    fn note_failure(&mut self, thread: Thread) {
        let reach = |edge: u32| (self.lattice[edge].token.span.start, self.lattice[edge].depth);
        if reach(thread.edge) <= reach(self.best.1) || self.calls[thread.call as usize].is_in_guard {
            return;
        }
        let (mut unknown, mut call) = (Vec::new(), thread.call);
        let mut history = loop {
            match self.calls.get(call as usize) {
                None => break Trail::EMPTY,
                Some(Call { history: Some(history), .. }) => break *history,
                Some(Call { caller, .. }) => unknown.push(core::mem::replace(&mut call, caller.call)),
            }
        };
        for call in unknown.into_iter().rev() {
            history = self.trails.with_call(history, self.calls[call as usize].caller.trail);
            self.calls[call as usize].history = Some(history);
        }
        self.best = (self.trails.with_call(history, thread.trail), thread.edge);
    }
}
