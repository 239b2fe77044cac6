//! What can be wrong with a grammar's files and their syntax.

use std::fmt::Display;

use descant_grammar::diagnostic::{Diagnostic, Fix, Help};
use descant_grammar::limits;
use descant_grammar::lists::PushAll;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::{Error, ErrorKind, Repair};

use super::habits::Habit;

pub(super) fn unreadable_import(name: &str, place: Place, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot import `{name}`: {cause}"))
        .label(place, "")
        .note("the path is relative to the importing file, or to the crate's folder inside `grammar!`")
}

pub(super) fn bad_encoding(name: &str, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("{name}: {cause}"))
}

pub(super) fn file_too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {} MiB", limits::GRAMMAR_BYTES >> 20))
        .help("check that this file is the grammar, and not its input")
}

/// An error of the generated parser, with its repair as the remedy. It was given one item, which may be the file's last.
pub(super) fn syntax(error: &Error, file: FileId, is_last: bool) -> Diagnostic {
    let place = |span| Place { file, span };
    if error.kind() == ErrorKind::Limit {
        return Diagnostic::error(format!(
            "brackets are nested deeper than the limit of {}",
            limits::NESTING
        ))
        .label(place(error.span()), "")
        .help("write it flatter, or move a part into a rule of its own");
    }
    let message = if is_last {
        error.message().to_owned()
    } else {
        error.message().replace("found end of input", "found the next item")
    };
    let mut diagnostic = Diagnostic::error(message).label(place(error.span()), "");
    diagnostic.labels.push_all(error.related().map(|(span, text)| (place(span), text.to_owned())));
    if let Some((span, text)) = error.patch() {
        diagnostic = diagnostic.fix(Fix::Replace(place(span), text.to_owned()));
    } else if let Some(repair) = error.repair() {
        // Only a literal can be written for the user.
        let literals = repair.inserted().iter().map(|kind| kind.strip_prefix('"')?.strip_suffix('"'));
        if let Some(texts) = literals.collect::<Option<Vec<_>>>() {
            diagnostic = diagnostic.fix(Fix::Replace(place(repair.span()), texts.join(" ")));
        }
    }
    match (error.help(), error.repair().map(Repair::span)) {
        (Some(help), Some(span)) if span.start != error.span().start => {
            diagnostic.label(place(span), format!("help: {help}"))
        }
        (Some(help), _) => diagnostic.help(help),
        _ if error.kind() == ErrorKind::Syntax => diagnostic,
        _ => diagnostic.help("write it flatter, or move a part into a rule of its own"),
    }
}

pub(super) fn missing_semicolon(place: Place) -> Diagnostic {
    Diagnostic::error("expected `;` at the end of this item")
        .label(place, "add `;` here")
        .fix(Fix::Replace(place, ";".to_owned()))
}

pub(super) fn missing_semicolon_in_block(place: Place) -> Diagnostic {
    Diagnostic::error("expected `;` at the end of this line")
        .label(place, "add `;` here")
        .fix(Fix::Replace(place, ";".to_owned()))
}

/// `places` are all where the file shows the habit.
pub(super) fn habit(habit: Habit, places: &[Place]) -> Diagnostic {
    // Enough to show the pattern; a note counts the rest.
    const MOST_LABELS: usize = 3;
    let mut error = Diagnostic::error(habit.title).help(habit.help);
    error.labels.push_all(places.iter().take(MOST_LABELS).map(|&place| (place, String::new())));
    if places.len() > MOST_LABELS {
        error.note(format!("the file has this in {} places", places.len()))
    } else {
        error
    }
}

/// Repairs cannot make a repetition of what was meant as Rust.
pub(super) fn syntax_in_braces(error: &Error, brace: Place) -> Diagnostic {
    Diagnostic::error(error.message())
        .label(Place { span: error.span(), ..brace }, "")
        .label(brace, "this brace starts a repetition")
        .help("end it with `}`; or, if it is to hold Rust, write `=>` before it")
}

pub(super) fn missing_space(place: Place, left: &str, right: &str) -> Diagnostic {
    let shorten = |text: &str| if text.len() > 30 { "..." } else { text }.to_owned();
    Diagnostic::error("a space is missing")
        .label(place, "Rust would read this as one token")
        .help(format!("write `{} {}`", shorten(left), shorten(right)))
        .fix(Fix::Replace(place, format!("{left} {right}")))
}

pub(super) fn odd_character(place: Place, character: char) -> Diagnostic {
    let replaced = |text: &str, by: &str| Help(text.to_owned(), Some(Fix::Replace(place, by.to_owned())));
    Diagnostic::error(format!("the character U+{:04X} cannot stand here", u32::from(character)))
        .label(place, "")
        .help(match character {
            _ if character.is_whitespace() => replaced("replace it with an ordinary space", " "),
            '\u{2018}'..='\u{201F}' => "write a literal in straight quotes: `\"`".into(),
            _ => "a name is made of letters, digits and `_`; put other text in quotes".into(),
        })
}

pub(super) fn character_literal(place: Place, character: char) -> Diagnostic {
    Diagnostic::error("a literal needs double quotes")
        .label(place, "")
        .help(format!("write `{:?}`", character.to_string()))
        .fix(Fix::Replace(place, format!("{:?}", character.to_string())))
}

pub(super) fn bad_escape(place: Place) -> Diagnostic {
    Diagnostic::error("invalid escape or character in a string")
        .label(place, "")
        .note(r#"a string has Rust's escapes: \n \r \t \0 \\ \" \x7F, and \u{...} for a character (but not in a byte string)"#)
        .help(r#"write `\\` for a backslash, or `r"..."` for a regex"#)
}

pub(super) fn unusable_literal(place: Place) -> Diagnostic {
    Diagnostic::error("a grammar has no use for this kind of literal")
        .label(place, "")
        .help(r#"write `"text"`, `r"regex"` or `b"bytes"`"#)
}

pub(super) fn unclosed_string(quote: Place) -> Diagnostic {
    Diagnostic::error("a string is never closed")
        .label(quote, "probably the one that starts here")
        .help(r#"end it with `"`; inside it, write `\"` for a quote"#)
}

pub(super) fn bad_count(place: Place) -> Diagnostic {
    Diagnostic::error("only a count can have a comma in its braces, or a separator after them")
        .label(place, "")
        .help(r#"write a count like `a{4}`, `a{0,6}` or `a{2,}`, and any other list like `a* % ","`"#)
}

pub(crate) fn bad_rust(place: Place, what: &str, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("this is not a valid Rust {what}: {cause}")).label(place, "")
}

pub(crate) fn rust_too_deep(place: Place, limit: usize) -> Diagnostic {
    Diagnostic::error(format!(
        "this Rust has an expression longer or deeper than the limit of {limit} tokens"
    ))
    .label(place, "")
    .help("move it into a function of your own, and call that")
}
