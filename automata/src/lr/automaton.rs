//! The LR(0) automaton.
//!
//! In a large grammar most of a state is its closure, and many states have the same one. Its transitions are worked
//! out once, and a state only redoes those in which its kernel takes part.

use std::collections::HashMap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::{TokenId, TokenSet};
use descant_runtime::__internal::sort;

use super::errors::TooLarge;
use super::items::{Augmented, ItemId};
use crate::bnf::{NonterminalId, ProductionId, Symbol};

define_id! {
    /// A state. The first ones are where the entry points start, in order.
    StateId
}

impl StateId {
    /// Where the end of input leads if only a goal has it. It is no state of the automaton.
    pub(super) const ACCEPT: Self = Self(u32::MAX);
}

/// Each list is in ascending order.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// The items that its closure starts from.
    pub(super) kernel: Vec<ItemId>,
    pub(super) shifts: Vec<(TokenId, StateId)>,
    /// The tokens of `shifts`.
    pub(super) shiftable: TokenSet,
    /// Whether an entry point is complete, so that to shift the end of input is to accept. A rule that could also go
    /// on with `EndOfInput` here would need a token after it, or never stop.
    pub(super) accepts: bool,
    /// One for each nonterminal of the closure.
    pub(super) gotos: Vec<(NonterminalId, StateId)>,
    pub(super) reductions: Vec<ProductionId>,
}

impl State {
    pub(super) fn goto_index(&self, nonterminal: NonterminalId) -> usize {
        position(&self.gotos, |id| id.0, nonterminal.0)
    }

    /// Where a symbol leads that is known to lead somewhere.
    pub(super) fn target(&self, symbol: Symbol) -> StateId {
        match symbol {
            Symbol::Token(token) => self.shifts[position(&self.shifts, |id| id.0, token.0)].1,
            Symbol::Nonterminal(nonterminal) => self.gotos[self.goto_index(nonterminal)].1,
        }
    }

    /// Where one of its items finds its lookaheads: there is a slot for each kernel item, then one for each goto.
    pub(super) fn slot(&self, rules: &Augmented, item: ItemId) -> usize {
        let at = rules.items[item];
        if at.dot > 0 || rules.is_goal(at.production) {
            self.kernel.partition_point(|&other| other < item)
        } else {
            self.kernel.len() + self.goto_index(rules.production_of(item).head)
        }
    }

    /// The states that it leads to.
    pub(super) fn successors(&self) -> impl Iterator<Item = StateId> + '_ {
        let shifted = self.shifts.iter().map(|shift| shift.1).filter(|&target| target != StateId::ACCEPT);
        shifted.chain(self.gotos.iter().map(|goto| goto.1))
    }

    /// The same, to be changed.
    pub(super) fn successors_mut(&mut self) -> impl Iterator<Item = &mut StateId> {
        let shifted = self.shifts.iter_mut().map(|shift| &mut shift.1);
        shifted
            .filter(|target| **target != StateId::ACCEPT)
            .chain(self.gotos.iter_mut().map(|goto| &mut goto.1))
    }

    /// The kernel, then the items that the closure adds.
    pub(super) fn items<'a>(&'a self, rules: &'a Augmented) -> impl Iterator<Item = ItemId> + 'a {
        let added = self.gotos.iter().flat_map(|goto| rules.productions_of(goto.0));
        self.kernel.iter().copied().chain(added.map(|&production| rules.first_item(production)))
    }
}

/// A binary search that is quick without optimisation too, as that of the standard library is not.
fn position<K: Copy>(transitions: &[(K, StateId)], number: impl Fn(K) -> u32, wanted: u32) -> usize {
    let (mut low, mut high) = (0, transitions.len());
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if number(transitions[middle].0) <= wanted { low = middle } else { high = middle }
    }
    low
}

pub(super) type Automaton = IdVec<StateId, State>;

/// The states that lead to each state.
pub(super) fn predecessors(automaton: &Automaton) -> Graph<StateId> {
    graph::reversed(&automaton.iter().map(|state| state.successors().collect_vec()).collect())
}

pub(super) fn build(rules: &Augmented) -> Result<Automaton, TooLarge> {
    let mut builder = Builder {
        rules,
        left_corners: rules.bnf.left_corners(),
        states: Automaton::default(),
        by_item: IdVec::filled(None, rules.items.len()),
        by_kernel: HashMap::new(),
        buckets: IdVec::filled(Vec::new(), rules.token_count + rules.bnf.nonterminals.len()),
        work: 0,
    };
    for &goal in &rules.goals {
        builder.state_of(&[rules.first_item(goal)]);
    }
    let mut closures: HashMap<Vec<NonterminalId>, Closure> = HashMap::new();
    let mut state = StateId(0);
    while (state.0 as usize) < builder.states.len() {
        let mut awaited =
            builder.states[state].kernel.iter().filter_map(|&item| rules.awaited(item)).collect_vec();
        sort::ascending(&mut awaited);
        awaited.dedup();
        let closure = closures.entry(awaited).or_insert_with_key(|awaited| builder.closure(awaited));
        builder.expand(state, closure);
        TooLarge::check(builder.states.len(), builder.work)?;
        state.0 += 1;
    }
    Ok(builder.states)
}

