//! The part of a decision that is left to run time: which branches are tried, for each token.
//!
//! A case keeps all branches that can read its tokens, in their order. The token after mostly rules some out, so
//! generated code looks at that first.

use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Grammar, RuleId, TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};

use super::decide::{Case, Prediction};
use super::lookahead::{Lookahead, Thread, Threads};
use super::network::{Network, Point, Step};
use super::plan::{Decision, DecisionId, Plan};

/// The case for tokens after which `threads` are in several branches.
pub(super) fn open_case(
    network: &Network,
    lookahead: &Lookahead<'_>,
    tokens: &TokenSet,
    threads: &Threads,
) -> Case {
    let mut seconds: SortedMap<usize, TokenSet> = SortedMap::default();
    for &(mut thread, branch) in threads {
        let second = seconds.get_or_default(branch);
        loop {
            second.union_with(&network.first[thread.point]);
            match thread {
                Thread { point, .. } if !network.can_return.contains(point) => break,
                Thread { stack: Some(stack), .. } => thread = lookahead.top(stack),
                Thread { point, stack: None } => {
                    network.rules[point]
                        .into_iter()
                        .for_each(|rule| _ = second.union_with(&network.follow[rule]));
                    break;
                }
            }
        }
    }
    let branches = seconds.entries().iter().map(|&(branch, _)| branch).collect_vec();
    let then = by_branches(seconds.entries().iter().map(|(branch, tokens)| (*branch, tokens)));
    Case { is_open: true, then, ..Case::new(tokens.clone(), branches) }
}

/// Disjoint cases, given tokens for some branches.
pub(super) fn by_branches<'t>(sets: impl Iterator<Item = (usize, &'t TokenSet)>) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for (branch, tokens) in sets {
        let mut new = tokens.clone();
        for index in 0..cases.len() {
            let shared = cases[index].tokens.intersection(tokens);
            new = new.without(&shared);
            if !shared.is_empty() && !cases[index].branches.contains(&branch) {
                cases[index].tokens = cases[index].tokens.without(&shared);
                let mut branches = [&cases[index].branches[..], &[branch]].concat();
                sort::ascending(&mut branches);
                cases.push(Case::new(shared, branches));
            }
        }
        cases.push(Case::new(new, vec![branch]));
        cases.retain(|case| !case.tokens.is_empty());
    }
    cases
}

/// The unmarked rules in which factoring has moved an alternative past one that is tried beside it at run time.
pub(super) fn out_of_order(plan: &Plan<'_>, predictions: &IdVec<DecisionId, Prediction>) -> IdSet<RuleId> {
    let is_out_of_order = |&(id, decision): &(DecisionId, &Decision<'_>)| {
        let overtakes = |pair: &[usize]| {
            let [one, other] = [pair[0], pair[1]].map(|branch| &decision.branches[branch]);
            one.place < other.place && other.place < one.last_place
        };
        let mut open = predictions[id].cases.iter().filter(|case| case.is_open);
        !decision.is_ordered && open.any(|case| case.branches.windows(2).any(overtakes))
    };
    plan.decisions.entries().filter(is_out_of_order).map(|(_, decision)| decision.rule).collect()
}

/// Where an earlier branch goes on at the same point without a token, a later one is never the first to fit.
pub(super) fn drop_dominated(
    network: &Network,
    id: DecisionId,
    decision: &Decision<'_>,
    starts: &mut [TokenSet],
) {
    let mut taken: SortedMap<Point, TokenSet> = SortedMap::default();
    for (branch, &(mut point)) in network.targets(id).iter().enumerate() {
        let mut undecided = TokenSet::default();
        loop {
            point = match network.steps[point] {
                Step::Close { next, .. } => next,
                Step::Guard { next, .. } => {
                    undecided.union_with(&network.filter(point, Gap::Any).undecided);
                    next
                }
                _ => break,
            };
        }
        if decision.branches[branch].guard.is_none() {
            let earlier = taken.get_or_default(point);
            starts[branch] = starts[branch].without(earlier);
            earlier.union_with(&starts[branch].without(&undecided));
        }
    }
}

impl Prediction {
    /// Leaves the decision to trials, which need only the second token as a hint.
    pub(super) fn leave_to_run_time(&mut self) {
        self.is_at_run_time = true;
        for case in self.cases.iter_mut().filter(|case| !case.is_open) {
            let seconds =
                case.then.iter().flat_map(|next| next.branches.iter().map(|&branch| (branch, &next.tokens)));
            case.then = by_branches(seconds);
        }
    }

    /// Each branch of an ordered decision scans for itself. So a contextual token is also a case for the branches that
    /// could read its text as another token.
    pub(super) fn add_rescans(&mut self, grammar: &Grammar, network: &Network, decision: &Decision<'_>) {
        if network.overlaps.is_empty() {
            return;
        }
        let (mut added, before) = (Vec::new(), self.cases.clone());
        for index in 0..self.cases.len() {
            let contextual =
                self.cases[index].tokens.iter().filter(|&token| grammar.tokens[token].is_contextual);
            for token in contextual.collect::<Vec<TokenId>>() {
                let (own, tokens) = (self.cases[index].branches.clone(), TokenSet::single(token));
                let (rivals, mut branches) = (network.overlaps.rivals_of(&tokens), own.clone());
                let commits =
                    decision.is_greedy && own.iter().any(|&branch| !decision.branches[branch].can_stop);
                for (branch, written) in decision.branches.iter().enumerate() {
                    let is_barred = written.guard.is_some() || written.can_stop && commits;
                    let cases = before.iter().filter(|case| case.branches.contains(&branch));
                    let alike = cases.filter(|case| case.gaps & before[index].gaps & !Gap::Any.bit() != 0);
                    let seen: TokenSet =
                        alike.flat_map(|case| case.tokens.iter()).filter(|&it| rivals.contains(it)).collect();
                    if !is_barred && !own.contains(&branch) && self.can_rescan(branch, token, &seen) {
                        branches.push(branch);
                    }
                }
                self.rescans |= branches.len() > 1 && !rivals.is_empty();
                if branches != own {
                    sort::ascending(&mut branches);
                    self.cases[index].tokens.remove(token);
                    added.push(Case {
                        is_open: true,
                        gaps: self.cases[index].gaps,
                        ..Case::new(tokens, branches)
                    });
                }
            }
        }
        self.cases.retain(|case| !case.tokens.is_empty());
        self.cases.append(&mut added);
    }

    /// Whether a branch can take `token` as one of these `rivals`. If it is an operator, `token` gets their level, on
    /// which they must agree.
    fn can_rescan(&mut self, branch: usize, token: TokenId, rivals: &TokenSet) -> bool {
        let mut bindings = rivals.iter().map(|rival| self.binding(branch, rival));
        let Some(binding) = bindings.next().filter(|&first| bindings.all(|other| other == first)) else {
            return false;
        };
        drop(bindings);
        if let Some(binding) = binding {
            self.bindings.get_or((branch, token), binding);
        }
        true
    }
}
