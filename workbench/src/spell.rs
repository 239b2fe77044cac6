//! Writes productions and items, for tables and traces.

use descant_automata::bnf::{Bnf, Production, ProductionId, Symbol};
use descant_grammar::Grammar;

/// `head = symbols`.
pub(super) fn spell_production(bnf: &Bnf, id: ProductionId, grammar: &Grammar) -> String {
    let Production { head, symbols, .. } = &bnf.productions[id];
    let body = if symbols.is_empty() { "()".to_owned() } else { spell_ends(bnf, symbols, grammar) };
    format!("{} = {body}", bnf.nonterminals[*head].name)
}

/// `head = before • after`.
pub(super) fn spell_item(bnf: &Bnf, id: ProductionId, dot: usize, grammar: &Grammar) -> String {
    let Production { head, symbols, .. } = &bnf.productions[id];
    let body = format!(
        "{} • {}",
        spell_ends(bnf, &symbols[..dot], grammar),
        spell_ends(bnf, &symbols[dot..], grammar)
    );
    format!("{} = {}", bnf.nonterminals[*head].name, body.trim())
}

/// A long row loses its middle, since a trace may write it thousands of times.
fn spell_ends(bnf: &Bnf, symbols: &[Symbol], grammar: &Grammar) -> String {
    const KEPT: usize = 20;
    if symbols.len() <= 2 * KEPT {
        return bnf.spell(symbols, grammar);
    }
    format!(
        "{} ... {}",
        bnf.spell(&symbols[..KEPT], grammar),
        bnf.spell(&symbols[symbols.len() - KEPT..], grammar)
    )
}
