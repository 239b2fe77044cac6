//! Names that are unknown, declared twice or never used.

use descant_grammar::Rule;
use descant_grammar::diagnostic::{Diagnostic, Fix, Help, closest};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;

use crate::resolve::attributes::Target;
use crate::syntax::ast::Name;

pub(crate) fn unknown<'a>(noun: &str, name: &Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    unknown_among(noun, name, &known.into_iter().collect_vec())
}

fn unknown_among(noun: &str, name: &Name, known: &[&str]) -> Diagnostic {
    let text = &name.text;
    let error = Diagnostic::error(format!("unknown {noun} `{text}`")).label(name.place, "");
    let similar = closest(text, known.iter().copied());
    if let Some(help) = foreign_name(text, noun).filter(|_| similar.is_none() || text.len() <= 3) {
        return error.help(help);
    }
    let error = error.help(match (similar, noun) {
        (Some(similar), _) => Help::similar(name.place, similar),
        (None, "token") => format!("define it: `token {text} = ...;`").into(),
        (None, "rule") => format!("define it: `{text} = ...;`, or write `\"{text}\"` for that text").into(),
        (None, "fragment or token") => format!("define it, or write `\"{text}\"` for that text").into(),
        (None, _) => {
            format!("write one of {}", known.iter().map(|name| format!("`{name}`")).collect_vec().join(", "))
                .into()
        }
    });
    let (literal, define) = (format!("\"{text}\""), |item| Fix::Add(name.place, item));
    match noun {
        "token" => error.fix(define(format!("token {text} = {};", literal.to_lowercase()))),
        "rule" => error.fix(define(format!("{text} = {literal};"))).fix(Fix::Replace(name.place, literal)),
        "fragment or token" => error.fix(Fix::Replace(name.place, literal)),
        _ => error,
    }
}

/// What to write in place of a name that other tools have built in.
fn foreign_name(name: &str, noun: &str) -> Option<&'static str> {
    Some(match (name, noun) {
        ("token" | "regex", "attribute") => r#"write `token Fn = "fn";` or `token Name = r"[a-z]+";`"#,
        ("precedence" | "assoc", "attribute") => {
            r#"list the operators in a block: `precedence { left "+"; left "*"; }`"#
        }
        (_, "attribute" | "mode" | "setting") => return None,
        ("SOI", _) => "remove it: an entry point always matches the whole input",
        ("EOI" | "EOF", _) => {
            "write `EndOfInput`, or remove it: an entry point always matches the whole input"
        }
        ("_", _) => {
            "for pest's `name = _{ a }`, write `#[inline] name = a;`; white space is left out by a `skip`"
        }
        ("error", "rule") => "remove this alternative: errors are repaired without rules for them",
        ("empty" | "epsilon" | "\u{3B5}", _) => "write `()` for an empty alternative",
        ("token" | "skip" | "fragment" | "pub", _) => {
            "if a new item starts here, end the one before it with `;`"
        }
        _ if name.starts_with("ASCII") || matches!(name, "ANY" | "NEWLINE") => {
            r#"no class of characters is built in: write a regex in a token, like `token Number = r"[0-9]+";`"#
        }
        _ => return None,
    })
}

/// Rewords the error about `block`, if it names values as lalrpop or yacc does.
pub(crate) fn blame_placeholder(error: Diagnostic, block: &str) -> Diagnostic {
    match ["<>", "$$", "$1"].into_iter().find(|placeholder| block.contains(placeholder)) {
        Some(placeholder) => Diagnostic {
            title: format!("this is not valid Rust, and `{placeholder}` stands for no value"),
            ..error
        }
        .help(r#"label the elements, and end the block with the value: `l:expr "+" r:expr => { l + r }`"#),
        None => error,
    }
}

pub(crate) fn duplicate(noun: &str, name: &Name, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("the {noun} `{}` is defined twice", name.text))
        .label(name.place, "defined again here")
        .label(earlier, "first defined here")
        .help(match noun {
            "rule" | "token" | "fragment" => "rename one, or join them with `|`",
            "attribute" | "block" | "setting" => "remove one",
            _ => "rename or remove one",
        })
}

pub(crate) fn second_error_type(place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error("the grammar names two types for its errors")
        .label(place, "a second one")
        .label(earlier, "the first")
        .help("keep one, and let the other convert into it with `From`")
}

pub(crate) fn wrong_case(name: &Name, target: Target) -> Diagnostic {
    let mut rest = name.text.chars();
    let first = rest.next().unwrap_or_default();
    let error = |title: &str| Diagnostic::error(title).label(name.place, "");
    let lowered = format!("{}{}", first.to_lowercase(), rest.as_str());
    let call_it =
        |new: String, rest: &str| Help(format!("call it `{new}`{rest}"), Some(Fix::Rename(name.place, new)));
    match target {
        Target::Token if first.is_lowercase() => error("a token's name must start with a capital letter")
            .help(call_it(format!("{}{}", first.to_uppercase(), rest.as_str()), "")),
        Target::Token => error("a token's name must start with a capital letter")
            .help(call_it(format!("T{}", name.text), "")),
        Target::Rule if matches!(name.text.as_str(), "WHITESPACE" | "COMMENT" | "WS") => {
            error("a rule's name must not start with a capital letter")
                .help(format!("for what may stand between any two tokens, write `skip {} = ...;`", name.text))
                .fix(Fix::Prefix(name.place, "skip"))
        }
        Target::Rule => error("a rule's name must not start with a capital letter")
            .help(call_it(lowered, &format!(", or write `token {}` if it is a token", name.text)))
            .fix(Fix::Prefix(name.place, "token")),
        _ => error("a fragment's name must not start with a capital letter").help(call_it(lowered, "")),
    }
}

pub(crate) fn unused(noun: &str, name: &str, place: Place) -> Diagnostic {
    let label = if noun == "rule" { "no entry point leads here" } else { "" };
    let is_defined = !name.starts_with('"');
    let name = if is_defined { format!("`{name}`") } else { name.to_owned() };
    let warning = Diagnostic::warning(format!("the {noun} {name} is never used"))
        .label(place, label)
        .help("remove it, or mark its definition `#[allow(unused)]`");
    if is_defined {
        warning.fix(Fix::Remove(place)).fix(Fix::Mark(place, "#[allow(unused)]"))
    } else {
        warning.fix(Fix::Replace(place, String::new()))
    }
}

pub(crate) fn unused_mode(name: &str, place: Place) -> Diagnostic {
    Diagnostic::warning(format!("the mode `{name}` is never entered"))
        .label(place, "")
        .help(format!("mark a token `#[push({name})]`"))
}

pub(crate) fn unused_level<'a>(
    name: &str,
    place: Place,
    tokens: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::warning(format!("the level name `{name}` is never used")).label(place, "").help(
        match closest(name, tokens) {
            Some(token) => Help(
                format!("did you mean the token `{token}`?"),
                Some(Fix::Replace(place, token.to_owned())),
            ),
            None => Help(
                format!("remove it, or mark an alternative `#[prec({name})]`"),
                Some(Fix::Replace(place, String::new())),
            ),
        },
    )
}

pub(crate) fn no_entry_point(first: &Rule) -> Diagnostic {
    Diagnostic::warning("no rule is an entry point, so no parser is generated")
        .label(first.place, "")
        .help(format!("write `pub` before the rule for the whole input: `pub {} = ...;`", first.base_name))
        .fix(Fix::Prefix(first.place, "pub"))
}
