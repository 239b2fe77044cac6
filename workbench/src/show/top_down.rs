//! The LL(1) table and the expand/consume automaton of the rules as plain productions.

use descant_automata::bnf::{Bnf, Nonterminal, NonterminalId};
use descant_grammar::{Grammar, TokenSet};

use super::dot::{Dot, Label};
use super::{Format, WIDEST_MATRIX};
use crate::ll1::{self, Lookaheads};
use crate::spell::spell_production;
use crate::typesetting::Columns;

/// The tokens on one line of an edge's label.
const TOKENS_PER_LINE: usize = 6;

/// The nonterminals that have a row in the table.
fn rows(bnf: &Bnf) -> impl Iterator<Item = (NonterminalId, &Nonterminal)> {
    bnf.nonterminals.entries().filter(|(_, nonterminal)| !nonterminal.productions.is_empty())
}

/// An edge leads from each nonterminal to each of its productions, with the tokens that choose it.
pub(super) fn graph(grammar: &Grammar, bnf: &Bnf, lookaheads: &Lookaheads) -> String {
    let conflicts = ll1::conflicts(bnf, lookaheads);
    let mut dot = Dot::new("ll", "box");
    for (id, nonterminal) in rows(bnf) {
        let has_conflict = conflicts.binary_search_by_key(&id, |conflict| conflict.0).is_ok();
        dot.node(
            format!("n{}", id.0),
            &Label::centered([&nonterminal.name]),
            if has_conflict { ", shape=ellipse, color=red" } else { ", shape=ellipse" },
        );
        for &production in &nonterminal.productions {
            let tokens: Vec<_> = lookaheads[production].iter().collect();
            dot.node(
                format!("p{}", production.0),
                &Label::centered([spell_production(bnf, production, grammar)]),
                "",
            );
            let lines = tokens.chunks(TOKENS_PER_LINE).map(|line| grammar.spell(line.iter().copied()));
            dot.edge(format!("n{}", id.0), format!("p{}", production.0), &Label::flush_left(lines));
        }
    }
    dot.finish()
}

pub(super) fn table(grammar: &Grammar, bnf: &Bnf, lookaheads: &Lookaheads) -> String {
    let conflicts = ll1::conflicts(bnf, lookaheads);
    let (mut productions, mut columns) =
        (Columns::with_heading(&["", "production", "chosen on"]), TokenSet::default());
    let order: Vec<_> = rows(bnf).flat_map(|(_, nonterminal)| &nonterminal.productions).collect();
    for (number, &&id) in (1..).zip(&order) {
        productions.push([
            format!("{number}"),
            spell_production(bnf, id, grammar),
            grammar.spell(lookaheads[id].iter()),
        ]);
        columns.union_with(&lookaheads[id]);
    }
    let mut sections = vec![productions.render("")];
    if columns.len() <= WIDEST_MATRIX {
        sections.push(matrix(grammar, bnf, lookaheads, &columns));
    }
    if !conflicts.is_empty() {
        let lines = conflicts.iter().map(|(id, tokens)| {
            format!(
                "conflict: `{}` has a choice on {}\n",
                bnf.nonterminals[*id].name,
                grammar.spell(tokens.iter())
            )
        });
        let remark = "The `ll` method may settle these by loops, factoring, precedence, guards, `#[ordered]` or more lookahead; `descant check` tells.\n";
        sections.push(lines.collect::<Vec<_>>().concat() + remark);
    }
    sections.join("\n")
}

/// A cell has the numbers of the productions that its nonterminal takes on its token.
fn matrix(grammar: &Grammar, bnf: &Bnf, lookaheads: &Lookaheads, columns: &TokenSet) -> String {
    let names = columns.iter().map(|token| grammar.tokens[token].name.as_str());
    let (mut matrix, mut first) =
        (Columns::with_heading(&std::iter::once("").chain(names).collect::<Vec<_>>()), 1);
    for (_, nonterminal) in rows(bnf) {
        let cell = |token| {
            let chosen =
                (first..).zip(&nonterminal.productions).filter(|&(_, &id)| lookaheads[id].contains(token));
            let numbers: Vec<String> = chosen.map(|(number, _)| number.to_string()).collect();
            if numbers.is_empty() { ".".to_owned() } else { numbers.join("/") }
        };
        matrix.push(
            std::iter::once(nonterminal.name.clone()).chain(columns.iter().map(cell)).collect::<Vec<_>>(),
        );
        first += nonterminal.productions.len();
    }
    matrix.render("")
}

/// It has one state, and accepts with an empty stack at the end of input.
pub(super) fn automaton(grammar: &Grammar, bnf: &Bnf, format: Format) -> String {
    let or_nothing = |text: String| if text.is_empty() { "ε".to_owned() } else { text };
    let tokens: TokenSet = bnf
        .productions
        .iter()
        .flat_map(|production| &production.symbols)
        .filter_map(|symbol| symbol.token())
        .collect();
    let productions = bnf.nonterminals.iter().flat_map(|nonterminal| {
        nonterminal.productions.iter().map(move |&id| (nonterminal, &bnf.productions[id]))
    });
    let expansions = productions.map(|(head, production)| {
        [
            "expand".to_owned(),
            "ε".to_owned(),
            head.name.clone(),
            or_nothing(bnf.spell(&production.symbols, grammar)),
        ]
    });
    let consumptions = tokens.iter().map(|token| {
        ["consume", &grammar.tokens[token].name, &grammar.tokens[token].name, "ε"].map(str::to_owned)
    });
    let starts: Vec<&str> = bnf.starts.iter().map(|&start| bnf.nonterminals[start].name.as_str()).collect();
    let starts = starts.join(" or ");
    if format == Format::Dot {
        let mut dot = Dot::new("pda", "circle");
        dot.node("start", &Label::centered([format!("stack: {starts}")]), ", shape=plaintext");
        dot.node("q", &Label::centered(["q"]), "");
        dot.edge("start", "q", &Label::centered([""]));
        let lines = expansions
            .chain(consumptions)
            .map(|[_, reads, pops, pushes]| format!("{reads}, {pops} → {pushes}"));
        dot.edge("q", "q", &Label::flush_left(lines));
        return dot.finish();
    }
    let mut table = Columns::with_heading(&["move", "reads", "pops", "pushes, top first"]);
    expansions.chain(consumptions).for_each(|row| table.push(row));
    format!(
        "One state. The stack starts as {starts}, and must be empty at the end of input.\n\n{}",
        table.render("")
    )
}
