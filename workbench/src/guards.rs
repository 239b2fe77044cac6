//! What the commands say of guards, which plain productions cannot express.

use descant_grammar::Grammar;
use descant_grammar::diagnostic::Diagnostic;

/// The warning of a command whose result is that of the rules without their guards.
pub(super) fn left_out(grammar: &Grammar, result: &str) -> Option<Diagnostic> {
    let warning = Diagnostic::warning(format!("guards are left out of {result}"))
        .label(grammar.guard()?.place, "here and elsewhere, a guard is taken to hold");
    Some(warning.help("`descant check` takes guards into account"))
}

/// The error of a general method, whose verdict would be wrong without them.
pub(super) fn refusal(grammar: &Grammar) -> Option<Diagnostic> {
    let error = Diagnostic::error("a method that takes any grammar cannot evaluate guards")
        .label(grammar.guard()?.place, "this needs `--parser ll`");
    Some(error.help("`descant transform --to bnf` writes the grammar without its guards"))
}
