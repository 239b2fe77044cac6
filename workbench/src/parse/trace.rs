//! Writes down what a method does, in tables that stay readable however long the input is.

use std::fmt::Write;

use descant_automata::bnf::{Bnf, ProductionId, Symbol};
use descant_grammar::{Grammar, TokenId};

use super::derivation;
use crate::limits;
use crate::spell::spell_production;
use crate::typesetting::Columns;

/// A longer stack or input is cut off at its far end. Each row repeats both, so a trace would grow with the square of
/// the input.
const MOST_SYMBOLS: usize = 16;

/// The end of a row of symbols that changes, and so must be seen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

pub(super) struct Trace<'a> {
    pub(super) grammar: &'a Grammar,
    input: &'a [TokenId],
    text: String,
    table: Columns,
}

impl<'a> Trace<'a> {
    pub(super) fn new(grammar: &'a Grammar, input: &'a [TokenId]) -> Self {
        Self { grammar, input, text: String::new(), table: Columns::default() }
    }

    fn end_table(&mut self) {
        self.text += &self.table.render("");
        if self.is_full() {
            let _ = writeln!(self.text, "... the table stops at the limit of {} rows", limits::TRACE_ROWS);
        }
    }

    pub(super) fn start(&mut self, heading: &[&str]) {
        self.end_table();
        self.text += if self.text.is_empty() { "" } else { "\n" };
        self.table = Columns::with_heading(heading);
    }

    pub(super) fn start_configurations(&mut self) {
        self.start(&["stack", "input", "action"]);
    }

    pub(super) fn finish(mut self) -> String {
        self.end_table();
        self.text
    }

    pub(super) fn is_full(&self) -> bool {
        self.table.len() > limits::TRACE_ROWS
    }

    pub(super) fn row(&mut self, cells: impl Into<Vec<String>>) {
        if !self.is_full() {
            self.table.push(cells);
        }
    }

    /// `stack` starts at the top, which is written on the side `top`.
    pub(super) fn configuration(
        &mut self,
        stack: impl Iterator<Item = impl AsRef<str>>,
        top: Side,
        position: usize,
        action: String,
    ) {
        let input = self.input[position..]
            .iter()
            .chain([&TokenId::END])
            .map(|&token| &self.grammar.tokens[token].name);
        self.row([abridged(stack, top), abridged(input, Side::Left), action]);
    }

    /// The rows of symbols that a leftmost derivation goes through, or those of its rightmost twin.
    pub(super) fn derivation(&mut self, bnf: &Bnf, leftmost: &[ProductionId], side: Side) {
        let Some(&first) = leftmost.first() else { return };
        let (title, steps) = match side {
            Side::Left => ("leftmost derivation", leftmost.to_vec()),
            Side::Right => ("rightmost derivation", derivation::mirrored(bnf, leftmost)),
        };
        self.start(&[title, "by"]);
        let (mut done, mut pending) = (Vec::new(), vec![Symbol::Nonterminal(bnf.productions[first].head)]);
        self.row([format!("   {}", bnf.spell(&pending, self.grammar))]);
        for &step in steps.iter().take(limits::TRACE_ROWS) {
            done.extend(std::iter::from_fn(|| pending.pop().filter(|symbol| symbol.token().is_some())));
            let symbols = &bnf.productions[step].symbols;
            let (left, right) = if side == Side::Left {
                pending.extend(symbols.iter().rev());
                (&done, &pending)
            } else {
                pending.extend(symbols);
                (&pending, &done)
            };
            let name = |&symbol: &Symbol| bnf.name(symbol, self.grammar);
            let form = format!(
                "{} {}",
                abridged(left.iter().rev().map(name), Side::Right),
                abridged(right.iter().rev().map(name), Side::Left)
            );
            let form = if form == " " { "()" } else { form.trim() };
            self.row([format!("=> {form}"), spell_production(bnf, step, self.grammar)]);
        }
    }
}

/// The first few of `names`, written away from the side `first`.
fn abridged(mut names: impl Iterator<Item = impl AsRef<str>>, first: Side) -> String {
    let mut shown: Vec<String> =
        names.by_ref().take(MOST_SYMBOLS).map(|name| name.as_ref().to_owned()).collect();
    shown.extend(names.next().map(|_| "...".to_owned()));
    if first == Side::Right {
        shown.reverse();
    }
    shown.join(" ")
}
