//! Settles each decision: by one token where that is enough, then by more, then by `#[greedy]`.
//! What is left is a conflict, or else for `ordered`.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedMap;
use descant_grammar::sources::Place;
use descant_grammar::{Associativity, Grammar, RuleId, Sets, TokenId, TokenSet};
use descant_runtime::__internal::Gap;

use super::contexts::Contexts;
use super::errors;
use super::explain::{Conflict, Explainer};
use super::lookahead::{Exclusion, Failure, Lookahead, Thread, Threads};
use super::network::{Network, Step};
use super::ordered;
use super::plan::{Branch, Decision, DecisionId, DecisionKind, Plan};
use super::precedence::{self, Binding};
use super::shadowing::is_shadowed;

/// The steps that a conflict may spend on finding out whether more lookahead would help. It only chooses a help line,
/// so it gets a small part of the limit on lookahead.
const WORK_FOR_ADVICE: usize = 50_000;
/// The steps that a case of an ordered decision may spend on that. A few dozen threads are told apart with it, and a
/// grammar with thousands of such cases is still planned in seconds.
const WORK_BEFORE_TRIALS: usize = 2_000;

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
    /// In a loop that knows no level, the same for its `nonassoc` operators: a right operand may have refused them.
    pub(super) unchained: SortedMap<(usize, TokenId), Binding>,
    /// The tokens at which `#[greedy]` has ruled out a branch.
    pub(super) greedy_tokens: TokenSet,
    /// Whether generated code tries the branches of a case in turn. Its further cases are then only a hint.
    pub is_at_run_time: bool,
    /// Whether a branch may scan the next token otherwise than all of them together.
    pub rescans: bool,
}

/// Some tokens, the branches that can read them, and if there are several, the cases for the token after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub tokens: TokenSet,
    /// The set of gaps before the token for which this holds.
    pub gaps: u8,
    pub branches: Vec<usize>,
    pub then: Vec<Case>,
    /// Whether no fixed lookahead tells the branches apart.
    pub is_open: bool,
}

impl Case {
    pub(super) fn new(tokens: TokenSet, branches: Vec<usize>) -> Self {
        Self { tokens, gaps: Gap::EVERY, branches, then: Vec::new(), is_open: false }
    }

    fn depth(&self) -> usize {
        1 + self.then.iter().map(Self::depth).max().unwrap_or(0)
    }
}

impl Prediction {
    /// The most tokens that it inspects.
    pub fn depth(&self) -> usize {
        self.cases.iter().map(Case::depth).max().unwrap_or(1)
    }

    pub(super) fn depends_on_gap(&self) -> bool {
        self.cases.iter().any(|case| case.gaps != Gap::EVERY)
    }

    pub fn is_open(&self) -> bool {
        self.cases.iter().any(|case| case.is_open)
    }

    /// Adds the cases for one of several gaps. Those that hold after others too stay one.
    fn add_cases(&mut self, cases: Vec<Case>, gap: Gap) {
        for mut case in cases {
            for index in 0..self.cases.len() {
                let known = &mut self.cases[index];
                let shared = known.tokens.intersection(&case.tokens);
                if !shared.is_empty() && (&known.branches, &known.then) == (&case.branches, &case.then) {
                    (known.tokens, case.tokens) =
                        (known.tokens.without(&shared), case.tokens.without(&shared));
                    let both = Case { tokens: shared, gaps: known.gaps | gap.bit(), ..known.clone() };
                    self.cases.push(both);
                }
            }
            self.cases.push(Case { gaps: gap.bit() | Gap::Any.bit(), ..case });
            self.cases.retain(|case| !case.tokens.is_empty());
        }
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
    let mut decider = Decider::new(grammar, plan, network, unsound);
    let mut predictions = IdVec::default();
    for (id, decision) in plan.decisions.entries() {
        let is_wanted = sets.reachable.contains(decision.rule)
            && !unsound.contains(decision.rule)
            && decider.lookahead.work_left > 0;
        let prediction = if is_wanted { decider.decide(id, decision) } else { Prediction::default() };
        if is_wanted && decider.lookahead.work_left == 0 {
            diagnostics.push(errors::too_much_lookahead(&grammar.rules[decision.rule]));
        } else if prediction.is_open() && !grammar.rules[decision.rule].is_guard {
            diagnostics.push(errors::left_to_run_time(grammar, decision, &prediction));
        } else if prediction.depth() > 1 {
            diagnostics.push(errors::needs_lookahead(grammar, decision, &prediction));
        }
        predictions.push(prediction);
    }
    for &(rule, place) in &decider.shadowed {
        // Another instance of a template may have a use for the alternative.
        if grammar.rules[rule].name == grammar.rules[rule].base_name {
            diagnostics.push(errors::never_taken(&grammar.rules[rule], place));
        }
    }
    if !decider.conflicts.is_empty() {
        decider.lookahead.gap = Gap::Any;
        let contexts = Contexts::new(network, decider.lookahead);
        Explainer { grammar, sets, plan, network, contexts }.report(decider.conflicts, diagnostics);
    }
    predictions
}

/// Whether `decide` would report an error. This stops at the first, and explains none.
pub(super) fn fails(grammar: &Grammar, plan: &Plan<'_>, network: &Network, unsound: &IdSet<RuleId>) -> bool {
    let mut decider = Decider::new(grammar, plan, network, unsound);
    let is_wanted = |rule| grammar.sets().reachable.contains(rule) && !unsound.contains(rule);
    plan.decisions.entries().filter(|(_, decision)| is_wanted(decision.rule)).any(|(id, decision)| {
        decider.decide(id, decision);
        !decider.conflicts.is_empty() || decider.lookahead.work_left == 0
    })
}

struct Decider<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan<'a>,
    network: &'a Network,
    lookahead: Lookahead<'a>,
    conflicts: Vec<Conflict>,
    shadowed: Vec<(RuleId, Place)>,
}

