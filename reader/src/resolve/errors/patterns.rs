//! What can be wrong with a token's pattern.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use regex_syntax::{ast as regex_ast, hir};

use crate::syntax::ast::Name;

pub(crate) fn empty_token(name: &Name, pattern: Place) -> Diagnostic {
    Diagnostic::error(format!("the token `{}` can match the empty string", name.text))
        .label(pattern, "")
        .help("make it need a character, with `+` for `*`, and let the rules say that the token is optional")
}

pub(crate) fn empty_opener(pattern: Place) -> Diagnostic {
    Diagnostic::error("`until` needs an opener that cannot be empty")
        .label(pattern, "")
        .help(r#"write what starts the token before it: `"/*" until("*/")`"#)
}

pub(crate) fn not_in_pattern(what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{what} cannot stand in a pattern"))
        .label(place, "")
        .help("remove it, or use it in a rule")
}

pub(crate) fn guard_in_pattern(place: Place, is_negative: bool) -> Diagnostic {
    Diagnostic::error("a guard cannot stand in a pattern").label(place, "this looks at tokens, in a rule").help(
        if is_negative {
            r#"end the pattern with `not_followed_by(a)`; `r"[^x]"` is any other character, and `until("*/")` stops at a closer"#
        } else {
            "end the pattern with `followed_by(a)`"
        },
    )
}

pub(crate) fn rule_in_pattern(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("a pattern cannot use the rule `{}`", name.text))
        .label(name.place, "")
        .help(format!("define it as `fragment {} = ...;`", name.text))
}

pub(crate) fn token_without_pattern(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("the token `{}` has no pattern to use", name.text))
        .label(name.place, "")
        .help("give it one")
}

pub(crate) fn pattern_cycle(cycle: &[&Name], again: &Name) -> Diagnostic {
    let names = cycle.iter().chain([&again]).map(|name| name.text.as_str()).collect_vec();
    Diagnostic::error(format!("`{}` is defined in terms of itself", again.text))
        .label(again.place, "")
        .note(format!("the cycle is {}", names.join(" -> ")))
        .help("patterns cannot recurse: use `*`, `nested(\"(\", \")\")`, or a rule")
}

pub(crate) fn closer_not_last(place: Place) -> Diagnostic {
    Diagnostic::error("`until(...)`, `nested(...)` and `extend { ... }` must end their token")
        .label(place, "")
        .help("nothing may follow or repeat them: write `\"/*\" until(\"*/\")`")
}

