//! The code that is generated, so that a change to the emitter shows what users will read.
//!
//! A case is `NAME.descant`, which must draw no error or warning.

use descant_generator::__private::{Views, generate};
use descant_runtime::__internal::excerpt::{Severity, Style};

use crate::case::Case;
use crate::interpreted::project;

pub(crate) fn run(case: &Case) -> String {
    let grammar = case.read("descant").unwrap_or_else(|| panic!("there is no {}.descant", case.name));
    let mut project = project(&grammar);
    let code = generate(&mut project, Views::With);
    let complaints = project.messages(Severity::Warning, Style::Plain);
    assert!(complaints.is_empty(), "the grammar draws complaints\n{complaints}");
    code.expect("a grammar without errors has code")
}
