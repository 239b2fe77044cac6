//! Why a yacc or flex file cannot be read, and what of it cannot be carried over.

use descant_grammar::diagnostic::{Diagnostic, list};
use descant_grammar::sources::Place;

// Errors in either kind of file.

pub(super) fn unclosed(what: &str, closer: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this {what} is never closed"))
        .label(place, format!("needs a matching `{closer}`"))
}

pub(super) fn expected(what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("expected {what}")).label(place, "")
}

pub(super) fn no_rules_section(place: Place) -> Diagnostic {
    Diagnostic::error("the file has no rules").label(place, "").help("rules follow a line that holds `%%`")
}

pub(super) fn unknown_start(name: &str, similar: Option<&str>) -> Diagnostic {
    let mut error = Diagnostic::error(format!("there is no rule `{name}` to start with"));
    error.helps.extend(similar.map(|similar| format!("did you mean `{similar}`?")));
    error
}

// Errors in a yacc file.

pub(super) fn undefined_symbol(name: &str, place: Place, similar: Option<&str>) -> Diagnostic {
    let help = match similar {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => format!("give it a rule, or declare it with `%token {name}`"),
    };
    Diagnostic::error(format!("`{name}` is not a token and has no rules")).label(place, "").help(help)
}

pub(super) fn token_as_rule(name: &str, place: Place, declared: Place) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is a token, so it cannot be a rule"))
        .label(place, "")
        .label(declared, "first mentioned here")
}

pub(super) fn start_matches_nothing(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the start symbol `{name}` matches no input"))
        .label(place, "")
        .help("give it an alternative whose recursion ends")
}

// Errors in a flex file.

pub(super) fn unknown(what: &str, name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("there is no {what} `{name}`")).label(place, "")
}

pub(super) fn definition_cycle(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("the definition `{name}` contains itself")).label(place, "")
}

pub(super) fn backwards(what: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this {what} ends below its start")).label(place, "").help("swap its bounds")
}

pub(super) fn past_limit(what: &str, limit: usize, place: Place) -> Diagnostic {
    Diagnostic::error(format!("this passes the limit of {limit} {what}"))
        .label(place, "")
        .help("simplify the patterns")
}

// What is not carried over from either kind of file.

pub(super) fn code_left_out() -> Diagnostic {
    Diagnostic::warning("code outside actions is left out")
}

pub(super) fn actions_are_comments(count: usize) -> Diagnostic {
    let subject = if count == 1 {
        "this action is".to_owned()
    } else {
        format!("this action and {} more are", count - 1)
    };
    Diagnostic::warning(format!("{subject} kept only in comments"))
        .help("work on the tree, or rewrite them in Rust as `=> { ... }`")
}

pub(super) fn directive_left_out(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` is left out, since it concerns only the generated code"))
}

pub(super) fn unknown_directive(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` is not known, and is left out"))
}

pub(super) fn needs_work(title: &str) -> Diagnostic {
    Diagnostic::warning(format!("the imported grammar does not pass `descant check` yet: {title}"))
}

// What is not carried over from a yacc file.

pub(super) fn value_types() -> Diagnostic {
    Diagnostic::warning("the types of values are left out")
        .help("a rule gets a Rust type with `name -> Type = ...`")
}

pub(super) fn token_numbers() -> Diagnostic {
    Diagnostic::warning("token numbers are left out").help("tokens are variants of the generated `TokenKind`")
}

pub(super) fn general_parsing(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` is left out, so conflicts are resolved as yacc resolves them"))
        .help("`descant parse --parser earley` takes any grammar")
}

pub(super) fn error_token(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`error` is kept as the token `{name}`, which is never scanned"))
        .help("Descant repairs errors by itself, so these alternatives can be deleted")
}

pub(super) fn end_token() -> Diagnostic {
    Diagnostic::warning("the rules could match the end of input for ever, so this token is never scanned")
        .help("write `EndOfInput` in its place wherever no repetition or recursion can match that alone")
}

pub(super) fn level_of_end() -> Diagnostic {
    Diagnostic::warning("the end of input has no precedence, so this level settles no conflict at it")
}

pub(super) fn reference_left_out() -> Diagnostic {
    Diagnostic::warning("this named reference is left out, since only elements of an alternative have labels")
}

pub(super) fn useless_alternative() -> Diagnostic {
    Diagnostic::warning("this alternative can match no input, and is left out as bison leaves it out")
}

pub(super) fn second_level(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` has a precedence already, which it keeps"))
}

