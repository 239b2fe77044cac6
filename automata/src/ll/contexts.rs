//! Finds the shortest place in an input at which given branches of a decision can read given tokens.
//!
//! The search grows the call stack outwards, from the decision to an entry point. At each caller, a branch reads what
//! it can of its tokens, and returns for the rest. It follows the network as `lookahead` does, precedence included.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{RuleId, TokenId};
use descant_runtime::__internal::sort;

use super::lookahead::{Exclusion, Lookahead, Thread};
use super::network::{Network, Point, Step};
use super::plan::DecisionId;

/// The most tokens in one part of an example. A shortest text can be exponentially long, and a longer example explains
/// nothing.
pub(super) const LONGEST_EXAMPLE: usize = 200;
/// The most ways of going on among which the shortest is sought. They multiply with each token, and an example need not
/// be the very shortest.
const MOST_WAYS: usize = 50;

/// A place at which a decision is made.
#[derive(Clone)]
pub(super) struct Context {
    /// The input so far.
    pub(super) prefix: Vec<TokenId>,
    stack: Option<u32>,
}

/// A branch, and the tokens that it is to read.
pub(super) type Demand<'t> = (usize, &'t [TokenId]);

/// How far a branch has come when its rule returns: so many of its tokens are read, on each of its ways.
/// `None` once some way has read them all.
type Progress = Option<Vec<(usize, Exclusion)>>;

pub(super) struct Contexts<'a> {
    network: &'a Network,
    pub(super) lookahead: Lookahead<'a>,
    /// For each point, its rule; and the fewest tokens from that rule's start, with the point before it on that way.
    rules: IdVec<Point, Option<RuleId>>,
    approaches: IdVec<Point, (u64, Option<Point>)>,
    /// For each rule, the fewest tokens of a sentence around it, and the call in that sentence.
    surroundings: IdVec<RuleId, Option<(u64, Point)>>,
}

impl<'a> Contexts<'a> {
    pub(super) fn new(network: &'a Network, lookahead: Lookahead<'a>) -> Self {
        let (points, rules) = (network.steps.len(), network.starts.len());
        let mut contexts = Self {
            network,
            lookahead,
            rules: IdVec::filled(None, points),
            approaches: IdVec::filled((0, None), points),
            surroundings: IdVec::filled(None, rules),
        };
        contexts.find_approaches();
        contexts.find_surroundings();
        contexts
    }

    /// Dijkstra's algorithm, in all rules at once.
    fn find_approaches(&mut self) {
        let network = self.network;
        let mut queue: BinaryHeap<_> =
            network.starts.entries().map(|(rule, &start)| Reverse((0u64, start, None, rule))).collect();
        while let Some(Reverse((length, point, before, rule))) = queue.pop() {
            if self.rules[point].replace(rule).is_none() {
                self.approaches[point] = (length, before);
                let length = length.saturating_add(network.cost(point));
                queue.extend(
                    network.successors(point).iter().map(|&next| Reverse((length, next, Some(point), rule))),
                );
            }
        }
    }

    fn find_surroundings(&mut self) {
        let network = self.network;
        let mut calls = IdVec::<RuleId, Vec<Point>>::filled(Vec::new(), network.starts.len());
        for &call in network.callers.iter().flatten() {
            self.rules[call].into_iter().for_each(|caller| calls[caller].push(call));
        }
        let mut queue: BinaryHeap<_> = network.entries.iter().map(|&entry| Reverse((0u64, entry))).collect();
        while let Some(Reverse((length, call))) = queue.pop() {
            if let Step::Call { rule, .. } = network.steps[call]
                && self.surroundings[rule].is_none()
            {
                self.surroundings[rule] = Some((length, call));
                queue.extend(
                    calls[rule]
                        .iter()
                        .map(|&inner| Reverse((length.saturating_add(self.around(inner)), inner))),
                );
            }
        }
    }

    /// The fewest tokens that a call's rule has before and after it.
    fn around(&self, call: Point) -> u64 {
        let after = self.rules[call].map_or(0, |_| self.network.shortest[self.network.successors(call)[0]].0);
        self.approaches[call].0.saturating_add(after)
    }

