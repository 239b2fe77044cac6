//! What can be wrong with a grammar's names, attributes and patterns.

use descant_grammar::diagnostic::{Diagnostic, Fix, Help, closest, list};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Method, Rule, Token};
use regex_syntax::{ast as regex_ast, hir};

use super::attributes::Target;
use crate::syntax::ast::{self, Attribute, Name};

// Names

pub(super) fn unknown<'a>(noun: &str, name: &Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let text = &name.text;
    let error = Diagnostic::error(format!("unknown {noun} `{text}`")).label(name.place, "");
    let known = known.into_iter().collect_vec();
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
pub(super) fn blame_placeholder(error: Diagnostic, block: &str) -> Diagnostic {
    match ["<>", "$$", "$1"].into_iter().find(|placeholder| block.contains(placeholder)) {
        Some(placeholder) => Diagnostic {
            title: format!("this is not valid Rust, and `{placeholder}` stands for no value"),
            ..error
        }
        .help(r#"label the elements, and end the block with the value: `l:expr "+" r:expr => { l + r }`"#),
        None => error,
    }
}

pub(super) fn braces_around_body(name: &Name, braces: Place) -> Diagnostic {
    Diagnostic::warning(format!("these braces repeat the whole of `{}`, any number of times", name.text))
        .label(braces, "`{ a }` means `a*`")
        .help("if they only enclose it, as in pest and lalrpop, remove them")
        .help("if it is to repeat, write `( ... )*`, which draws no warning")
}

/// `written` is the literal with its quotes, and `text` what it stands for.
pub(super) fn literal_like_regex(place: Place, written: &str, text: &str, is_in_rule: bool) -> Diagnostic {
    let pattern = text.replace('\t', r"\t").replace('\n', r"\n").replace('\r', r"\r");
    let hashes = if text.contains('"') { "#" } else { "" };
    let regex = format!("r{hashes}\"{pattern}\"{hashes}");
    let mut rest = text.chars();
    let first = u32::from(rest.next().unwrap_or_default());
    let escaped = format!("\"\\u{{{first:X}}}{}", &format!("{:?}", rest.as_str())[1..]);
    Diagnostic::warning("this literal looks like a regex")
        .label(place, format!("it matches only the very text {written}"))
        .help(if is_in_rule {
            format!("for a regex, define `token Name = {regex};`").into()
        } else {
            Help(format!("for a regex, write `{regex}`"), Some(Fix::Replace(place, regex)))
        })
        .help(format!("if that text is meant, an escape says so: `{escaped}`"))
        .fix(Fix::Replace(place, escaped))
}

pub(super) fn duplicate(noun: &str, name: &Name, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("the {noun} `{}` is defined twice", name.text))
        .label(name.place, "defined again here")
        .label(earlier, "first defined here")
        .help(match noun {
            "rule" | "token" | "fragment" => "rename one, or join them with `|`",
            "attribute" | "block" | "setting" => "remove one",
            _ => "rename or remove one",
        })
}

pub(super) fn second_error_type(place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error("the grammar names two types for its errors")
        .label(place, "a second one")
        .label(earlier, "the first")
        .help("keep one, and let the other convert into it with `From`")
}

