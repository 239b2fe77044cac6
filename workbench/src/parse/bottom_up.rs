//! The automaton that reduces where it can, and shifts otherwise, for a grammar without empty productions.
//!
//! It puts a symbol only where one derivation or another has it next to its neighbours. Without that, even
//! a dozen tokens of JSON would have millions of configurations.

use std::collections::HashMap;

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, ProductionId, Symbol};
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::{TokenId, TokenSet};

use super::backtrack::{Attempt, Automaton, Configuration, Stack, Stacks};
use super::trace::Side;
use crate::derived::must_go_on;

pub(super) struct BottomUp<'a> {
    bnf: &'a Bnf,
    input: &'a [TokenId],
    sets: BnfSets,
    follow: IdVec<NonterminalId, TokenSet>,
    left_corners: Graph<NonterminalId>,
    by_last_symbol: HashMap<Symbol, Vec<ProductionId>>,
    /// What comes right after each symbol in a production, and after `None` the start symbol.
    successors: HashMap<Option<Symbol>, Vec<Symbol>>,
    /// All that those can start with, once it has been needed.
    may_lie_on: HashMap<Option<Symbol>, (IdSet<NonterminalId>, TokenSet)>,
}

impl<'a> BottomUp<'a> {
    pub(super) fn new(bnf: &'a Bnf, input: &'a [TokenId]) -> Self {
        let mut by_last_symbol: HashMap<Symbol, Vec<ProductionId>> = HashMap::new();
        let mut successors = HashMap::from([(None, vec![Symbol::Nonterminal(bnf.starts[0])])]);
        for (id, production) in bnf.productions.entries() {
            by_last_symbol.entry(production.symbols[production.symbols.len() - 1]).or_default().push(id);
            for pair in production.symbols.windows(2) {
                successors.entry(Some(pair[0])).or_default().push(pair[1]);
            }
        }
        let (sets, left_corners) = (BnfSets::new(bnf), bnf.left_corners());
        Self {
            bnf,
            input,
            follow: sets.follow(bnf),
            sets,
            left_corners,
            by_last_symbol,
            successors,
            may_lie_on: HashMap::new(),
        }
    }

    /// The stack with `symbol` on top, if it may lie there.
    fn pushed(&mut self, stacks: &mut Stacks, below: Stack, symbol: Symbol) -> Stack {
        let neighbour = stacks.cell(below).map(|cell| cell.top);
        let (nonterminals, tokens) = self.may_lie_on.entry(neighbour).or_insert_with(|| {
            let (successors, mut tokens) =
                (self.successors.get(&neighbour).into_iter().flatten(), TokenSet::default());
            successors.clone().for_each(|&successor| self.sets.add_first(&[successor], &mut tokens));
            (
                graph::reachable(
                    &self.left_corners,
                    successors.filter_map(|successor| successor.nonterminal()),
                ),
                tokens,
            )
        });
        let fits = match symbol {
            Symbol::Token(token) => tokens.contains(token),
            Symbol::Nonterminal(nonterminal) => nonterminals.contains(nonterminal),
        };
        fits.then(|| stacks.push(below, symbol, 0))
    }

    fn reduced(&mut self, stacks: &mut Stacks, stack: Stack, id: ProductionId, next: TokenId) -> Stack {
        let production = &self.bnf.productions[id];
        if !self.follow[production.head].contains(next)
            || must_go_on(production, production.symbols.len(), next)
        {
            return None;
        }
        let pop = |stack, &symbol: &Symbol| {
            stacks.cell(stack).filter(|cell| cell.top == symbol).map(|cell| cell.below)
        };
        let below = production.symbols.iter().rev().try_fold(stack, pop)?;
        self.pushed(stacks, below, Symbol::Nonterminal(production.head))
    }
}

impl Automaton for BottomUp<'_> {
    const TOP: Side = Side::Right;
    const VERBS: [&'static str; 2] = ["reduce", "shift"];

    fn first(&self, _: &mut Stacks) -> Stack {
        None
    }

    fn accepts(&self, stacks: &Stacks, Configuration { stack, position }: Configuration) -> bool {
        let start = Symbol::Nonterminal(self.bnf.starts[0]);
        position == self.input.len()
            && stacks.cell(stack).is_some_and(|cell| cell.top == start && cell.below.is_none())
    }

    fn attempt(
        &mut self,
        stacks: &mut Stacks,
        Configuration { stack, position }: Configuration,
        index: usize,
    ) -> Attempt {
        let next = self.input.get(position).copied().unwrap_or(TokenId::END);
        let reductions = stacks
            .cell(stack)
            .and_then(|cell| self.by_last_symbol.get(&cell.top))
            .map_or(&[][..], Vec::as_slice);
        let (production, stack, position) = match reductions.get(index) {
            Some(&id) => (Some(id), self.reduced(stacks, stack, id, next), position),
            None if index == reductions.len() => {
                (None, self.pushed(stacks, stack, Symbol::Token(next)), position + 1)
            }
            None => return Attempt::Exhausted,
        };
        if stack.is_some() {
            Attempt::Made(production, Configuration { stack, position })
        } else {
            Attempt::Barred
        }
    }
}
