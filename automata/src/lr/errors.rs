//! Why a grammar gets no LR tables. Conflicts have a module of their own.

use descant_grammar::diagnostic::{Diagnostic, Fix, Help};
use descant_grammar::limits;
use descant_grammar::sources::Place;
use descant_grammar::{Expectation, Grammar, Rule};

use super::table::ConflictCounts;

/// An automaton has outgrown a limit.
#[derive(Clone, Copy, Debug)]
pub(super) enum TooLarge {
    States,
    Work,
}

impl TooLarge {
    pub(super) fn check(states: usize, work: usize) -> Result<(), Self> {
        descant_grammar::interrupt::checkpoint();
        if states > limits::LR_STATES {
            Err(Self::States)
        } else if work > limits::LR_WORK {
            Err(Self::Work)
        } else {
            Ok(())
        }
    }

    pub(super) fn report(self, grammar: &Grammar) -> Diagnostic {
        let limit = match self {
            Self::States => format!("{} states", limits::LR_STATES),
            Self::Work => format!("{} steps", limits::LR_WORK),
        };
        let place = grammar.entries().next().map_or(Place::START, |entry| grammar.rules[entry].place);
        Diagnostic::error(format!("the LR automaton is too large: it passes the limit of {limit}"))
            .label(place, "the automaton starts from this rule")
            .help("split the grammar, or choose a method that makes fewer states: `lalr` or `ll`")
    }
}

pub(super) fn inherited_attributes(rule: &Rule, place: Place) -> Diagnostic {
    Diagnostic::error(format!("an LR parser cannot pass inherited attributes to `{}`", rule.name))
        .label(place, "this needs `#![parser(ll)]`")
        .note("an LR parser knows which rule it has read only at the rule's end")
        .help("keep the value in a `context`, or have the rule return what its caller needs")
}

pub(super) fn predicate(place: Place) -> Diagnostic {
    Diagnostic::error("an LR parser cannot evaluate predicates")
        .label(place, "this needs `#![parser(ll)]`")
        .note("an LR parser takes all its decisions from its tables")
        .help("accept both forms, and reject the wrong one with `?` in an action")
}

pub(super) fn guard(place: Place) -> Diagnostic {
    Diagnostic::error("an LR parser cannot evaluate guards")
        .label(place, "this needs `#![parser(ll)]`")
        .note("an LR parser takes all its decisions from its tables, by the kind of the next token")
        .help("use the method `ll`, or say with rules and tokens what the guard says")
}

pub(super) const ORDERED_NEEDS_LL: &str =
    "`#[ordered]` settles no conflict of an LR parser: it needs `#![parser(ll)]`";

pub(super) fn idle_order(place: Place) -> Diagnostic {
    Diagnostic::warning("`#[ordered]` has no effect on an LR parser")
        .label(place, "")
        .help("remove it, or write `#![parser(ll)]`")
}

pub(super) fn unexpected_counts(expected: Expectation, found: ConflictCounts) -> Diagnostic {
    let ConflictCounts { shift_reduce, reduce_reduce } = found;
    let help = if found == ConflictCounts::default() {
        Help("remove the attribute".to_owned(), Some(Fix::Remove(expected.place)))
    } else {
        let setting = format!("#![expect(shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce})]");
        Help(format!("if that is intended, write `{setting}`"), Some(Fix::Set(setting)))
    };
    Diagnostic::error(format!(
        "the grammar has {shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts"
    ))
    .label(expected.place, format!("this expects {} and {}", expected.shift_reduce, expected.reduce_reduce))
    .help(help)
}

pub(super) fn endless_reductions(rule: &Rule, place: Place, token: &str) -> Diagnostic {
    Diagnostic::error(format!("the parser would never get past `{}` before {token}", rule.name))
        .label(place, "this would be matched again and again, without taking a token")
        .note("a rule can start with itself, or be itself, without any token, and the conflict is settled in favour of that")
        .help("make sure that each recursion takes a token")
}
