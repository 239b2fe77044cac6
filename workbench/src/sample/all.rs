//! Lists every sentence up to a length, by building each nonterminal's sentences from shorter ones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Symbol};
use descant_grammar::TokenId;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph;
use descant_grammar::index::IdVec;

use crate::budget::Budget;
use crate::derived::{self, NonEmpty, Shape};
use crate::limits;

/// What keeping a sentence costs, beside its tokens.
const OVERHEAD: usize = 8;

type Sentences = BTreeSet<Vec<TokenId>>;

/// The sentences of the first start symbol, each once, the shorter ones first.
pub(super) fn sentences(original: &Bnf, most: usize) -> Result<Vec<Vec<TokenId>>, Diagnostic> {
    let nonempty = NonEmpty::new(original, Shape::Binary);
    let (bnf, start) = (&derived::useful(&nonempty.bnf), original.starts[0]);
    let surroundings = shortest_surroundings(bnf, start);
    let groups =
        graph::components(&derived::graph_of(bnf, |symbols| if symbols.len() == 1 { symbols } else { &[] }));
    let (mut found, mut budget) = (Found::new(bnf, &groups), Budget::new(limits::ENUMERATION));
    let mut longest = 1;
    for length in 1..=most {
        // A production has two symbols at most, so after such a gap nothing longer can come.
        if length > 2 * longest {
            break;
        }
        for group in groups.iter().filter(|group| surroundings[group[0]] <= most - length) {
            let mut new = Sentences::new();
            for production in group.iter().flat_map(|&member| bnf.productions_of(member)) {
                found.combine(&production.symbols, length, &mut new, &mut budget)?;
            }
            if !new.is_empty() {
                longest = length;
                found.by_length[found.group_of[group[0]]].insert(length, new);
            }
        }
    }
    let own = found.by_length.swap_remove(found.group_of[start]).into_values().flatten();
    Ok(nonempty.was_nullable(start).then(Vec::new).into_iter().chain(own).collect())
}

/// The sentences so far. The members of a cycle of chain productions have the same, so they form a group.
struct Found {
    group_of: IdVec<NonterminalId, usize>,
    /// For each group.
    by_length: Vec<BTreeMap<usize, Sentences>>,
}

impl Found {
    fn new(bnf: &Bnf, groups: &[Vec<NonterminalId>]) -> Self {
        let mut group_of = IdVec::filled(0, bnf.nonterminals.len());
        for (index, group) in groups.iter().enumerate() {
            for &member in group {
                group_of[member] = index;
            }
        }
        Self { group_of, by_length: vec![BTreeMap::new(); groups.len()] }
    }

    fn of<'a>(&'a self, symbol: &'a Symbol, length: usize) -> Vec<&'a [TokenId]> {
        match symbol {
            Symbol::Token(token) => Vec::from_iter((length == 1).then_some(std::slice::from_ref(token))),
            Symbol::Nonterminal(id) => self.by_length[self.group_of[*id]]
                .get(&length)
                .into_iter()
                .flatten()
                .map(Vec::as_slice)
                .collect(),
        }
    }

    /// Adds to `new` the sentences of this length that one or two symbols derive.
    fn combine(
        &self,
        symbols: &[Symbol],
        length: usize,
        new: &mut Sentences,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let splits = match symbols {
            [_] => length..=length,
            [Symbol::Token(_), _] => 1..=1,
            [_, Symbol::Token(_)] => length - 1..=length - 1,
            _ => 1..=length - 1,
        };
        for split in splits {
            let lefts = self.of(&symbols[0], split);
            let rights = symbols.get(1).map_or(vec![&[][..]], |right| self.of(right, length - split));
            let (looking_up, pairs) =
                (1 + (lefts.len() + rights.len()) / OVERHEAD, lefts.len().saturating_mul(rights.len()));
            budget.spend(pairs.saturating_mul(length + OVERHEAD).saturating_add(looking_up))?;
            new.extend(
                lefts.iter().flat_map(|&left| rights.iter().map(move |&right| [left, right].concat())),
            );
        }
        Ok(())
    }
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
            for production in bnf.productions_of(id) {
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
