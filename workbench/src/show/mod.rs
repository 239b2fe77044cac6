//! Prints a grammar's automata and tables, as text or for Graphviz.

mod automata;
mod dot;
mod lr;
#[cfg(test)]
mod tests;
mod top_down;

use descant_automata::lr::{Analysis, Construction};
use descant_automata::scanner::Scanner;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{Grammar, Sets, TokenSet};

use super::{derived, limits, ll1};

/// A table of more columns than this is only listed row by row. Its lines would wrap in a terminal.
const WIDEST_MATRIX: usize = 32;

/// An automaton or a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The scanner's nondeterministic automaton.
    Nfa,
    /// The result of the subset construction.
    Dfa,
    /// The minimal DFA.
    Minimal,
    /// The LL(1) table.
    Ll,
    /// The LR item sets, with the action and goto tables.
    Lr,
    /// The grammar's pushdown automaton.
    Pda,
}

/// How an automaton or a table is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// In aligned columns.
    Text,
    /// As input for Graphviz.
    Dot,
}

/// An error is a limit that was passed.
pub(super) fn show(
    grammar: &Grammar,
    sets: &Sets,
    scanner: &Scanner,
    view: View,
    construction: Construction,
    format: Format,
) -> Result<String, Diagnostic> {
    match view {
        View::Nfa => automata::nfa(grammar, &scanner.nfa, format),
        View::Dfa => automata::dfa(grammar, &scanner.dfa, &scanner.context, format),
        View::Minimal => automata::dfa(grammar, &scanner.minimal, &scanner.context, format),
        View::Ll => {
            let bnf = derived::useful(&derived::textbook(grammar, sets));
            let lookaheads = ll1::lookaheads(&bnf);
            limits::SETS.check(lookaheads.iter().map(TokenSet::len).sum())?;
            Ok(match format {
                Format::Text => top_down::table(grammar, &bnf, &lookaheads),
                Format::Dot => top_down::graph(grammar, &bnf, &lookaheads),
            })
        }
        View::Pda => Ok(top_down::automaton(grammar, &derived::textbook(grammar, sets), format)),
        View::Lr => {
            let states = Analysis::new(grammar)?.listing(construction)?;
            Ok(match format {
                Format::Text => lr::tables(grammar, &states),
                Format::Dot => lr::graph(grammar, &states),
            })
        }
    }
}
