//! Why some left recursion cannot become a loop.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Rule};

/// The most calls of a cycle that get a label, and the most rules that are named.
const MOST_SHOWN: usize = 10;

/// A rule on a cycle, and where it calls the next.
pub(super) struct Link<'g> {
    /// As it is written, if the call is in a group.
    pub(super) rule: &'g Rule,
    pub(super) call: Place,
}

/// The first call of the cycle is hidden. `before` starts its alternative, unless the call is inside that.
pub(super) fn hidden(cycle: &[Link<'_>], before: Option<&Element>) -> Diagnostic {
    let title = format!("hidden left recursion in `{}`", cycle[0].rule.name);
    let (what, remedy) = match before.map(|element| (element, &element.kind)) {
        Some((_, ElementKind::Action(_))) => ("this action comes first", "move the action behind the call"),
        Some((_, ElementKind::Predicate(_))) => {
            ("this predicate comes first", "move the predicate behind the call")
        }
        Some((element, _)) if element.is_only_guards() => (
            "this guard comes first",
            "move the guard behind the call, or to the alternatives that are not left recursive",
        ),
        _ => (
            "this comes first, and can be empty",
            "write two alternatives: one that starts with the call, and one in which a token comes before it",
        ),
    };
    let error = labelled(Diagnostic::error(title), cycle, "start with");
    (before.into_iter().fold(error, |error, element| error.label(element.place, what)))
        .note("recursive descent takes left recursion only where nothing stands before the call")
        .help(remedy)
}

pub(super) fn without_progress(rule: &Rule, alternative: Place) -> Diagnostic {
    Diagnostic::error(format!("left recursion that can add nothing, so `{}` is ambiguous", rule.name))
        .label(alternative, format!("all after the first `{}` can be empty", rule.name))
        .help("make the alternative need a token after it")
}

pub(super) fn cycle_without_progress(cycle: &[Link<'_>]) -> Diagnostic {
    let title = format!("left recursion that can add nothing, so `{}` is ambiguous", cycle[0].rule.name);
    labelled(Diagnostic::error(title), cycle, "be nothing but")
        .help("make one of these alternatives need a token after its call, or remove it")
}

pub(super) fn parameters(cycle: &[Link<'_>], rule: &Rule) -> Diagnostic {
    let title =
        format!("`{}` has inherited attributes, and is left recursive through a rule or a group", rule.name);
    labelled(Diagnostic::error(title), cycle, "start with")
        .label(rule.parameters[0].name.place, "this is needed before it is known which rules begin here")
        .help(format!(
            "use a `context` for it, or let each alternative of the cycle start with `{}` itself",
            rule.base_name
        ))
}

pub(super) fn too_many_copies(rule: &Rule, members: usize) -> Diagnostic {
    Diagnostic::error(format!(
        "left recursion through rules passes its limit of {} copied elements",
        limits::FAMILY_ELEMENTS
    ))
    .label(rule.place, format!("the function for `{}` would hold {members} rules", rule.name))
    .note("each rule that is called from outside its cycle, or other than as a first element, holds a copy of the cycle")
    .help("call fewer rules of the cycle, or use `#![parser(lalr)]`")
}

fn labelled(mut error: Diagnostic, cycle: &[Link<'_>], verb: &str) -> Diagnostic {
    let name = |index: usize| cycle[index % cycle.len()].rule.name.as_str();
    for (index, link) in cycle.iter().enumerate().take(MOST_SHOWN) {
        error = error.label(link.call, format!("`{}` can {verb} `{}`", name(index), name(index + 1)));
    }
    if cycle.len() == 1 {
        return error;
    }
    let shown = (0..cycle.len().min(MOST_SHOWN)).map(name).chain((cycle.len() > MOST_SHOWN).then_some("..."));
    error.note(format!("the cycle is {} -> {}", shown.collect_vec().join(" -> "), name(0)))
}
