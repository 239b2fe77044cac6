//! Looks beyond one token, at the decisions that need it: strong LL(k), by running the network on all inputs at once.
//!
//! A rule that returns with an empty stack goes on at all of its callers. The search stops wherever one branch is left.

use std::collections::{HashMap, HashSet};

use super::decide::Case;
use super::network::{Network, Point, Step};
use super::plan::{DecisionId, DecisionKind, Plan};
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::id_set::IdSet;
use crate::limits;
use crate::sort;
use crate::sorted::SortedMap;

/// A point, with the points to return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub(super) point: Point,
    pub(super) stack: Option<u32>,
}

/// Threads, each with the branch that it began in; sorted.
pub(super) type Threads = Vec<(Thread, usize)>;

/// Why lookahead did not settle a decision.
#[derive(Debug)]
pub(super) enum Failure {
    /// Two branches, and tokens that both can read.
    Conflict([usize; 2], Vec<TokenId>),
    TooMuchWork,
}

pub(super) struct Lookahead<'a> {
    network: &'a Network,
    plan: &'a Plan<'a>,
    /// These are never entered, since their left recursion would not end.
    unsound: &'a IdSet<RuleId>,
    frames: Vec<Thread>,
    frame_ids: HashMap<Thread, u32>,
    pub(super) work_left: usize,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(network: &'a Network, plan: &'a Plan<'a>, unsound: &'a IdSet<RuleId>) -> Self {
        Self {
            network,
            plan,
            unsound,
            frames: Vec::new(),
            frame_ids: HashMap::new(),
            work_left: limits::LOOKAHEAD_WORK,
        }
    }

    /// The stack with `top` pushed on it.
    pub(super) fn push(&mut self, top: Thread) -> u32 {
        *self.frame_ids.entry(top).or_insert_with(|| {
            self.frames.push(top);
            self.frames.len() as u32 - 1
        })
    }

    pub(super) fn top(&self, stack: u32) -> Thread {
        self.frames[stack as usize]
    }

    /// The threads that wait at a token, at the start of a branch.
    pub(super) fn enter(&mut self, decision: DecisionId, branch: usize, stack: Option<u32>) -> Vec<Thread> {
        let targets = self.network.targets(decision);
        let leaves_operators =
            self.plan.decisions[decision].kind == DecisionKind::Operators && branch + 1 == targets.len();
        self.closure(Thread { point: targets[branch], stack }, leaves_operators.then_some(decision))
    }

    /// The threads that wait at a token and that `start` leads to without reading.
    ///
    /// `settled` is an operator loop that is being left. Where that returns from a right operand, precedence has
    /// settled which of the two loops takes an operator, so the outer one is only left as well.
    pub(super) fn closure(&mut self, start: Thread, settled: Option<DecisionId>) -> Vec<Thread> {
        let network = self.network;
        let (mut waiting, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![(start, settled)]);
        while let Some((thread, settled)) = pending.pop().filter(|_| self.work_left > 0) {
            if !seen.insert((thread, settled)) {
                continue;
            }
            self.work_left -= 1;
            let at = |point| (Thread { point, ..thread }, settled);
            match (&network.steps[thread.point], thread.stack) {
                (Step::Consume { token: TokenId::ERROR, .. }, _) => {}
                (Step::Consume { .. }, _) => waiting.push(thread),
                (Step::Call { rule, .. }, _) if self.unsound.contains(*rule) => {}
                (Step::Call { rule, next, .. }, _) => {
                    let stack = Some(self.push(at(*next).0));
                    pending.push((Thread { point: network.starts[*rule], stack }, settled));
                }
                (Step::Decide { decision, targets }, None) if settled == Some(*decision) => {
                    pending.extend(targets.last().copied().map(at));
                }
                (Step::Decide { .. } | Step::Close { .. }, _) => {
                    pending.extend(network.successors(thread.point).iter().rev().copied().map(at));
                }
                (Step::Return(_), Some(stack)) => pending.push((self.top(stack), settled)),
                (Step::Return(rule), None) => {
                    for &caller in &network.callers[*rule] {
                        let Step::Call { level, next, .. } = network.steps[caller] else { continue };
                        pending.push((Thread { point: next, stack: None }, settled.filter(|_| level != 0)));
                    }
                }
            }
        }
        waiting
    }

    /// Sorts waiting threads by their token, and moves them past it. Tokens that lead to the same threads stay together.
    pub(super) fn read(
        &self,
        waiting: impl IntoIterator<Item = (Thread, usize)>,
    ) -> Vec<(TokenSet, Threads)> {
        let mut by_token: SortedMap<TokenId, Threads> = SortedMap::default();
        for (thread, branch) in waiting {
            if let Step::Consume { token, mut next, .. } = self.network.steps[thread.point] {
                while let Step::Close { next: after, .. } = self.network.steps[next] {
                    next = after;
                }
                by_token.get_or_default(token).push((Thread { point: next, ..thread }, branch));
            }
        }
        let mut groups: SortedMap<Threads, TokenSet> = SortedMap::default();
        for (token, mut threads) in by_token.into_entries() {
            sort::ascending(&mut threads);
            threads.dedup();
            groups.get_or_default(threads).insert(token);
        }
        let mut groups: Vec<(TokenSet, Threads)> =
            groups.into_entries().into_iter().map(|(threads, tokens)| (tokens, threads)).collect();
        sort::by_key(&mut groups, |(tokens, _)| tokens.iter().next());
        groups
    }

    /// Tells apart the branches of threads that have just read `tokens`, with up to `more` further tokens.
    pub(super) fn separate(
        &mut self,
        tokens: TokenSet,
        threads: &Threads,
        more: usize,
    ) -> Result<Case, Failure> {
        let mut branches: Vec<usize> = threads.iter().map(|&(_, branch)| branch).collect();
        sort::ascending(&mut branches);
        branches.dedup();
        let [first, second, ..] = branches[..] else {
            return Ok(Case { tokens, branches, then: Vec::new() });
        };
        let token = || tokens.iter().take(1);
        // Two branches in the same configuration will never part.
        if let Some(pair) = threads.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Failure::Conflict([pair[0].1, pair[1].1], token().collect()));
        } else if more == 0 {
            return Err(Failure::Conflict([first, second], token().collect()));
        }
        let mut waiting = Vec::new();
        for &(thread, branch) in threads {
            waiting.extend(self.closure(thread, None).into_iter().map(|thread| (thread, branch)));
        }
        if self.work_left == 0 {
            return Err(Failure::TooMuchWork);
        }
        let then =
            self.read(waiting).into_iter().map(|(tokens, threads)| self.separate(tokens, &threads, more - 1));
        match then.collect() {
            Err(Failure::Conflict(branches, later)) => {
                Err(Failure::Conflict(branches, token().chain(later).collect()))
            }
            then => Ok(Case { then: then?, tokens, branches }),
        }
    }
}