pub(super) fn wrong_case(name: &Name, target: Target) -> Diagnostic {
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

pub(super) fn unused(noun: &str, name: &str, place: Place) -> Diagnostic {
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

pub(super) fn unused_mode(name: &str, place: Place) -> Diagnostic {
    Diagnostic::warning(format!("the mode `{name}` is never entered"))
        .label(place, "")
        .help(format!("mark a token `#[push({name})]`"))
}

pub(super) fn unused_level<'a>(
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

pub(super) fn no_entry_point(first: &Rule) -> Diagnostic {
    Diagnostic::warning("no rule is an entry point, so no parser is generated")
        .label(first.place, "")
        .help(format!("write `pub` before the rule for the whole input: `pub {} = ...;`", first.base_name))
        .fix(Fix::Prefix(first.place, "pub"))
}

// Attributes and blocks

pub(super) fn misplaced_attribute<'a>(
    attribute: &Attribute,
    allowed: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::error(format!("the attribute `{}` cannot stand here", attribute.name.text))
        .label(attribute.place, "")
        .help(format!("it belongs on {}", list(allowed, "or")))
}

pub(super) fn malformed_attribute(attribute: &Attribute, example: &str) -> Diagnostic {
    Diagnostic::error(format!("wrong arguments for the attribute `{}`", attribute.name.text))
        .label(attribute.place, "")
        .help(format!("write it like `{example}`"))
}

pub(super) fn highlight_in_argument(place: Place) -> Diagnostic {
    Diagnostic::error("the argument of a template cannot have `#[highlight]`")
        .label(place, "all uses with this argument share one rule")
        .help("give it to an element of an `#[inline]` rule, and pass that rule")
}

pub(super) fn outline_without_name(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("`#[outline]` finds no element called `{}`", name.text))
        .label(name.place, "")
        .help(format!("write `{}:` before the element whose text the outline is to show", name.text))
}

pub(super) fn outline_without_node(attribute: Place, alternative: Place) -> Diagnostic {
    Diagnostic::error("`#[outline]` lists only nodes")
        .label(attribute, "")
        .label(alternative, "this alternative makes none")
        .help("end it with an `@name`, or remove the rule's `#[inline]`")
}

pub(super) fn unknown_method(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("unknown parsing method `{}`", name.text))
        .label(name.place, "")
        .help(format!("choose {}", list(Method::NAMES.map(|(name, _)| format!("`{name}`")), "or")))
}

pub(super) fn not_a_token_in_mode(mode: &Name) -> Diagnostic {
    Diagnostic::error(format!("the mode `{}` holds an item that is no token or fragment", mode.text))
        .label(mode.place, "")
        .help("move that item out of the braces")
}

pub(super) fn contextual_trivia(place: Place) -> Diagnostic {
    Diagnostic::error("trivia cannot be contextual")
        .label(place, "the parser never takes trivia, so it would never take part")
        .help("make it a `token` and write it in the rules where it may stand, or put it in a `mode`")
}

pub(super) fn malformed_indentation(place: Place) -> Diagnostic {
    Diagnostic::error(
        "`indentation` needs one token each for `newline`, `indent` and `dedent`, and brackets in pairs",
    )
    .label(place, "")
    .help(
        r#"write it like `indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }`"#,
    )
}

pub(super) fn unknown_associativity(keyword: &Name) -> Diagnostic {
    Diagnostic::error(format!("unknown associativity `{}`", keyword.text))
        .label(keyword.place, "")
        .help("a level starts with `left`, `right`, `nonassoc` or `level`")
}

pub(super) fn two_levels(token: &Token, place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("{} has two precedence levels", token.name))
        .label(place, "listed again here")
        .label(earlier, "first listed on this level")
        .help("for a second role, list a free name such as `negation` and mark its alternative `#[prec(negation)]`")
}

pub(super) fn unknown_level<'a>(name: &Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown precedence level `{}`", name.text)).label(name.place, "");
    if let Some(similar) = closest(&name.text, known) {
        return error.help(Help::similar(name.place, similar));
    }
    let block = format!("precedence {{ level {}; }}", name.text);
    error.help(format!("list it: `{block}`")).fix(Fix::Add(name.place, block))
}

pub(super) fn token_without_level(token: &Token, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{} has no precedence level", token.name))
        .label(place, "")
        .help(format!("list it: `precedence {{ left {}; }}`", token.name))
}

// Literals

pub(super) fn two_names_for_literal(token: &Token, earlier: &Token) -> Diagnostic {
    Diagnostic::error(format!("`{}` and `{}` are the same literal in one mode", earlier.name, token.name))
        .label(token.place, "this one could never win")
        .label(earlier.place, "")
        .help(format!("remove `{}` and use `{}` in its place", token.name, earlier.name))
}

