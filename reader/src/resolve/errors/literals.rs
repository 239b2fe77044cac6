//! What can be wrong with the literals that stand for tokens.

use descant_grammar::Token;
use descant_grammar::diagnostic::{Diagnostic, Fix, Help, list};
use descant_grammar::sources::Place;

pub(crate) fn two_names_for_literal(token: &Token, earlier: &Token) -> Diagnostic {
    Diagnostic::error(format!("`{}` and `{}` are the same literal in one mode", earlier.name, token.name))
        .label(token.place, "this one could never win")
        .label(earlier.place, "")
        .help(format!("remove `{}` and use `{}` in its place", token.name, earlier.name))
}

pub(crate) fn ambiguous_literal<'a>(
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

pub(crate) fn empty_literal(place: Place) -> Diagnostic {
    Diagnostic::error("a token cannot be empty")
        .label(place, "")
        .help("write `()` for an empty alternative")
        .fix(Fix::Replace(place, "()".to_owned()))
}

pub(crate) fn bytes_in_text_grammar(place: Place) -> Diagnostic {
    Diagnostic::error("a byte string in a grammar for text")
        .label(place, "")
        .help("remove the `b`, or add `#![bytes]` to parse `&[u8]`")
        .fix(Fix::Set("#![bytes]".to_owned()))
}

pub(crate) fn number_without_quotes(number: usize, place: Place) -> Diagnostic {
    Diagnostic::error("a number cannot stand here")
        .label(place, "")
        .help(format!(
            "write `\"{number}\"` for that text; a count follows its element in braces, as in `a{{{number}}}`"
        ))
        .fix(Fix::Replace(place, format!("\"{number}\"")))
}

/// `written` is the literal with its quotes, and `text` what it stands for.
pub(crate) fn literal_like_regex(place: Place, written: &str, text: &str, is_in_rule: bool) -> Diagnostic {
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
