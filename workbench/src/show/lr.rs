//! The item sets of an LR automaton, with its action and goto tables.

use std::collections::HashMap;

use descant_automata::lr::StateListing;
use descant_grammar::{Grammar, TokenId};

use super::WIDEST_MATRIX;
use super::dot::{Dot, Label};
use crate::layout::Columns;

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
        state
            .transitions
            .iter()
            .for_each(|(symbol, target)| dot.edge(number, target, &Label::centered([symbol])));
    }
    dot.finish()
}

pub(super) fn tables(grammar: &Grammar, states: &[StateListing]) -> String {
    let tokens: HashMap<&str, TokenId> =
        grammar.tokens.entries().map(|(id, token)| (token.name.as_str(), id)).collect();
    let mut sections = Vec::new();
    for (number, state) in states.iter().enumerate() {
        let mut actions = Columns::default();
        for (symbol, target) in &state.transitions {
            let verb = if tokens.contains_key(symbol.as_str()) { "shift" } else { "go to" };
            actions.push([symbol.clone(), format!("{verb} {target}")]);
        }
        for row in decisions(grammar, state) {
            actions.push(row);
        }
        let items: Vec<String> = items(state).map(|item| format!("  {item}\n")).collect();
        sections.push(format!("state {number}\n{}\n{}", items.concat(), actions.render("    ")));
    }
    sections.extend(matrix(grammar, states, &tokens));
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
    rows.extend(
        state.conflicts.iter().map(|(token, actions)| {
            [grammar.spell([*token]), format!("conflict: {}", actions.join(", or "))]
        }),
    );
    rows
}

/// The numbered productions, and the tables with a row for each state, unless they are too wide.
fn matrix(grammar: &Grammar, states: &[StateListing], tokens: &HashMap<&str, TokenId>) -> Option<String> {
    let (mut columns, mut numbers, mut productions) =
        (Vec::<&str>::new(), HashMap::new(), Columns::default());
    let mut rows: Vec<HashMap<&str, String>> = Vec::new();
    let name = |token: TokenId| grammar.tokens[token].name.as_str();
    for state in states {
        let mut reduction = |production: &str| {
            let next = numbers.len() + 1;
            let number = *numbers.entry(production.to_owned()).or_insert(next);
            if number == next {
                productions.push([format!("r{number}"), production.to_owned()]);
            }
            format!("r{number}")
        };
        let mut cells: Vec<(&str, String)> = Vec::from_iter(state.accepts.then(|| ("$", "acc".to_owned())));
        for (symbol, target) in &state.transitions {
            cells.push((
                symbol,
                format!("{}{target}", if tokens.contains_key(symbol.as_str()) { "s" } else { "" }),
            ));
        }
        for (production, on) in &state.reductions {
            cells.extend(on.iter().map(|token| (name(token), reduction(production))));
        }
        for (symbol, _) in &cells {
            columns.extend((!columns.contains(symbol)).then_some(symbol));
            if columns.len() > WIDEST_MATRIX {
                return None;
            }
        }
        let mut row: HashMap<&str, String> = cells.into_iter().collect();
        for (token, actions) in &state.conflicts {
            let cell = row.entry(name(*token)).or_default();
            let losers = actions.iter().skip(1).filter_map(|action| action.strip_prefix("reduce "));
            cell.extend(losers.map(|production| format!("/{}", reduction(production))));
        }
        rows.push(row);
    }
    // Tokens, then the end of input, then nonterminals.
    columns.sort_by_key(|column| {
        tokens.get(column).map_or((2, TokenId::END), |&token| (u8::from(token == TokenId::END), token))
    });
    let mut table = Columns::with_heading(&[&["state"], &columns[..]].concat());
    for (number, mut row) in rows.into_iter().enumerate() {
        let cells = columns.iter().map(|column| row.remove(column).unwrap_or_else(|| ".".to_owned()));
        table.push(std::iter::once(number.to_string()).chain(cells).collect::<Vec<_>>());
    }
    Some(format!("action and goto\n{}\n{}", table.render("  "), productions.render("  ")))
}
