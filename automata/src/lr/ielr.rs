//! Splits LALR(1) states wherever merging them changes what the parser does: Denny and Malloy's IELR(1).
//!
//! Each *inadequacy*, a token for which a state has several actions, is traced backwards through the automaton, for as
//! long as the action depends on the way there. The automaton is then walked forwards with just those lookaheads, and
//! two ways into a state share it unless they lead to different actions. Unlike Pager's test, this stays right where
//! precedence settles conflicts.

use std::cell::OnceCell;
use std::collections::{HashSet, VecDeque};

use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec};
use descant_grammar::lists::CollectVec;
use descant_grammar::{TokenId, TokenSet};

use super::automaton::{self, Automaton, State, StateId};
use super::errors::TooLarge;
use super::flow::{Flow, KernelIndex, Source};
use super::items::ItemId;
use super::lookahead::Lookaheads;
use super::resolution::{Action, Choices, Resolver};
use super::table::{inadequate_tokens, reductions_on};
use crate::bnf::ProductionId;

/// What one step here costs, measured in the transitions that the limit on work counts.
const STEP_COST: usize = 8;

/// `lookaheads` are those of LALR(1). The result needs lookaheads of its own.
pub(super) fn split(
    resolver: Resolver<'_>,
    lr0: &Automaton,
    lookaheads: &Lookaheads,
) -> Result<Automaton, TooLarge> {
    let splitter = Splitter { resolver, lr0, flows: lr0.iter().map(|_| OnceCell::new()).collect() };
    let inadequacies = splitter.trace_inadequacies(lookaheads)?;
    if inadequacies.iter().all(HashSet::is_empty) {
        return Ok(lr0.clone());
    }
    Ok(splitter.assemble(&splitter.find_copies(&inadequacies)?))
}

/// A token with several actions in a later state, as an earlier one sees it: in the paper, an inadequacy annotation.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Inadequacy {
    state: StateId,
    token: TokenId,
    contributions: Vec<(ProductionId, Contribution)>,
}

impl Inadequacy {
    /// The items that restating or resolving it looks at.
    fn size(&self) -> usize {
        self.contributions
            .iter()
            .map(
                |(_, contribution)| {
                    if let Contribution::Through(items) = contribution { items.len() } else { 1 }
                },
            )
            .sum()
    }
}

/// When a reduction has the token among its lookaheads.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// If one of these items of the earlier state has.
    Through(IdSet<KernelIndex>),
}

/// Their order is arbitrary, and the result does not depend on it.
type Inadequacies = IdVec<StateId, HashSet<Inadequacy>>;

/// A state of the result: one of the copies of an LR(0) state.
struct Isocore {
    original: StateId,
    /// For each kernel item, the lookaheads that an inadequacy asks about. Empty if the original has no inadequacy.
    lookaheads: Vec<TokenSet>,
    /// On each of the original's inadequacies.
    actions: Vec<Option<Action>>,
    /// In the order of the original's. Empty until it has been visited.
    successors: Vec<StateId>,
}

struct Splitter<'a> {
    resolver: Resolver<'a>,
    lr0: &'a Automaton,
    flows: IdVec<StateId, OnceCell<Flow>>,
}

