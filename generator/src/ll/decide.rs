//! Settles each decision: by one token where that is enough, then by more, then by `#[greedy]`.

use super::errors;
use super::explain::{Conflict, Explainer};
use super::lookahead::{Failure, Lookahead, Threads};
use super::network::{Network, Step};
use super::plan::{Decision, DecisionId, DecisionKind, Plan};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Associativity, Grammar, RuleId, Sets, TokenId, TokenSet};
use crate::id_set::IdSet;
use crate::index::IdVec;
use crate::limits;

/// The steps that a conflict may spend on finding out whether more lookahead would help.
const WORK_FOR_ADVICE: usize = 50_000;

/// How to make a decision.
#[derive(Debug, Default)]
pub(crate) struct Verdict {
    /// For each branch, the tokens that it can start with or be followed by. Guarded branches go by this alone.
    pub(crate) starts: Vec<TokenSet>,
    /// Disjoint, and only for the branches without a guard.
    pub(crate) cases: Vec<Case>,
    /// The branch for any other token: one that can stop, and leaves the error to what follows.
    pub(crate) default: Option<usize>,
    /// In an operator loop, the tokens that depend on the level of the operator to the left.
    pub(crate) operators: Vec<Operator>,
}

/// Some tokens, the branches that can read them, and if there are several, the cases for the token after.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) tokens: TokenSet,
    pub(crate) branches: Vec<usize>,
    pub(crate) then: Vec<Case>,
}

impl Case {
    fn depth(&self) -> usize {
        1 + self.then.iter().map(Self::depth).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub(crate) token: TokenId,
    /// It takes its left operand from operators of levels below this.
    pub(crate) power: u16,
    /// Whether it is an error after an operator of the level `power`.
    pub(crate) is_nonassociative: bool,
}

impl Verdict {
    /// The most tokens that it inspects.
    pub(crate) fn depth(&self) -> usize {
        self.cases.iter().map(Case::depth).max().unwrap_or(1)
    }

    pub(crate) fn operator(&self, token: TokenId) -> Option<Operator> {
        self.operators.iter().copied().find(|operator| operator.token == token)
    }
}

pub(super) fn decide(
    grammar: &Grammar,
    sets: &Sets,
    plan: &Plan<'_>,
    network: &Network,
    unsound: &IdSet<RuleId>,
    diagnostics: &mut Diagnostics,
) -> IdVec<DecisionId, Verdict> {
    let mut decider = Decider {
        grammar,
        sets,
        plan,
        network,
        lookahead: Lookahead::new(network, plan, unsound),
        conflicts: Vec::new(),
    };
    let mut verdicts = IdVec::default();
    for (id, decision) in plan.decisions.entries() {
        let is_wanted = sets.reachable.contains(decision.rule)
            && !unsound.contains(decision.rule)
            && decider.lookahead.work_left > 0;
        let verdict = if is_wanted { decider.decide(id, decision) } else { Verdict::default() };
        if is_wanted && decider.lookahead.work_left == 0 {
            diagnostics.push(errors::too_much_lookahead(&grammar.rules[decision.rule]));
        } else if verdict.depth() > 1 {
            diagnostics.push(errors::needs_lookahead(grammar, decision, &verdict));
        }
        verdicts.push(verdict);
    }
    Explainer::new(grammar, plan, network, decider.lookahead).report(decider.conflicts, diagnostics);
    verdicts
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
    fn decide(&mut self, id: DecisionId, decision: &Decision<'_>) -> Verdict {
        let unguarded =
            || (0..decision.branches.len()).filter(|&branch| decision.branches[branch].guard.is_none());
        let mut verdict = Verdict {
            starts: (0..decision.branches.len()).map(|branch| self.starts(id, decision, branch)).collect(),
            default: unguarded().rfind(|&branch| decision.branches[branch].can_stop),
            ..Verdict::default()
        };
        let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
        for branch in unguarded() {
            shared.union_with(&seen.intersection(&verdict.starts[branch]));
            seen.union_with(&verdict.starts[branch]);
        }
        for branch in unguarded() {
            let tokens: TokenSet =
                verdict.starts[branch].iter().filter(|&token| !shared.contains(token)).collect();
            verdict.cases.extend((!tokens.is_empty()).then(|| Case {
                tokens,
                branches: vec![branch],
                then: Vec::new(),
            }));
        }
        if !shared.is_empty() {
            let mut waiting = Vec::new();
            for branch in
                unguarded().filter(|&branch| !verdict.starts[branch].intersection(&shared).is_empty())
            {
                waiting.extend(
                    self.lookahead.enter(id, branch, None).into_iter().map(|thread| (thread, branch)),
                );
            }
            waiting.retain(|(thread, _)| matches!(self.network.steps[thread.point], Step::Consume { token, .. } if shared.contains(token)));
            for (tokens, threads) in self.lookahead.read(waiting) {
                verdict.cases.extend(self.settle(id, decision, &tokens, threads));
            }
        }
        if decision.kind == DecisionKind::Operators && self.plan.rules[decision.rule].takes_level() {
            verdict.operators = self.operators(id, decision, &verdict);
        }
        verdict
    }

    fn starts(&mut self, id: DecisionId, decision: &Decision<'_>, branch: usize) -> TokenSet {
        let target = self.network.targets(id)[branch];
        if decision.kind == DecisionKind::Operators
            && decision.branches[branch].can_stop
            && self.plan.rules[decision.rule].takes_level()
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
    ) -> Option<Case> {
        let more = self.grammar.settings.lookahead - 1;
        let mut result = self.lookahead.separate(tokens.clone(), &threads, more);
        if result.is_err() && decision.is_greedy {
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
                earlier.tokens.union_with(&conflict.tokens);
                earlier.enough_lookahead = earlier
                    .enough_lookahead
                    .zip(conflict.enough_lookahead)
                    .map(|(one, other)| one.max(other));
            }
            None => self.conflicts.push(conflict),
        }
    }

    /// As in yacc, an operator has its token's level. Where the token has none, its alternative's serves.
    fn operators(&mut self, id: DecisionId, decision: &Decision<'_>, verdict: &Verdict) -> Vec<Operator> {
        let rule = &self.plan.rules[decision.rule];
        let (mut operators, mut seen) = (Vec::new(), TokenSet::default());
        seen.insert(TokenId::ERROR);
        for (branch, path) in rule.operators.iter().flat_map(|(_, paths)| paths).enumerate() {
            for token in verdict.starts[branch].iter().filter(|&token| seen.insert(token)) {
                let level = self.grammar.tokens[token]
                    .level
                    .or_else(|| path.members.iter().find_map(|member| member.alternative?.level));
                let level = level.map(|level| (level.0 as u16 + 1, self.grammar.levels[level].associativity));
                let is_open = level.is_none_or(|(level, associativity)| {
                    associativity == Associativity::Unspecified && rule.operand_levels.contains(&level)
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
                operators.extend(level.map(|(level, associativity)| Operator {
                    token,
                    power: level
                        + u16::from(matches!(
                            associativity,
                            Associativity::Right | Associativity::Unspecified
                        )),
                    is_nonassociative: associativity == Associativity::Forbidden,
                }));
            }
        }
        operators
    }
}
