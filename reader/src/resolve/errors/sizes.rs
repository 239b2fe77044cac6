//! Counts and sizes that are impossible, or past a limit.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::sources::Place;

use crate::syntax::ast::Name;

pub(crate) fn too_many(what: &str, limit: usize, name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("with `{name}`, the grammar passes the limit of {limit} {what}"))
        .label(place, "")
        .help("split the grammar")
}

pub(crate) fn too_deep(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is nested deeper than the limit of {} levels", limits::NESTING))
        .label(place, "")
        .help("write it flatter")
}

pub(crate) fn too_much_lookahead(place: Place) -> Diagnostic {
    Diagnostic::error(format!("the limit of lookahead is {} tokens", limits::LOOKAHEAD))
        .label(place, "")
        .help("`#![parser(lalr)]` can put a decision off for any number of tokens")
}

pub(crate) fn repeat_count_too_large(place: Place) -> Diagnostic {
    Diagnostic::error(format!("this count is above the limit of {}", limits::REPEAT_COUNT))
        .label(place, "")
        .help("use `+`, and check the length in an action")
}

pub(crate) fn impossible_count(place: Place) -> Diagnostic {
    Diagnostic::error("this count allows no repetition")
        .label(place, "")
        .help("write the smaller number first, and let the larger be at least 1: `a{0,6}`")
}

pub(crate) fn rule_count_too_large(place: Place) -> Diagnostic {
    Diagnostic::error(format!(
        "this count is above a rule's limit of {} rounds, of which {} may be optional",
        limits::RULE_COUNT,
        limits::OPTIONAL_ROUNDS
    ))
    .label(place, "")
    .help("use `*` or `+`, and check the length in an action")
}

pub(crate) fn count_too_deep(place: Place) -> Diagnostic {
    Diagnostic::error(format!(
        "what this count repeats is nested deeper than the limit of {} levels",
        limits::NESTING / 2
    ))
    .label(place, "")
    .note("each optional round of a count inside it is two levels, or four with `%%`")
    .help("make it a rule")
}

pub(crate) fn pattern_too_large(name: &Name) -> Diagnostic {
    Diagnostic::error(format!(
        "with `{}`, the patterns pass the limit of {} parts",
        name.text,
        limits::PATTERN_PARTS
    ))
    .label(name.place, "")
    .help("each use of a fragment is a copy of it; use fewer, or let a rule do the repeating")
}

pub(crate) fn endless_template(template: &Name, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the template `{}` grows without end", template.text))
        .label(place, "this makes ever more instances")
        .note(format!(
            "the limit is {} instances, {} deep",
            limits::TEMPLATE_INSTANCES,
            limits::TEMPLATE_DEPTH
        ))
        .help("where a template uses itself, pass its parameters on unchanged")
}
