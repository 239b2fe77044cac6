//! What can be wrong with attributes, settings and the blocks `precedence` and `indentation`.

use descant_grammar::diagnostic::{Diagnostic, Fix, Help, closest, list};
use descant_grammar::sources::Place;
use descant_grammar::{Method, Token};

use crate::syntax::ast::{Attribute, Name};

pub(crate) fn misplaced_attribute<'a>(
    attribute: &Attribute,
    allowed: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::error(format!("the attribute `{}` cannot stand here", attribute.name.text))
        .label(attribute.place, "")
        .help(format!("it belongs on {}", list(allowed, "or")))
}

pub(crate) fn malformed_attribute(attribute: &Attribute, example: &str) -> Diagnostic {
    Diagnostic::error(format!("wrong arguments for the attribute `{}`", attribute.name.text))
        .label(attribute.place, "")
        .help(format!("write it like `{example}`"))
}

pub(crate) fn highlight_in_argument(place: Place) -> Diagnostic {
    Diagnostic::error("the argument of a template cannot have `#[highlight]`")
        .label(place, "all uses with this argument share one rule")
        .help("give it to an element of an `#[inline]` rule, and pass that rule")
}

pub(crate) fn outline_without_name(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("`#[outline]` finds no element called `{}`", name.text))
        .label(name.place, "")
        .help(format!("write `{}:` before the element whose text the outline is to show", name.text))
}

pub(crate) fn outline_without_node(attribute: Place, alternative: Place) -> Diagnostic {
    Diagnostic::error("`#[outline]` lists only nodes")
        .label(attribute, "")
        .label(alternative, "this alternative makes none")
        .help("end it with an `@name`, or remove the rule's `#[inline]`")
}

pub(crate) fn unknown_method(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("unknown parsing method `{}`", name.text))
        .label(name.place, "")
        .help(format!("choose {}", list(Method::NAMES.map(|(name, _)| format!("`{name}`")), "or")))
}

pub(crate) fn not_a_token_in_mode(mode: &Name) -> Diagnostic {
    Diagnostic::error(format!("the mode `{}` holds an item that is no token or fragment", mode.text))
        .label(mode.place, "")
        .help("move that item out of the braces")
}

pub(crate) fn contextual_trivia(place: Place) -> Diagnostic {
    Diagnostic::error("trivia cannot be contextual")
        .label(place, "the parser never takes trivia, so it would never take part")
        .help("make it a `token` and write it in the rules where it may stand, or put it in a `mode`")
}

pub(crate) fn malformed_indentation(place: Place) -> Diagnostic {
    Diagnostic::error(
        "`indentation` needs one token each for `newline`, `indent` and `dedent`, and brackets in pairs",
    )
    .label(place, "")
    .help(
        r#"write it like `indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }`"#,
    )
}

pub(crate) fn unknown_associativity(keyword: &Name) -> Diagnostic {
    Diagnostic::error(format!("unknown associativity `{}`", keyword.text))
        .label(keyword.place, "")
        .help("a level starts with `left`, `right`, `nonassoc` or `level`")
}

pub(crate) fn two_levels(token: &Token, place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("{} has two precedence levels", token.name))
        .label(place, "listed again here")
        .label(earlier, "first listed on this level")
        .help("for a second role, list a free name such as `negation` and mark its alternative `#[prec(negation)]`")
}

pub(crate) fn unknown_level<'a>(name: &Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown precedence level `{}`", name.text)).label(name.place, "");
    if let Some(similar) = closest(&name.text, known) {
        return error.help(Help::similar(name.place, similar));
    }
    let block = format!("precedence {{ level {}; }}", name.text);
    error.help(format!("list it: `{block}`")).fix(Fix::Add(name.place, block))
}

pub(crate) fn token_without_level(token: &Token, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{} has no precedence level", token.name))
        .label(place, "")
        .help(format!("list it: `precedence {{ left {}; }}`", token.name))
}

pub(crate) fn idle_setting(setting: &Attribute, method: Method) -> Diagnostic {
    let other = if method == Method::Ll { Method::Lalr } else { Method::Ll };
    Diagnostic::warning(format!("`#![{}]` has no effect with the method `{method}`", setting.name.text))
        .label(setting.place, "")
        .help(format!("remove it, or write `#![parser({other})]`"))
        .fix(Fix::Remove(setting.place))
        .fix(Fix::Set(format!("#![parser({other})]")))
}

pub(crate) fn declared_by_indentation(name: &str, place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("the token `{name}` is defined twice"))
        .label(place, "the `indentation` block declares it")
        .label(earlier, "and so does this")
        .help("remove the other declaration, or choose another name")
}
