//! The words of the grammar language, with what hover and completion say of them.

use descant_grammar::diagnostic::list;
use descant_grammar::{END_OF_INPUT, HIGHLIGHT_CLASSES, Method, OUTLINE_KINDS};
use descant_reader::KnownAttribute;

use super::index::Kind;

/// The words that start an item in a `mode` block, or outside one.
pub(super) const TOKEN_KEYWORDS: [&str; 3] = ["token", "skip", "fragment"];
/// Those that start one only outside.
pub(super) const FILE_KEYWORDS: [&str; 8] =
    ["pub", "precedence", "mode", "indentation", "import", "use", "context", "error"];

pub(super) fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Rule => "rule",
        Kind::Token | Kind::Literal => "token",
        Kind::Fragment => "fragment",
        Kind::Mode => "mode",
        Kind::Level => "precedence level",
        Kind::Node => "node",
        Kind::Parameter => "template parameter",
        Kind::PatternLabel => "label",
        Kind::Variable => "variable",
    }
}

pub(super) fn built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        END_OF_INPUT => "Matches nothing, at the end of the input.",
        "until" => {
            "`until(closer)` or `until(closer, escape)`: everything up to and including the first closer."
        }
        "nested" => "`nested(opener, closer)`: an opener, and everything up to the closer that balances it.",
        "followed_by" => "`followed_by(pattern)` holds if the pattern matches after the token.",
        "not_followed_by" => {
            "`not_followed_by(pattern)` holds if the pattern does not match after the token."
        }
        "extend" => "`extend { Rust }` takes as many more bytes as the block says.",
        "main" => "The mode in which the scanner starts.",
        "none" => "No precedence level.",
        _ => return None,
    })
}

pub(super) fn attribute_docs(attribute: &KnownAttribute) -> String {
    let KnownAttribute { name, example, places, is_local, .. } = attribute;
    let bang = if *is_local { "" } else { "!" };
    format!("`#{bang}[{example}]`\n\n{} It belongs on {}.", meaning(name), list(places.iter().copied(), "or"))
}

fn meaning(attribute: &str) -> &'static str {
    match attribute {
        "adjacent" => "No trivia may come before the element.",
        "allow" => "Silences a warning.",
        "bytes" => "The input is `&[u8]`.",
        "contextual" => "A token is scanned only where the parser can take it.",
        "describe" => "What error messages call it.",
        "expect" => "Accepts exactly so many LR conflicts, and resolves them as yacc does.",
        "greedy" => "Where the parser could either go on or stop, it goes on.",
        "highlight" => "The class by which editors colour it.",
        "ignore_case" => "Letters match in either case.",
        "inline" => "The rule makes no nodes of its own.",
        "lazy" => "The repetition or option stops as soon as the rest of the token matches.",
        "lookahead" => "The most tokens that `ll` may inspect for one decision.",
        "modes" => "The token belongs to all of these modes.",
        "nesting_limit" => "The depth of nesting that `parse_` functions allow.",
        "new_line" => "A line end must come before the element.",
        "one_token" => "An LR conflict that the rule's tokens share counts once.",
        "ordered" => "What would be a conflict is decided at run time, for the first way that fits.",
        "outline" => "Editors list it in their outline, under the text of that label.",
        "parser" => "The parsing method.",
        "pop" => "After the token, the scanner leaves its mode.",
        "prec" => "The alternative's precedence level.",
        "push" => "After the token, the scanner enters this mode.",
        "recover" => "The value that stands in for the rule where the input is broken.",
        "same_line" => "No line end may come before the element.",
        "start_of_input" => "The token matches only at the start of the input.",
        "start_of_line" => "The token matches only in the first column.",
        "switch" => "After the token, this mode replaces the scanner's present one.",
        _ => "",
    }
}

/// The fixed words that an attribute takes as its first argument.
pub(super) fn arguments(attribute: &str) -> Vec<&'static str> {
    match attribute {
        "allow" => vec!["unused", "swallowing"],
        "expect" => vec!["shift_reduce", "reduce_reduce"],
        "highlight" => HIGHLIGHT_CLASSES.into(),
        "outline" => OUTLINE_KINDS.into(),
        "parser" => Method::NAMES.map(|(name, _)| name).into(),
        _ => Vec::new(),
    }
}
