//! All that Descant says about a grammar.
//!
//! A case is `NAME.VERDICT.descant`. The verdict is the gravest message: `error`, `warning` or `note`, or `clean` for
//! none. `NAME.mended.descant` is the grammar with the advice taken, and must draw no error or warning.

use descant_generator::__private::Project;
use descant_runtime::__private::excerpt::{Severity, Style};

use crate::case::Case;

pub(crate) fn run(case: &Case) -> String {
    let (verdict, grammar) = case.read_with_verdict(&["error", "warning", "note", "clean"], "descant");
    let said = messages(&grammar, Severity::Note);
    let gravest = said.split_once(':').map_or("clean", |(severity, _)| severity);
    assert!(gravest == verdict, "the verdict is `{gravest}`, not `{verdict}`\n{said}");
    if let Some(mended) = case.read("mended.descant") {
        let complaints = messages(&mended, Severity::Warning);
        assert!(complaints.is_empty(), "the mended grammar draws complaints\n{complaints}");
    }
    said
}

fn messages(grammar: &str, least: Severity) -> String {
    let mut project = Project::from_text("g.descant", grammar);
    project.check();
    project.messages(least, Style::Plain)
}
