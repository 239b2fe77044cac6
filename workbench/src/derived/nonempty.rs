//! A grammar without empty productions, and the way back from its derivations to the original's.
//!
//! Each production gives one for each choice of nullable symbols to leave out. Long ones are cut up first, so
//! that the number of choices stays small.

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, ProductionId, Role, Stop, Symbol};
use descant_grammar::ValueType;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::IdVec;

use super::without_productions;
use crate::limits;

/// A production is cut after this many nullable symbols, if two more follow. Each doubles the productions that it turns
/// into.
const MOST_NULLABLE: usize = 3;
/// The characters of its owner's name that a helper's name repeats. Helpers of helpers would otherwise get ever longer
/// names.
const LONGEST_NAME: usize = 100;

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// Productions stay whole where they can.
    Whole,
    /// No production has more than two symbols.
    Binary,
}

pub(crate) struct NonEmpty {
    /// Each nonterminal keeps its number, and derives what it did, but for the empty row.
    pub(crate) bnf: Bnf,
    /// For each production of `bnf`, the one of `cut` and the positions that it leaves out.
    variants: IdVec<ProductionId, (ProductionId, Vec<usize>)>,
    cut: Bnf,
    cut_sets: BnfSets,
    /// For each production of `cut`, the original that it starts.
    originals: IdVec<ProductionId, Option<ProductionId>>,
}

impl NonEmpty {
    pub(crate) fn new(original: &Bnf, shape: Shape) -> Self {
        let (cut, originals) = cut_up(original, shape);
        let cut_sets = BnfSets::new(&cut);
        let (mut bnf, mut variants) = (without_productions(&cut), IdVec::default());
        for (id, production) in cut.productions.entries() {
            let symbols = &production.symbols;
            let nullable: Vec<usize> =
                (0..symbols.len()).filter(|&at| cut_sets.is_nullable(symbols[at])).collect();
            let at_end = production.stops.iter().filter(|stop| stop.position >= symbols.len());
            for choice in 0..1_usize << nullable.len() {
                let omitted: Vec<usize> = nullable
                    .iter()
                    .rev()
                    .enumerate()
                    .filter(|(bit, _)| choice >> bit & 1 == 1)
                    .map(|(_, &at)| at)
                    .collect();
                let kept: Vec<Symbol> =
                    (0..symbols.len()).filter(|at| !omitted.contains(at)).map(|at| symbols[at]).collect();
                let has_tokens =
                    |symbol: &Symbol| symbol.nonterminal().is_none_or(|id| !cut_sets.first[id].is_empty());
                if !kept.is_empty()
                    && kept != [Symbol::Nonterminal(production.head)]
                    && kept.iter().all(has_tokens)
                {
                    let stops =
                        at_end.clone().map(|stop| Stop { position: kept.len(), ..stop.clone() }).collect();
                    bnf.add_production(Production { stops, ..Production::new(production.head, kept) });
                    variants.push((id, omitted));
                }
            }
        }
        Self { bnf, variants, cut, cut_sets, originals }
    }

    pub(crate) fn was_nullable(&self, nonterminal: NonterminalId) -> bool {
        self.cut_sets.nullable.contains(nonterminal)
    }

    /// The original's leftmost derivation for one of `bnf`. An empty one stands for the empty row.
    pub(crate) fn restore(
        &self,
        start: NonterminalId,
        derivation: &[ProductionId],
    ) -> Result<Vec<ProductionId>, Diagnostic> {
        let (mut restored, mut steps) = (Vec::new(), derivation.iter());
        // `Some` for a nonterminal that was left out.
        let mut pending = vec![derivation.is_empty().then_some(start)];
        let mut count = 0;
        while let Some(omitted) = pending.pop() {
            let (id, positions) = match omitted {
                Some(empty) => (self.cut_sets.shortest[empty].map(|shortest| shortest.production), None),
                None => steps.next().map(|&step| (self.variants[step].0, &self.variants[step].1)).unzip(),
            };
            let Some(id) = id else { break };
            restored.extend(self.originals[id]);
            for (at, symbol) in self.cut.productions[id].symbols.iter().enumerate().rev() {
                pending.extend(
                    symbol.nonterminal().map(|child| {
                        positions.is_none_or(|positions| positions.contains(&at)).then_some(child)
                    }),
                );
            }
            count += 1;
            limits::DERIVATION.check(count)?;
        }
        Ok(restored)
    }
}

/// Moves the rest of each production that is too long into a helper, which leaves no node.
fn cut_up(original: &Bnf, shape: Shape) -> (Bnf, IdVec<ProductionId, Option<ProductionId>>) {
    let sets = BnfSets::new(original);
    let (mut bnf, mut originals) = (without_productions(original), IdVec::default());
    let mut helper_counts = IdVec::<NonterminalId, usize>::filled(0, original.nonterminals.len());
    for (id, production) in original.productions.entries() {
        let owner = &original.nonterminals[production.head];
        let (mut head, mut rest, mut first) = (production.head, production.symbols.as_slice(), Some(id));
        loop {
            let length = match shape {
                Shape::Binary => (rest.len() > 2).then_some(1),
                Shape::Whole => {
                    let mut nullable = (0..rest.len()).filter(|&at| sets.is_nullable(rest[at]));
                    nullable.nth(MOST_NULLABLE).filter(|_| nullable.next().is_some())
                }
            };
            let helper = length.map(|_| {
                helper_counts[production.head] += 1;
                let name = format!(
                    "{}_{}",
                    owner.name.chars().take(LONGEST_NAME).collect::<String>(),
                    helper_counts[production.head]
                );
                bnf.add_nonterminal(name, owner.rule, Role::Helper(ValueType::UNIT))
            });
            let own;
            (own, rest) = rest.split_at(length.unwrap_or(rest.len()));
            let symbols = own.iter().copied().chain(helper.map(Symbol::Nonterminal)).collect();
            let at_end = production
                .stops
                .iter()
                .filter(|stop| first.is_some() && stop.position == production.symbols.len());
            bnf.add_production(Production {
                stops: at_end.cloned().collect(),
                ..Production::new(head, symbols)
            });
            originals.push(first.take());
            let Some(helper) = helper else { break };
            head = helper;
        }
    }
    (bnf, originals)
}
