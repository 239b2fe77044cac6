//! The tokens on which each state reduces: by FOLLOW sets for SLR(1), by DeRemer and Pennello's relations for LALR(1).

#![allow(clippy::doc_markdown)] // It takes a surname for code.

use descant_grammar::graph::{self, Graph};
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::{TokenId, TokenSet};

use super::automaton::{Automaton, StateId};
use super::items::Augmented;
use crate::bnf::{ProductionId, Symbol};

/// A set for each of each state's reductions.
pub(super) type Lookaheads = IdVec<StateId, Vec<TokenSet>>;

pub(super) fn slr(rules: &Augmented, automaton: &Automaton) -> Lookaheads {
    let follow = rules.sets.follow(&rules.bnf);
    let of = |&production: &ProductionId| follow[rules.bnf.productions[production].head].clone();
    automaton.iter().map(|state| state.reductions.iter().map(of).collect_vec()).collect()
}

define_id! {
    /// A transition on a nonterminal. Those of a state are numbered in a row.
    GotoId
}

/// This works on any automaton whose states are copies of LR(0) states.
pub(super) fn lalr(rules: &Augmented, automaton: &Automaton) -> Lookaheads {
    let read = read_sets(rules, automaton);
    let mut follow = IdVec::<GotoId, TokenSet>::default();
    let mut first_gotos = IdVec::<StateId, u32>::default();
    for state in automaton.iter() {
        first_gotos.push(follow.len() as u32);
        for &(_, target) in &state.gotos {
            follow.push(read[target].clone());
        }
    }
    let mut includes = Graph::filled(Vec::new(), follow.len());
    // For each goto in turn, the state in which each production of its nonterminal ends.
    let mut ends = Vec::new();
    // The current state's shifts by token, which saves a search for each keyword of a long list.
    let mut shifted = IdVec::<TokenId, StateId>::filled(StateId::ACCEPT, rules.token_count);
    for (origin, state) in automaton.entries() {
        for &(token, target) in &state.shifts {
            shifted[token] = target;
        }
        for (goto, &(nonterminal, _)) in (first_gotos[origin]..).zip(&state.gotos) {
            for &production in rules.productions_of(nonterminal) {
                let symbols = rules.bnf.productions[production].symbols.as_slice();
                let (mut current, mut rest) = match *symbols {
                    [Symbol::Token(token), ref rest @ ..] => (shifted[token], rest),
                    _ => (origin, symbols),
                };
                while let [symbol, ref after @ ..] = *rest {
                    if let Symbol::Nonterminal(inner) = symbol
                        && rules.sets.are_nullable(after)
                    {
                        let index = automaton[current].goto_index(inner) as u32;
                        includes[GotoId(first_gotos[current] + index)].push(GotoId(goto));
                    }
                    (current, rest) = (automaton[current].target(symbol), after);
                }
                ends.push(current);
            }
        }
    }
    graph::propagate(&includes, &mut follow);
    look_back(rules, automaton, &follow, &ends)
}

/// The tokens that each state can shift next, be it after reducing nothing to some nonterminals.
fn read_sets(rules: &Augmented, automaton: &Automaton) -> IdVec<StateId, TokenSet> {
    let mut read = automaton.iter().map(|state| state.shiftable.clone()).collect();
    graph::propagate(&empty_moves(rules, automaton), &mut read);
    read
}

/// The transitions on nullable nonterminals.
pub(super) fn empty_moves(rules: &Augmented, automaton: &Automaton) -> Graph<StateId> {
    let nullable = &rules.sets.nullable;
    automaton
        .iter()
        .map(|state| {
            state.gotos.iter().filter(|goto| nullable.contains(goto.0)).map(|goto| goto.1).collect_vec()
        })
        .collect()
}

/// Gives each reduction what can follow the gotos that it may lead to.
fn look_back(
    rules: &Augmented,
    automaton: &Automaton,
    follow: &[TokenSet],
    mut ends: &[StateId],
) -> Lookaheads {
    let mut lookaheads: Lookaheads =
        automaton.iter().map(|state| vec![TokenSet::default(); state.reductions.len()]).collect();
    for (&(nonterminal, _), follow) in automaton.iter().flat_map(|state| &state.gotos).zip(follow) {
        for production in rules.productions_of(nonterminal) {
            let [end, ref others @ ..] = *ends else { break };
            ends = others;
            match lookaheads[end].as_mut_slice() {
                [only] => only,
                several => {
                    &mut several[automaton[end].reductions.partition_point(|other| other < production)]
                }
            }
            .union_with(follow);
        }
    }
    lookaheads
}
