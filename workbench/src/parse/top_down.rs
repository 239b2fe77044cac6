//! The automaton that expands the nonterminal on top of its stack, and consumes a token there.
//!
//! A stack is dropped if its shortest yield is longer than the rest of the input. That ends left recursion,
//! unless it passes nullable symbols; the caller removes those first.

use std::collections::HashMap;

use descant_automata::bnf::{Bnf, BnfSets, Symbol};
use descant_grammar::TokenId;

use super::backtrack::{Attempt, Automaton, Configuration, Stack, Stacks};
use super::trace::Side;
use crate::derived::must_go_on;

pub(super) struct TopDown<'a> {
    bnf: &'a Bnf,
    sets: BnfSets,
    input: &'a [TokenId],
    /// For each kind, how many tokens come up to its last one.
    extents: HashMap<TokenId, usize>,
}

impl<'a> TopDown<'a> {
    pub(super) fn new(bnf: &'a Bnf, input: &'a [TokenId]) -> Self {
        Self { bnf, sets: BnfSets::new(bnf), input, extents: input.iter().copied().zip(1..).collect() }
    }

    fn length(&self, symbols: &[Symbol]) -> u32 {
        self.sets.shortest_length(symbols).unwrap_or(u32::MAX)
    }
}

impl Automaton for TopDown<'_> {
    const TOP: Side = Side::Left;
    const VERBS: [&'static str; 2] = ["expand", "consume"];

    fn first(&self, stacks: &mut Stacks) -> Stack {
        let start = Symbol::Nonterminal(self.bnf.starts[0]);
        Some(stacks.push(None, start, self.length(&[start])))
    }

    fn accepts(&self, _: &Stacks, configuration: Configuration) -> bool {
        configuration == Configuration { stack: None, position: self.input.len() }
    }

    fn attempt(
        &mut self,
        stacks: &mut Stacks,
        Configuration { stack, position }: Configuration,
        index: usize,
    ) -> Attempt {
        let Some(cell) = stacks.cell(stack) else { return Attempt::Exhausted };
        let next = self.input.get(position).copied().unwrap_or(TokenId::END);
        let nonterminal = match cell.top {
            Symbol::Token(token) if index == 0 && token == next => {
                return Attempt::Made(None, Configuration { stack: cell.below, position: position + 1 });
            }
            Symbol::Token(_) => return Attempt::Exhausted,
            Symbol::Nonterminal(nonterminal) => nonterminal,
        };
        let Some(&id) = self.bnf.nonterminals[nonterminal].productions.get(index) else {
            return Attempt::Exhausted;
        };
        let production = &self.bnf.productions[id];
        let is_to_come = |token: TokenId| self.extents.get(&token).is_some_and(|&extent| extent > position);
        if self.length(&production.symbols).saturating_add(stacks.weight(cell.below)) as usize
            > self.input.len() - position
            || !production.symbols.iter().filter_map(|symbol| symbol.token()).all(is_to_come)
            || must_go_on(production, 0, next)
        {
            return Attempt::Barred;
        }
        let push = |below, &symbol: &Symbol| Some(stacks.push(below, symbol, self.length(&[symbol])));
        Attempt::Made(
            Some(id),
            Configuration { stack: production.symbols.iter().rev().fold(cell.below, push), position },
        )
    }
}
