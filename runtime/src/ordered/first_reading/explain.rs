//! Watches the search for the first reading, to tell a grammar's author what its ordered decisions have done.
//!
//! A first search shows how far each way was read in vain. A second takes the ways of the first reading straight away,
//! which leaves every later way open. Each of those is then followed until it fails, or joins the first reading.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::steps::{Next, Run};
use super::{Choice, RETURNED, Search, Start, Thread};
use crate::language::Language;
use crate::ll::Instruction;
use crate::number_map::NumberMap;
use crate::ordered::derivation::Event;
use crate::ordered::lattice::Source;
use crate::ordered::{OrderedTables, Outcomes};
use crate::parser::Input;
use crate::tables::ParserTables;
use crate::text::Span;

/// One branch of a decision, which has its number in the tables.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    pub decision: usize,
    pub number: u32,
}

#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Explanation {
    /// In the order of the input: a token, the branch taken there, and a later one with which the input is valid too.
    pub ambiguities: Vec<(Span, Branch, Branch)>,
    /// For each decision that has given a branch up: the most tokens that one was read for, those tokens, and that branch.
    pub failures: Vec<(u32, Span, Branch)>,
    /// Whether the search has ended at its limit, so that the lists may be incomplete.
    pub is_cut_short: bool,
}

/// A choice that is open: the branch that is tried, and the furthest token that it has failed at.
struct Attempt {
    origin: Thread,
    way: Option<u32>,
    furthest: u32,
}

/// What the ordered decisions make of an input.
#[doc(hidden)]
pub fn explain<'src>(mut input: impl Input<'src>, entry: usize) -> Explanation {
    let (language, mut explanation) = (input.language(), Explanation::default());
    let ParserTables::Ordered(tables) = &language.tables().parser else { return explanation };
    let (context, outcomes, start) =
        (language.tables().scanner.context.as_ref(), &Outcomes::default(), &Start::Entry(entry));
    let (mut first, mut second) = (Search::new(tables), Search::new(tables));
    let source = Source { tables, context, input: &mut input };
    if (Run { search: &mut first, source, outcomes, start }).note_failures(&mut explanation) {
        let source = Source { tables, context, input: &mut input };
        Run { search: &mut second, source, outcomes, start }
            .note_ambiguities(&ways_taken(&first), &mut explanation);
    }
    explanation.is_cut_short = first.is_exhausted() || second.is_exhausted();
    explanation
}

/// The instructions that begin the ways of the first reading, each with the start of the token after it.
#[inline]
fn ways_taken(search: &Search) -> BTreeSet<(u32, u32)> {
    let (mut taken, mut pending) = (BTreeSet::new(), Vec::new());
    for event in search.derivation().chain([Event::Shift(search.best.1)]) {
        match event {
            Event::Way(position) => pending.push(position),
            Event::Shift(edge) => {
                taken.extend(pending.drain(..).map(|way| (search.token(edge).span.start, way)));
            }
            _ => {}
        }
    }
    taken
}

#[inline]
fn branch(tables: &OrderedTables, position: u32) -> Branch {
    match tables.instruction(position) {
        Instruction::Way { decision, number, .. } => Branch { decision: decision as usize, number },
        _ => unreachable!("only the instructions of ways are noted"),
    }
}

impl Run<'_, '_> {
    /// Whether the thread is about to begin a way of the fork that `origin` was at.
    #[inline]
    fn begins_way(&self, thread: Thread, origin: Thread) -> bool {
        (thread.call, thread.trail) == (origin.call, origin.trail)
            && matches!(self.source.tables.instruction(thread.position), Instruction::Way { .. })
    }