impl Splitter<'_> {
    fn source(&self, state: StateId, item: ItemId) -> &Source {
        let (rules, items) = (self.resolver.rules, &self.lr0[state]);
        self.flows[state].get_or_init(|| Flow::new(rules, items)).source(rules, items, item)
    }

    fn trace_inadequacies(&self, lookaheads: &Lookaheads) -> Result<Inadequacies, TooLarge> {
        let mut pending = Vec::new();
        for (id, state) in self.lr0.entries() {
            for token in inadequate_tokens(state, &lookaheads[id]).iter() {
                let contribution =
                    |production| self.contribution(id, token, [self.resolver.rules.last_item(production)]);
                let reductions = reductions_on(state, &lookaheads[id], token).into_iter();
                let contributions = reductions
                    .filter_map(|production| Some((production, contribution(production)?)))
                    .collect_vec();
                pending.push((id, Inadequacy { state: id, token, contributions }));
            }
        }
        let predecessors = automaton::predecessors(self.lr0);
        let mut inadequacies = Inadequacies::filled(HashSet::new(), self.lr0.len());
        let mut work = 0;
        while let Some((state, inadequacy)) = pending.pop() {
            if inadequacies[state].contains(&inadequacy) || self.is_split_stable(&inadequacy) {
                continue;
            }
            work += predecessors[state].len() * (STEP_COST + inadequacy.size())
                + inadequacy.contributions.len().pow(2);
            TooLarge::check(0, work)?;
            for &earlier in &predecessors[state] {
                pending.push((earlier, self.seen_from(earlier, state, &inadequacy)));
            }
            inadequacies[state].insert(inadequacy);
        }
        Ok(inadequacies)
    }

    /// When one of these items of `state` has `token` among its lookaheads. `None` if never.
    fn contribution(
        &self,
        state: StateId,
        token: TokenId,
        items: impl IntoIterator<Item = ItemId>,
    ) -> Option<Contribution> {
        let mut through = IdSet::default();
        for item in items {
            let source = self.source(state, item);
            if source.always.contains(token) {
                return Some(Contribution::Always);
            }
            through.union_with(&source.kernel);
        }
        (!through.is_empty()).then_some(Contribution::Through(through))
    }

    /// Restates an inadequacy of `state` for one of its predecessors.
    fn seen_from(&self, earlier: StateId, state: StateId, inadequacy: &Inadequacy) -> Inadequacy {
        let kernel = &self.lr0[state].kernel;
        let restate = |contribution: &Contribution| match contribution {
            Contribution::Always => Some(Contribution::Always),
            Contribution::Through(items) => self.contribution(
                earlier,
                inadequacy.token,
                items.iter().map(|index| kernel[index.index()].previous()),
            ),
        };
        let contributions = inadequacy
            .contributions
            .iter()
            .filter_map(|(production, contribution)| Some((*production, restate(contribution)?)));
        Inadequacy { contributions: contributions.collect_vec(), ..*inadequacy }
    }

    /// Whether the action is the same whichever of the open contributions hold.
    fn is_split_stable(&self, inadequacy: &Inadequacy) -> bool {
        let mut open = inadequacy
            .contributions
            .iter()
            .filter(|contribution| contribution.1 != Contribution::Always)
            .peekable();
        if open.peek().is_none() {
            return true;
        }
        let with_none = self.action(inadequacy, |_, _| false);
        self.action(inadequacy, |_, _| true) == with_none
            && open.all(|contribution| {
                self.action(inadequacy, |production, _| production == contribution.0) == with_none
            })
    }

    /// The action, if those of the open contributions hold that pass the test.
    fn action(
        &self,
        inadequacy: &Inadequacy,
        holds: impl Fn(ProductionId, &IdSet<KernelIndex>) -> bool,
    ) -> Option<Action> {
        let contributions =
            inadequacy.contributions.iter().filter(|(production, contribution)| match contribution {
                Contribution::Always => true,
                Contribution::Through(items) => holds(*production, items),
            });
        let state = &self.lr0[inadequacy.state];
        let choices = Choices::new(
            state,
            inadequacy.token,
            contributions.map(|contribution| contribution.0).collect_vec(),
        );
        self.resolver.narrow(state, inadequacy.token, choices).action()
    }

    fn find_copies(&self, inadequacies: &Inadequacies) -> Result<IdVec<StateId, Isocore>, TooLarge> {
        let masks: IdVec<StateId, _> =
            self.lr0.entries().map(|(id, state)| asked_about(state, &inadequacies[id])).collect();
        let mut walk = Walk {
            copies: IdVec::default(),
            copies_of: IdVec::filled(Vec::new(), self.lr0.len()),
            pending: VecDeque::new(),
            is_pending: IdSet::default(),
        };
        for start in self.lr0.ids().take(self.resolver.rules.goals.len()) {
            walk.enter(self.copy(start, vec![TokenSet::default(); masks[start].len()], inadequacies), None);
        }
        let mut work = 0;
        while let Some(id) = walk.pending.pop_front() {
            walk.is_pending.remove(id);
            let before = std::mem::take(&mut walk.copies[id].successors);
            let mut successors = Vec::new();
            for (index, target) in self.lr0[walk.copies[id].original].successors().enumerate() {
                if let ([], &[only]) = (masks[target].as_slice(), walk.copies_of[target].as_slice()) {
                    successors.push(only);
                    continue;
                }
                let lookaheads = self.pass_on(&walk.copies[id], target, &masks[target]);
                successors.push(
                    walk.enter(self.copy(target, lookaheads, inadequacies), before.get(index).copied()),
                );
                work += inadequacies[target].len() * walk.copies_of[target].len();
                work += inadequacies[target].iter().map(Inadequacy::size).sum::<usize>();
            }
            work += successors.len();
            walk.copies[id].successors = successors;
            TooLarge::check(walk.copies.len(), work)?;
        }
        Ok(walk.copies)
    }

    /// The lookaheads that `from` gives the kernel of its successor `target`, as far as `masks` ask for them.
    fn pass_on(&self, from: &Isocore, target: StateId, masks: &[TokenSet]) -> Vec<TokenSet> {
        let pass = |(item, mask): (&ItemId, &TokenSet)| {
            if mask.is_empty() {
                return TokenSet::default();
            }
            let source = self.source(from.original, item.previous());
            let mut tokens = source.always.clone();
            for inherited in source.kernel.iter().filter_map(|index| from.lookaheads.get(index.index())) {
                tokens.union_with(inherited);
            }
            tokens.intersection(mask)
        };
        self.lr0[target].kernel.iter().zip(masks).map(pass).collect_vec()
    }

    fn copy(&self, original: StateId, lookaheads: Vec<TokenSet>, inadequacies: &Inadequacies) -> Isocore {
        let action = |inadequacy: &Inadequacy| {
            self.action(inadequacy, |_, items| {
                items.iter().any(|index| lookaheads[index.index()].contains(inadequacy.token))
            })
        };
        let actions = inadequacies[original].iter().map(action).collect_vec();
        Isocore { original, lookaheads, actions, successors: Vec::new() }
    }

    /// Numbers the copies that are still reachable, since a transition may have moved from one copy to another.
    fn assemble(&self, copies: &IdVec<StateId, Isocore>) -> Automaton {
        let mut order = copies.ids().take(self.resolver.rules.goals.len()).collect_vec();
        let mut numbers = IdVec::<StateId, Option<StateId>>::filled(None, copies.len());
        for &start in &order {
            numbers[start] = Some(start);
        }
        let mut automaton = Automaton::default();
        while let Some(copy) = order.get(automaton.len()).map(|&id| &copies[id]) {
            let mut state = self.lr0[copy.original].clone();
            for (target, &successor) in state.successors_mut().zip(&copy.successors) {
                *target = *numbers[successor].get_or_insert_with(|| {
                    order.push(successor);
                    StateId::new(order.len() - 1)
                });
            }
            automaton.push(state);
        }
        automaton
    }
}