    /// The shortest context that meets all demands. With `caller`, that is the call of the decision's rule.
    pub(super) fn find(
        &mut self,
        decision: DecisionId,
        demands: &[Demand<'_>],
        caller: Option<Point>,
    ) -> Option<Context> {
        let point = self.network.decisions[decision];
        let begin = |&(branch, tokens): &Demand<'_>| {
            let exclusion = self.lookahead.exclusion(decision, branch);
            self.advance(self.network.targets(decision)[branch], vec![(0, exclusion)], tokens)
        };
        let progress = demands.iter().map(begin).collect_vec();
        // Each stack is its innermost calls, the rule that they have led out to, and the progress there.
        let mut stacks = vec![(Vec::new(), self.rules[point], progress)];
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0u64, 0u64, 0))]), HashSet::new());
        while let Some(Reverse((_, length, index))) = queue.pop().filter(|_| self.lookahead.work_left > 0) {
            let (calls, rule, progress) = stacks[index].clone();
            let is_free = caller.is_none() || !calls.is_empty();
            if is_free && progress.iter().all(Option::is_none) {
                return self.context(point, calls);
            }
            let Some(rule) = rule.filter(|&rule| seen.insert((rule, is_free, progress.clone()))) else {
                continue;
            };
            for &call in self.network.callers[rule].iter().filter(|&&call| is_free || Some(call) == caller) {
                let go_on = |(progress, &(_, tokens)): (&Progress, &Demand<'_>)| {
                    let returned = |&(read, exclusion)| (read, self.lookahead.after_return(call, exclusion));
                    let ways = progress.as_ref()?.iter().map(returned).collect_vec();
                    self.advance(self.network.successors(call)[0], ways, tokens)
                };
                let progress = progress.iter().zip(demands).map(go_on).collect_vec();
                let outside = self.rules[call].map_or(Some(0), |outer| Some(self.surroundings[outer]?.0));
                if let Some(outside) =
                    outside.filter(|_| progress.iter().flatten().all(|ways| !ways.is_empty()))
                {
                    let length = length.saturating_add(self.around(call));
                    queue.push(Reverse((length.saturating_add(outside), length, stacks.len())));
                    stacks.push(([&calls[..], &[call]].concat(), self.rules[call], progress));
                }
            }
        }
        None
    }

    /// Reads `tokens` from `point` to the end of its rule, where `ways` have read some of them.
    fn advance(&mut self, point: Point, ways: Vec<(usize, Exclusion)>, tokens: &[TokenId]) -> Progress {
        let mut pending = ways
            .into_iter()
            .map(|(read, exclusion)| (Thread { point, stack: None }, read, exclusion))
            .collect_vec();
        let (mut returned, mut seen) = (Vec::new(), HashSet::new());
        while let Some((thread, read, exclusion)) = pending.pop() {
            if read == tokens.len() {
                return None;
            } else if seen.insert((thread, read, exclusion)) {
                let (waiting, returns) = self.lookahead.closure_in_rule(thread, exclusion);
                returned.push_all(returns.into_iter().map(|exclusion| (read, exclusion)));
                let readers = waiting.into_iter().filter_map(|thread| self.read(thread, tokens[read]));
                pending.push_all(readers.map(|thread| (thread, read + 1, Exclusion::Nothing)));
            }
        }
        sort::ascending(&mut returned);
        returned.dedup();
        Some(returned)
    }

    fn read(&self, thread: Thread, wanted: TokenId) -> Option<Thread> {
        match self.network.steps[thread.point] {
            Step::Consume { token, next, .. } if token == wanted => Some(Thread { point: next, ..thread }),
            _ => None,
        }
    }

    /// The context of `point` under `calls`, innermost first, and under the shortest way to the last of them.
    fn context(&mut self, point: Point, mut calls: Vec<Point>) -> Option<Context> {
        while let Some(rule) = self.rules[calls.last().copied().unwrap_or(point)] {
            calls.push(self.surroundings[rule]?.1);
        }
        let mut context = Context { prefix: Vec::new(), stack: None };
        for &call in calls.iter().rev() {
            self.approach(call, &mut context.prefix);
            let next = self.network.successors(call)[0];
            context.stack = Some(self.lookahead.push(Thread { point: next, stack: context.stack }));
        }
        self.approach(point, &mut context.prefix);
        (context.prefix.len() < LONGEST_EXAMPLE).then_some(context)
    }

    /// Appends the tokens of a shortest way from the start of its rule to `point`.
    fn approach(&mut self, point: Point, tokens: &mut Vec<TokenId>) {
        let way = std::iter::successors(self.approaches[point].1, |&it| self.approaches[it].1).collect_vec();
        for &passed in way.iter().rev() {
            match self.network.steps[passed] {
                Step::Call { rule, .. } => {
                    self.complete(Thread { point: self.network.starts[rule], stack: None }, tokens);
                }
                Step::Consume { token, .. } if token != TokenId::END => tokens.push(token),
                _ => {}
            }
        }
    }

    /// The point at which a branch consumes the first of its tokens, and a shortest rest of the input that starts
    /// with them all.
    pub(super) fn continuation(
        &mut self,
        decision: DecisionId,
        (branch, wanted): Demand<'_>,
        context: &Context,
    ) -> Option<(Point, Vec<TokenId>)> {
        let waiting = self.lookahead.enter(decision, branch, context.stack).into_iter();
        let mut ways = waiting
            .filter_map(|thread| Some((thread.point, self.read(thread, wanted[0])?)))
            .take(MOST_WAYS)
            .collect_vec();
        for &token in &wanted[1..] {
            for (first, thread) in std::mem::take(&mut ways) {
                let waiting = self.lookahead.closure(thread, Exclusion::Nothing).into_iter();
                ways.push_all(waiting.filter_map(|thread| Some((first, self.read(thread, token)?))));
            }
            ways.truncate(MOST_WAYS);
        }
        let finish = |(first, thread)| {
            let mut rest = wanted.iter().copied().filter(|&token| token != TokenId::END).collect_vec();
            self.complete(thread, &mut rest);
            (first, rest)
        };
        ways.into_iter().map(finish).min_by_key(|(_, rest)| rest.len())
    }

    /// Appends the tokens of a shortest way to the end of input, or to a return with an empty stack.
    fn complete(&mut self, mut thread: Thread, tokens: &mut Vec<TokenId>) {
        for _ in 0..100 * LONGEST_EXAMPLE {
            let (length, next) = self.network.shortest[thread.point];
            thread = match (&self.network.steps[thread.point], thread.stack) {
                _ if length == u64::MAX || tokens.len() >= LONGEST_EXAMPLE => return,
                (Step::Return(_), None) => return,
                (Step::Return(_), Some(stack)) => self.lookahead.top(stack),
                (Step::Call { rule, .. }, _) => Thread {
                    point: self.network.starts[*rule],
                    stack: Some(self.lookahead.push(Thread { point: next, ..thread })),
                },
                (step, _) => {
                    if let Step::Consume { token, .. } = step
                        && *token != TokenId::END
                    {
                        tokens.push(*token);
                    }
                    Thread { point: next, ..thread }
                }
            };
        }
    }
}
