//! Finds an input that leads to a conflict, and how each of the two actions would read it.
//!
//! The search runs backwards from an item to a goal: over the symbol before the dot, or from the start of a production
//! to an item that awaits it. A reduction is only called for if the conflict's token can follow, so the search keeps
//! track of whether it still owes that token. It is A*, and its cost is the length of the input.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use descant_grammar::TokenId;
use descant_grammar::graph::Graph;
use descant_grammar::index::{Id, IdVec};
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};

use super::automaton::{self, Automaton, StateId};
use super::items::{Augmented, ItemId};
use super::resolution::Action;
use crate::bnf::{NonterminalId, Symbol};

/// No more tokens of an example are worked out on either side of the conflict. A shortest text can be exponentially
/// long, and only its middle is shown.
const LONGEST_EXAMPLE: usize = 2000;

/// A derivation that passes through a conflict.
#[derive(Debug)]
pub(super) struct Reading {
    /// The items that are open, outermost first. Each awaits the production of the next.
    pub(super) spine: Vec<ItemId>,
    /// Which of them supplies the conflict's token after a reduction.
    pub(super) supplier: Option<usize>,
    /// The input before the conflict.
    pub(super) before: Vec<TokenId>,
    /// The input from the conflict on, with its end.
    pub(super) after: Vec<TokenId>,
    stack: Vec<StateId>,
}

impl Reading {
    pub(super) fn has_same_input(&self, other: &Self) -> bool {
        self.stack == other.stack && self.after == other.after && self.after.last() == Some(&TokenId::END)
    }
}

/// Whether one way into a conflict calls for both its actions. No method can then tell them apart by the way taken.
pub(super) fn share_stack(readings: &[Option<Reading>; 2]) -> bool {
    matches!(readings, [Some(one), Some(other)] if one.stack == other.stack)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Point {
    state: StateId,
    /// The position on the stack, if that is prescribed.
    depth: usize,
    item: ItemId,
    owes_token: bool,
}

pub(super) struct Examples<'a> {
    rules: &'a Augmented,
    automaton: &'a Automaton,
    predecessors: Graph<StateId>,
    /// The fewest tokens that lead to each state.
    distances: IdVec<StateId, u64>,
    work_left: usize,
}

impl<'a> Examples<'a> {
    pub(super) fn new(rules: &'a Augmented, automaton: &'a Automaton) -> Self {
        let mut distances = IdVec::filled(u64::MAX, automaton.len());
        let mut pending: BinaryHeap<_> =
            automaton.ids().take(rules.goals.len()).map(|id| Reverse((0, id))).collect();
        (*distances)[..rules.goals.len()].fill(0);
        while let Some(Reverse((distance, id))) = pending.pop() {
            let state = &automaton[id];
            let shifts =
                state.shifts.iter().filter(|shift| shift.1 != StateId::ACCEPT).map(|shift| (1, shift.1));
            let gotos =
                state.gotos.iter().map(|goto| (length(rules, &[Symbol::Nonterminal(goto.0)]), goto.1));
            for (step, target) in shifts.chain(gotos) {
                if distance + step < distances[target] {
                    distances[target] = distance + step;
                    pending.push(Reverse((distance + step, target)));
                }
            }
        }
        let predecessors = automaton::predecessors(automaton);
        Self { rules, automaton, predecessors, distances, work_left: limits::LR_EXAMPLE_WORK }
    }

    /// A reading for each of two actions, with the same start if there is one. The first action is a reduction.
    pub(super) fn readings(
        &mut self,
        state: StateId,
        token: TokenId,
        actions: [Action; 2],
    ) -> [Option<Reading>; 2] {
        let openings = Openings::new(self.rules, token);
        let mut find = |action, like: Option<&Reading>| {
            self.search(state, action, &openings, like.map(|like| &*like.stack))
        };
        let first = find(actions[0], None);
        let second = first.as_ref().and_then(|first| find(actions[1], Some(first)));
        if second.is_some() {
            return [first, second];
        }
        let second = find(actions[1], None);
        [second.as_ref().and_then(|second| find(actions[0], Some(second))).or(first), second]
    }

