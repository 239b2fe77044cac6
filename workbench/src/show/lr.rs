//! The item sets of an LR automaton, with its action and goto tables.

use std::collections::HashMap;

use descant_automata::lr::{ConflictListing, StateListing};
use descant_grammar::{Grammar, TokenId};

use super::WIDEST_MATRIX;
use super::dot::{Dot, Label};
use crate::typesetting::Columns;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol<'a> {
    Token(TokenId),
    Nonterminal(&'a str),
}

impl<'a> Symbol<'a> {
    fn name(self, grammar: &'a Grammar) -> &'a str {
        match self {
            Self::Token(token) => &grammar.tokens[token].name,
            Self::Nonterminal(name) => name,
        }
    }
}

/// The shifts and then the gotos, each with the state that it leads to.
fn transitions(state: &StateListing) -> impl Iterator<Item = (Symbol<'_>, usize)> {
    let shifts = state.shifts.iter().map(|&(token, target)| (Symbol::Token(token), target));
    shifts.chain(state.gotos.iter().map(|(name, target)| (Symbol::Nonterminal(name), *target)))
}

pub(super) fn graph(grammar: &Grammar, states: &[StateListing]) -> String {
    let mut dot = Dot::new("lr", "box");
    for (number, state) in states.iter().enumerate() {
        let decisions =
            decisions(grammar, state).into_iter().map(|[on, action]| format!("on {on}: {action}"));
        let lines = std::iter::once(format!("state {number}")).chain(items(state)).chain(decisions);
        dot.node(
            number,
            &Label::flush_left(lines),
            if state.conflicts.is_empty() { "" } else { ", color=red" },
        );
        for (symbol, target) in transitions(state) {
            dot.edge(number, target, &Label::centered([symbol.name(grammar)]));
        }
    }
    dot.finish()
}

pub(super) fn tables(grammar: &Grammar, states: &[StateListing]) -> String {
    let mut sections = Vec::new();
    for (number, state) in states.iter().enumerate() {
        let mut actions = Columns::default();
        for (symbol, target) in transitions(state) {
            let verb = if matches!(symbol, Symbol::Token(_)) { "shift" } else { "go to" };
            actions.push([symbol.name(grammar).to_owned(), format!("{verb} {target}")]);
        }
        for row in decisions(grammar, state) {
            actions.push(row);
        }
        let items: Vec<String> = items(state).map(|item| format!("  {item}\n")).collect();
        sections.push(format!("state {number}\n{}\n{}", items.concat(), actions.render("    ")));
    }
    sections.extend(matrix(grammar, states));
    sections.join("\n")
}

/// The kernel, and then the closure, marked with `+`.
fn items(state: &StateListing) -> impl Iterator<Item = String> {
    let closure = state.closure.iter().map(|item| format!("+ {item}"));
    let count = (state.closure.len() < state.closure_size)
        .then(|| format!("+ {} items of the closure", state.closure_size));
    state.kernel.iter().cloned().chain(closure).chain(count)
}

/// All that a state does but for following an edge: on which tokens, and what.
fn decisions(grammar: &Grammar, state: &StateListing) -> Vec<[String; 2]> {
    let mut rows = Vec::from_iter(state.accepts.then(|| ["$".to_owned(), "accept".to_owned()]));
    let reductions = state.reductions.iter().filter(|(_, tokens)| !tokens.is_empty());
    rows.extend(
        reductions.map(|(production, tokens)| [grammar.spell(tokens.iter()), format!("reduce {production}")]),
    );
    rows.extend(
        (!state.forbidden.is_empty())
            .then(|| [grammar.spell(state.forbidden.iter()), "error, by `nonassoc`".to_owned()]),
    );
    for ConflictListing { token, can_shift, reductions } in &state.conflicts {
        let shift = can_shift.then(|| "shift".to_owned());
        let reductions = reductions.iter().map(|production| format!("reduce {production}"));
        let actions: Vec<String> = shift.into_iter().chain(reductions).collect();
        rows.push([grammar.spell([*token]), format!("conflict: {}", actions.join(", or "))]);
    }
    rows
}

/// The numbered productions, and the tables with a row for each state, unless they are too wide.
fn matrix(grammar: &Grammar, states: &[StateListing]) -> Option<String> {
    let (mut columns, mut numbers, mut productions) =
        (Vec::<Symbol<'_>>::new(), HashMap::new(), Columns::default());
    let mut rows: Vec<HashMap<Symbol<'_>, String>> = Vec::new();
    for state in states {
        let mut reduction = |production: &str| {
            let next = numbers.len() + 1;
            let number = *numbers.entry(production.to_owned()).or_insert(next);
            if number == next {
                productions.push([format!("r{number}"), production.to_owned()]);
            }
            format!("r{number}")
        };
        let mut cells =
            Vec::from_iter(state.accepts.then(|| (Symbol::Token(TokenId::END), "acc".to_owned())));
        for (symbol, target) in transitions(state) {
            let prefix = if matches!(symbol, Symbol::Token(_)) { "s" } else { "" };
            cells.push((symbol, format!("{prefix}{target}")));
        }
        for (production, on) in &state.reductions {
            cells.extend(on.iter().map(|token| (Symbol::Token(token), reduction(production))));
        }
        for (symbol, _) in &cells {
            columns.extend((!columns.contains(symbol)).then_some(symbol));
            if columns.len() > WIDEST_MATRIX {
                return None;
            }
        }
        let mut row: HashMap<Symbol<'_>, String> = cells.into_iter().collect();
        for conflict in &state.conflicts {
            let cell = row.entry(Symbol::Token(conflict.token)).or_default();
            let not_taken = conflict.reductions.iter().skip(usize::from(!conflict.can_shift));
            cell.extend(not_taken.map(|production| format!("/{}", reduction(production))));
        }
        rows.push(row);
    }
    // Tokens, then the end of input, then nonterminals.
    columns.sort_by_key(|&column| match column {
        Symbol::Token(token) => (u8::from(token == TokenId::END), token),
        Symbol::Nonterminal(_) => (2, TokenId::END),
    });
    let names = columns.iter().map(|column| column.name(grammar));
    let mut table = Columns::with_heading(&std::iter::once("state").chain(names).collect::<Vec<_>>());
    for (number, mut row) in rows.into_iter().enumerate() {
        let cells = columns.iter().map(|column| row.remove(column).unwrap_or_else(|| ".".to_owned()));
        table.push(std::iter::once(number.to_string()).chain(cells).collect::<Vec<_>>());
    }
    Some(format!("action and goto\n{}\n{}", table.render("  "), productions.render("  ")))
}