pub(super) fn ambiguous_literal<'a>(
    place: Place,
    tokens: impl Iterator<Item = &'a Token> + Clone,
) -> Diagnostic {
    let error = Diagnostic::error("several tokens are defined by this literal").label(place, "");
    let names = list(tokens.clone().map(|token| format!("`{}`", token.name)), "or");
    tokens
        .fold(error, |error, token| {
            error.label(token.place, "it could be this one").fix(Fix::Replace(place, token.name.clone()))
        })
        .help(format!("name the one that you mean: {names}"))
}

pub(super) fn empty_literal(place: Place) -> Diagnostic {
    Diagnostic::error("a token cannot be empty")
        .label(place, "")
        .help("write `()` for an empty alternative")
        .fix(Fix::Replace(place, "()".to_owned()))
}

pub(super) fn bytes_in_text_grammar(place: Place) -> Diagnostic {
    Diagnostic::error("a byte string in a grammar for text")
        .label(place, "")
        .help("remove the `b`, or add `#![bytes]` to parse `&[u8]`")
        .fix(Fix::Set("#![bytes]".to_owned()))
}

pub(super) fn number_without_quotes(number: usize, place: Place) -> Diagnostic {
    Diagnostic::error("a number cannot stand here")
        .label(place, "")
        .help(format!(
            "write `\"{number}\"` for that text; a count follows its element in braces, as in `a{{{number}}}`"
        ))
        .fix(Fix::Replace(place, format!("\"{number}\"")))
}

// Patterns

pub(super) fn empty_token(name: &Name, pattern: Place) -> Diagnostic {
    Diagnostic::error(format!("the token `{}` can match the empty string", name.text))
        .label(pattern, "")
        .help("make it need a character, with `+` for `*`, and let the rules say that the token is optional")
}

pub(super) fn empty_opener(pattern: Place) -> Diagnostic {
    Diagnostic::error("`until` needs an opener that cannot be empty")
        .label(pattern, "")
        .help(r#"write what starts the token before it: `"/*" until("*/")`"#)
}

pub(super) fn not_in_pattern(what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{what} cannot stand in a pattern"))
        .label(place, "")
        .help("remove it, or use it in a rule")
}

pub(super) fn guard_in_pattern(place: Place, is_negative: bool) -> Diagnostic {
    Diagnostic::error("a guard cannot stand in a pattern").label(place, "this looks at tokens, in a rule").help(
        if is_negative {
            r#"end the pattern with `not_followed_by(a)`; `r"[^x]"` is any other character, and `until("*/")` stops at a closer"#
        } else {
            "end the pattern with `followed_by(a)`"
        },
    )
}

pub(super) fn label_in_guard(label: Place) -> Diagnostic {
    Diagnostic::error("a label cannot stand in a guard")
        .label(label, "a guard takes no input, so this has no value")
        .help("remove it, and label the element that takes the input, after the guard")
}

pub(super) fn action_in_guard(action: Place) -> Diagnostic {
    Diagnostic::error("an action cannot stand in a guard")
        .label(action, "a guard only looks, so this would never run")
        .help("move it after the guard")
}

pub(super) fn predicate_in_guard(predicate: Place, guard: Place) -> Diagnostic {
    Diagnostic::error("a predicate cannot stand in a guard")
        .label(predicate, "")
        .label(guard, "a guard runs no Rust")
        .help("write the predicate before the guard; `&{ !(...) }` negates one")
}

pub(super) fn guard_of_nothing(body: Place, is_negative: bool) -> Diagnostic {
    Diagnostic::warning(format!("this guard {} holds", if is_negative { "never" } else { "always" }))
        .label(body, "this can be empty, so it matches anywhere")
        .help("look for something that needs a token; to guard the body of an option, write `(!a b)?`")
}

pub(super) fn contrary_gaps(new_line: Place, other: Place) -> Diagnostic {
    Diagnostic::warning("these guards never hold together")
        .label(new_line, "this needs a line end")
        .label(other, "this forbids one")
        .help("remove one of them; or write `!()` for a guard that never holds")
}

pub(super) fn rule_in_pattern(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("a pattern cannot use the rule `{}`", name.text))
        .label(name.place, "")
        .help(format!("define it as `fragment {} = ...;`", name.text))
}

