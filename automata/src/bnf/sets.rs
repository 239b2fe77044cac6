//! What each nonterminal can derive: nothing at all, its shortest text, and FIRST and FOLLOW.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{TokenId, TokenSet, first_follow};

use super::{Bnf, NonterminalId, ProductionId, Symbol};

/// A shortest row of tokens that a nonterminal derives.
#[derive(Clone, Copy, Debug)]
pub struct Shortest {
    /// It saturates, since it can be exponential in the size of the grammar.
    pub length: u32,
    /// The first step: the earliest production that will do. Following these never leads in a circle.
    pub production: ProductionId,
}

/// Productions that derive no row of tokens count for nothing here. Nor do those with a name that was not resolved.
#[derive(Debug)]
pub struct BnfSets {
    /// `None` for a nonterminal that is not productive.
    pub shortest: IdVec<NonterminalId, Option<Shortest>>,
    pub nullable: IdSet<NonterminalId>,
    /// Those that a start symbol leads to.
    pub reachable: IdSet<NonterminalId>,
    pub first: IdVec<NonterminalId, TokenSet>,
}

impl BnfSets {
    pub fn new(bnf: &Bnf) -> Self {
        let shortest = cheapest_rows(bnf, &|_| 1);
        let is_empty = |id: &NonterminalId| shortest[*id].is_some_and(|shortest| shortest.length == 0);
        let nullable = shortest.ids().filter(is_empty).collect();
        let sets = Self { shortest, nullable, reachable: IdSet::default(), first: IdVec::default() };
        let productive = sets.productive_productions(bnf).collect_vec();
        let mut calls = Graph::filled(Vec::new(), bnf.nonterminals.len());
        for &(head, symbols) in &productive {
            calls[head].push_all(symbols.iter().filter_map(|symbol| symbol.nonterminal()));
        }
        let first = first_follow::first(calls.len(), productive.into_iter(), &sets.nullable);
        Self { first, reachable: graph::reachable(&calls, bnf.starts.iter().copied()), ..sets }
    }

    /// The tokens that can come after each reachable nonterminal.
    pub fn follow(&self, bnf: &Bnf) -> IdVec<NonterminalId, TokenSet> {
        let useful = self.productive_productions(bnf).filter(|&(head, _)| self.reachable.contains(head));
        first_follow::follow(bnf.starts.iter().copied(), useful, &self.nullable, &self.first)
    }

    fn productive_productions<'b>(
        &self,
        bnf: &'b Bnf,
    ) -> impl Iterator<Item = (NonterminalId, &'b [Symbol])> {
        let all = bnf.productions.iter().map(|production| (production.head, production.symbols.as_slice()));
        all.filter(|(_, symbols)| self.is_productive(symbols))
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.is_nullable(&self.nullable)
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    pub fn is_productive(&self, symbols: &[Symbol]) -> bool {
        self.shortest_length(symbols).is_some()
    }

    /// The symbols that can match the first token: all up to the first that is not nullable.
    pub fn starts_of<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        first_follow::starts_of(symbols, &self.nullable)
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        self.add_first(symbols, &mut first);
        first
    }

    /// Adds the tokens that `symbols` can start with to `set`.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) {
        for &symbol in self.starts_of(symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(token),
                Symbol::Nonterminal(nonterminal) => set.union_with(&self.first[nonterminal]),
            };
        }
    }

    pub fn can_start_with(&self, symbols: &[Symbol], token: TokenId) -> bool {
        self.starts_of(symbols).iter().any(|&symbol| match symbol {
            Symbol::Token(first) => first == token,
            Symbol::Nonterminal(nonterminal) => self.first[nonterminal].contains(token),
        })
    }

    /// The fewest tokens that `symbols` derive, if they derive any row.
    pub fn shortest_length(&self, symbols: &[Symbol]) -> Option<u32> {
        length_of(symbols, &self.shortest, &|_| 1)
    }

    /// A shortest row of tokens that productive `symbols` derive, token by token.
    pub(crate) fn shortest_yield<'a>(
        &'a self,
        bnf: &'a Bnf,
        symbols: &[Symbol],
    ) -> impl Iterator<Item = TokenId> + use<'a> {
        let mut pending = symbols.iter().rev().copied().collect_vec();
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Symbol::Token(token) => return Some(token),
                    Symbol::Nonterminal(nonterminal) => {
                        let shortest = self.shortest[nonterminal]?;
                        if shortest.length > 0 {
                            pending.extend(bnf.productions[shortest.production].symbols.iter().rev());
                        }
                    }
                }
            }
        })
    }
}

