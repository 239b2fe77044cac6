//! Whether plain productions are LL(k) in the full sense, where the left context counts.

use std::collections::{BTreeSet, HashSet};

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Symbol};
use descant_grammar::TokenId;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph;
use descant_grammar::index::IdVec;

use crate::budget::Budget;
use crate::{derived, limits, ll1};

/// Rows of up to k tokens. In a context they have just k, since the end of input repeats.
type Rows = BTreeSet<Vec<TokenId>>;

/// Aho and Ullman's test, for productions that are all useful: in each context of a nonterminal, which is the set of
/// rows that can follow it there, no two of its productions may start alike.
pub(super) fn is_ll_k(bnf: &Bnf, k: usize) -> Result<bool, Diagnostic> {
    let undecided: Vec<NonterminalId> =
        ll1::conflicts(bnf, &ll1::lookaheads(bnf)).into_iter().map(|(id, _)| id).collect();
    if undecided.is_empty() || k == 1 || !derived::left_recursive(bnf, &BnfSets::new(bnf)).is_empty() {
        return Ok(undecided.is_empty());
    }
    let calls = bnf.calls();
    let leads_to_undecided = graph::reachable(&graph::reversed(&calls), undecided.iter().copied());
    let mut first = FirstK {
        k,
        sets: IdVec::filled(Rows::new(), bnf.nonterminals.len()),
        budget: Budget::new(limits::LL_K),
    };
    for component in graph::components(&calls) {
        while first.grow(bnf, &component)? {}
    }
    let mut pending: Vec<(NonterminalId, Rows)> =
        bnf.starts.iter().map(|&start| (start, Rows::from([vec![TokenId::END; k]]))).collect();
    let mut seen = HashSet::new();
    while let Some((head, context)) = pending.pop() {
        let mut taken = Rows::new();
        for &production in &bnf.nonterminals[head].productions {
            let mut after = context.clone();
            first.budget.spend(context.len())?;
            for &symbol in bnf.productions[production].symbols.iter().rev() {
                if let Some(child) = symbol.nonterminal().filter(|&child| leads_to_undecided.contains(child))
                    && seen.insert((child, after.clone()))
                {
                    first.budget.spend(2 * after.len())?;
                    pending.push((child, after.clone()));
                }
                after = first.before(symbol, &after)?;
            }
            if !after.into_iter().all(|row| taken.insert(row)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

struct FirstK {
    k: usize,
    sets: IdVec<NonterminalId, Rows>,
    budget: Budget,
}

impl FirstK {
    /// One round over some nonterminals. Returns whether any has gained a row.
    fn grow(&mut self, bnf: &Bnf, nonterminals: &[NonterminalId]) -> Result<bool, Diagnostic> {
        let mut has_grown = false;
        for &head in nonterminals {
            for &production in &bnf.nonterminals[head].productions {
                let mut symbols = bnf.productions[production].symbols.iter().rev();
                for row in symbols
                    .try_fold(Rows::from([Vec::new()]), |after, &symbol| self.before(symbol, &after))?
                {
                    has_grown |= self.sets[head].insert(row);
                }
            }
        }
        Ok(has_grown)
    }

    /// The rows that `symbol` can start when one of `after` follows it.
    fn before(&mut self, symbol: Symbol, after: &Rows) -> Result<Rows, Diagnostic> {
        let single = Rows::from_iter(symbol.token().map(|token| vec![token]));
        let mut rows = Rows::new();
        for left in symbol.nonterminal().map_or(&single, |id| &self.sets[id]) {
            let count = if left.len() == self.k { after.len().min(1) } else { after.len() };
            // A step is a row, or eight tokens of a long one.
            self.budget.spend(count * (1 + self.k / 8))?;
            rows.extend(
                after
                    .iter()
                    .take(count)
                    .map(|right| left.iter().chain(right).copied().take(self.k).collect()),
            );
        }
        Ok(rows)
    }
}
