//! What can be wrong with a rule's elements and guards.

use descant_grammar::Token;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;

use crate::syntax::ast::{self, Name};

pub(crate) fn unfit_entry(name: &Name, what: &str) -> Diagnostic {
    Diagnostic::error(format!("an entry point cannot be {what}"))
        .label(name.place, "")
        .help(format!("move `pub` to a new rule that calls `{}`", name.text))
}

pub(crate) fn regex_outside_pattern(place: Place) -> Diagnostic {
    Diagnostic::error("a regex can stand only in a token or a fragment")
        .label(place, "")
        .help("name it, as in `token Name = r\"...\";`, and use that name here")
}

pub(crate) fn fragment_in_rule(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("a rule cannot use the fragment `{}`", name.text))
        .label(name.place, "")
        .help(format!("make a token of it, as in `token Name = {};`, and use that name here", name.text))
}

pub(crate) fn trivia_in_rule(token: &Token, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the parser never sees `{}`", token.name))
        .label(place, "")
        .label(token.place, "it is trivia")
        .help("define it with `token` instead of `skip`")
}

pub(crate) fn comma_in_group(place: Place) -> Diagnostic {
    Diagnostic::error("a group cannot hold a comma")
        .label(place, "")
        .help("write `a b` for a sequence, `a | b` for a choice, `name<a, b>` for a template and `name.with(a, b)` for inherited attributes")
}

pub(crate) fn node_in_group(node: &Name) -> Diagnostic {
    Diagnostic::error("only a rule's own alternatives can name a node")
        .label(node.place, "this is inside a group")
        .help("make the group a rule")
}

pub(crate) fn arguments_for_no_rule(name: &Name, place: Place) -> Diagnostic {
    Diagnostic::error(format!("`{}` is no rule, so it takes no arguments", name.text))
        .label(place, "")
        .help("remove the `.with`")
}

pub(crate) fn not_a_template(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("`{}` is not a template", name.text))
        .label(name.place, "")
        .help("remove the `<...>`")
}

pub(crate) fn template_arity(name: &Name, given: usize, template: &ast::Rule) -> Diagnostic {
    let parameters =
        template.template_parameters.iter().map(|parameter| parameter.text.as_str()).collect_vec();
    Diagnostic::error(format!("wrong number of arguments for the template `{}`", name.text))
        .label(name.place, format!("it gets {given}"))
        .label(template.name.place, format!("it takes {}", parameters.len()))
        .help(format!("write it like `{}<{}>`", name.text, parameters.join(", ")))
}

pub(crate) fn label_in_guard(label: Place) -> Diagnostic {
    Diagnostic::error("a label cannot stand in a guard")
        .label(label, "a guard takes no input, so this has no value")
        .help("remove it, and label the element that takes the input, after the guard")
}

pub(crate) fn action_in_guard(action: Place) -> Diagnostic {
    Diagnostic::error("an action cannot stand in a guard")
        .label(action, "a guard only looks, so this would never run")
        .help("move it after the guard")
}

pub(crate) fn predicate_in_guard(predicate: Place, guard: Place) -> Diagnostic {
    Diagnostic::error("a predicate cannot stand in a guard")
        .label(predicate, "")
        .label(guard, "a guard runs no Rust")
        .help("write the predicate before the guard; `&{ !(...) }` negates one")
}

pub(crate) fn guard_of_nothing(body: Place, is_negative: bool) -> Diagnostic {
    Diagnostic::warning(format!("this guard {} holds", if is_negative { "never" } else { "always" }))
        .label(body, "this can be empty, so it matches anywhere")
        .help("look for something that needs a token; to guard the body of an option, write `(!a b)?`")
}

pub(crate) fn contrary_gaps(new_line: Place, other: Place) -> Diagnostic {
    Diagnostic::warning("these guards never hold together")
        .label(new_line, "this needs a line end")
        .label(other, "this forbids one")
        .help("remove one of them; or write `!()` for a guard that never holds")
}

pub(crate) fn braces_around_body(name: &Name, braces: Place) -> Diagnostic {
    Diagnostic::warning(format!("these braces repeat the whole of `{}`, any number of times", name.text))
        .label(braces, "`{ a }` means `a*`")
        .help("if they only enclose it, as in pest and lalrpop, remove them")
        .help("if it is to repeat, write `( ... )*`, which draws no warning")
}