pub(super) fn no_patterns(names: &[&str]) -> Diagnostic {
    let verb = if names.len() == 1 { "has" } else { "have" };
    Diagnostic::warning(format!(
        "{} {verb} no pattern",
        list(names.iter().map(|name| format!("`{name}`")), "and")
    ))
    .help("write `token Name = pattern;`, or pass the parser your own tokens")
}

pub(super) fn conflicts(found: (usize, usize), declared: Option<(usize, usize)>) -> Diagnostic {
    let title = format!("the grammar has {} shift/reduce and {} reduce/reduce conflicts", found.0, found.1);
    let declared =
        declared.map(|(shifts, reductions)| format!(", not {shifts} and {reductions} as declared"));
    Diagnostic::warning(title + &declared.unwrap_or_default())
        .note("`#![expect]` accepts them, and they are resolved as yacc resolves them")
        .help("remove that line, and `descant check` shows each with an example")
}

pub(super) fn unreachable_states() -> Diagnostic {
    Diagnostic::warning("states that cannot be reached are dropped, so their conflicts are not counted")
}

pub(super) fn steering_action(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("the effect of `{name}` on what is accepted is left out"))
}

pub(super) fn reduction_order(winner: &str, loser: &str) -> Diagnostic {
    Diagnostic::warning(format!(
        "a reduce/reduce conflict goes to `{winner}`, where yacc gives it to `{loser}`"
    ))
    .note("the alternatives of a rule are gathered in one place, and the first in the file wins")
}

// What is not carried over from a flex file.

pub(super) fn context_left_out(what: &str) -> Diagnostic {
    Diagnostic::warning(format!("{what} is left out, since it stands in a definition"))
        .note("the rest of the pattern now matches anywhere, but loses ties with other rules")
        .help("move it into the rule")
}

pub(super) fn context_competes() -> Diagnostic {
    Diagnostic::warning(
        "this rule may now lose to another, or end elsewhere, since its context does not count in its length",
    )
    .help("give the rule that should yield a `not_followed_by`")
}

pub(super) fn line_after_carriage_return() -> Diagnostic {
    Diagnostic::warning("`^` now also matches after a carriage return that no line feed follows")
}

pub(super) fn end_of_file_rule() -> Diagnostic {
    Diagnostic::warning("it is not clear what this `<<EOF>>` rule does, so the input just ends")
}

pub(super) fn token_at_end_becomes_end(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` comes only at the end of input, and becomes `EndOfInput`"))
        .note("that matches any number of times, and only the rules that name it need it")
}

pub(super) fn token_at_end(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("a token cannot be empty, so no `{name}` comes at the end of input"))
        .help("let the rules that need it there take `EndOfInput` as well")
}

pub(super) fn error_at_end_incomplete() -> Diagnostic {
    Diagnostic::warning("the input can now end in this start condition without an error")
        .note("that is if it is empty, or if its last token pops a mode or has an `until`")
}

pub(super) fn input_not_followed() -> Diagnostic {
    Diagnostic::warning("it is not certain what this action reads with `input()`, so that is left out")
        .help(r#"extend the pattern instead: `"/*" until("*/")` matches up to a closer, and `nested` counts openers"#)
}

pub(super) fn empty_match() -> Diagnostic {
    Diagnostic::warning("a token cannot be empty, so this pattern now needs at least one character")
}

pub(super) fn never_matches() -> Diagnostic {
    Diagnostic::warning("this rule can never match, and is left out")
}

pub(super) fn never_wins() -> Diagnostic {
    Diagnostic::warning("this rule never wins against the others, and is left out")
}

pub(super) fn ties_unknown() -> Diagnostic {
    Diagnostic::warning("the scanner is too large to compare its rules, so ties may not go as in flex")
}

pub(super) fn default_rule(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("flex prints and skips what no rule matches; `{name}` only skips it"))
        .help(format!("delete `{name}` to make such text an error"))
}

pub(super) fn scanner_call(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("the effect of `{name}` on scanning is left out"))
        .help("extend the pattern instead; `until` and `nested` match comments and long strings")
}

pub(super) fn returns_nothing() -> Diagnostic {
    Diagnostic::warning("this action returns no token, so its text is skipped and its effect is left out")
}

pub(super) fn stops_scanning() -> Diagnostic {
    Diagnostic::warning("this action reports an error or stops, so its text is a token that no rule accepts")
}

pub(super) fn unclear_token() -> Diagnostic {
    Diagnostic::warning(
        "it is not clear which token this action returns, so its text is one that no rule accepts",
    )
}

pub(super) fn conditional_token(name: &str) -> Diagnostic {
    Diagnostic::warning(format!(
        "this action decides at run time what to return, and now always gives {name}"
    ))
}

pub(super) fn conditional_mode() -> Diagnostic {
    Diagnostic::warning(
        "this action decides at run time on the start condition, and now always makes one change",
    )
}

pub(super) fn token_not_in_grammar(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("the grammar has no token {name}"))
}

pub(super) fn split_token(name: &str, rule: &str) -> Diagnostic {
    Diagnostic::warning(format!(
        "`{name}` becomes several tokens, and the rule `{rule}` stands for any of them"
    ))
    .note("a token has one set of modes, one way to change the mode and one rank in ties")
}

pub(super) fn never_entered() -> Diagnostic {
    Diagnostic::warning("no action is seen to enter this start condition")
        .help("a token enters a mode with `#[push(Name)]` or `#[switch(Name)]`")
}

