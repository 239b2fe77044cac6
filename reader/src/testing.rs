//! What the unit tests of later stages share.

use descant_grammar::Grammar;
use descant_grammar::diagnostic::Severity;
use descant_runtime::__internal::excerpt::Style;

use crate::Project;

/// The grammar that `text` defines, whose names must be in order.
pub fn grammar(text: &str) -> Grammar {
    let project = Project::from_text("g.descant", text);
    assert_eq!(project.messages(Severity::Error, Style::Plain), "");
    project.grammar.unwrap()
}
