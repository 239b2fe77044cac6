//! What each instruction does to the one reading that the search follows.

use super::{Arguments, GUARD, Search, Start, Thread, Verdict, Way};
use crate::gap::{Gap, kind_of};
use crate::ll::{Instruction, NO_CEILING, ceiling_after_leaving};
use crate::ordered::derivation::{Event, Trail};
use crate::ordered::lattice::{Expectation, NONE, Source};
use crate::ordered::{Exhausted, Outcomes};
use crate::token::END;

/// A search at work.
pub(super) struct Run<'a, 'b> {
    pub(super) search: &'a mut Search,
    pub(super) source: Source<'b>,
    pub(super) outcomes: &'a Outcomes,
    pub(super) start: &'a Start<'a>,
}

pub(super) enum Next {
    Go(Thread),
    Back,
    Fit,
}

impl Run<'_, '_> {
    pub(super) fn search(&mut self) -> Result<Verdict, Exhausted> {
        let mut thread = self.begin();
        loop {
            // The limits are checked only so often.
            for _ in 0..1024 {
                thread = match self.counted_step(thread) {
                    Next::Go(next) => next,
                    Next::Fit => {
                        self.search.best = (thread.trail, thread.edge);
                        return Ok(Verdict::Fits);
                    }
                    Next::Back => {
                        self.search.note_failure(thread);
                        let Some(next) = self.search.go_back() else {
                            self.search.finish_calls(1);
                            return Ok(Verdict::Fails);
                        };
                        next
                    }
                };
            }
            if self.search.is_exhausted() {
                self.search.best = (Trail::EMPTY, thread.edge);
                return Err(Exhausted);
            }
        }
    }

    pub(super) fn begin(&mut self) -> Thread {
        let (search, tables) = (&mut *self.search, self.source.tables);
        let (target, level, follow, edge) = match *self.start {
            Start::Entry(entry) => {
                let position = tables.plan.entries[entry];
                let expected = search.lattice.expected(tables, position, Expectation::NOTHING);
                (position, 0, Expectation::NOTHING, search.lattice.first(&mut self.source, expected))
            }
            Start::Inside { position, level, follow, token, cursors, .. } => {
                let mut words = follow.to_vec();
                words.resize(tables.words, 0);
                let follow = search.lattice.set(words);
                (position, level, follow, search.lattice.adopt(&self.source, token, cursors))
            }
        };
        search.calls.clear();
        search.choices.clear();
        search.best = (Trail::EMPTY, edge);
        let outside = Thread { position: 0, call: NONE, edge, trail: Trail::EMPTY, ceiling: NO_CEILING };
        let thread = search.enter(Arguments { target, level, ceiling: NO_CEILING, follow }, outside);
        if matches!(self.start, Start::Inside { decision: None, .. }) {
            self.scanned_for_guard(thread)
        } else {
            thread
        }
    }

