//! Looks beyond one token, at the decisions that need it: strong LL(k), by running the network on all inputs at once.
//!
//! A rule that returns with an empty stack goes on at all of its callers. The search stops wherever one branch is left.

use descant_grammar::id_set::IdSet;
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedMap;
use descant_grammar::{RuleId, TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};

use super::decide::Case;
use super::network::{Network, Point, Step};
use super::plan::{Course, DecisionId, DecisionKind, Plan};
use crate::hashing::{QuickMap, QuickSet};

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

/// The operators that a thread may not take, because precedence has given them to the branch that it did not enter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Exclusion {
    Nothing,
    /// It has left a chain, as in `e ("+" e)+`. So it does not start that branch of this loop again.
    Chain(DecisionId, usize),
    /// It has left this loop of operators. Where that ends a right operand, the loop further out is only left as well.
    Operators(DecisionId),
}

pub(super) struct Lookahead<'a> {
    network: &'a Network,
    plan: &'a Plan<'a>,
    /// These are never entered, since their left recursion would not end.
    unsound: &'a IdSet<RuleId>,
    frames: Vec<Thread>,
    frame_ids: QuickMap<Thread, u32>,
    pub(super) work_left: usize,
    pub(super) ignores_precedence: bool,
    /// The gap before the next token.
    pub(super) gap: Gap,
    /// The tokens at which threads have passed a guard that only run time can test.
    pub(super) undecided: TokenSet,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(network: &'a Network, plan: &'a Plan<'a>, unsound: &'a IdSet<RuleId>) -> Self {
        Self {
            network,
            plan,
            unsound,
            frames: Vec::new(),
            frame_ids: QuickMap::default(),
            work_left: limits::LOOKAHEAD_WORK,
            ignores_precedence: false,
            gap: Gap::Any,
            undecided: TokenSet::default(),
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
        self.closure(
            Thread { point: self.network.targets(decision)[branch], stack },
            self.exclusion(decision, branch),
        )
    }

    /// What taking a branch rules out.
    pub(super) fn exclusion(&self, id: DecisionId, branch: usize) -> Exclusion {
        let decision = &self.plan.decisions[id];
        let chain = |(operand, own)| Some((self.plan.rules[decision.rule].after(operand)?.0, own));
        match decision.chain.and_then(chain) {
            _ if branch + 1 < decision.branches.len() || self.ignores_precedence => Exclusion::Nothing,
            Some((operators, own)) => Exclusion::Chain(operators, own),
            _ if decision.kind == DecisionKind::Operators => Exclusion::Operators(id),
            _ => Exclusion::Nothing,
        }
    }

    /// What is still ruled out once the call at `caller` has returned.
    pub(super) fn after_return(&self, caller: Point, exclusion: Exclusion) -> Exclusion {
        match (&self.network.steps[caller], exclusion) {
            // Any other rule that returns now is one between the operator and its operand.
            (&Step::Call { rule, level, .. }, Exclusion::Operators(_))
                if level != 0 || self.plan.rules[rule].operators.is_none() =>
            {
                exclusion
            }
            _ => Exclusion::Nothing,
        }
    }

    /// The threads that wait at a token and that `start` leads to without reading.
    pub(super) fn closure(&mut self, start: Thread, exclusion: Exclusion) -> Vec<Thread> {
        self.walk(start, exclusion, None)
    }

    /// Like `closure`, but stops where a rule returns with an empty stack. Also gives the exclusions there.
    pub(super) fn closure_in_rule(
        &mut self,
        start: Thread,
        exclusion: Exclusion,
    ) -> (Vec<Thread>, Vec<Exclusion>) {
        let mut returns = Vec::new();
        (self.walk(start, exclusion, Some(&mut returns)), returns)
    }

    fn walk(
        &mut self,
        start: Thread,
        exclusion: Exclusion,
        mut returns: Option<&mut Vec<Exclusion>>,
    ) -> Vec<Thread> {
        let mut waiting = Vec::new();
        let (mut guarded, mut seen) = (vec![(start, exclusion, None)], QuickSet::default());
        while let Some((start, exclusion, admitted)) = guarded.pop() {
            for (thread, exclusion) in self.walk_to_guards(start, exclusion, returns.as_deref_mut()) {
                let admits = |token| admitted.as_ref().is_none_or(|it: &TokenSet| it.contains(token));
                if let Step::Consume { token, .. } = self.network.steps[thread.point] {
                    waiting.extend(admits(token).then_some(thread));
                    continue;
                }
                let filter = self.network.filter(thread.point, self.gap);
                let [narrowed, undecided] = [filter.admitted, filter.undecided]
                    .map(|tokens| admitted.as_ref().map(|it| it.intersection(&tokens)).unwrap_or(tokens));
                self.undecided.union_with(&undecided);
                let next = Thread { point: self.network.successors(thread.point)[0], ..thread };
                if !narrowed.is_empty() && seen.insert((next, exclusion, narrowed.clone())) {
                    guarded.push((next, exclusion, Some(narrowed)));
                }
            }
        }
        waiting
    }

    /// The threads that wait at a token or a guard.
    fn walk_to_guards(
        &mut self,
        start: Thread,
        exclusion: Exclusion,
        mut returns: Option<&mut Vec<Exclusion>>,
    ) -> Vec<(Thread, Exclusion)> {
        descant_grammar::interrupt::checkpoint();
        let network = self.network;
        let (mut waiting, mut seen, mut pending) =
            (Vec::new(), QuickSet::default(), vec![(start, exclusion)]);
        while let Some((thread, exclusion)) = pending.pop().filter(|_| self.work_left > 0) {
            if !seen.insert((thread, exclusion)) {
                continue;
            }
            self.work_left -= 1;
            let at = |point| Thread { point, ..thread };
            match (&network.steps[thread.point], thread.stack) {
                (Step::Consume { token: TokenId::ERROR, .. }, _) => {}
                (Step::Consume { .. } | Step::Guard { .. }, _) => waiting.push((thread, exclusion)),
                (Step::Call { rule, .. }, _) if self.unsound.contains(*rule) => {}
                (Step::Call { rule, next, .. }, _) => {
                    let stack = Some(self.push(at(*next)));
                    pending.push((Thread { point: network.starts[*rule], stack }, exclusion));
                }
                (Step::Decide { decision, targets }, None) if exclusion != Exclusion::Nothing => {
                    let ways = targets.iter().enumerate().rev();
                    pending.push_all(ways.filter_map(|(branch, &next)| {
                        Some((at(next), self.pass(*decision, branch, exclusion)?))
                    }));
                }
                (Step::Decide { .. } | Step::Close { .. } | Step::Require { .. }, _) => {
                    pending.push_all(
                        network.successors(thread.point).iter().rev().map(|&next| (at(next), exclusion)),
                    );
                }
                (Step::Return(_), Some(stack)) => pending.push((self.top(stack), exclusion)),
                (Step::Return(rule), None) => match &mut returns {
                    Some(returns) => returns.push(exclusion),
                    None => pending.push_all(network.callers[*rule].iter().map(|&caller| {
                        (
                            Thread { point: network.successors(caller)[0], stack: None },
                            self.after_return(caller, exclusion),
                        )
                    })),
                },
            }
        }
        waiting
    }

    /// The exclusion after a branch, or `None` if the branch is ruled out.
    fn pass(&self, id: DecisionId, branch: usize, exclusion: Exclusion) -> Option<Exclusion> {
        let decision = &self.plan.decisions[id];
        let is_exit = branch + 1 == decision.branches.len() && decision.kind != DecisionKind::Stage;
        let course = decision.branches[branch].course;
        match exclusion {
            Exclusion::Chain(operators, _) if operators == id && is_exit => Some(Exclusion::Operators(id)),
            Exclusion::Chain(operators, own) if operators == id && own == branch => None,
            Exclusion::Operators(_) if course == Course::Operator || !is_exit && decision.chain.is_some() => {
                None
            }
            _ if course == Course::Outward => Some(Exclusion::Nothing),
            _ => Some(exclusion),
        }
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
        let mut groups =
            groups.into_entries().into_iter().map(|(threads, tokens)| (tokens, threads)).collect_vec();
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
        let mut branches = threads.iter().map(|&(_, branch)| branch).collect_vec();
        sort::ascending(&mut branches);
        branches.dedup();
        let [first, second, ..] = branches[..] else {
            return Ok(Case::new(tokens, branches));
        };
        let token = || tokens.iter().take(1);
        // Two branches in the same configuration will never part.
        if let Some(pair) = threads.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let shared = token().chain(self.some_tokens(pair[0].0, more)).collect_vec();
            return Err(Failure::Conflict([pair[0].1, pair[1].1], shared));
        } else if more == 0 {
            return Err(Failure::Conflict([first, second], token().collect_vec()));
        }
        let mut then = Vec::new();
        for &gap in self.network.gaps() {
            let (outer, mut waiting) = (std::mem::replace(&mut self.gap, gap), Vec::new());
            for &(thread, branch) in threads {
                waiting.push_all(
                    self.closure(thread, Exclusion::Nothing).into_iter().map(|thread| (thread, branch)),
                );
            }
            self.gap = outer;
            if self.work_left == 0 {
                return Err(Failure::TooMuchWork);
            }
            for (tokens, threads) in self.read(waiting) {
                then.push(match self.separate(tokens, &threads, more - 1) {
                    Err(Failure::Conflict(branches, later)) => {
                        return Err(Failure::Conflict(branches, token().chain(later).collect_vec()));
                    }
                    case => case?,
                });
            }
        }
        Ok(Case { then, ..Case::new(tokens, branches) })
    }

    /// So many tokens that a thread can read next, by ways that end their rules soon.
    fn some_tokens(&mut self, mut thread: Thread, count: usize) -> Vec<TokenId> {
        let (network, mut tokens) = (self.network, Vec::new());
        while tokens.len() < count {
            let waiting = self.closure(thread, Exclusion::Nothing).into_iter();
            let soonest =
                waiting.min_by_key(|next| (next.point != Point::ACCEPT, network.shortest[next.point].0));
            let Some(reader) = soonest else { break };
            let Step::Consume { token, next, .. } = network.steps[reader.point] else { break };
            tokens.push(token);
            thread = Thread { point: next, ..reader };
        }
        tokens
    }
}
