//! Turns a resolved grammar into a scanner's DFA and an LL plan or LR tables, or into the reasons for its conflicts.
//!
//! This crate is a part of Descant's implementation and **is not stable**: any release may change any of it.
//! Depend on `descant-generator` or `descant-macros` instead.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "items are public only for Descant's other crates, and have a comment where the name is not enough"
)]

mod agreement;
pub mod bnf;
pub mod compiled;
mod hashing;
pub mod ll;
pub mod lr;
pub mod project;
mod recovery;
mod required;
pub mod scanner;

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::{Grammar, check_precedence, check_rules, check_values};

use crate::compiled::{Compiled, Parser};

/// The stages between reading a grammar and writing its code.
/// After an error, those still run that can find errors of their own.
pub fn compile<'g>(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Option<Compiled<'g>> {
    let errors_before = diagnostics.error_count();
    check_rules(grammar, grammar.sets(), diagnostics);
    // A loop at the end of input or through a guard is a conflict too, whose remedies would not help.
    let may_loop = diagnostics.error_count() > errors_before
        && (grammar.has_end_in_rules() || grammar.guard().is_some());
    check_values(grammar, diagnostics);
    check_precedence(grammar, diagnostics);
    recovery::check(grammar, diagnostics);
    let scanner = scanner::Scanner::new(grammar, diagnostics);
    if grammar.lacks_annotations || may_loop {
        return None;
    }
    if let Some(rest) = grammar.without_unresolved() {
        Parser::new(&rest, diagnostics);
        return None;
    }
    let parser = Parser::new(grammar, diagnostics)?;
    let scanner = scanner.filter(|_| diagnostics.error_count() == 0)?;
    if let Parser::Ll(parser) = &parser
        && let Some(warning) = agreement::check(grammar, parser, &scanner)
    {
        diagnostics.push(warning);
    }
    let (written, grammar) = (grammar, grammar.specialized(grammar.settings.method));
    (diagnostics.error_count() == 0).then(|| Compiled {
        written,
        grammar,
        sets: grammar.sets(),
        scanner,
        parser,
        has_predicates: grammar.predicate().is_some(),
    })
}
