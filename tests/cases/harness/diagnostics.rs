//! All that Descant says about a grammar.
//!
//! A case is `NAME.VERDICT.descant`. The verdict is the gravest message: `error`, `warning` or `note`, or `clean` for
//! none. `NAME.mended.descant` is the grammar with the advice taken, and must draw no error or warning.
//! `NAME.trees` says how the mended grammar, or else the grammar itself, reads some inputs. A conflict that is mended
//! must have it, so that no advice leads to a wrong tree.

use descant_runtime::__internal::excerpt::{Severity, Style};

use crate::case::Case;
use crate::interpreted::project;
use crate::trees;

pub(crate) fn run(case: &Case) -> String {
    let (verdict, grammar) = case.read_with_verdict(&["error", "warning", "note", "clean"], "descant");
    let said = messages(&grammar, Severity::Note);
    let gravest = said.split_once(':').map_or("clean", |(severity, _)| severity);
    assert!(gravest == verdict, "the verdict is `{gravest}`, not `{verdict}`\n{said}");
    let mended = case.read("mended.descant");
    if let Some(mended) = &mended {
        let complaints = messages(mended, Severity::Warning);
        assert!(complaints.is_empty(), "the mended grammar draws complaints\n{complaints}");
    }
    let needs_trees =
        said.contains(" conflict ") && mended.as_ref().is_some_and(|mended| !mended.contains("&{"));
    match case.read("trees") {
        Some(expected) => trees::verify(mended.as_ref().unwrap_or(&grammar), &expected),
        None => assert!(!needs_trees, "there is no {}.trees", case.name),
    }
    said
}

fn messages(grammar: &str, least: Severity) -> String {
    let mut project = project(grammar);
    project.run(descant_automata::check);
    project.messages(least, Style::Plain)
}
