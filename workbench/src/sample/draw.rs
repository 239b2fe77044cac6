//! Draws random sentences, steering each towards an alternative that none has used yet.
//!
//! A nonterminal is handed a number of spare tokens. It spends some on a production longer than its shortest, and
//! deals the rest out to its children. What a leaf cannot spend goes to the next nonterminal.
//! With none to spare it takes its shortest, so every derivation ends.

use std::collections::{BTreeSet, HashMap, VecDeque};

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, ProductionId, Symbol};
use descant_grammar::TokenId;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::IdVec;

use crate::budget::Budget;
use crate::limits;
use crate::random::Random;

/// The most spare tokens of a sentence. It keeps a sentence short enough to read.
const MOST_SPARE: usize = 80;
/// Widens the range of spare tokens, so that even the last attempt may have some.
const SLACK: usize = 3;
/// How much likelier a production is while it is unused. So a few sentences cover the grammar, and still vary.
const NOVELTY: usize = 4;
/// A production with nonterminals gains a unit of weight for so many spare tokens. So a sentence grows while it has
/// room, and then ends.
const SPARE_PER_WEIGHT: usize = 4;

pub(super) struct Drawer {
    pub(super) bnf: Bnf,
    sets: BnfSets,
    /// The production and position through which each nonterminal is nearest to the start.
    parents: IdVec<NonterminalId, Option<(ProductionId, usize)>>,
    /// For each production, the first that is a copy of the same alternative.
    representatives: IdVec<ProductionId, ProductionId>,
    /// The representatives that are still to be used.
    unused: BTreeSet<ProductionId>,
}

pub(super) struct Drawing {
    pub(super) tokens: Vec<TokenId>,
    pub(super) productions: Vec<ProductionId>,
}

struct Task {
    symbol: Symbol,
    spare: usize,
    /// Whether the way to the target leads through it.
    is_on_route: bool,
}

impl Drawer {
    /// All productions must be useful.
    pub(super) fn new(bnf: Bnf) -> Self {
        let mut parents = IdVec::filled(None, bnf.nonterminals.len());
        let mut queue = VecDeque::from([bnf.starts[0]]);
        while let Some(head) = queue.pop_front() {
            for &id in &bnf.nonterminals[head].productions {
                for (position, symbol) in bnf.productions[id].symbols.iter().enumerate() {
                    if let Some(child) = symbol
                        .nonterminal()
                        .filter(|&child| child != bnf.starts[0] && parents[child].is_none())
                    {
                        parents[child] = Some((id, position));
                        queue.push_back(child);
                    }
                }
            }
        }
        let mut firsts = HashMap::new();
        let representative = |(id, production): (ProductionId, &Production)| {
            production.alternative.map_or(id, |index| {
                *firsts.entry((bnf.nonterminals[production.head].rule, index)).or_insert(id)
            })
        };
        let representatives: IdVec<ProductionId, ProductionId> =
            bnf.productions.entries().map(representative).collect();
        Self {
            sets: BnfSets::new(&bnf),
            parents,
            unused: representatives.iter().copied().collect(),
            representatives,
            bnf,
        }
    }

    /// Whether there is an alternative, or a way through an option or loop, that no sentence has taken yet.
    pub(super) fn has_unused(&self) -> bool {
        !self.unused.is_empty()
    }

    /// An unused production, if there is one.
    pub(super) fn target(&self, random: &mut Random) -> Option<ProductionId> {
        let from = ProductionId(random.below(self.bnf.productions.len()) as u32);
        self.unused.range(from..).chain(&self.unused).next().copied()
    }

    pub(super) fn tick_off(&mut self, productions: &[ProductionId]) {
        for &production in productions {
            self.unused.remove(&self.representatives[production]);
        }
    }

    /// A sentence that uses `target`. A greater `attempt` makes it shorter.
    pub(super) fn draw(
        &self,
        target: Option<ProductionId>,
        attempt: usize,
        random: &mut Random,
    ) -> Result<Drawing, Diagnostic> {
        let up = |&(id, _): &(ProductionId, usize)| self.parents[self.bnf.productions[id].head];
        // The productions from the target up to the start, each with the position that leads on, if one does.
        let mut route: Vec<(ProductionId, usize)> =
            std::iter::successors(target.map(|id| (id, usize::MAX)), up).collect();
        let spare = random.below(MOST_SPARE / (1 + attempt) + SLACK);
        let mut pending =
            vec![Task { symbol: Symbol::Nonterminal(self.bnf.starts[0]), spare, is_on_route: true }];
        let (mut drawing, mut budget) =
            (Drawing { tokens: Vec::new(), productions: Vec::new() }, Budget::new(limits::SENTENCE));
        let mut unspent = 0;
        while let Some(Task { symbol, spare, is_on_route }) = pending.pop() {
            let head = match symbol {
                Symbol::Token(token) => {
                    drawing.tokens.push(token);
                    continue;
                }
                Symbol::Nonterminal(head) => head,
            };
            let spare = spare + std::mem::take(&mut unspent);
            let (id, onward) = route
                .pop_if(|_| is_on_route)
                .unwrap_or_else(|| (self.choose(head, spare, random), usize::MAX));
            drawing.productions.push(id);
            let symbols = &self.bnf.productions[id].symbols;
            budget.spend(1 + symbols.len())?;
            let (mut spare, mut children) =
                (spare.saturating_sub(self.cost(id)), self.bnf.productions[id].nonterminals().count());
            for (position, &symbol) in symbols.iter().enumerate().rev() {
                let dealt = match (symbol, children) {
                    (Symbol::Token(_), _) => 0,
                    (_, 1) => spare,
                    _ => random.below(2 * spare / children + 1).min(spare),
                };
                (spare, children) = (spare - dealt, children - usize::from(symbol.token().is_none()));
                pending.push(Task { symbol, spare: dealt, is_on_route: position == onward });
            }
            unspent = spare;
        }
        Ok(drawing)
    }

    /// The spare tokens that a production takes. Only the shortest is free, so that cycles end too.
    fn cost(&self, id: ProductionId) -> usize {
        let production = &self.bnf.productions[id];
        let Some(shortest) = self.sets.shortest[production.head].filter(|shortest| shortest.production != id)
        else {
            return 0;
        };
        let length = self.sets.shortest_length(&production.symbols).unwrap_or(u32::MAX);
        // A row of tokens ends a derivation as well as the shortest does.
        ((length - shortest.length) as usize).max(usize::from(production.nonterminals().next().is_some()))
    }

    /// Favours productions that are unused, and those that can pass spare tokens on.
    fn choose(&self, head: NonterminalId, spare: usize, random: &mut Random) -> ProductionId {
        let productions = &self.bnf.nonterminals[head].productions;
        let weight = |&id: &ProductionId| {
            let growth = if self.bnf.productions[id].nonterminals().next().is_some() {
                1 + spare / SPARE_PER_WEIGHT
            } else {
                1
            };
            let novelty = if self.unused.contains(&self.representatives[id]) { NOVELTY } else { 1 };
            if self.cost(id) > spare { 0 } else { growth * novelty }
        };
        let mut ticket = random.below(productions.iter().map(weight).sum());
        for id in productions {
            match ticket.checked_sub(weight(id)) {
                Some(rest) => ticket = rest,
                None => return *id,
            }
        }
        productions[0]
    }
}
