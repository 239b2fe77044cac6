//! The LL(1) table of plain productions, and its conflicts.

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, ProductionId};
use descant_grammar::TokenSet;
use descant_grammar::index::IdVec;

/// The tokens on which each production is chosen.
pub(super) type Lookaheads = IdVec<ProductionId, TokenSet>;

pub(super) fn lookaheads(bnf: &Bnf) -> Lookaheads {
    let sets = BnfSets::new(bnf);
    let follow = sets.follow(bnf);
    let lookahead = |production: &Production| {
        let mut tokens = if sets.are_nullable(&production.symbols) {
            follow[production.head].clone()
        } else {
            TokenSet::default()
        };
        sets.add_first(&production.symbols, &mut tokens);
        tokens
    };
    bnf.productions.iter().map(lookahead).collect()
}

/// The nonterminals for which one token can leave a choice, each with those tokens.
pub(super) fn conflicts(bnf: &Bnf, lookaheads: &Lookaheads) -> Vec<(NonterminalId, TokenSet)> {
    let overlap =
        |productions: &[ProductionId]| TokenSet::overlap(productions.iter().map(|&id| &lookaheads[id]));
    let all = bnf.nonterminals.entries().map(|(id, nonterminal)| (id, overlap(&nonterminal.productions)));
    all.filter(|(_, tokens)| !tokens.is_empty()).collect()
}
