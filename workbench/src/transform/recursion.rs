//! Removes left recursion by Paull's algorithm, applied to each group of rules that start with one another.

use std::collections::HashMap;

use descant_automata::bnf::{NonterminalId, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph;

use super::rules::{Body, Rules};
use crate::derived::{self, Shape};

impl Rules {
    pub(super) fn remove_left_recursion(&mut self) -> Result<(), Diagnostic> {
        self.remove_useless();
        if self.hides_left_recursion() {
            self.remove_empty(Shape::Whole);
            self.merge_cycles();
        }
        let (bnf, sets) = self.to_bnf_with_sets();
        for mut group in derived::left_recursive(&bnf, &sets) {
            group.sort_unstable();
            let ranks: HashMap<NonterminalId, usize> = group.iter().copied().zip(0..).collect();
            let rank = |body: &Body| ranks.get(&body.first()?.nonterminal()?).copied();
            for (own, &id) in group.iter().enumerate() {
                while let Some(least) =
                    self.list[id].bodies.iter().filter_map(rank).min().filter(|&least| least < own)
                {
                    self.budget.spend(self.list[id].bodies.iter().map(Vec::len).sum())?;
                    self.substitute(id, |body| rank(body) == Some(least))?;
                }
                self.remove_direct_recursion(id);
            }
        }
        self.remove_useless();
        Ok(())
    }

    /// Whether a rule derives itself, or starts with itself after nullable symbols. The algorithm allows neither.
    fn hides_left_recursion(&self) -> bool {
        let (bnf, sets) = self.to_bnf_with_sets();
        let groups = derived::left_recursive(&bnf, &sets);
        let group_of: HashMap<NonterminalId, usize> = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.iter().map(move |&id| (id, index)))
            .collect();
        let mut recursive =
            bnf.productions.iter().filter(|production| group_of.contains_key(&production.head));
        !derived::cyclic(&bnf, &sets).is_empty()
            || recursive.any(|production| {
                let mut later = sets
                    .starts_of(&production.symbols)
                    .iter()
                    .skip(1)
                    .filter_map(|symbol| symbol.nonterminal());
                later.any(|id| group_of.get(&id) == group_of.get(&production.head))
            })
    }

    /// `a = a x | y` becomes `a = y a_tail; a_tail = x a_tail | ()`.
    fn remove_direct_recursion(&mut self, id: NonterminalId) {
        let (mut rounds, mut seeds): (Vec<Body>, Vec<Body>) =
            self.take(id).into_iter().partition(|body| body.first() == Some(&Symbol::Nonterminal(id)));
        if !rounds.is_empty() {
            let tail = self.add(id, "tail", Vec::new());
            for round in &mut rounds {
                round.remove(0);
            }
            rounds.iter_mut().chain(&mut seeds).for_each(|body| body.push(Symbol::Nonterminal(tail)));
            rounds.push(Vec::new());
            self.set(tail, rounds);
        }
        self.set(id, seeds);
    }

    /// Makes each alternative start with a token, in rules that have no left recursion and nothing nullable.
    pub(super) fn start_with_tokens(&mut self) -> Result<(), Diagnostic> {
        for id in graph::components(&self.to_bnf().left_corners()).concat() {
            self.substitute(id, |_| true)?;
        }
        self.remove_useless();
        Ok(())
    }
}