    fn search(
        &mut self,
        state: StateId,
        action: Action,
        openings: &Openings<'_>,
        stack: Option<&[StateId]>,
    ) -> Option<Reading> {
        let rules = self.rules;
        let mut frontier = Frontier::default();
        let point = |item, owes_token| Point {
            state,
            depth: stack.map_or(0, |stack| stack.len() - 1),
            item,
            owes_token,
        };
        if let Action::Reduce(production) = action {
            frontier.add(point(rules.last_item(production), true), 0, 0, None);
        } else {
            let shifts = |item: &ItemId| rules.items[*item].next == Some(Symbol::Token(openings.token));
            for item in self.automaton[state].items(rules).filter(shifts) {
                frontier.add(point(item, false), length(rules, rules.rest(item)), 0, None);
            }
        }
        while let Some(index) = frontier.next() {
            let Visit { point, cost, .. } = frontier.visits[index];
            if rules.is_goal(rules.items[point.item].production) && rules.items[point.item].dot == 0 {
                return Some(self.reading(&frontier.visits, index, openings));
            }
            let steps = self.steps_back(point, openings, stack);
            descant_grammar::interrupt::checkpoint();
            self.work_left = self.work_left.checked_sub(1 + steps.len())?;
            for (earlier, step) in steps {
                frontier.add(earlier, cost + step, self.distances[earlier.state], Some(index));
            }
        }
        None
    }

    /// The points that lead to `point`, each with the tokens that it adds to the input.
    fn steps_back(
        &self,
        point: Point,
        openings: &Openings<'_>,
        stack: Option<&[StateId]>,
    ) -> Vec<(Point, u64)> {
        let rules = self.rules;
        if rules.items[point.item].dot > 0 {
            let (item, depth) = (point.item.previous(), point.depth.saturating_sub(1));
            let states = stack.map_or(&*self.predecessors[point.state], |stack| &stack[depth..=depth]);
            let cost = length(rules, &rules.rest(item)[..1]);
            return states.iter().map(|&state| (Point { state, depth, item, ..point }, cost)).collect_vec();
        }
        let head = Symbol::Nonterminal(rules.production_of(point.item).head);
        let mut steps = Vec::new();
        for &past in &self.automaton[self.automaton[point.state].target(head)].kernel {
            let (item, rest) = (past.previous(), rules.rest(past));
            let cost = if point.owes_token {
                openings.best(past).map(|best| best.0)
            } else {
                Some(length(rules, rest))
            };
            steps.push_all(cost.map(|cost| (Point { item, owes_token: false, ..point }, cost)));
            if point.owes_token && rules.sets.are_nullable(rest) {
                steps.push((Point { item, ..point }, 0));
            }
        }
        steps
    }

    /// Follows the visits from the goal to the conflict.
    fn reading(&self, visits: &[Visit], goal: usize, openings: &Openings<'_>) -> Reading {
        let rules = self.rules;
        let points = std::iter::successors(Some(goal), |&index| visits[index].later)
            .map(|index| visits[index].point)
            .collect_vec();
        let (mut spine, mut supplier, mut stack) = (Vec::new(), None, vec![points[0].state]);
        let (mut passed, mut rests) = (Vec::new(), Vec::new());
        for (index, point) in points.iter().enumerate() {
            match points.get(index + 1) {
                Some(next) if rules.items[next.item].dot > 0 => {
                    passed.extend(rules.items[point.item].next);
                    stack.push(next.state);
                    continue;
                }
                Some(next) if next.owes_token && !point.owes_token => {
                    supplier = Some(spine.len());
                    rests.push(openings.expand(point.item.advanced()));
                }
                Some(_) => rests.push(rules.rest(point.item.advanced()).to_vec()),
                None => rests.push(rules.rest(point.item).to_vec()),
            }
            spine.push(point.item);
        }
        rests.reverse();
        let tokens = |symbols: &[Symbol]| {
            rules.sets.shortest_yield(&rules.bnf, symbols).take(LONGEST_EXAMPLE).collect_vec()
        };
        Reading { spine, supplier, before: tokens(&passed), after: tokens(&rests.concat()), stack }
    }
}