pub(super) fn token_without_pattern(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("the token `{}` has no pattern to use", name.text))
        .label(name.place, "")
        .help("give it one")
}

pub(super) fn pattern_cycle(cycle: &[&Name], again: &Name) -> Diagnostic {
    let names = cycle.iter().chain([&again]).map(|name| name.text.as_str()).collect_vec();
    Diagnostic::error(format!("`{}` is defined in terms of itself", again.text))
        .label(again.place, "")
        .note(format!("the cycle is {}", names.join(" -> ")))
        .help("patterns cannot recurse: use `*`, `nested(\"(\", \")\")`, or a rule")
}

pub(super) fn closer_not_last(place: Place) -> Diagnostic {
    Diagnostic::error("`until(...)`, `nested(...)` and `extend { ... }` must end their token")
        .label(place, "")
        .help("nothing may follow or repeat them: write `\"/*\" until(\"*/\")`")
}

pub(super) fn bad_closer(place: Place) -> Diagnostic {
    Diagnostic::error("`until` takes a closer that cannot be empty, and perhaps an escape")
        .label(place, "")
        .help(r#"write it like `"/*" until("*/")`, `"'" until("'", r"\\.")` or `"[" level:"="* "[" until("]" level "]")`"#)
}

pub(super) fn empty_escape(place: Place) -> Diagnostic {
    Diagnostic::error("an escape cannot be empty")
        .label(place, "")
        .help(r#"write it like `"'" until("'", r"\\.")`"#)
}

pub(super) fn misplaced_label(place: Place) -> Diagnostic {
    Diagnostic::error("a label of the opener cannot stand in a look-ahead or an escape")
        .label(place, "")
        .help("use it in the closer itself, or find the token's end with `extend { ... }`")
}

pub(super) fn repeated_label(place: Place) -> Diagnostic {
    Diagnostic::error(format!("this closer passes the limit of {} uses of labels", limits::CLOSER_LABELS))
        .label(place, "")
        .note("its alternatives and counts are multiplied out, so `*` and `+` cannot repeat a label")
        .help("use each label a fixed number of times, or find the token's end with `extend { ... }`")
}

pub(super) fn look_ahead_not_last(place: Place) -> Diagnostic {
    Diagnostic::error("`followed_by(...)`, `not_followed_by(...)` and `EndOfInput` must end their token")
        .label(place, "this looks ahead, but the pattern goes on")
        .help("move the look-ahead to the end; to share the part before it, make that a fragment")
}

pub(super) fn bad_extension(place: Place) -> Diagnostic {
    Diagnostic::error("`extend` takes a block of Rust that gives an `Option<usize>`, and must end its token")
        .label(place, "")
        .help(r##"write it like `"#" extend { rest.find('#').map(|at| at + 1) }`"##)
}

pub(super) fn bad_look_ahead(place: Place) -> Diagnostic {
    Diagnostic::error("a look-ahead takes one pattern in parentheses, and no suffix")
        .label(place, "")
        .help(r#"write it like `"." not_followed_by("." | r"[a-z]")`"#)
}

pub(super) fn bad_pair(place: Place) -> Diagnostic {
    Diagnostic::error("`nested` takes two different literals")
        .label(place, "")
        .help(r#"write it like `nested("/*", "*/")`"#)
}

pub(super) fn bad_regex(place: Place, cause: &regex_ast::ErrorKind) -> Diagnostic {
    use regex_ast::ErrorKind::{NestLimitExceeded, UnsupportedBackreference, UnsupportedLookAround};
    let error = Diagnostic::error(format!("invalid regex: {cause}")).label(place, "");
    match cause {
        UnsupportedBackreference => error.help(r#"to repeat part of an opener, write `"[" level:"="* "[" until("]" level "]")`"#),
        UnsupportedLookAround => error.help(r#"to look ahead, end the pattern with `followed_by(...)` or `not_followed_by(...)`, as in `r"[a-z]+" followed_by("(")`; to look behind, use `#[start_of_line]` or a mode"#),
        NestLimitExceeded(_) => error.help("nest it less deeply, to stay within that limit"),
        _ => error.help("a raw string is a regex in the syntax of the `regex` crate; a plain string matches its text as it is"),
    }
}

pub(super) fn untranslatable_regex(place: Place, cause: &hir::ErrorKind) -> Diagnostic {
    Diagnostic::error(format!("invalid regex: {cause}")).label(place, "").help(match cause {
        hir::ErrorKind::InvalidUtf8 => "add `#![bytes]` to parse `&[u8]`",
        hir::ErrorKind::UnicodeNotAllowed => {
            "start the regex with `(?u)`: with `#![bytes]` it matches bytes by default"
        }
        _ => r"Unicode classes are written like `\p{Letter}`, `\p{Greek}` or `\p{XID_Start}`",
    })
}

pub(super) fn regex_assertion(place: Place, kind: &regex_ast::AssertionKind) -> Diagnostic {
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

pub(super) fn lazy_regex(place: Place) -> Diagnostic {
    Diagnostic::error("a token cannot use lazy repetition")
        .label(place, "the longest match always wins")
        .help(r#"to stop at the first closer, write `"/*" until("*/")`; or repeat outside the regex: `#[lazy] a*`"#)
}

pub(super) fn misplaced_lazy(place: Place) -> Diagnostic {
    Diagnostic::error("`#[lazy]` must stand before `a?`, `a*` or `a+`")
        .label(place, "")
        .help(r#"write the suffix outside a regex, and no separator: `#[lazy] r"[a-z]"*`"#)
}

// Rules

pub(super) fn unfit_entry(name: &Name, what: &str) -> Diagnostic {
    Diagnostic::error(format!("an entry point cannot be {what}"))
        .label(name.place, "")
        .help(format!("move `pub` to a new rule that calls `{}`", name.text))
}

pub(super) fn regex_outside_pattern(place: Place) -> Diagnostic {
    Diagnostic::error("a regex can stand only in a token or a fragment")
        .label(place, "")
        .help("name it, as in `token Name = r\"...\";`, and use that name here")
}

pub(super) fn fragment_in_rule(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("a rule cannot use the fragment `{}`", name.text))
        .label(name.place, "")
        .help(format!("make a token of it, as in `token Name = {};`, and use that name here", name.text))
}

pub(super) fn trivia_in_rule(token: &Token, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the parser never sees `{}`", token.name))
        .label(place, "")
        .label(token.place, "it is trivia")
        .help("define it with `token` instead of `skip`")
}

pub(super) fn comma_in_group(place: Place) -> Diagnostic {
    Diagnostic::error("a group cannot hold a comma")
        .label(place, "")
        .help("write `a b` for a sequence, `a | b` for a choice, `name<a, b>` for a template and `name.with(a, b)` for inherited attributes")
}

pub(super) fn node_in_group(node: &Name) -> Diagnostic {
    Diagnostic::error("only a rule's own alternatives can name a node")
        .label(node.place, "this is inside a group")
        .help("make the group a rule")
}

pub(super) fn arguments_for_no_rule(name: &Name, place: Place) -> Diagnostic {
    Diagnostic::error(format!("`{}` is no rule, so it takes no arguments", name.text))
        .label(place, "")
        .help("remove the `.with`")
}

pub(super) fn not_a_template(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("`{}` is not a template", name.text))
        .label(name.place, "")
        .help("remove the `<...>`")
}

pub(super) fn template_arity(name: &Name, given: usize, template: &ast::Rule) -> Diagnostic {
    let parameters =
        template.template_parameters.iter().map(|parameter| parameter.text.as_str()).collect_vec();
    Diagnostic::error(format!("wrong number of arguments for the template `{}`", name.text))
        .label(name.place, format!("it gets {given}"))
        .label(template.name.place, format!("it takes {}", parameters.len()))
        .help(format!("write it like `{}<{}>`", name.text, parameters.join(", ")))
}

// Limits

pub(super) fn too_many(what: &str, limit: usize, name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("with `{name}`, the grammar passes the limit of {limit} {what}"))
        .label(place, "")
        .help("split the grammar")
}

pub(super) fn too_deep(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is nested deeper than the limit of {} levels", limits::NESTING))
        .label(place, "")
        .help("write it flatter")
}

pub(super) fn idle_setting(setting: &Attribute, method: Method) -> Diagnostic {
    let other = if method == Method::Ll { Method::Lalr } else { Method::Ll };
    Diagnostic::warning(format!("`#![{}]` has no effect with the method `{method}`", setting.name.text))
        .label(setting.place, "")
        .help(format!("remove it, or write `#![parser({other})]`"))
        .fix(Fix::Remove(setting.place))
        .fix(Fix::Set(format!("#![parser({other})]")))
}

pub(super) fn declared_by_indentation(name: &str, place: Place, earlier: Place) -> Diagnostic {
    Diagnostic::error(format!("the token `{name}` is defined twice"))
        .label(place, "the `indentation` block declares it")
        .label(earlier, "and so does this")
        .help("remove the other declaration, or choose another name")
}

pub(super) fn too_much_lookahead(place: Place) -> Diagnostic {
    Diagnostic::error(format!("the limit of lookahead is {} tokens", limits::LOOKAHEAD))
        .label(place, "")
        .help("`#![parser(lalr)]` can put a decision off for any number of tokens")
}

pub(super) fn repeat_count_too_large(place: Place) -> Diagnostic {
    Diagnostic::error(format!("this count is above the limit of {}", limits::REPEAT_COUNT))
        .label(place, "")
        .help("use `+`, and check the length in an action")
}

pub(super) fn impossible_count(place: Place) -> Diagnostic {
    Diagnostic::error("this count allows no repetition")
        .label(place, "")
        .help("write the smaller number first, and let the larger be at least 1: `a{0,6}`")
}

pub(super) fn rule_count_too_large(place: Place) -> Diagnostic {
    Diagnostic::error(format!(
        "this count is above a rule's limit of {} rounds, of which {} may be optional",
        limits::RULE_COUNT,
        limits::OPTIONAL_ROUNDS
    ))
    .label(place, "")
    .help("use `*` or `+`, and check the length in an action")
}

pub(super) fn count_too_deep(place: Place) -> Diagnostic {
    Diagnostic::error(format!(
        "what this count repeats is nested deeper than the limit of {} levels",
        limits::NESTING / 2
    ))
    .label(place, "")
    .note("each optional round of a count inside it is two levels, or four with `%%`")
    .help("make it a rule")
}

pub(super) fn pattern_too_large(name: &Name) -> Diagnostic {
    Diagnostic::error(format!(
        "with `{}`, the patterns pass the limit of {} parts",
        name.text,
        limits::PATTERN_PARTS
    ))
    .label(name.place, "")
    .help("each use of a fragment is a copy of it; use fewer, or let a rule do the repeating")
}

pub(super) fn endless_template(template: &Name, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the template `{}` grows without end", template.text))
        .label(place, "this makes ever more instances")
        .note(format!(
            "the limit is {} instances, {} deep",
            limits::TEMPLATE_INSTANCES,
            limits::TEMPLATE_DEPTH
        ))
        .help("where a template uses itself, pass its parameters on unchanged")
}
