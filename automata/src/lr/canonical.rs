//! Knuth's canonical LR(k) automaton: a copy of each LR(0) state for each way to give its items lookaheads.
//!
//! It shares no code with the LALR(1) and IELR(1) constructions beyond the LR(0) states, so tests judge those by it.

use std::collections::HashMap;

use descant_grammar::index::{Id, IdVec};
use descant_grammar::lists::CollectVec;

use super::automaton::{Automaton, State, StateId};
use super::errors::TooLarge;
use super::items::{Augmented, ItemId};
use super::lookahead::Lookaheads;
use super::strings::{Starts, StringSet, Strings};
use super::table::Conflict;
use crate::bnf::Symbol;

/// What looking up a successor costs, measured in the transitions that the limit on work counts.
const TRANSITION_COST: usize = 6;

pub(super) struct Canonical {
    pub(super) automaton: Automaton,
    strings: Strings,
    /// For each state, the strings on which it shifts. With one token of lookahead they are not needed.
    shifted: IdVec<StateId, StringSet>,
    /// For each state, the strings of each reduction.
    reduced: IdVec<StateId, Vec<StringSet>>,
}

/// An LR(0) state, and the lookaheads of each of its kernel items.
type Key = (StateId, Vec<StringSet>);

impl Canonical {
    /// `k` is at least 1.
    pub(super) fn new(rules: &Augmented, lr0: &Automaton, k: usize) -> Result<Self, TooLarge> {
        let mut closure = Closure {
            rules,
            strings: Strings::new(rules, k)?,
            starts: IdVec::filled(None, rules.items.len()),
        };
        let starts = lr0.ids().take(rules.goals.len());
        let mut keys = starts.map(|start| (start, vec![StringSet::default()])).collect_vec();
        let mut ids = HashMap::new();
        let (mut automaton, mut shifted, mut reduced) =
            (Automaton::default(), IdVec::default(), IdVec::default());
        while let Some((core, kernel)) =
            keys.get_mut(automaton.len()).map(|key| (key.0, std::mem::take(&mut key.1)))
        {
            let items = closure.close(&lr0[core], kernel)?;
            let mut state = lr0[core].clone();
            for target in state.successors_mut() {
                let lookaheads = lr0[*target].kernel.iter().map(|item| items.of(item.previous()).clone());
                closure.strings.work += TRANSITION_COST * lr0[*target].kernel.len();
                *target = *ids.entry((*target, lookaheads.collect_vec())).or_insert_with_key(|key: &Key| {
                    keys.push(key.clone());
                    StateId::new(keys.len() - 1)
                });
            }
            shifted.push(if k > 1 { closure.shifted(&items)? } else { StringSet::default() });
            reduced.push(
                state
                    .reductions
                    .iter()
                    .map(|&production| items.of(rules.last_item(production)).clone())
                    .collect_vec(),
            );
            automaton.push(state);
            TooLarge::check(keys.len(), closure.strings.work)?;
        }
        Ok(Self { automaton, strings: closure.strings, shifted, reduced })
    }

    /// The first tokens of the strings.
    pub(super) fn lookaheads(&self) -> Lookaheads {
        let firsts =
            |strings: &StringSet| strings.iter().map(|string| self.strings.first_token(string)).collect();
        self.reduced.iter().map(|reductions| reductions.iter().map(firsts).collect_vec()).collect()
    }

    /// Whether, with k above 1, the later tokens always tell apart the choices that the first one leaves.
    pub(super) fn settles(&self, conflict: &Conflict) -> bool {
        let mut taken = if conflict.choices.can_shift {
            self.shifted[conflict.state].clone()
        } else {
            StringSet::default()
        };
        let reductions = self.automaton[conflict.state].reductions.iter().zip(&self.reduced[conflict.state]);
        reductions.filter(|(production, _)| conflict.choices.reductions.contains(production)).all(
            |(_, strings)| {
                let mut own =
                    strings.iter().filter(|&string| self.strings.first_token(string) == conflict.token);
                own.all(|string| taken.insert(string))
            },
        )
    }
}

/// The lookaheads of all items of a state.
struct Items<'a> {
    rules: &'a Augmented,
    state: &'a State,
    /// For each kernel item, then for each nonterminal of the closure.
    lookaheads: Vec<StringSet>,
}

impl Items<'_> {
    fn of(&self, item: ItemId) -> &StringSet {
        &self.lookaheads[self.state.slot(self.rules, item)]
    }
}

struct Closure<'a> {
    rules: &'a Augmented,
    strings: Strings,
    /// Those of each item's rest, once they have been needed.
    starts: IdVec<ItemId, Option<Starts>>,
}

impl<'a> Closure<'a> {
    fn close(&mut self, state: &'a State, mut lookaheads: Vec<StringSet>) -> Result<Items<'a>, TooLarge> {
        let rules = self.rules;
        lookaheads.resize(state.kernel.len() + state.gotos.len(), StringSet::default());
        let mut items = Items { rules, state, lookaheads };
        let mut pending: std::collections::VecDeque<ItemId> = state.kernel.iter().copied().collect();
        while let Some(item) = pending.pop_front() {
            let Some(awaited) = rules.awaited(item) else { continue };
            let after = self.ahead_of(item.advanced(), items.of(item))?;
            if items.lookaheads[state.kernel.len() + state.goto_index(awaited)].union_with(&after) {
                pending.extend(
                    rules.productions_of(awaited).iter().map(|&production| rules.first_item(production)),
                );
            }
        }
        Ok(items)
    }

    fn shifted(&mut self, items: &Items<'_>) -> Result<StringSet, TooLarge> {
        let mut strings = StringSet::default();
        for item in items.state.items(self.rules) {
            if let Some(Symbol::Token(_)) = self.rules.items[item].next {
                strings.union_with(&self.ahead_of(item, items.of(item))?);
            }
        }
        Ok(strings)
    }

    /// The strings that can come after the dot of an item with these lookaheads.
    fn ahead_of(&mut self, item: ItemId, lookaheads: &StringSet) -> Result<StringSet, TooLarge> {
        let starts = match &mut self.starts[item] {
            Some(starts) => starts,
            unknown => unknown.insert(self.strings.starts(self.rules.rest(item))?),
        };
        self.strings.followed_by(starts, lookaheads)
    }
}
