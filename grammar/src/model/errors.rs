//! What can be wrong with rules whose names are in order, and with their values.

use super::{Name, Parameter, Rule};
use crate::diagnostic::Diagnostic;
use crate::lists::CollectVec;
use crate::sources::Place;

pub(super) fn unproductive(rule: &Rule, others: &[&Rule]) -> Diagnostic {
    let error = Diagnostic::error(format!("the rule `{}` is unproductive: no input can match it", rule.name))
        .label(rule.place, "each of its alternatives recurses without end");
    others
        .iter()
        .take(5)
        .fold(error, |error, other| error.label(other.place, "and so does this rule"))
        .help("add an alternative that ends the recursion")
}

pub(super) fn empty_repetition(repetition: Place, body: &str, has_braces: bool) -> Diagnostic {
    Diagnostic::error("a repetition of something that can be empty")
        .label(repetition, format!("`{body}` can be empty, so it could repeat for ever"))
        .help(if has_braces {
            "`{ a }` means `a*`: write `( a )` to group, or make what is repeated need a token"
        } else {
            "make what is repeated need a token"
        })
}

const END_STAYS: &str = "`EndOfInput` takes nothing from the input, so it matches any number of times";

pub(super) fn repetition_at_end(repetition: Place, body: &str) -> Diagnostic {
    Diagnostic::error("a repetition that would never stop at the end of input")
        .label(repetition, format!("at the end of input, `{body}` could repeat for ever"))
        .note(END_STAYS)
        .help("make what is repeated need a token, or put `EndOfInput` after the repetition")
}

pub(super) fn recursion_at_end(rule: &Rule, call: Place) -> Diagnostic {
    Diagnostic::error(format!("the rule `{}` would never stop at the end of input", rule.name))
        .label(call, "through this call, it can recurse with nothing but `EndOfInput`")
        .note(END_STAYS)
        .help("make the recursion need a token, or move `EndOfInput` out of it")
}

pub(super) fn token_after_end(end: Place, later: Place) -> Diagnostic {
    Diagnostic::warning("no input can match this sequence")
        .label(later, "this needs a token")
        .label(end, "but the input has ended here")
        .help("remove one of the two")
}

pub(super) fn duplicate_label(label: &Name, earlier: Place, what: &str) -> Diagnostic {
    Diagnostic::error(format!("the label `{}` is used twice", label.text))
        .label(label.place, "used again here")
        .label(earlier, what)
        .help("rename one of them")
}

pub(super) fn labelled_code(label: &Name) -> Diagnostic {
    Diagnostic::error("an action or a predicate has no value to label")
        .label(label.place, "")
        .help("for a new variable, label an empty rule: `zero -> u32 = => { 0 };`")
}

pub(super) fn labelled_guard(label: &Name) -> Diagnostic {
    Diagnostic::error("a guard has no value to label")
        .label(label.place, "")
        .help("label the element that takes the input, after the guard")
}

pub(super) fn recursion_through_guard(rule: &Rule, guard: Place) -> Diagnostic {
    Diagnostic::error(format!("the rule `{}` looks ahead for itself", rule.name))
        .label(guard, "this guard leads back here before any token is matched")
        .help("match a token before the guard, or let the guard look for something else")
}

pub(super) fn argument_count(call: Place, given: usize, rule: &Rule) -> Diagnostic {
    let names = rule.parameters.iter().map(|parameter| parameter.name.text.as_str()).collect_vec();
    Diagnostic::error(format!("wrong number of `.with` arguments for `{}`", rule.name))
        .label(call, format!("it gets {given}"))
        .label(rule.place, format!("it takes {}", names.len()))
        .help(if names.is_empty() {
            "remove the `.with`".to_owned()
        } else {
            format!("write `{}.with({})`", rule.name, names.join(", "))
        })
}

pub(super) fn changed_arguments_in_left_recursion(call: Place) -> Diagnostic {
    Diagnostic::error("a left-recursive call must pass the rule's inherited attributes on unchanged")
        .label(call, "")
        .note("the parser cannot know beforehand how often the rule will recur")
        .help("pass the parameters as they are, or write the recursion as a repetition")
}

pub(super) fn unclear_value(alternative: Place, value: &str, rule: &Rule, rule_type: Place) -> Diagnostic {
    Diagnostic::error(format!("the value of this alternative of `{}` is unclear", rule.name))
        .label(alternative, format!("without an action, it yields {value}"))
        .label(rule_type, "the rule has this type")
        .help("end the alternative with an action, `=> { ... }`")
}

pub(super) fn unclear_group(first: (Place, &str), other: (Place, &str)) -> Diagnostic {
    Diagnostic::error("the value of this group is unclear: its alternatives differ in type")
        .label(other.0, format!("this yields {}", other.1))
        .label(first.0, format!("this yields {}", first.1))
        .help("make the group a rule with a type, and give its alternatives actions")
}

pub(super) fn values_in_group(group: Place) -> Diagnostic {
    Diagnostic::warning("the actions in this group do not give it its value")
        .label(group, "its value is that of its elements")
        .note("only an action at the end of a rule's own alternative computes a value")
        .help("make the group a rule with a type; or end each action with `;`, if it is only for its effect")
}

pub(super) fn opaque_value(rule_type: Place) -> Diagnostic {
    Diagnostic::error("the type of a rule cannot have `impl` in it")
        .label(rule_type, "")
        .help("name the type, or use `Box<dyn Trait>`")
}

pub(super) fn opaque_error(place: Place) -> Diagnostic {
    Diagnostic::error("the type of errors cannot be an `impl` type")
        .label(place, "")
        .help("name a type, or box the errors: `Box<dyn std::error::Error>`")
}

pub(super) fn opaque_context(context: &Parameter) -> Diagnostic {
    Diagnostic::error(format!("the context `{}` cannot be an `impl` type itself", context.name.text))
        .label(context.rust_type.place, "")
        .help("pass it by reference: `&impl Trait` or `&mut impl Trait`")
}
