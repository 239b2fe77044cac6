//! Rewrites productions with `EndOfInput` into ones that say the same by their shape alone.
//!
//! A nonterminal `a` that can hold one gets two copies. `a` itself keeps the matches without it, `a$` has those that
//! reach it, and `$a` those that start after it, and so have no token. Each tree has exactly one counterpart.

use descant_automata::bnf::{Bnf, NonterminalId, Production, Role, Symbol};
use descant_grammar::graph;
use descant_grammar::index::IdVec;
use descant_grammar::{END_OF_INPUT, TokenId, ValueType};

use super::without_productions;

const END: Symbol = Symbol::Token(TokenId::END);

/// The same sentences and trees, without the end of input as a symbol. An empty nonterminal stands in its places.
pub(crate) fn without_ends(bnf: Bnf) -> Bnf {
    let holders: Vec<_> =
        bnf.productions.iter().filter(|it| it.symbols.contains(&END)).map(|it| it.head).collect();
    let Some(&first) = holders.first() else { return bnf };
    let can_reach = graph::reachable(&graph::reversed(&bnf.calls()), holders);
    let mut result = without_productions(&bnf);
    let mut add = |name: String, like: NonterminalId| {
        result.add_nonterminal(name, bnf.nonterminals[like].rule, Role::Helper(ValueType::UNIT))
    };
    let end = add(END_OF_INPUT.to_owned(), first);
    let name = |id: NonterminalId| &bnf.nonterminals[id].name;
    let ids = || bnf.nonterminals.ids();
    let reaching: IdVec<NonterminalId, _> =
        ids().map(|id| can_reach.contains(id).then(|| add(format!("{}$", name(id)), id))).collect();
    let past: IdVec<NonterminalId, _> = ids().map(|id| Some(add(format!("${}", name(id)), id))).collect();
    let starts: Vec<_> = bnf.starts.iter().map(|&start| add(format!("{}'", name(start)), start)).collect();
    let copy = |copies: &IdVec<NonterminalId, Option<NonterminalId>>, symbol: Symbol| match symbol {
        Symbol::Nonterminal(id) => copies[id].map(Symbol::Nonterminal),
        Symbol::Token(_) => (symbol == END).then_some(Symbol::Nonterminal(end)),
    };
    for production in bnf.productions.iter() {
        let mut add = |head: Option<NonterminalId>, symbols: Option<Vec<Symbol>>| {
            if let Some((head, symbols)) = head.zip(symbols) {
                result.add_production(Production { head, symbols, ..production.clone() });
            }
        };
        let symbols = &production.symbols;
        let all_past = |from: usize| symbols[from..].iter().map(|&symbol| copy(&past, symbol));
        add(Some(production.head), (!symbols.contains(&END)).then(|| symbols.clone()));
        add(past[production.head], all_past(0).collect());
        for (index, &symbol) in symbols.iter().enumerate() {
            if let Some(reaches) = copy(&reaching, symbol) {
                let so_far = symbols[..index].iter().copied().chain([reaches]).map(Some);
                add(reaching[production.head], so_far.chain(all_past(index + 1)).collect());
            }
            if symbol == END {
                break;
            }
        }
    }
    result.add_production(Production::new(end, Vec::new()));
    for (&start, &old) in starts.iter().zip(&bnf.starts) {
        for form in [old].into_iter().chain(reaching[old]) {
            result.add_production(Production::new(start, vec![Symbol::Nonterminal(form)]));
        }
    }
    Bnf { starts, ..result }
}
