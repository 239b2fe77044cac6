//! The plain parse table: an automaton with one action for each state and token, and the conflicts behind them.

use std::collections::HashMap;

use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{ElementKind, Grammar, TokenId, TokenSet};

use super::automaton::{Automaton, State, StateId};
use super::lookahead::Lookaheads;
use super::resolution::{Action, Choices, Resolver};
use crate::bnf::ProductionId;

#[derive(Debug)]
pub(super) struct Table {
    pub(super) automaton: Automaton,
    pub(super) rows: IdVec<StateId, Row>,
    /// The states that the parser can still get to, now that conflict resolution has removed some shifts.
    pub(super) live: IdSet<StateId>,
    /// Those of the live states.
    pub(super) conflicts: Vec<Conflict>,
}

/// What one state does with each token. No token is in two of these.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) shifted: TokenSet,
    /// For each of the state's reductions.
    pub(super) reduced: Vec<TokenSet>,
    /// Errors by `nonassoc`, which no default reduction may cover.
    pub(super) forbidden: TokenSet,
}

/// A token for which more than one action is left.
#[derive(Debug)]
pub(super) struct Conflict {
    pub(super) state: StateId,
    pub(super) token: TokenId,
    pub(super) choices: Choices,
    /// Whether another token of a `#[one_token]` rule has the same conflict, and is counted for both.
    is_repeat: bool,
}

/// Conflicts, counted as bison does: a token is one shift/reduce conflict at most, and one reduce/reduce conflict
/// for each reduction after the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub(super) fn add(&mut self, choices: &Choices) {
        self.shift_reduce += usize::from(choices.can_shift && !choices.reductions.is_empty());
        self.reduce_reduce += choices.reductions.len().saturating_sub(1);
    }
}

/// The position of the `#[one_token]` rule that names a token.
fn twins(grammar: &Grammar) -> HashMap<TokenId, usize> {
    let mut twins = HashMap::new();
    for (position, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| rule.is_one_token) {
        for element in rule.elements() {
            if let ElementKind::Token { id, .. } = element.kind {
                twins.insert(id, position);
            }
        }
    }
    twins
}

impl Table {
    pub(super) fn new(resolver: Resolver<'_>, automaton: Automaton, lookaheads: &Lookaheads) -> Self {
        let (mut rows, mut conflicts) = (IdVec::default(), Vec::new());
        let twins = twins(resolver.grammar);
        for (id, state) in automaton.entries() {
            let mut seen = Vec::new();
            let mut row = Row {
                shifted: state.shiftable.clone(),
                reduced: lookaheads[id].clone(),
                forbidden: TokenSet::default(),
            };
            for token in inadequate_tokens(state, &lookaheads[id]).iter() {
                let choices = Choices::new(state, token, reductions_on(state, &lookaheads[id], token));
                let choices = resolver.narrow(state, token, choices);
                row.settle(state, token, choices.action());
                if choices.is_conflict() {
                    let shared = twins.get(&token).map(|&rule| (rule, choices.clone()));
                    let is_repeat = shared.as_ref().is_some_and(|shared| seen.contains(shared));
                    seen.extend(shared);
                    conflicts.push(Conflict { state: id, token, choices, is_repeat });
                }
            }
            rows.push(row);
        }
        let mut table = Self { automaton, rows, live: IdSet::default(), conflicts };
        let live = table.find_live(resolver.rules.goals.len());
        table.conflicts.retain(|conflict| live.contains(conflict.state));
        Self { live, ..table }
    }

    pub(super) fn conflict_counts(&self) -> ConflictCounts {
        let mut counts = ConflictCounts::default();
        for conflict in self.conflicts.iter().filter(|conflict| !conflict.is_repeat) {
            counts.add(&conflict.choices);
        }
        counts
    }

    /// `None` is an ordinary error.
    pub(super) fn action(&self, state: StateId, token: TokenId) -> Option<Action> {
        let row = &self.rows[state];
        let reductions = reductions_on(&self.automaton[state], &row.reduced, token);
        let (can_shift, is_forbidden) = (row.shifted.contains(token), row.forbidden.contains(token));
        Choices { can_shift, reductions, is_forbidden }.action()
    }

    /// The shifts that conflict resolution has left.
    pub(super) fn shifts(&self, state: StateId) -> std::borrow::Cow<'_, [(TokenId, StateId)]> {
        let (all, shifted) = (&self.automaton[state], &self.rows[state].shifted);
        if *shifted == all.shiftable {
            return all.shifts.as_slice().into();
        }
        all.shifts.iter().copied().filter(|shift| shifted.contains(shift.0)).collect()
    }

    fn find_live(&self, entries: usize) -> IdSet<StateId> {
        let mut is_live = IdVec::<StateId, bool>::filled(false, self.automaton.len());
        (*is_live)[..entries].fill(true);
        let mut pending = self.automaton.ids().take(entries).collect_vec();
        while let Some(state) = pending.pop() {
            let mut reach = |target: StateId| {
                if target.0 != StateId::ACCEPT.0 && !is_live[target] {
                    is_live[target] = true;
                    pending.push(target);
                }
            };
            for shift in self.shifts(state).iter() {
                reach(shift.1);
            }
            for goto in &self.automaton[state].gotos {
                reach(goto.1);
            }
        }
        is_live.ids().filter(|&state| is_live[state]).collect()
    }
}

impl Row {
    /// Removes all other actions for `token`.
    fn settle(&mut self, state: &State, token: TokenId, action: Option<Action>) {
        if action != Some(Action::Shift) {
            self.shifted.remove(token);
        }
        for (&production, tokens) in state.reductions.iter().zip(&mut self.reduced) {
            if action != Some(Action::Reduce(production)) {
                tokens.remove(token);
            }
        }
        if action == Some(Action::Forbidden) {
            self.forbidden.insert(token);
        }
    }
}

/// The tokens on which a state has more than one action.
pub(super) fn inadequate_tokens(state: &State, lookaheads: &[TokenSet]) -> TokenSet {
    TokenSet::overlap(lookaheads.iter().chain([&state.shiftable]))
}

pub(super) fn reductions_on(state: &State, lookaheads: &[TokenSet], token: TokenId) -> Vec<ProductionId> {
    let reductions = state.reductions.iter().zip(lookaheads);
    reductions.filter(|(_, tokens)| tokens.contains(token)).map(|(&production, _)| production).collect_vec()
}