    /// A guard scans for itself, with tokens that the parser may not have expected.
    fn scanned_for_guard(&mut self, thread: Thread) -> Thread {
        let lattice = &mut self.search.lattice;
        let expected = lattice.expected(self.source.tables, thread.position, Expectation::NOTHING);
        Thread { edge: lattice.again(&mut self.source, thread.edge, expected), ..thread }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn counted_step(&mut self, mut thread: Thread) -> Next {
        self.search.steps += 1;
        self.search.effort += 1;
        let (search, tables) = (&mut *self.search, self.source.tables);
        if let Some(role @ 1..) = search.roles.map(|roles| roles.get_or_zero(thread.position)) {
            thread.trail = search.trails.with_event(thread.trail, Event::Role(role));
        }
        let token = search.lattice[thread.edge].token;
        let (kind, gap) = (kind_of(token.kind), Gap::in_symbol(token.kind));
        let Arguments { level, follow, .. } = search.calls[thread.call as usize].arguments;
        let at = |position| Some(Thread { position, ..thread });
        let next = match tables.instruction(thread.position) {
            Instruction::Decide { closes, row, .. } => Some(Thread {
                position: tables.plan.rows.get(row.cell(kind)),
                ..search.close(thread, closes)
            }),
            Instruction::Call { level, target, next, .. } => {
                let follow = search.lattice.expected(tables, next, follow);
                let arguments = Arguments { target, level, ceiling: thread.ceiling, follow };
                match search.recall(thread.edge, arguments) {
                    None => Some(search.enter(arguments, Thread { position: next, ..thread })),
                    Some(_) if search.has_failed_at(thread) => None,
                    Some(first_end) => search.return_at(thread, first_end, next),
                }
            }
            // Without this test, each level of a right recursion would return through all others before it fails.
            Instruction::Return { .. }
                if search.calls[thread.call as usize]
                    .decision
                    .is_some_and(|it| !tables.can_follow_rule(it as usize, kind, gap)) =>
            {
                None
            }
            Instruction::Return { closes } => match *self.start {
                Start::Inside { decision, .. } if thread.call == 0 => {
                    let fits = decision.is_none_or(|decision| tables.can_follow_rule(decision, kind, gap));
                    return if fits { Next::Fit } else { Next::Back };
                }
                _ => {
                    let closed = search.close(thread, closes);
                    search.leave(closed, matches!(self.start, Start::Inside { .. }))
                }
            },
            Instruction::Consume { kind: END, .. } if kind == END => return Next::Fit,
            // Readings that have parted at a fork may meet again where there is none, as in the last loop of `a* a*`.
            Instruction::Consume { .. } | Instruction::ConsumeAny { .. }
                if search.lattice[thread.edge].has_failures && !search.visit(thread.position, thread) =>
            {
                None
            }
            Instruction::Consume { kind: wanted, next } if wanted == kind => {
                Some(self.shift(thread, next, follow))
            }
            Instruction::ConsumeAny { decision, next, .. } if tables.plan.takes(decision, kind) => {
                Some(self.shift(thread, next, follow))
            }
            Instruction::PassEnd { next } if kind == END => {
                Some(Thread { position: next, ceiling: NO_CEILING, ..thread })
            }
            Instruction::Fork { first, second } => search.fork(thread, first, &[Way::Instruction(second)]),
            Instruction::Way { decision, rescans, next, .. } => {
                search.calls[thread.call as usize].decision = Some(decision);
                let mut thread = search.choose(thread, Event::Way(thread.position), next);
                if rescans {
                    let expected = search.lattice.expected(tables, next, follow);
                    thread.edge = search.lattice.instead(&mut self.source, thread.edge, expected);
                }
                Some(thread)
            }
            Instruction::ByGap { row, .. } if gap == Gap::Any => {
                let [first, second, third] = tables.after_each_gap(row);
                search.fork(thread, first, &[Way::Gap(Gap::Spaced, second), Way::Gap(Gap::NewLine, third)])
            }
            Instruction::ByGap { row, .. } => at(tables.after_gap(row, gap)),
            Instruction::Guard { is_negative, target, next } => {
                let arguments =
                    Arguments { target, level: 0, ceiling: NO_CEILING, follow: Expectation::NOTHING };
                if let Some(first_end) = search.recall(thread.edge, arguments) {
                    at(next).filter(|_| (first_end != NONE) != is_negative)
                } else {
                    search.leave_open(thread, Way::AfterGuard { is_negative, next });
                    let inside = search.enter(arguments, Thread { position: GUARD, ..thread });
                    Some(self.scanned_for_guard(inside))
                }
            }
            Instruction::Predicate { number, holds, fails } => match self.outcomes.get(token, number) {
                Some(true) => Some(search.choose(thread, Event::Outcome(true), holds)),
                Some(false) => Some(search.choose(thread, Event::Outcome(false), fails)),
                None => search
                    .fork(thread, holds, &[Way::Denial(fails)])
                    .map(|it| search.choose(it, Event::Outcome(true), holds)),
            },
            Instruction::Climb { power, next, exit } => at(if level < power { next } else { exit }),
            Instruction::Refuse { level: own, next } if level != own => at(next),
            Instruction::Bind { power, floor, next } if level < power && thread.ceiling >= floor => at(next),
            Instruction::Leave { next } => Some(Thread {
                position: next,
                ceiling: ceiling_after_leaving(thread.ceiling, level),
                ..thread
            }),
            _ => None,
        };
        next.map_or(Next::Back, Next::Go)
    }

    #[inline]
    fn shift(&mut self, thread: Thread, position: u32, follow: Expectation) -> Thread {
        let Search { lattice, trails, .. } = &mut *self.search;
        let expected = lattice.expected(self.source.tables, position, follow);
        Thread {
            position,
            call: thread.call,
            edge: lattice.following(&mut self.source, thread.edge, expected),
            trail: trails.with_event(thread.trail, Event::Shift(thread.edge)),
            ceiling: NO_CEILING,
        }
    }
}
