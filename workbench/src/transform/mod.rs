//! Rewrites a grammar's rules into a normal form with the same sentences.

mod recursion;
mod rules;
#[cfg(test)]
mod tests;
mod write;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics, list};
use descant_grammar::sources::Sources;
use descant_grammar::{Grammar, Sets};
use descant_reader::syntax::ast::Item;

use self::rules::Rules;
use super::derived::{self, Shape};

/// A form that rules can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// No groups, options, loops or templates.
    Bnf,
    /// No rule that is unreachable or matches no input.
    Reduced,
    /// No empty alternative, except in an entry point that no rule mentions.
    EpsilonFree,
    /// No alternative that is a single rule.
    ChainFree,
    /// No rule that can start with itself.
    NoLeftRecursion,
    /// No two alternatives of a rule that start with the same symbol.
    LeftFactored,
    /// Chomsky's: each alternative is one token or two rules.
    Chomsky,
    /// Greibach's: each alternative is one token, and then only rules.
    Greibach,
}

/// The text of the new grammar. An error is a limit that was passed.
pub(super) fn transform(
    grammar: &Grammar,
    sets: &Sets,
    items: &[Item],
    sources: &Sources,
    form: Form,
    diagnostics: &mut Diagnostics,
) -> Result<String, Diagnostic> {
    let rules = rewritten(grammar, sets, form)?;
    if !grammar.rules.is_empty() {
        diagnostics.push(losses(grammar));
    }
    Ok(write::grammar(&rules, grammar, items, sources))
}

fn rewritten(grammar: &Grammar, sets: &Sets, form: Form) -> Result<Rules, Diagnostic> {
    let mut rules = Rules::new(&derived::generating(grammar, sets)?);
    match form {
        Form::Bnf => {}
        Form::Reduced => rules.remove_useless(),
        Form::EpsilonFree => rules.remove_empty(Shape::Whole),
        Form::ChainFree => rules.remove_chains()?,
        Form::NoLeftRecursion => rules.remove_left_recursion()?,
        Form::LeftFactored => rules.factor()?,
        Form::Chomsky => {
            rules.wrap_tokens(0, grammar);
            rules.remove_empty(Shape::Binary);
            rules.remove_chains()?;
        }
        Form::Greibach => {
            rules.remove_empty(Shape::Whole);
            rules.remove_left_recursion()?;
            rules.remove_empty(Shape::Whole);
            rules.start_with_tokens()?;
            rules.wrap_tokens(1, grammar);
        }
    }
    Ok(rules)
}

fn losses(grammar: &Grammar) -> Diagnostic {
    let extras = [
        (!grammar.levels.is_empty() && !derived::has_nonassoc(grammar), "precedence"),
        (derived::has_greedy(grammar), "`#[greedy]`"),
        (grammar.predicate().is_some(), "predicates"),
        (grammar.guard().is_some(), "guards"),
        // The setting is copied, since it does not depend on the shape of the rules.
        (grammar.ordered_place().is_some() && grammar.settings.ordered.is_none(), "`#[ordered]`"),
    ];
    let extras: Vec<&str> =
        extras.into_iter().filter_map(|(is_used, name)| is_used.then_some(name)).collect();
    let warning =
        Diagnostic::warning("actions, labels and the shapes of trees are lost in the transformed grammar");
    if extras.is_empty() {
        warning
    } else {
        warning
            .note(format!("it is also without {}, so it may be ambiguous or match more", list(extras, "and")))
    }
}
