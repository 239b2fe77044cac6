//! What can be wrong with a set of tokens.

use descant_grammar::diagnostic::{Diagnostic, Fix};
use descant_grammar::{Pattern, Token, quoted};

fn name(token: &Token) -> String {
    if token.is_declared { format!("`{}`", token.name) } else { token.name.clone() }
}

/// `winner` takes `sample`, of which `token` matches `length` bytes.
pub(super) fn shadowed(token: &Token, winner: &Token, sample: &[u8], length: usize) -> Diagnostic {
    let error = Diagnostic::error(format!("the token {} can never win", name(token)))
        .label(token.place, "other tokens take all that it matches")
        .label(winner.place, format!("{} takes {}, for example", name(winner), quoted(sample)));
    if winner.patterns.iter().any(Pattern::is_opener) {
        error
            .note("an `until` or `nested` token wins as soon as its opener matches")
            .help("remove the token, or give it an `until` too")
    } else if sample.len() > length {
        error
            .note("the longest match wins, and the text of a look-ahead does not count towards the length")
            .help(format!("remove the token, or keep {} from matching there", name(winner)))
    } else if winner.literal.is_some() && winner.ignores_case && !token.is_declared {
        error
            .note(format!("{} ignores case", name(winner)))
            .help(format!("write {} in its place", name(winner)))
    } else if winner.literal.is_some() && token.literal.is_none() && !token.is_conditional_literal {
        error
            .note("among matches of equal length, a literal wins")
            .help("remove one of them, or put them in different modes")
    } else {
        let help = format!("declare {} before {}, or remove it", name(token), name(winner));
        error
            .note("among matches of equal length, a literal wins, and then the token declared first")
            .help(help)
    }
}

pub(super) fn look_aheads_never_win(token: &Token) -> Diagnostic {
    Diagnostic::error(format!("the token {} can never win", name(token)))
        .label(token.place, "wherever its look-aheads hold, if anywhere, another token wins")
        .note("the longest match wins, and the text of a look-ahead does not count towards the length")
        .help("loosen its look-aheads, or remove it")
}

pub(super) fn matches_nothing(token: &Token) -> Diagnostic {
    Diagnostic::error(format!("the token {} can never match", name(token)))
        .label(token.place, "")
        .help("look for an empty character class")
}

pub(super) fn too_large(token: &Token, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::error(format!("the token {} takes the scanner past the limit of {limit} {what}", name(token)))
        .label(token.place, "")
        .note("a counted repeat is that many copies, and a loop before it that can match the same text doubles the states with each")
        .help("match more loosely, with `+` or `until`, and check the details in an action")
}

pub(super) fn swallowed_line_ends(trivia: &Token, newline: &Token) -> Diagnostic {
    Diagnostic::warning(format!("the trivia {} hides line ends from `indentation`", name(trivia)))
        .label(trivia.place, "this matches a line end next to a space")
        .label(newline.place, "and then this does not")
        .help(r#"skip only spaces and tabs: `r"[ \t]+"`"#)
        .help(ALLOW_SWALLOWING)
        .fix(Fix::Mark(trivia.place, "#[allow(swallowing)]"))
}

const ALLOW_SWALLOWING: &str = "if this is meant, mark the `skip` with `#[allow(swallowing)]`";

/// `example` is all one `trivia`, though it holds the text of `token`.
pub(super) fn swallowed(trivia: &Token, token: &Token, example: &[u8]) -> Diagnostic {
    Diagnostic::warning(format!("the trivia {} can swallow the token {}", name(trivia), name(token)))
        .label(trivia.place, format!("this takes all of {}", quoted(example)))
        .label(token.place, "so the parser does not see this there")
        .help(if example.contains(&b'\n') {
            r#"leave line ends out of the trivia, as in `r"[ \t]+"` or `"//" r"[^\n]*"`"#
        } else {
            "leave the token's text out of the trivia: the longest match wins"
        })
        .help(ALLOW_SWALLOWING)
        .fix(Fix::Mark(trivia.place, "#[allow(swallowing)]"))
}