pub(super) fn never_returned() -> Diagnostic {
    Diagnostic::warning("no rule of the scanner is seen to return this token, so it matches its own text")
}

pub(super) fn characters_not_told_apart() -> Diagnostic {
    Diagnostic::warning("this rule returns its first character, but its texts are not told apart by that")
        .help("give each character that the grammar uses a token, or import the scanner with its grammar")
}

pub(super) fn bytes_as_characters() -> Diagnostic {
    Diagnostic::warning("this pattern now counts characters where flex counts bytes")
        .note("that makes a difference only for text beyond ASCII")
}

pub(super) fn wide_character_as_one() -> Diagnostic {
    Diagnostic::warning(
        "a character beyond ASCII now counts as one, where flex takes each of its bytes alone",
    )
    .note("that makes a difference in a class, and before `*`, `+`, `?` or a count")
}

pub(super) fn wide_range_in_bytes() -> Diagnostic {
    Diagnostic::warning("a range of characters beyond ASCII now holds only the bytes of its ends")
        .help("write the bytes as escapes, such as `\\xC3[\\xA0-\\xBF]`")
}

pub(super) fn wider_case() -> Diagnostic {
    Diagnostic::warning("where case is ignored, `s` now also matches `ſ`, and `k` the Kelvin sign")
        .note("this holds for all patterns, and is said only once")
}

pub(super) fn negation_in_union() -> Diagnostic {
    Diagnostic::warning("`{+}` now honours the `^` of a class, which flex 2.6.4 drops there")
}

// What is not understood for certain in the code of a flex file.

pub(super) fn may_fail() -> Diagnostic {
    Diagnostic::warning("this action may report an error or stop, but now always accepts its text")
}

pub(super) fn guessed_token() -> Diagnostic {
    Diagnostic::warning("what this action returns is computed, so its token is a guess")
}

pub(super) fn unclear_mode() -> Diagnostic {
    Diagnostic::warning("the start condition after this action is a guess")
        .note("a token makes a fixed number of changes, to modes that it names")
        .help("to go back to an earlier mode, enter with `#[push(Name)]` and leave with `#[pop]`")
}

pub(super) fn action_not_followed(outcome: &str) -> Diagnostic {
    Diagnostic::warning(format!("this action cannot be followed, and now gives {outcome} and keeps the mode"))
        .note("it jumps to another action, is not plain C, or is too large with its macros and functions")
}

pub(super) fn foreign_macro(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("this file does not say what `{name}` does, so it is taken to do nothing"))
        .help("if it returns a token or changes the start condition, copy its definition into the file")
}

pub(super) fn foreign_mode_call(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` is given a start condition, but is not defined in this file"))
        .note("it is taken to keep the mode")
}

pub(super) fn steering_function() -> Diagnostic {
    Diagnostic::warning("this function may steer the scanner from outside its rules, which is left out")
        .note("only a token can change the mode")
}

pub(super) fn steering_hook(what: &str) -> Diagnostic {
    Diagnostic::warning(format!("{what} may change which tokens come, but is left out"))
}

pub(super) fn wrapped_scanner(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{name}` stands between the scanner and the parser, but is left out"))
        .note("the parser gets the tokens as the rules return them")
}
