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
pub mod assembler;
pub mod bnf;
pub mod compiled;
mod hashing;
pub mod ll;
pub mod lr;
mod recovery;
mod required;
pub mod scanner;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::{Grammar, check_precedence, check_rules, check_values};
use descant_runtime::__internal::Tables;

use crate::compiled::{Compiled, Parser, tables_without_parser};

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

/// [`compile`], for its diagnostics alone.
pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<()> {
    compile(grammar, diagnostics).map(drop)
}

/// Tables for the interpreter.
pub fn tables(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Tables> {
    Some(compile(grammar, diagnostics)?.tables())
}

/// Tables for scanning alone, whatever conflicts the rules have.
pub fn scanner_tables(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Tables> {
    let scanner = scanner::Scanner::new(grammar, diagnostics)?;
    (diagnostics.error_count() == 0).then(|| tables_without_parser(grammar, &scanner))
}

/// Tables for listing tokens. They have a parser only if context needs one to say which tokens take part.
pub fn tables_for_tokens(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Tables> {
    let for_scanning = scanner_tables(grammar, diagnostics)?;
    if for_scanning.scanner.context.is_none() || for_scanning.roots.is_empty() {
        return Some(for_scanning);
    }
    let for_parsing = tables(grammar, diagnostics);
    if for_parsing.is_none() {
        diagnostics.push(Diagnostic::error("contextual tokens cannot be scanned without a parser").help(
            "mend the other errors; until then, `descant parse --parser earley` takes rules with conflicts",
        ));
    }
    for_parsing
}
