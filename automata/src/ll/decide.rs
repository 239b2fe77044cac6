//! Settles each decision: by one token where that is enough, then by more, then by `#[greedy]`.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::limits;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Associativity, Grammar, RuleId, Sets, TokenId, TokenSet};

use super::contexts::Contexts;
use super::errors;
use super::explain::{Conflict, Explainer};
use super::lookahead::{Exclusion, Failure, Lookahead, Threads};
use super::network::{Network, Step};
use super::plan::{Decision, DecisionId, DecisionKind, Plan};
use super::precedence::{self, Binding};

/// The steps that a conflict may spend on finding out whether more lookahead would help. It only chooses a help line,
/// so it gets a small part of the limit on lookahead.
const WORK_FOR_ADVICE: usize = 50_000;

/// How to make a decision.
#[derive(Debug, Default)]
pub struct Prediction {
    /// For each branch, the tokens that it can start with or be followed by. Guarded branches go by this alone.
    pub starts: Vec<TokenSet>,
    /// Disjoint, and only for the branches without a guard.
    pub cases: Vec<Case>,
    /// The branch for any other token: one that can stop, and leaves the error to what follows.
    pub default: Option<usize>,
    /// In an operator loop, the branches and their first tokens that depend on the level of the operator to the left.
    pub bindings: SortedMap<(usize, TokenId), Binding>,
    /// The tokens at which `#[greedy]` has ruled out a branch.
    pub(super) greedy_tokens: TokenSet,
}

/// Some tokens, the branches that can read them, and if there are several, the cases for the token after.
#[derive(Debug)]
pub struct Case {
    pub tokens: TokenSet,
    pub branches: Vec<usize>,
    pub then: Vec<Case>,
}

impl Case {
    fn depth(&self) -> usize {
        1 + self.then.iter().map(Self::depth).max().unwrap_or(0)
    }
}

impl Prediction {
    /// The most tokens that it inspects.
    pub fn depth(&self) -> usize {
        self.cases.iter().map(Case::depth).max().unwrap_or(1)
    }

    pub fn binding(&self, branch: usize, token: TokenId) -> Option<Binding> {
        self.bindings.get(&(branch, token)).copied()
    }

    /// Whether the level decides alike for all branches of a case at `token`, and so can be tested before lookahead.
    pub fn binds_alike(&self, case: &Case, token: TokenId) -> bool {
        case.branches
            .iter()
            .all(|&branch| self.binding(branch, token) == self.binding(case.branches[0], token))
    }
}

pub(super) fn decide(
    grammar: &Grammar,
    sets: &Sets,
    plan: &Plan<'_>,
    network: &Network,
    unsound: &IdSet<RuleId>,
    diagnostics: &mut Diagnostics,
) -> IdVec<DecisionId, Prediction> {
    let mut decider = Decider {
        grammar,
        sets,
        plan,
        network,
        lookahead: Lookahead::new(network, plan, unsound),
        conflicts: Vec::new(),
    };
    let mut predictions = IdVec::default();
    for (id, decision) in plan.decisions.entries() {
        let is_wanted = sets.reachable.contains(decision.rule)
            && !unsound.contains(decision.rule)
            && decider.lookahead.work_left > 0;
        let prediction = if is_wanted { decider.decide(id, decision) } else { Prediction::default() };
        if is_wanted && decider.lookahead.work_left == 0 {
            diagnostics.push(errors::too_much_lookahead(&grammar.rules[decision.rule]));
        } else if prediction.depth() > 1 {
            diagnostics.push(errors::needs_lookahead(grammar, decision, &prediction));
        }
        predictions.push(prediction);
    }
    if !decider.conflicts.is_empty() {
        let contexts = Contexts::new(network, decider.lookahead);
        Explainer { grammar, sets, plan, network, contexts }.report(decider.conflicts, diagnostics);
    }
    predictions
}

struct Decider<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    plan: &'a Plan<'a>,
    network: &'a Network,
    lookahead: Lookahead<'a>,
    conflicts: Vec<Conflict>,
}

