//! Why an ANTLR grammar cannot be read, and what of it cannot be carried over.

use std::path::Path;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};

use super::model::Name;
use crate::limits;

// Errors.

pub(super) fn syntax(error: &descant_runtime::Error, file: FileId) -> Diagnostic {
    let mut diagnostic = Diagnostic::error(error.message()).label(Place { file, span: error.span() }, "");
    diagnostic.labels.extend(error.related().map(|(span, text)| (Place { file, span }, text.to_owned())));
    diagnostic.helps.extend(error.help().map(str::to_owned));
    diagnostic
}

pub(super) fn empty(what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this {what} is empty")).label(place, "").help("remove it")
}

pub(super) fn bad_escape(letter: char, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this has a bad escape `\\{letter}`"))
        .label(place, "")
        .help(r"ANTLR knows `\n`, `\r`, `\t`, `\b`, `\f`, `\u20AC`, `\u{1F600}`, and in a set `\p{Name}`")
}

pub(super) fn unknown_property(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the Unicode property `{name}` is not known"))
        .label(place, "")
        .help("write its characters as ranges")
}

pub(super) fn not_one_character(place: Place) -> Diagnostic {
    Diagnostic::error("only single characters can be part of a set")
        .label(place, "")
        .help("write a literal of one character, a range or a `[set]`")
}

pub(super) fn unknown_command(place: Place) -> Diagnostic {
    Diagnostic::error("this is no lexer command").label(place, "").help(
        "the commands are `skip`, `more`, `popMode`, `pushMode(M)`, `mode(M)`, `type(T)` and `channel(C)`",
    )
}

pub(super) fn misplaced_command(place: Place) -> Diagnostic {
    Diagnostic::error("a command must end a lexer rule that has one alternative")
        .label(place, "")
        .help("put the alternatives in parentheses, and the command after them")
}

pub(super) fn no_progress(place: Place) -> Diagnostic {
    Diagnostic::error("this can repeat without reading a token")
        .label(place, "")
        .help("let each round take at least one token; `EOF` is none")
}

pub(super) fn too_deep(place: Place) -> Diagnostic {
    past_limit(limits::IMPORTED_BLOCKS, "nested groups", place)
}

pub(super) fn past_limit(limit: usize, what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this passes the limit of {limit} {what}")).label(place, "")
}

pub(super) fn pattern_too_large(place: Place) -> Diagnostic {
    Diagnostic::error("this rule is too large or too deep, with the rules that it names written out")
        .label(place, "")
        .note(format!(
            "the limits are {} parts for the whole lexer, and {} levels",
            limits::IMPORTED_PATTERN_PARTS,
            limits::IMPORTED_LEXER_NESTING
        ))
}

pub(super) fn unknown(what: &str, name: &str, place: Place, similar: Option<&str>) -> Diagnostic {
    let mut error = crate::errors::unknown(what, name, place);
    error.helps.extend(similar.map(|similar| format!("did you mean `{similar}`?")));
    error
}

pub(super) fn defined_twice(name: &Name, first: Place) -> Diagnostic {
    Diagnostic::error(format!("`{}` is defined twice", name.text))
        .label(name.place, "")
        .label(first, "first here")
}

pub(super) fn no_import(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("the grammar `{}` is not found", name.text))
        .label(name.place, "")
        .help(format!("put `{}.g4` beside this file, or name it on the command line", name.text))
}

pub(super) fn unreadable(path: &Path, cause: &std::io::Error, place: Place) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {cause}", path.display())).label(place, "")
}

pub(super) fn stray_file(stray: &Name, main: &Name) -> Diagnostic {
    Diagnostic::error(format!("the grammar `{}` is no part of `{}`", stray.text, main.text))
        .label(stray.place, "no `import` or `tokenVocab` leads here")
        .label(main.place, "")
        .help("import each of them by itself")
}

// What is not carried over.

pub(super) fn action() -> Diagnostic {
    Diagnostic::warning("this action is kept only in comments")
        .help("work on the tree, or rewrite it in Rust as `=> { ... }`")
}

pub(super) fn predicate() -> Diagnostic {
    Diagnostic::warning("this predicate is kept only in comments, and now always holds").help(
        "a guard, a look-ahead or `#[contextual]` may say the same; or rewrite it in Rust as `&{ ... }`",
    )
}

pub(super) fn arguments() -> Diagnostic {
    Diagnostic::warning("arguments, results and locals are kept only in comments")
        .help("a rule gets Rust types with `name(argument: Type) -> Type = ...`")
}

pub(super) fn option_left_out(name: &str) -> Diagnostic {
    let warning = Diagnostic::warning(format!("the option `{name}` is left out"));
    if name == "superClass" {
        warning.note("whatever that class does to the tokens is not done")
    } else {
        warning
    }
}

pub(super) fn no_vocabulary(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("the lexer `{name}` is not found"))
        .help(format!("put `{name}.g4` beside this file, or name it on the command line"))
}

pub(super) fn never_wins() -> Diagnostic {
    Diagnostic::warning("this makes no token, since earlier ones take all that it matches")
}

pub(super) fn matches_nothing() -> Diagnostic {
    Diagnostic::warning("this makes no token, since no text matches it")
}

pub(super) fn endless_rule() -> Diagnostic {
    Diagnostic::warning("no input matches this rule, since its recursion never ends")
        .help("replace its new alternative `NEVER_SCANNED`, which never fits, by one that ends it")
}

pub(super) fn empty_token() -> Diagnostic {
    Diagnostic::warning("this rule can match the empty text, but now makes no empty token")
}

pub(super) fn unbalanced() -> Diagnostic {
    Diagnostic::warning("this becomes `nested`, for which an opener without its closer is an error")
        .note("ANTLR would then end the token at some other closer")
}

pub(super) fn lazy_in_loop() -> Diagnostic {
    Diagnostic::warning(
        "the recursion of this rule becomes a loop, in which a non-greedy part may end elsewhere",
    )
}

pub(super) fn bounded_recursion(depth: usize) -> Diagnostic {
    Diagnostic::warning(format!("the recursion of this rule is written out, and ends after {depth} levels"))
        .help("`nested`, `until` or a mode matches any depth")
}

pub(super) fn more_is_joined() -> Diagnostic {
    Diagnostic::warning("this `more` and what follows it become one pattern, which may end elsewhere")
        .note("ANTLR takes the longest match for each piece, and Descant for the whole")
}

pub(super) fn channel_of_more() -> Diagnostic {
    Diagnostic::warning("the channel of this `more` is left out")
        .help("give it to the rule that ends the token")
}

pub(super) fn more_left_out() -> Diagnostic {
    Diagnostic::warning(
        "this `more` is not followed back into a mode that it has left, and makes no token there",
    )
    .help("write the whole token as one pattern")
}
