//! Lists every sentence up to a length, by building each nonterminal's sentences from shorter ones.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::bnf::{Bnf, BnfSets, NonterminalId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::grammar::TokenId;
use crate::graph;
use crate::index::IdVec;
use crate::workbench::budget::Budget;
use crate::workbench::derived::{self, NonEmpty, Shape};
use crate::workbench::limits;

/// What keeping a sentence costs, beside its tokens.
const OVERHEAD: usize = 8;

type Sentences = BTreeSet<Vec<TokenId>>;

/// The sentences of the first start symbol, each once, the shorter ones first.
pub(in crate::workbench) fn sentences(original: &Bnf, most: usize) -> Result<Vec<Vec<TokenId>>, Diagnostic> {
    let nonempty = NonEmpty::new(original, Shape::Binary);
    let (bnf, start) = (&derived::useful(&nonempty.bnf), original.starts[0]);
    let surroundings = shortest_surroundings(bnf, start);
    // The members of a cycle of chain productions have the same sentences, so they share a set.
    let groups =
        graph::components(&derived::graph_of(bnf, |symbols| if symbols.len() == 1 { symbols } else { &[] }));
    let mut group_of = IdVec::<NonterminalId, usize>::filled(0, bnf.nonterminals.len());
    for (index, group) in groups.iter().enumerate() {
        for &member in group {
            group_of[member] = index;
        }
    }
    let mut budget = Budget::new(limits::ENUMERATION);
    // For each group, the lengths that it has sentences of, in ascending order.
    let mut found: Vec<Vec<(usize, Sentences)>> = vec![Vec::new(); groups.len()];
    let mut longest = 1;
    for length in 1..=most {
        // A production has two symbols at most, so after such a gap nothing longer can come.
        if length > 2 * longest {
            break;
        }
        for (index, group) in
            groups.iter().enumerate().filter(|(_, group)| surroundings[group[0]] <= most - length)
        {
            let of = |symbol: Symbol, length: usize| -> Vec<std::borrow::Cow<'_, [TokenId]>> {
                match symbol {
                    Symbol::Token(token) => Vec::from_iter((length == 1).then(|| vec![token].into())),
                    Symbol::Nonterminal(id) => {
                        let own = &found[group_of[id]];
                        own.binary_search_by_key(&length, |entry| entry.0).map_or(Vec::new(), |at| {
                            own[at].1.iter().map(|sentence| sentence[..].into()).collect()
                        })
                    }
                }
            };
            let mut new = Sentences::new();
            for &production in group.iter().flat_map(|&member| &bnf.nonterminals[member].productions) {
                let symbols = &bnf.productions[production].symbols;
                let splits = match symbols[..] {
                    [_] => length..=length,
                    [Symbol::Token(_), _] => 1..=1,
                    [_, Symbol::Token(_)] => length - 1..=length - 1,
                    _ => 1..=length - 1,
                };
                for split in splits {
                    let lefts = of(symbols[0], split);
                    let rights =
                        symbols.get(1).map_or(vec![Vec::new().into()], |&right| of(right, length - split));
                    budget.spend(
                        1 + (lefts.len() + rights.len()) / OVERHEAD
                            + lefts.len().saturating_mul(rights.len()).saturating_mul(length + OVERHEAD),
                    )?;
                    new.extend(
                        lefts
                            .iter()
                            .flat_map(|left| rights.iter().map(move |right| [&left[..], right].concat())),
                    );
                }
            }
            if !new.is_empty() {
                longest = length;
                found[index].push((length, new));
            }
        }
    }
    let own = found.swap_remove(group_of[start]).into_iter().flat_map(|(_, sentences)| sentences);
    Ok(nonempty.was_nullable(start).then(Vec::new).into_iter().chain(own).collect())
}

/// For each nonterminal, the fewest tokens that a sentence has around it, by Dijkstra's algorithm.
fn shortest_surroundings(bnf: &Bnf, start: NonterminalId) -> IdVec<NonterminalId, usize> {
    let sets = BnfSets::new(bnf);
    let length = |symbols: &[Symbol]| sets.shortest_length(symbols).unwrap_or(u32::MAX) as usize;
    let mut surroundings = IdVec::filled(usize::MAX, bnf.nonterminals.len());
    let mut candidates = BinaryHeap::from([Reverse((0_usize, start))]);
    while let Some(Reverse((around, id))) = candidates.pop() {
        if surroundings[id] == usize::MAX {
            surroundings[id] = around;
            for production in bnf.nonterminals[id].productions.iter().map(|&id| &bnf.productions[id]) {
                let beside = |child| length(&production.symbols) - length(&[Symbol::Nonterminal(child)]);
                candidates.extend(
                    production
                        .nonterminals()
                        .map(|child| Reverse((around.saturating_add(beside(child)), child))),
                );
            }
        }
    }
    surroundings
}