impl Decider<'_> {
    fn decide(&mut self, id: DecisionId, decision: &Decision<'_>) -> Prediction {
        let unguarded =
            || (0..decision.branches.len()).filter(|&branch| decision.branches[branch].guard.is_none());
        let mut prediction = Prediction {
            starts: (0..decision.branches.len()).map(|branch| self.starts(id, decision, branch)).collect(),
            default: unguarded().rfind(|&branch| decision.branches[branch].can_stop),
            ..Prediction::default()
        };
        let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
        for branch in unguarded() {
            shared.union_with(&seen.intersection(&prediction.starts[branch]));
            seen.union_with(&prediction.starts[branch]);
        }
        for branch in unguarded() {
            let tokens: TokenSet =
                prediction.starts[branch].iter().filter(|&token| !shared.contains(token)).collect();
            prediction.cases.extend((!tokens.is_empty()).then(|| Case {
                tokens,
                branches: vec![branch],
                then: Vec::new(),
            }));
        }
        if !shared.is_empty() {
            let mut waiting = Vec::new();
            for branch in
                unguarded().filter(|&branch| !prediction.starts[branch].intersection(&shared).is_empty())
            {
                waiting.extend(
                    self.lookahead.enter(id, branch, None).into_iter().map(|thread| (thread, branch)),
                );
            }
            waiting.retain(|(thread, _)| matches!(self.network.steps[thread.point], Step::Consume { token, .. } if shared.contains(token)));
            for (tokens, threads) in self.lookahead.read(waiting) {
                let case = self.settle(id, decision, &tokens, threads, &mut prediction.greedy_tokens);
                prediction.cases.extend(case);
            }
        }
        if decision.kind == DecisionKind::Operators && self.plan.rules[decision.rule].takes_level() {
            prediction.bindings = self.bindings(id, decision, &prediction);
        }
        prediction
    }

    fn starts(&mut self, id: DecisionId, decision: &Decision<'_>, branch: usize) -> TokenSet {
        let target = self.network.targets(id)[branch];
        if self.plan.rules[decision.rule].takes_level()
            && self.lookahead.exclusion(id, branch) != Exclusion::Nothing
        {
            let waiting = self.lookahead.enter(id, branch, None);
            let token = |point| {
                if let Step::Consume { token, .. } = self.network.steps[point] { Some(token) } else { None }
            };
            return waiting.iter().filter_map(|thread| token(thread.point)).collect();
        }
        let mut tokens = self.network.first[target].clone();
        if self.network.can_return.contains(target) {
            tokens.union_with(&self.sets.follow[decision.rule]);
        }
        tokens
    }

    /// The case for tokens that several branches can read, or else `None` with the conflict noted.
    fn settle(
        &mut self,
        id: DecisionId,
        decision: &Decision<'_>,
        tokens: &TokenSet,
        mut threads: Threads,
        greedy_tokens: &mut TokenSet,
    ) -> Option<Case> {
        let more = self.grammar.settings.lookahead - 1;
        let mut result = self.lookahead.separate(tokens.clone(), &threads, more);
        if result.is_err() && decision.is_greedy {
            greedy_tokens.union_with(tokens);
            // A branch that can stop yields, unless all can; then the one that is empty does.
            let targets = self.network.targets(id);
            let rank = |branch: usize| {
                (
                    decision.branches[branch].can_stop,
                    self.network.first[targets[branch]].intersection(tokens).is_empty(),
                )
            };
            let best = threads.iter().map(|&(_, branch)| rank(branch)).min();
            threads.retain(|&(_, branch)| Some(rank(branch)) == best);
            result = self.lookahead.separate(tokens.clone(), &threads, more);
        }
        if let Err(Failure::Conflict([one, other], shared)) = &result {
            let enough_lookahead = self.enough_lookahead(tokens, &threads);
            self.note(Conflict {
                decision: id,
                branches: [*one.min(other), *one.max(other)],
                shared: shared.clone(),
                tokens: tokens.clone(),
                enough_lookahead,
                lacks_level: false,
            });
        }
        result.ok()
    }

    /// The lookahead that would settle a conflict, if one within the limit is quickly found.
    fn enough_lookahead(&mut self, tokens: &TokenSet, threads: &Threads) -> Option<usize> {
        let allowance = if self.conflicts.len() < 20 { WORK_FOR_ADVICE } else { 0 };
        let saved = std::mem::replace(&mut self.lookahead.work_left, allowance);
        let case = self.lookahead.separate(tokens.clone(), threads, limits::LOOKAHEAD - 1);
        self.lookahead.work_left = saved;
        Some(case.ok()?.depth())
    }

    /// Conflicts of the same two branches are one mistake. So are those of an operator loop with its exit.
    fn note(&mut self, conflict: Conflict) {
        let is_operator_loop = self.plan.decisions[conflict.decision].kind == DecisionKind::Operators;
        let first = &self.network.first[self.network.targets(conflict.decision)[conflict.branches[0]]];
        let mut same_decision = self
            .conflicts
            .iter_mut()
            .rev()
            .take_while(|earlier| earlier.decision == conflict.decision)
            .take(100);
        match same_decision.find(|earlier| {
            earlier.branches == conflict.branches
                || is_operator_loop && earlier.branches[1] == conflict.branches[1]
        }) {
            Some(earlier) => {
                // The best example is one that no lookahead settles, at a token that the first branch itself takes.
                let merit = |it: &Conflict| (it.enough_lookahead.is_none(), first.contains(it.shared[0]));
                if earlier.branches == conflict.branches && merit(&conflict) > merit(earlier) {
                    earlier.shared = conflict.shared;
                }
                earlier.tokens.union_with(&conflict.tokens);
                earlier.enough_lookahead = earlier
                    .enough_lookahead
                    .zip(conflict.enough_lookahead)
                    .map(|(one, other)| one.max(other));
            }
            None => self.conflicts.push(conflict),
        }
    }

    /// An operator without a level has that of the others that start with its token, if they agree.
    fn bindings(
        &mut self,
        id: DecisionId,
        decision: &Decision<'_>,
        prediction: &Prediction,
    ) -> SortedMap<(usize, TokenId), Binding> {
        let (grammar, rule) = (self.grammar, &self.plan.rules[decision.rule]);
        let paths = || rule.operators.iter().flat_map(|(_, paths)| paths).enumerate();
        let own_level = |path, token| {
            let alternatives = rule.operators_at(path, token, grammar.sets()).into_iter();
            alternatives.filter_map(|alternative| grammar.operator_level(alternative, token)).max()
        };
        let common_level = |token| {
            let starting = paths().filter(|&(branch, _)| prediction.starts[branch].contains(token));
            let mut levels = starting.filter_map(|(_, path)| own_level(path, token));
            levels.next().filter(|&first| levels.all(|level| level == first))
        };
        let mut bindings = SortedMap::default();
        for (branch, path) in paths() {
            for token in prediction.starts[branch].iter().filter(|&token| token != TokenId::ERROR) {
                let level = own_level(path, token).or_else(|| common_level(token));
                let is_open = level.is_none_or(|level| {
                    grammar.levels[level].associativity == Associativity::Unspecified
                        && rule.operand_levels.contains(&precedence::number(level))
                });
                if is_open && !decision.is_greedy && decision.branches[branch].guard.is_none() {
                    let (branches, tokens) =
                        ([branch, decision.branches.len() - 1], [token].into_iter().collect());
                    self.note(Conflict {
                        decision: id,
                        branches,
                        tokens,
                        shared: vec![token],
                        enough_lookahead: None,
                        lacks_level: true,
                    });
                }
                if let Some(level) = level {
                    bindings.get_or((branch, token), Binding::new(level, grammar));
                }
            }
        }
        bindings
    }
}
