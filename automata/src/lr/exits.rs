//! What error repair needs to know of an automaton: the cheapest ways out of each state.

use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, TokenId};
use descant_runtime::__internal::sort;
use descant_runtime::__internal::{Exit, Lists, RouteTables, Table as Packed};

use super::automaton::{Automaton, State, StateId};
use super::items::{Augmented, ItemId};
use crate::bnf::{Costs, NonterminalId, ProductionId, Shortest, Symbol, cheapest_rows, length_of};

/// No repair inserts more tokens than this, and a smaller number keeps the table narrow.
const DEAREST: u32 = 0xFFFF;

/// `states` are those of the runtime, in its order.
pub(super) fn routes(
    grammar: &Grammar,
    rules: &Augmented,
    automaton: &Automaton,
    states: &[StateId],
) -> RouteTables {
    let costs = grammar.insertion_costs();
    let costs = &|token| costs[token];
    let mut rows = Rows {
        rules,
        costs,
        cheapest: cheapest_rows(&rules.bnf, costs),
        starts: IdVec::filled(None, rules.bnf.productions.len()),
        unwritten: Vec::new(),
        length: 1,
    };
    let exits = lists(
        states
            .iter()
            .map(|&state| rows.exits(&automaton[state]).into_iter().flat_map(Exit::encode).collect_vec()),
    );
    RouteTables { exits, symbols: Packed::pack(&rows.write()) }
}

pub(super) fn lists(lists: impl Iterator<Item = Vec<u32>>) -> Lists {
    let (mut starts, mut items) = (vec![0], Vec::new());
    for mut list in lists {
        items.append(&mut list);
        starts.push(items.len() as u32);
    }
    Lists { starts: Packed::pack(&starts), items: Packed::pack(&items) }
}

/// The symbols of the productions that some way out needs.
struct Rows<'a> {
    rules: &'a Augmented,
    costs: Costs<'a>,
    cheapest: IdVec<NonterminalId, Option<Shortest>>,
    starts: IdVec<ProductionId, Option<u32>>,
    unwritten: Vec<ProductionId>,
    length: u32,
}

impl Rows<'_> {
    /// Of the items that lead to the same place, only the cheapest counts.
    fn exits(&mut self, state: &State) -> Vec<Exit> {
        let rules = self.rules;
        let mut candidates = Vec::new();
        for &item in &state.kernel {
            let (at, production) = (rules.items[item], rules.production_of(item));
            let is_goal = rules.is_goal(at.production);
            let is_circle = at.dot == 1 && production.symbols[0] == Symbol::Nonterminal(production.head);
            if let Some(cost) = length_of(rules.rest(item), &self.cheapest, self.costs).filter(|_| !is_circle)
            {
                let (begun, cost) =
                    if is_goal { (0, cost - (self.costs)(TokenId::END)) } else { (at.dot as u32, cost) };
                candidates.push((production.head, begun, cost.min(DEAREST), item));
            }
        }
        sort::ascending(&mut candidates);
        candidates.dedup_by_key(|&mut (head, begun, ..)| (head, begun));
        let exit = |(head, begun, cost, item): (NonterminalId, u32, u32, ItemId)| {
            let at = rules.items[item];
            let rest = if cost == 0 { 0 } else { self.start(at.production) + at.dot as u32 };
            Exit { head: head.0, begun, cost, rest }
        };
        candidates.into_iter().map(exit).collect_vec()
    }

    fn start(&mut self, production: ProductionId) -> u32 {
        *self.starts[production].get_or_insert_with(|| {
            let start = self.length;
            self.length += self.rules.bnf.productions[production].symbols.len() as u32 + 1;
            self.unwritten.push(production);
            start
        })
    }

    /// The first row is empty.
    fn write(mut self) -> Vec<u32> {
        let mut symbols = vec![TokenId::END.0];
        let mut written = 0;
        while let Some(&production) = self.unwritten.get(written) {
            for &symbol in &self.rules.bnf.productions[production].symbols {
                symbols.push(match symbol {
                    Symbol::Token(TokenId::END) if !self.rules.is_goal(production) => RouteTables::PASS_END,
                    Symbol::Token(token) => token.0,
                    Symbol::Nonterminal(nonterminal) => {
                        let shortest = self.cheapest[nonterminal].filter(|shortest| shortest.length > 0);
                        RouteTables::NONTERMINAL
                            + shortest.map_or(0, |shortest| self.start(shortest.production))
                    }
                });
            }
            symbols.push(TokenId::END.0);
            written += 1;
        }
        symbols
    }
}
