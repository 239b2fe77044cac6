//! Finds the alternatives of an ordered decision that are never taken, because earlier ones match all that they do.
//!
//! That cannot be decided in general. This runs a branch and those before it side by side, on all texts at once,
//! and gives up if that does not end soon.

use std::collections::HashSet;

use descant_grammar::TokenId;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedMap;
use descant_runtime::__internal::sort;

use super::network::{Network, Point, Step};
use super::plan::{DecisionId, DecisionKind, Plan};

/// The steps for one branch. A proof mostly takes a few dozen, and a text that only the branch matches is found early.
const WORK: usize = 2000;

/// A point, after the points to return to.
type Thread = Vec<Point>;

struct Comparison<'a> {
    network: &'a Network,
    plan: &'a Plan<'a>,
    /// Where the decision's construct ends.
    ends: &'a [Point],
    work_left: usize,
}

/// Where some threads lead without reading.
#[derive(Default)]
struct Closure {
    ends: Vec<Point>,
    after_token: SortedMap<TokenId, Vec<Thread>>,
}

pub(super) fn is_shadowed(
    network: &Network,
    plan: &Plan<'_>,
    id: DecisionId,
    branch: usize,
    rivals: &[usize],
) -> bool {
    let start = |&branch: &usize| vec![network.targets(id)[branch]];
    let mut comparison = Comparison { network, plan, ends: &network.ends[id], work_left: WORK };
    plan.decisions[id].kind == DecisionKind::Alternatives
        && !rivals.is_empty()
        && comparison.is_included(vec![start(&branch)], rivals.iter().map(start).collect_vec()).is_some()
}

impl Comparison<'_> {
    fn is_included(&mut self, ours: Vec<Thread>, theirs: Vec<Thread>) -> Option<()> {
        let (mut pending, mut seen) = (vec![(ours, theirs)], HashSet::new());
        while let Some((ours, theirs)) = pending.pop() {
            if self.are_same_calls(&ours, &theirs, &mut pending)
                || !seen.insert((ours.clone(), theirs.clone()))
            {
                continue;
            }
            let (ours, theirs) = (self.closure(ours, false)?, self.closure(theirs, true)?);
            ours.ends.iter().all(|end| theirs.ends.contains(end)).then_some(())?;
            for (token, threads) in ours.after_token.into_entries() {
                pending.push((threads, theirs.after_token.get(&token)?.clone()));
            }
        }
        Some(())
    }

    /// If our one thread calls what one of theirs does, only what follows the calls is compared. So recursion ends.
    fn are_same_calls(
        &mut self,
        ours: &[Thread],
        theirs: &[Thread],
        pending: &mut Vec<(Vec<Thread>, Vec<Thread>)>,
    ) -> bool {
        let call = |thread: &Thread| match self.network.steps[*thread.last()?] {
            Step::Call { rule, level, next } => {
                Some(((rule, level), [&thread[..thread.len() - 1], &[next]].concat()))
            }
            _ => None,
        };
        let [only] = ours else { return false };
        let Some((callee, after)) = call(only).filter(|_| self.work_left > 0) else { return false };
        let same = theirs.iter().filter_map(call).filter(|it| it.0 == callee).map(|it| it.1).collect_vec();
        self.work_left -= 1;
        pending.extend((!same.is_empty()).then(|| (vec![after], same.clone())));
        !same.is_empty()
    }

    /// If it `is_sure`, it leaves out whatever may not match after all: guards, predicates, and choices that commit.
    fn closure(&mut self, mut pending: Vec<Thread>, is_sure: bool) -> Option<Closure> {
        let (mut closure, mut seen) = (Closure::default(), HashSet::new());
        while let Some(mut stack) = pending.pop() {
            self.work_left = self.work_left.checked_sub(stack.len())?;
            let Some(point) = seen.insert(stack.clone()).then(|| stack.pop()).flatten() else { continue };
            let then = |points: &[Point]| [&stack[..], points].concat();
            match self.network.steps[point] {
                _ if stack.is_empty() && self.ends.contains(&point) => closure.ends.push(point),
                Step::Return(_) => pending.push(stack),
                Step::Consume { token, next, .. } => {
                    closure.after_token.get_or_default(token).push(then(&[next]));
                }
                Step::Call { rule, next, .. } => pending.push(then(&[next, self.network.starts[rule]])),
                Step::Guard { .. } | Step::Require { .. } if is_sure => {}
                Step::Decide { decision, .. } if is_sure && self.commits(decision) => {}
                _ => pending.push_all(self.network.successors(point).iter().map(|&next| then(&[next]))),
            }
        }
        sort::ascending(&mut closure.ends);
        Some(closure)
    }

    fn commits(&self, id: DecisionId) -> bool {
        let decision = &self.plan.decisions[id];
        decision.is_greedy
            || self.plan.rules[decision.rule].takes_level()
            || self.network.with_predicates.contains(id)
    }
}
