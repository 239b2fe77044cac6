//! Reads an imported text as any other grammar, so that Descant's own analyses can be asked about it.

use std::collections::HashSet;

use descant_automata::scanner::Scanner;
use descant_grammar::Grammar;
use descant_grammar::diagnostic::Diagnostics;
use descant_reader::Project;

pub(super) fn read(text: String) -> Project {
    Project::from_text("the imported grammar", text)
}

/// The names of the declared tokens that can never win, or `None` if no scanner can be built. Descant refuses such a
/// token, and with look-aheads only the construction of a scanner tells which they are.
pub(super) fn losers(grammar: &Grammar) -> Option<HashSet<&str>> {
    let scanner = Scanner::new(grammar, &mut Diagnostics::default())?;
    let tokens = scanner.losers.iter().map(|token| &grammar.tokens[token]);
    Some(tokens.filter(|token| token.is_declared).map(|token| &*token.name).collect())
}