define_id! {
    /// Tokens, then nonterminals.
    SymbolId
}

/// What the items that a closure adds can do.
struct Closure {
    /// By symbol.
    moves: Vec<Move>,
    /// The items after all moves.
    items: Vec<ItemId>,
    empty_productions: Vec<ProductionId>,
}

struct Move {
    symbol: SymbolId,
    items: std::ops::Range<usize>,
    /// The state whose kernel is just these items, once it has been needed.
    target: Option<StateId>,
}

struct Builder<'a> {
    rules: &'a Augmented,
    left_corners: Graph<NonterminalId>,
    states: Automaton,
    /// Kernels of one item, which most are.
    by_item: IdVec<ItemId, Option<StateId>>,
    by_kernel: HashMap<Vec<ItemId>, StateId>,
    /// Empty between uses.
    buckets: IdVec<SymbolId, Vec<ItemId>>,
    work: usize,
}

impl Builder<'_> {
    fn symbol_id(&self, symbol: Symbol) -> SymbolId {
        match symbol {
            Symbol::Token(token) => SymbolId(token.0),
            Symbol::Nonterminal(nonterminal) => SymbolId(self.rules.token_count as u32 + nonterminal.0),
        }
    }

    fn closure(&mut self, awaited: &[NonterminalId]) -> Closure {
        let mut closure = Closure { moves: Vec::new(), items: Vec::new(), empty_productions: Vec::new() };
        let mut symbols = IdSet::default();
        for nonterminal in graph::reachable(&self.left_corners, awaited.iter().copied()).iter() {
            for &production in self.rules.productions_of(nonterminal) {
                let item = self.rules.first_item(production);
                match self.rules.items[item].next {
                    Some(symbol) => {
                        let symbol = self.symbol_id(symbol);
                        symbols.insert(symbol);
                        self.buckets[symbol].push(item.advanced());
                    }
                    None => closure.empty_productions.push(production),
                }
            }
        }
        for symbol in symbols.iter() {
            let (start, bucket) = (closure.items.len(), &mut self.buckets[symbol]);
            sort::ascending(bucket);
            closure.items.append(bucket);
            closure.moves.push(Move { symbol, items: start..closure.items.len(), target: None });
        }
        self.work += closure.items.len();
        closure
    }

    fn expand(&mut self, id: StateId, closure: &mut Closure) {
        let mut state = State { reductions: closure.empty_productions.clone(), ..State::default() };
        let mut own_moves = Vec::new();
        for &item in &self.states[id].kernel {
            match self.rules.items[item].next {
                Some(symbol) => own_moves.push((self.symbol_id(symbol), item.advanced())),
                None => state.reductions.push(self.rules.items[item].production),
            }
        }
        sort::ascending(&mut own_moves);
        sort::ascending(&mut state.reductions);
        let mut shared = closure.moves.as_mut_slice();
        for own in own_moves.chunk_by(|left, right| left.0 == right.0) {
            let symbol = own[0].0;
            let before;
            (before, shared) = shared.split_at_mut(shared.partition_point(|other| other.symbol < symbol));
            self.add_shared(&mut state, before, &closure.items);
            let mut kernel = own.iter().map(|own| own.1).collect_vec();
            if shared.first().is_some_and(|other| other.symbol == symbol) {
                kernel.extend(&closure.items[shared[0].items.clone()]);
                sort::ascending(&mut kernel);
                shared = &mut shared[1..];
            }
            if symbol.0 == TokenId::END.0 {
                let is_goal = |item: &mut ItemId| self.rules.is_goal(self.rules.items[*item].production);
                state.accepts = kernel.pop_if(is_goal).is_some();
            }
            let target = if kernel.is_empty() { StateId::ACCEPT } else { self.state_of(&kernel) };
            self.add_transition(&mut state, symbol, target);
            self.work += kernel.len();
        }
        self.add_shared(&mut state, shared, &closure.items);
        // Lookaheads will take a step for each item of each state.
        self.work += closure.items.len();
        state.kernel = std::mem::take(&mut self.states[id].kernel);
        self.states[id] = state;
    }

    fn add_shared(&mut self, state: &mut State, moves: &mut [Move], items: &[ItemId]) {
        for shared in moves {
            let target = match shared.target {
                Some(target) => target,
                None => *shared.target.insert(self.state_of(&items[shared.items.clone()])),
            };
            self.add_transition(state, shared.symbol, target);
        }
    }

    fn add_transition(&self, state: &mut State, symbol: SymbolId, target: StateId) {
        let tokens = self.rules.token_count as u32;
        if symbol.0 < tokens {
            state.shifts.push((TokenId(symbol.0), target));
            state.shiftable.insert(TokenId(symbol.0));
        } else {
            state.gotos.push((NonterminalId(symbol.0 - tokens), target));
        }
    }

    fn state_of(&mut self, kernel: &[ItemId]) -> StateId {
        let mut add = || self.states.push(State { kernel: kernel.to_vec(), ..State::default() });
        if let [only] = *kernel {
            return *self.by_item[only].get_or_insert_with(add);
        }
        self.by_kernel.get(kernel).copied().unwrap_or_else(|| {
            let id = add();
            self.by_kernel.insert(kernel.to_vec(), id);
            id
        })
    }
}