fn length(rules: &Augmented, symbols: &[Symbol]) -> u64 {
    rules.sets.shortest_length(symbols).unwrap_or(u32::MAX).into()
}

#[derive(Clone, Copy)]
struct Visit {
    point: Point,
    cost: u64,
    /// The visit that is one step nearer to the conflict.
    later: Option<usize>,
}

#[derive(Default)]
struct Frontier {
    visits: Vec<Visit>,
    /// By the least total cost, then by the least still to come.
    queue: BinaryHeap<Reverse<(u64, u64, usize)>>,
    settled: HashSet<Point>,
}

impl Frontier {
    fn add(&mut self, point: Point, cost: u64, still_to_come: u64, later: Option<usize>) {
        self.queue.push(Reverse((cost + still_to_come, still_to_come, self.visits.len())));
        self.visits.push(Visit { point, cost, later });
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let Reverse((_, _, index)) = self.queue.pop()?;
            if self.settled.insert(self.visits[index].point) {
                return Some(index);
            }
        }
    }
}

/// The shortest ways for each nonterminal to start with one token.
struct Openings<'a> {
    rules: &'a Augmented,
    token: TokenId,
    /// The length, and the item whose next symbol supplies the token.
    by_nonterminal: IdVec<NonterminalId, Option<(u64, ItemId)>>,
}

impl<'a> Openings<'a> {
    fn new(rules: &'a Augmented, token: TokenId) -> Self {
        let count = rules.bnf.nonterminals.len();
        let mut users = IdVec::<NonterminalId, Vec<ItemId>>::filled(Vec::new(), count);
        let mut pending = BinaryHeap::new();
        for &production in rules.bnf.nonterminals.iter().flat_map(|nonterminal| &nonterminal.productions) {
            for (item, symbol) in starts(rules, rules.first_item(production)) {
                match symbol {
                    Symbol::Nonterminal(inner) => users[inner].push(item),
                    Symbol::Token(first) if first == token => {
                        pending.push(Reverse((length(rules, rules.rest(item)), item)));
                    }
                    Symbol::Token(_) => {}
                }
            }
        }
        let mut by_nonterminal = IdVec::filled(None, count);
        while let Some(Reverse((tokens, item))) = pending.pop() {
            let head = rules.production_of(item).head;
            if by_nonterminal[head].is_none() {
                by_nonterminal[head] = Some((tokens, item));
                let longer =
                    |&user: &ItemId| Reverse((tokens + length(rules, rules.rest(user.advanced())), user));
                pending.extend(users[head].iter().map(longer));
            }
        }
        Self { rules, token, by_nonterminal }
    }

    /// The same for the rest of an item.
    fn best(&self, from: ItemId) -> Option<(u64, ItemId)> {
        let candidates = starts(self.rules, from).filter_map(|(item, symbol)| {
            let own = match symbol {
                Symbol::Token(first) => (first == self.token).then_some(1)?,
                Symbol::Nonterminal(inner) => self.by_nonterminal[inner]?.0,
            };
            Some((own + length(self.rules, self.rules.rest(item.advanced())), item))
        });
        candidates.min()
    }

    /// The rest of an item, expanded until the token comes first.
    fn expand(&self, from: ItemId) -> Vec<Symbol> {
        let inner = |item: &ItemId| Some(self.by_nonterminal[self.rules.awaited(*item)?]?.1);
        let items = std::iter::successors(self.best(from).map(|best| best.1), inner).collect_vec();
        let rests = items.iter().rev().flat_map(|item| self.rules.rest(item.advanced()));
        std::iter::once(Symbol::Token(self.token)).chain(rests.copied()).collect_vec()
    }
}

/// The items from `from` on whose next symbol can match the first token, with that symbol.
fn starts(rules: &Augmented, from: ItemId) -> impl Iterator<Item = (ItemId, Symbol)> + '_ {
    (from.index()..).map(ItemId::new).zip(rules.sets.starts_of(rules.rest(from)).iter().copied())
}
