//! What a parser makes of an input with mistakes: its errors, its repairs and its tree.
//!
//! A case is an input, to the byte, and its name says what must hold:
//! - `NAME.repairs.txt` has each repair written into it as `«deleted→inserted kinds»`;
//! - `NAME.one_error.txt` has exactly one error, `NAME.errors.txt` has some, and `NAME.valid.txt` has none.
//!
//! The grammar is `NAME.descant`, or else the folder's `_grammar.descant`. Unless it has a `#![parser]`, it runs under
//! both LL and LALR, which must agree.

use std::fmt::Write;

use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner};
use descant_runtime::Errors;

use crate::case::Case;
use crate::interpreted::{project, tables};

pub(crate) fn run(case: &Case) -> String {
    let (verdict, written) = case.read_with_verdict(&["repairs", "one_error", "errors", "valid"], "txt");
    let grammar = case.read("descant").or_else(|| case.read_shared("_grammar.descant")).expect("no grammar");
    let text = if verdict == "repairs" { without_marks(&written) } else { written.clone() };
    let (errors, tree) = if grammar.contains("#![parser(") {
        parse(&grammar, &text)
    } else {
        let [ll, lalr] =
            ["ll", "lalr"].map(|method| parse(&format!("#![parser({method})] {grammar}"), &text));
        assert_eq!(ll, lalr, "LL and LALR differ");
        ll
    };
    let (marked, excerpts) = (with_marks(&text, &errors), errors.render("input", &text));
    match verdict {
        "valid" => assert!(errors.is_empty(), "the input is refused\n{excerpts}"),
        "one_error" => assert!(errors.len() == 1, "there is not exactly one error\n{excerpts}"),
        _ => assert!(!errors.is_empty(), "the input is accepted"),
    }
    if verdict == "repairs" {
        assert_eq!(marked, written, "the repairs differ");
    }
    format!("{excerpts}{}repaired: {marked:?}\ntree: {tree}\n", details(&errors))
}

/// The errors and the tree for the first entry point.
fn parse(grammar: &str, text: &str) -> (Errors, String) {
    let tables = tables(&mut project(grammar));
    let (language, text) = (Dynamic(&tables), text.as_bytes());
    let input = Scanner::new(language, text);
    let tree = Interpreter::new(0, Recovery::Best).tree(&input);
    let checked = Interpreter::new(0, Recovery::Best).check(&input);
    assert_eq!(&checked.err().unwrap_or_default(), tree.errors(), "checking and building a tree differ");
    (tree.errors().clone(), format!("{tree:?}"))
}

/// What a program can ask of each error.
fn details(errors: &Errors) -> String {
    let mut details = String::new();
    for error in errors {
        let _ = writeln!(details, "{error}\n  expected: {:?}", error.expected());
        if let Some((span, text)) = error.related() {
            let _ = writeln!(details, "  related: {:?} {text}", span.range());
        }
        if let Some(help) = error.help() {
            let _ = writeln!(details, "  help: {help}");
        }
        for repair in error.repairs() {
            let _ = writeln!(details, "  deleted: {:?}", repair.deleted());
        }
    }
    details
}

fn without_marks(marked: &str) -> String {
    marked.split('»').map(|part| part.split('→').next().unwrap_or(part).replace('«', "")).collect()
}

fn with_marks(text: &str, errors: &Errors) -> String {
    let mut marked = text.to_owned();
    assert!(errors.iter().all(|error| error.repair().is_some()), "an error is not repaired");
    for repair in errors.iter().flat_map(descant_runtime::Error::repairs).rev() {
        let (old, new) = (&text[repair.span().range()], repair.inserted().join(" ").replace('"', ""));
        marked.replace_range(repair.span().range(), &format!("«{old}→{new}»"));
    }
    marked
}
