//! Finds tables that would reduce for ever without taking a token.
//!
//! That takes a nonterminal that derives itself, or one that is left-recursive behind something empty. No such
//! grammar is LR, so it only gets this far if its conflicts were settled.

use descant_grammar::TokenId;
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::lists::PushAll;

use super::automaton::{Automaton, StateId};
use super::items::Augmented;
use super::lookahead::empty_moves;
use super::resolution::Action;
use super::table::Table;
use crate::bnf::{NonterminalId, ProductionId, Symbol};

/// The transitions `(from, to)` that an endless run of reductions would have to take again and again.
pub(super) fn suspects(rules: &Augmented, automaton: &Automaton) -> Vec<(StateId, StateId)> {
    let cyclic: IdSet<NonterminalId> =
        graph::cyclic_components(&derives_alone(rules)).into_iter().flatten().collect();
    let circling: IdSet<StateId> =
        graph::cyclic_components(&empty_moves(rules, automaton)).into_iter().flatten().collect();
    let mut suspects = Vec::new();
    for (from, state) in automaton.entries() {
        let gotos = state.gotos.iter().filter(|goto| cyclic.contains(goto.0) || circling.contains(goto.1));
        suspects.push_all(gotos.map(|goto| (from, goto.1)));
    }
    suspects
}

/// The nonterminals that each can consist of, with nothing beside them.
fn derives_alone(rules: &Augmented) -> Graph<NonterminalId> {
    let mut graph = Graph::filled(Vec::new(), rules.bnf.nonterminals.len());
    for production in rules.bnf.productions.iter() {
        let mut solid = production.symbols.iter().filter(|&&symbol| !rules.sets.is_nullable(symbol));
        match (solid.next(), solid.next()) {
            (None, _) => graph[production.head].extend(production.nonterminals()),
            (Some(only), None) => graph[production.head].extend(only.nonterminal()),
            _ => {}
        }
    }
    graph
}

/// A production that is reduced for ever, and the token before which that happens.
pub(super) fn find(rules: &Augmented, table: &Table) -> Option<(ProductionId, TokenId)> {
    let mut suspects =
        suspects(rules, &table.automaton).into_iter().filter(|&(from, _)| table.live.contains(from));
    suspects.find_map(|(from, to)| {
        let mut tokens = table.rows[to].reduced.iter().flat_map(IdSet::iter);
        tokens.find_map(|token| Some((repeated_reduction(rules, table, from, to, token)?, token)))
    })
}

/// Reduces from the stack `from to` for as long as `from` stays. It never ends if `to` comes up again, either in
/// the same place, or higher up while the first is still there.
fn repeated_reduction(
    rules: &Augmented,
    table: &Table,
    from: StateId,
    to: StateId,
    token: TokenId,
) -> Option<ProductionId> {
    let mut stack = vec![from, to];
    // A run that is caught in another loop is cut short here, and found from a suspect of that loop.
    for _ in 0..4 * rules.items.len() {
        let Action::Reduce(id) = table.action(*stack.last()?, token)? else { return None };
        let production = &rules.bnf.productions[id];
        stack.truncate(stack.len().checked_sub(production.symbols.len())?);
        let target = table.automaton[*stack.last()?].target(Symbol::Nonterminal(production.head));
        stack.push(target);
        if target == to && stack[1] == to {
            return Some(id);
        }
    }
    None
}