/// For each kernel item, the tokens that the inadequacies ask about.
fn asked_about(state: &State, inadequacies: &HashSet<Inadequacy>) -> Vec<TokenSet> {
    let mut masks = vec![TokenSet::default(); if inadequacies.is_empty() { 0 } else { state.kernel.len() }];
    for inadequacy in inadequacies {
        for (_, contribution) in &inadequacy.contributions {
            let Contribution::Through(items) = contribution else { continue };
            for index in items.iter() {
                masks[index.index()].insert(inadequacy.token);
            }
        }
    }
    masks
}

struct Walk {
    copies: IdVec<StateId, Isocore>,
    copies_of: IdVec<StateId, Vec<StateId>>,
    pending: VecDeque<StateId>,
    is_pending: IdSet<StateId>,
}

impl Walk {
    /// Merges `new` into a copy that agrees with it, `preferred` if that does, or else adds it.
    fn enter(&mut self, new: Isocore, preferred: Option<StateId>) -> StateId {
        // Where one has no action the input is wrong, and the other's reduction only finds that out later.
        let agrees = |id: &StateId| {
            let mut pairs = self.copies[*id].actions.iter().zip(&new.actions);
            pairs.all(|(old, new)| old.is_none() || new.is_none() || old == new)
        };
        let found = preferred.into_iter().chain(self.copies_of[new.original].iter().copied()).find(agrees);
        let (id, has_changed) = if let Some(id) = found {
            (id, self.copies[id].absorb(&new))
        } else {
            let original = new.original;
            let id = self.copies.push(new);
            self.copies_of[original].push(id);
            (id, true)
        };
        if has_changed && self.is_pending.insert(id) {
            self.pending.push_back(id);
        }
        id
    }
}

impl Isocore {
    /// Returns whether any lookahead was new.
    fn absorb(&mut self, other: &Self) -> bool {
        for (ours, &theirs) in self.actions.iter_mut().zip(&other.actions) {
            *ours = ours.or(theirs);
        }
        let pairs = self.lookaheads.iter_mut().zip(&other.lookaheads);
        pairs.fold(false, |has_grown, (ours, theirs)| ours.union_with(theirs) | has_grown)
    }
}