    /// Returns whether the input has a reading.
    #[inline]
    fn note_failures(&mut self, explanation: &mut Explanation) -> bool {
        let (mut next, mut attempts, mut longest) =
            (Some(self.begin()), Vec::<Attempt>::new(), BTreeMap::new());
        let mut fits = false;
        while let Some(thread) = next.filter(|_| !fits && !self.search.is_exhausted()) {
            if let Some(attempt) = attempts.last_mut().filter(|it| self.begins_way(thread, it.origin)) {
                attempt.way.get_or_insert(thread.position);
            }
            let mut failed_at = thread.edge;
            match self.counted_step(thread) {
                Next::Go(later) => next = Some(later),
                Next::Fit => (fits, self.search.best) = (true, (thread.trail, thread.edge)),
                Next::Back => next = self.search.go_back(),
            }
            let (lattice, choices) = (&self.search.lattice, &self.search.choices);
            while let Some(attempt) = attempts.last_mut() {
                if lattice[failed_at].depth > lattice[attempt.furthest].depth {
                    attempt.furthest = failed_at;
                }
                let count = attempts.len();
                let Some(Attempt { origin, way, furthest }) = attempts.pop_if(|_| count > choices.len())
                else {
                    break;
                };
                let (first, last) = (&lattice[origin.edge], &lattice[furthest]);
                if let Some(branch) = way.map(|way| branch(self.source.tables, way)) {
                    let failure = (
                        last.depth.saturating_sub(first.depth) + 1,
                        first.token.span.to(last.token.span),
                        branch,
                    );
                    let known = longest.entry(branch.decision).or_insert(failure);
                    *known = if failure.0 > known.0 { failure } else { *known };
                }
                failed_at = furthest;
            }
            let opened = choices[attempts.len()..].iter();
            attempts.extend(opened.map(|&Choice { thread, .. }| Attempt {
                origin: thread,
                way: None,
                furthest: thread.edge,
            }));
        }
        explanation.failures = longest.into_values().collect();
        fits
    }

    #[inline]
    fn note_ambiguities(&mut self, taken: &BTreeSet<(u32, u32)>, explanation: &mut Explanation) {
        let (tables, mut next) = (self.source.tables, Some(self.begin()));
        while let Some(thread) = next.filter(|_| !self.search.is_exhausted()) {
            let is_passed_over = matches!(tables.instruction(thread.position), Instruction::Way { .. })
                && !self.search.calls[thread.call as usize].is_in_guard
                && !taken.contains(&(self.search.token(thread.edge).span.start, thread.position));
            next = match if is_passed_over { Next::Back } else { self.counted_step(thread) } {
                Next::Go(later) => Some(later),
                Next::Fit => break,
                Next::Back => self.search.go_back(),
            };
        }
        // What has failed so far may only have been passed over.
        self.search.forget_failures();
        let Search { calls, choices, ends, .. } = &*self.search;
        let forks = choices
            .iter()
            .map(|Choice { thread, .. }| (calls[thread.call as usize].serial, thread.position, thread.edge));
        let returns = calls
            .iter()
            .filter_map(|call| Some((call.serial, RETURNED, ends.get(call.last_end as usize)?.edge)));
        let mut on_first_reading = NumberMap::default();
        for place in forks.chain(returns) {
            on_first_reading.note(place.into());
        }
        while let Some(&Choice { thread: origin, .. }) =
            self.search.choices.last().filter(|_| !self.search.is_exhausted())
        {
            let Some(other) = self.later_way(origin, &on_first_reading).map(|way| branch(tables, way)) else {
                continue;
            };
            let span = self.search.token(origin.edge).span;
            let here =
                taken.range((span.start, 0)..=(span.start, u32::MAX)).map(|&(_, way)| branch(tables, way));
            let own = here.into_iter().find(|own| own.decision == other.decision && *own != other);
            explanation.ambiguities.extend(own.map(|own| (span, own, other)));
        }
        explanation.ambiguities.reverse();
    }

    /// Goes back to the last choice, and returns the first of its other ways that leads on to the first reading.
    #[inline]
    fn later_way(&mut self, origin: Thread, on_first_reading: &NumberMap) -> Option<u32> {
        let (height, mut way) = (self.search.choices.len() - 1, None);
        let (calls, mut thread) = (self.search.choices[height].calls, self.search.go_back()?);
        while !self.search.is_exhausted() {
            let is_return =
                matches!(self.source.tables.instruction(thread.position), Instruction::Return { .. });
            let place = (
                self.search.calls[thread.call as usize].serial,
                if is_return { RETURNED } else { thread.position },
                thread.edge,
            );
            way = if self.begins_way(thread, origin) { Some(thread.position) } else { way };
            let next = if on_first_reading.has(place.into()) { Next::Fit } else { self.counted_step(thread) };
            thread = match next {
                Next::Go(later) => later,
                Next::Fit => {
                    self.search.choices.truncate(height);
                    self.search.calls.truncate(calls as usize);
                    return way;
                }
                Next::Back if self.search.choices.len() > height => self.search.go_back()?,
                Next::Back => break,
            };
        }
        None
    }
}

impl Search {
    #[inline]
    fn forget_failures(&mut self) {
        self.visited = NumberMap::default();
        self.memos.clear();
        (0..self.lattice.len() as u32).for_each(|edge| self.lattice[edge].first_memo = super::NONE);
    }
}
