//! What the suites for both importers assert: an import must be right, or warn.
//!
//! A line with `/* warns: TEXT */` must draw such a warning, and no other line may draw any but the routine ones.
//! `NAME.inputs` has a JSON string on each line. That input must give what the other tool has recorded, unless `differs`
//! stands before it, which only a case that warns may say.

use std::collections::BTreeSet;

use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::LineIndex;

use crate::case::Case;

/// A file of the other tool, under the name that messages give it.
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Source {
    pub(crate) fn read(case: &Case, ending: &str) -> Option<Self> {
        Some(Self { name: format!("g.{ending}"), text: case.read(ending)? })
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Warning {
    file: String,
    line: usize,
    title: String,
}

pub(crate) struct Imported {
    pub(crate) grammar: String,
    warnings: BTreeSet<Warning>,
    has_marks: bool,
}

impl Imported {
    /// Asserts that the import has succeeded, with the warnings that `sources` mark. `routine` are parts of the titles
    /// that need no mark.
    pub(crate) fn new<'s>(
        (project, grammar): (Project, Option<String>),
        sources: impl IntoIterator<Item = &'s Source>,
        routine: &[&str],
    ) -> Self {
        let grammar = grammar.unwrap_or_else(|| {
            panic!("the import fails\n{}", project.messages(Severity::Error, Style::Plain))
        });
        let (warnings, mut has_marks) = (warnings(&project), false);
        for Source { name, text } in sources {
            for (number, line) in (1..).zip(text.lines()) {
                let marks: Vec<&str> =
                    line.split("/* warns: ").skip(1).map(|mark| mark.split(" */").next().unwrap()).collect();
                let here = warnings.iter().filter(|warning| warning.file == *name && warning.line == number);
                let titles: Vec<&str> = here.map(|warning| warning.title.as_str()).collect();
                for mark in &marks {
                    let is_drawn = titles.iter().any(|title| title.contains(mark));
                    assert!(is_drawn, "{name}:{number} lacks `{mark}`: {titles:?}");
                }
                for title in titles {
                    let is_foreseen = marks.iter().chain(routine).any(|part| title.contains(part));
                    assert!(is_foreseen, "{name}:{number} draws the warning: {title}");
                }
                has_marks |= !marks.is_empty();
            }
        }
        Self { grammar, warnings, has_marks }
    }

    /// Holds each input to what is `recorded` for it. `read` is given the input and that record.
    pub(crate) fn check_inputs<'r>(
        &self,
        case: &Case,
        recorded: impl Fn(&str) -> Option<&'r str>,
        mut read: impl FnMut(&str, &str) -> String,
    ) {
        for line in case.read("inputs").expect("there are no inputs").lines() {
            let (input, differs) = line.strip_prefix("differs ").map_or((line, false), |input| (input, true));
            let input: String = serde_json::from_str(input).unwrap();
            let expected = recorded(&input).unwrap_or_else(|| panic!("{input:?} is not recorded"));
            let (actual, grammar) = (read(&input, expected), &self.grammar);
            assert!(self.has_marks || !differs, "{input:?} may differ only in a case that warns");
            assert_eq!(
                actual != expected,
                differs,
                "{input:?} gives\n{actual}\nand is recorded as\n{expected}\n{grammar}"
            );
        }
    }

    pub(crate) fn snapshot(&self) -> String {
        let line = |Warning { file, line, title }: &Warning| format!("{file}:{line}: {title}\n");
        let listed: String = self.warnings.iter().map(line).collect();
        format!("{listed}\n{}", self.grammar).trim_start().to_owned()
    }
}

/// A warning that applies in several places has a label for the first, and a note with the lines of the others.
fn warnings(project: &Project) -> BTreeSet<Warning> {
    let mut warnings = BTreeSet::new();
    for warning in project.diagnostics.sorted(Severity::Warning) {
        let place = warning.place().expect("a warning has a place");
        let file = &project.sources.files[place.file];
        let others = warning.notes.iter().filter(|note| note.starts_with("also on line"));
        let lines = others.flat_map(|note| note.split([' ', ','])).filter_map(|word| word.parse().ok());
        for line in lines.chain([LineIndex::new(&file.text).line(place.span.start)]) {
            warnings.insert(Warning { file: file.name.clone(), line, title: warning.title.clone() });
        }
    }
    warnings
}