impl<'a> Decider<'a> {
    fn new(
        grammar: &'a Grammar,
        plan: &'a Plan<'a>,
        network: &'a Network,
        unsound: &'a IdSet<RuleId>,
    ) -> Self {
        let lookahead = Lookahead::new(network, plan, unsound);
        Self { grammar, plan, network, lookahead, conflicts: Vec::new(), shadowed: Vec::new() }
    }

    fn decide(&mut self, id: DecisionId, decision: &Decision<'_>) -> Prediction {
        let count = decision.branches.len();
        let can_be_default = |branch: &Branch<'_>| branch.guard.is_none() && branch.can_stop;
        let mut prediction = Prediction {
            starts: vec![TokenSet::default(); count],
            default: decision.branches.iter().rposition(can_be_default),
            ..Prediction::default()
        };
        for &gap in self.network.gaps() {
            self.lookahead.gap = gap;
            let mut starts = (0..count).map(|branch| self.starts(id, decision, branch)).collect_vec();
            prediction.starts.iter_mut().zip(&starts).for_each(|(all, these)| _ = all.union_with(these));
            if decision.is_ordered {
                ordered::drop_dominated(self.network, id, decision, &mut starts);
            }
            let cases = self.cases(id, decision, &starts, &mut prediction.greedy_tokens);
            if gap == Gap::Any { prediction.cases = cases } else { prediction.add_cases(cases, gap) }
        }
        if decision.kind == DecisionKind::Operators && self.plan.rules[decision.rule].takes_level() {
            prediction.bindings = self.bindings(id, decision, &prediction);
        }
        if decision.meets_chains {
            prediction.unchained =
                precedence::unchained(self.grammar, self.plan, decision, &prediction.starts);
        }
        if decision.is_ordered && !self.grammar.rules[decision.rule].is_guard {
            self.note_shadowed(id, decision, &prediction);
            prediction.add_rescans(self.grammar, self.network, decision);
        }
        prediction
    }

    /// The cases for one gap.
    fn cases(
        &mut self,
        id: DecisionId,
        decision: &Decision<'_>,
        starts: &[TokenSet],
        greedy_tokens: &mut TokenSet,
    ) -> Vec<Case> {
        let unguarded =
            || starts.iter().enumerate().filter(|&(branch, _)| decision.branches[branch].guard.is_none());
        if self.grammar.rules[decision.rule].is_guard {
            return ordered::by_branches(unguarded());
        }
        let shared = TokenSet::overlap(unguarded().map(|(_, tokens)| tokens));
        let mut cases = unguarded()
            .map(|(branch, tokens)| Case::new(tokens.without(&shared), vec![branch]))
            .collect_vec();
        cases.retain(|case| !case.tokens.is_empty());
        let (mut waiting, mut undecided) = (Vec::new(), vec![TokenSet::default(); starts.len()]);
        for (branch, tokens) in unguarded().map(|(branch, tokens)| (branch, tokens.intersection(&shared))) {
            self.lookahead.undecided = TokenSet::default();
            let threads = if tokens.is_empty() { Vec::new() } else { self.lookahead.enter(id, branch, None) };
            let is_shared = |thread: &Thread| matches!(self.network.steps[thread.point], Step::Consume { token, .. } if tokens.contains(token));
            waiting.push_all(threads.into_iter().filter(is_shared).map(|thread| (thread, branch)));
            undecided[branch] = std::mem::take(&mut self.lookahead.undecided);
        }
        for (tokens, threads) in self.lookahead.read(waiting) {
            let is_undecided = |branch: usize| !undecided[branch].intersection(&tokens).is_empty();
            cases.extend(self.settle(id, decision, &tokens, threads, &is_undecided, greedy_tokens));
        }
        cases
    }