pub(crate) fn bad_closer(place: Place) -> Diagnostic {
    Diagnostic::error("`until` takes a closer that cannot be empty, and perhaps an escape")
        .label(place, "")
        .help(r#"write it like `"/*" until("*/")`, `"'" until("'", r"\\.")` or `"[" level:"="* "[" until("]" level "]")`"#)
}

pub(crate) fn empty_escape(place: Place) -> Diagnostic {
    Diagnostic::error("an escape cannot be empty")
        .label(place, "")
        .help(r#"write it like `"'" until("'", r"\\.")`"#)
}

pub(crate) fn misplaced_label(place: Place) -> Diagnostic {
    Diagnostic::error("a label of the opener cannot stand in a look-ahead or an escape")
        .label(place, "")
        .help("use it in the closer itself, or find the token's end with `extend { ... }`")
}

pub(crate) fn repeated_label(place: Place) -> Diagnostic {
    Diagnostic::error(format!("this closer passes the limit of {} uses of labels", limits::CLOSER_LABELS))
        .label(place, "")
        .note("its alternatives and counts are multiplied out, so `*` and `+` cannot repeat a label")
        .help("use each label a fixed number of times, or find the token's end with `extend { ... }`")
}

pub(crate) fn look_ahead_not_last(place: Place) -> Diagnostic {
    Diagnostic::error("`followed_by(...)`, `not_followed_by(...)` and `EndOfInput` must end their token")
        .label(place, "this looks ahead, but the pattern goes on")
        .help("move the look-ahead to the end; to share the part before it, make that a fragment")
}

pub(crate) fn bad_extension(place: Place) -> Diagnostic {
    Diagnostic::error("`extend` takes a block of Rust that gives an `Option<usize>`, and must end its token")
        .label(place, "")
        .help(r##"write it like `"#" extend { rest.find('#').map(|at| at + 1) }`"##)
}

pub(crate) fn bad_look_ahead(place: Place) -> Diagnostic {
    Diagnostic::error("a look-ahead takes one pattern in parentheses, and no suffix")
        .label(place, "")
        .help(r#"write it like `"." not_followed_by("." | r"[a-z]")`"#)
}

pub(crate) fn bad_pair(place: Place) -> Diagnostic {
    Diagnostic::error("`nested` takes two different literals")
        .label(place, "")
        .help(r#"write it like `nested("/*", "*/")`"#)
}

pub(crate) fn bad_regex(place: Place, cause: &regex_ast::ErrorKind) -> Diagnostic {
    use regex_ast::ErrorKind::{NestLimitExceeded, UnsupportedBackreference, UnsupportedLookAround};
    let error = Diagnostic::error(format!("invalid regex: {cause}")).label(place, "");
    match cause {
        UnsupportedBackreference => error.help(r#"to repeat part of an opener, write `"[" level:"="* "[" until("]" level "]")`"#),
        UnsupportedLookAround => error.help(r#"to look ahead, end the pattern with `followed_by(...)` or `not_followed_by(...)`, as in `r"[a-z]+" followed_by("(")`; to look behind, use `#[start_of_line]` or a mode"#),
        NestLimitExceeded(_) => error.help("nest it less deeply, to stay within that limit"),
        _ => error.help("a raw string is a regex in the syntax of the `regex` crate; a plain string matches its text as it is"),
    }
}

pub(crate) fn untranslatable_regex(place: Place, cause: &hir::ErrorKind) -> Diagnostic {
    Diagnostic::error(format!("invalid regex: {cause}")).label(place, "").help(match cause {
        hir::ErrorKind::InvalidUtf8 => "add `#![bytes]` to parse `&[u8]`",
        hir::ErrorKind::UnicodeNotAllowed => {
            "start the regex with `(?u)`: with `#![bytes]` it matches bytes by default"
        }
        _ => r"Unicode classes are written like `\p{Letter}`, `\p{Greek}` or `\p{XID_Start}`",
    })
}

pub(crate) fn regex_assertion(place: Place, kind: &regex_ast::AssertionKind) -> Diagnostic {
    use regex_ast::AssertionKind::{EndLine, EndText, StartLine, StartText};
    Diagnostic::error("a token cannot use an anchor or a word boundary").label(place, "").help(
        match kind {
StartLine => "mark the token `#[start_of_line]`, or remove this: a token always starts where the last one ended",
StartText => "mark the token `#[start_of_input]`, or remove this: a token always starts where the last one ended",
EndLine => r#"end the pattern with `followed_by(r"[\r\n]" | EndOfInput)`, or remove this: the longest match wins"#,
EndText => "end the pattern with `followed_by(EndOfInput)`",
_ => r#"remove it, since the longest match wins; or end the pattern with `not_followed_by(r"\w")`"#,
},
    )
}

pub(crate) fn lazy_regex(place: Place) -> Diagnostic {
    Diagnostic::error("a token cannot use lazy repetition")
        .label(place, "the longest match always wins")
        .help(r#"to stop at the first closer, write `"/*" until("*/")`; or repeat outside the regex: `#[lazy] a*`"#)
}

pub(crate) fn misplaced_lazy(place: Place) -> Diagnostic {
    Diagnostic::error("`#[lazy]` must stand before `a?`, `a*` or `a+`")
        .label(place, "")
        .help(r#"write the suffix outside a regex, and no separator: `#[lazy] r"[a-z]"*`"#)
}
