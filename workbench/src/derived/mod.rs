//! Plain grammars with the same sentences and trees as the rules, each in the shape that some method needs.

mod ends;
mod layers;
mod nonempty;
mod textbook;

pub(super) use ends::without_ends;
pub(super) use layers::{has_nonassoc, layered};
pub(super) use nonempty::{NonEmpty, Shape};
pub(super) use textbook::textbook;

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::{ElementKind, Grammar, Method, Rule, Sets, TokenId};

/// The textbook's productions, without the sentences that `nonassoc` rules out.
pub(super) fn generating(grammar: &Grammar, sets: &Sets) -> Result<Bnf, Diagnostic> {
    if !has_nonassoc(grammar) {
        return Ok(textbook(grammar, sets));
    }
    let specialized = with_levels(grammar);
    let mut bnf = layered(&textbook(specialized, specialized.sets()), specialized)?;
    for nonterminal in bnf.nonterminals.iter_mut() {
        nonterminal.rule = specialized.rules[nonterminal.rule].original.unwrap_or(nonterminal.rule);
    }
    Ok(bnf)
}

/// The grammar in the form that [`layered`] needs: with a copy of a rule for each of its uses in an operand.
pub(super) fn with_levels(grammar: &Grammar) -> &Grammar {
    match grammar.settings.expect {
        Some(_) => grammar.specialized(Method::Lalr),
        None => grammar.specialized_for_general_methods(),
    }
}

/// The same nonterminals, with no productions yet.
fn without_productions(bnf: &Bnf) -> Bnf {
    let mut nonterminals = bnf.nonterminals.clone();
    nonterminals.iter_mut().for_each(|nonterminal| nonterminal.productions.clear());
    Bnf { nonterminals, starts: bnf.starts.clone(), ..Bnf::default() }
}

/// Only the chosen productions. The nonterminals keep their numbers.
pub(super) fn retained(bnf: &Bnf, is_chosen: impl Fn(&Production) -> bool) -> Bnf {
    let mut result = without_productions(bnf);
    for production in bnf.productions.iter().filter(|production| is_chosen(production)) {
        result.add_production(production.clone());
    }
    result
}

/// Only the productions that take part in some sentence.
pub(super) fn useful(bnf: &Bnf) -> Bnf {
    let sets = BnfSets::new(bnf);
    retained(bnf, |production| {
        sets.reachable.contains(production.head) && sets.is_productive(&production.symbols)
    })
}

/// For each nonterminal, those among the symbols that `select` picks from its productions.
pub(super) fn graph_of<'b>(
    bnf: &'b Bnf,
    select: impl Fn(&'b [Symbol]) -> &'b [Symbol],
) -> Graph<NonterminalId> {
    let mut graph = Graph::filled(Vec::new(), bnf.nonterminals.len());
    for production in bnf.productions.iter() {
        graph[production.head]
            .extend(select(&production.symbols).iter().filter_map(|symbol| symbol.nonterminal()));
    }
    graph
}

/// The groups of nonterminals that can start with one another.
pub(super) fn left_recursive(bnf: &Bnf, sets: &BnfSets) -> Vec<Vec<NonterminalId>> {
    graph::cyclic_components(&graph_of(bnf, |symbols| sets.starts_of(symbols)))
}

/// The groups of nonterminals that can derive one another, and nothing beside.
pub(super) fn cyclic(bnf: &Bnf, sets: &BnfSets) -> Vec<Vec<NonterminalId>> {
    graph::cyclic_components(&graph_of(bnf, |symbols| {
        let mut solid = (0..symbols.len()).filter(|&index| !sets.is_nullable(symbols[index]));
        match (solid.next(), solid.next()) {
            (None, _) => symbols,
            (Some(only), None) => &symbols[only..=only],
            _ => &[],
        }
    }))
}

/// Whether a left-recursive nonterminal has a production with a nullable symbol.
pub(super) fn mixes_left_recursion_with_nullables(bnf: &Bnf, sets: &BnfSets) -> bool {
    let recursive: IdSet<NonterminalId> = left_recursive(bnf, sets).into_iter().flatten().collect();
    let mut productions = bnf.productions.iter().filter(|production| recursive.contains(production.head));
    productions.any(|production| production.symbols.iter().any(|&symbol| sets.is_nullable(symbol)))
}

pub(super) fn has_greedy(grammar: &Grammar) -> bool {
    let is_greedy = |rule: &Rule| {
        rule.is_greedy
            || rule.elements().any(|element| match &element.kind {
                ElementKind::Optional { is_greedy, .. } => *is_greedy,
                ElementKind::Repeat(repeat) => repeat.is_greedy,
                _ => false,
            })
    };
    grammar.rules.iter().any(is_greedy)
}

/// Whether `#[greedy]` forbids passing this position of a production when `next` follows.
pub(super) fn must_go_on(production: &Production, position: usize, next: TokenId) -> bool {
    production.stops.iter().any(|stop| stop.position == position && stop.tokens.contains(next))
}