    fn starts(&mut self, id: DecisionId, decision: &Decision<'_>, branch: usize) -> TokenSet {
        if self.plan.rules[decision.rule].takes_level()
            && !self.grammar.rules[decision.rule].is_guard
            && self.lookahead.exclusion(id, branch) != Exclusion::Nothing
        {
            let waiting = self.lookahead.enter(id, branch, None);
            let token = |point| {
                if let Step::Consume { token, .. } = self.network.steps[point] { Some(token) } else { None }
            };
            return waiting.iter().filter_map(|thread| token(thread.point)).collect();
        }
        self.network.ahead(self.network.targets(id)[branch], self.lookahead.gap)
    }

    /// The case for tokens that several branches can read, or else `None` with the conflict noted.
    /// `is_undecided` tells the branches in which a guard before these tokens is left to run time.
    fn settle(
        &mut self,
        id: DecisionId,
        decision: &Decision<'_>,
        tokens: &TokenSet,
        mut threads: Threads,
        is_undecided: &dyn Fn(usize) -> bool,
        greedy_tokens: &mut TokenSet,
    ) -> Option<Case> {
        self.lookahead.undecided = TokenSet::default();
        let mut result = self.separate(tokens, &threads, decision.is_ordered && !decision.is_greedy);
        if result.is_err() && decision.is_greedy {
            // A branch that can stop yields, unless all can; then the one that is empty does.
            let targets = self.network.targets(id);
            let rank = |branch: usize| {
                (
                    decision.branches[branch].can_stop,
                    self.network.first[targets[branch]].intersection(tokens).is_empty(),
                )
            };
            // One whose guard may yet fail makes no other yield.
            let sure = threads.iter().filter(|&&(_, branch)| !is_undecided(branch));
            if let Some(best) = sure.map(|&(_, branch)| rank(branch)).min() {
                greedy_tokens.union_with(tokens);
                threads.retain(|&(_, branch)| rank(branch) <= best);
                result = self.separate(tokens, &threads, decision.is_ordered);
            }
        }
        let needs_guard = |shared: &[TokenId]| {
            threads.iter().any(|&(_, branch)| is_undecided(branch))
                || shared[1..].iter().any(|&token| self.lookahead.undecided.contains(token))
        };
        match result {
            Ok(case) => Some(case),
            Err(Failure::Conflict([one, other], shared)) if !decision.is_ordered && !needs_guard(&shared) => {
                let enough_lookahead = self.enough_lookahead(tokens, &threads);
                self.note(Conflict {
                    decision: id,
                    branches: [one.min(other), one.max(other)],
                    shared,
                    tokens: tokens.clone(),
                    enough_lookahead,
                    lacks_level: false,
                });
                None
            }
            Err(Failure::TooMuchWork) if !decision.is_ordered => None,
            Err(_) => Some(ordered::open_case(self.network, &self.lookahead, tokens, &threads)),
        }
    }

    /// Where trials can take over, lookahead gets only a little work.
    fn separate(&mut self, tokens: &TokenSet, threads: &Threads, has_trials: bool) -> Result<Case, Failure> {
        let kept = if has_trials { self.lookahead.work_left.saturating_sub(WORK_BEFORE_TRIALS) } else { 0 };
        self.lookahead.work_left -= kept;
        let result = self.lookahead.separate(tokens.clone(), threads, self.grammar.settings.lookahead - 1);
        self.lookahead.work_left += kept;
        result
    }

    fn note_shadowed(&mut self, id: DecisionId, decision: &Decision<'_>, prediction: &Prediction) {
        let (starts, mut earlier) = (&prediction.starts, TokenSet::default());
        for branch in (0..starts.len()).filter(|&branch| decision.branches[branch].guard.is_none()) {
            if !starts[branch].is_empty() && starts[branch].is_subset(&earlier) {
                let is_rival = |&other: &usize| {
                    decision.branches[other].guard.is_none()
                        && !starts[other].intersection(&starts[branch]).is_empty()
                };
                if is_shadowed(
                    self.network,
                    self.plan,
                    id,
                    branch,
                    &(0..branch).filter(is_rival).collect_vec(),
                ) {
                    self.shadowed.push((decision.owner, decision.branches[branch].place));
                }
            }
            earlier.union_with(&starts[branch]);
        }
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
                if is_open
                    && !decision.is_greedy
                    && !decision.is_ordered
                    && decision.branches[branch].guard.is_none()
                {
                    let (branches, tokens) = ([branch, decision.branches.len() - 1], TokenSet::single(token));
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