/// For how many tokens each token counts.
pub type Costs<'a> = &'a dyn Fn(TokenId) -> u32;

/// Like [`BnfSets::shortest`], where some tokens count for more than one.
pub fn cheapest_rows(bnf: &Bnf, costs: Costs<'_>) -> IdVec<NonterminalId, Option<Shortest>> {
    prefer_earliest(bnf, find_shortest(bnf, costs), costs)
}

pub fn length_of(
    symbols: &[Symbol],
    shortest: &IdVec<NonterminalId, Option<Shortest>>,
    costs: Costs<'_>,
) -> Option<u32> {
    let mut length = 0u32;
    for symbol in symbols {
        length = length.saturating_add(match *symbol {
            Symbol::Token(TokenId::ERROR) => return None,
            Symbol::Token(token) => costs(token),
            Symbol::Nonterminal(nonterminal) => shortest[nonterminal]?.length,
        });
    }
    Some(length)
}

/// Knuth's generalisation of Dijkstra's algorithm: a production is a candidate once all its nonterminals are settled.
fn find_shortest(bnf: &Bnf, costs: Costs<'_>) -> IdVec<NonterminalId, Option<Shortest>> {
    let mut shortest = IdVec::filled(None, bnf.nonterminals.len());
    let mut users = IdVec::<NonterminalId, Vec<ProductionId>>::filled(Vec::new(), bnf.nonterminals.len());
    let mut unsettled = IdVec::<ProductionId, usize>::filled(0, bnf.productions.len());
    let mut candidates = BinaryHeap::new();
    for (id, production) in bnf.productions.entries() {
        for nonterminal in production.nonterminals() {
            users[nonterminal].push(id);
            unsettled[id] += 1;
        }
        if unsettled[id] == 0 {
            candidates
                .extend(length_of(&production.symbols, &shortest, costs).map(|length| Reverse((length, id))));
        }
    }
    while let Some(Reverse((length, production))) = candidates.pop() {
        let head = bnf.productions[production].head;
        if shortest[head].is_some() {
            continue;
        }
        shortest[head] = Some(Shortest { length, production });
        for &user in &users[head] {
            unsettled[user] -= 1;
            if unsettled[user] == 0 && shortest[bnf.productions[user].head].is_none() {
                let length = length_of(&bnf.productions[user].symbols, &shortest, costs);
                candidates.extend(length.map(|length| Reverse((length, user))));
            }
        }
    }
    shortest
}

/// Among equally short productions, takes the first, as recursive descent does. Only in a cyclic grammar can that
/// lead in a circle, and then the choices stay as they were.
fn prefer_earliest(
    bnf: &Bnf,
    settled: IdVec<NonterminalId, Option<Shortest>>,
    costs: Costs<'_>,
) -> IdVec<NonterminalId, Option<Shortest>> {
    let mut earliest = settled.clone();
    let mut steps = Graph::filled(Vec::new(), settled.len());
    for (id, production) in bnf.productions.entries().rev() {
        if let Some(shortest) = &mut earliest[production.head]
            && length_of(&production.symbols, &settled, costs) == Some(shortest.length)
        {
            shortest.production = id;
            steps[production.head] = production.nonterminals().collect_vec();
        }
    }
    if graph::cyclic_components(&steps).is_empty() { earliest } else { settled }
}
