//! Results in a form that can be compared between tools.

use std::fmt::{self, Debug, Write};
use std::ops::Range;

use crate::Side;

/// A line for each fact: its facet, the number of its file, and the details.
#[derive(Default)]
pub struct Evidence {
    lines: String,
    file: usize,
}

impl Evidence {
    pub(crate) fn gather(side: &Side, texts: &[String]) -> String {
        let mut evidence = Self::default();
        for text in texts {
            (side.evidence)(text, &mut evidence);
            evidence.file += 1;
        }
        evidence.lines
    }

    pub fn verdict(&mut self, is_valid: bool) {
        self.note("verdict", format_args!("{}", if is_valid { "valid" } else { "invalid" }));
    }

    /// A token that is not trivia. All sides spell its kind alike.
    pub fn token(&mut self, kind: impl Debug, span: Range<usize>) {
        self.note("token", format_args!("{kind:?} {span:?}"));
    }

    /// A token that may be trivia.
    pub fn piece(&mut self, kind: impl Debug, span: Range<usize>) {
        self.note("piece", format_args!("{kind:?} {span:?}"));
    }

    /// A node below the root, in preorder. Where an empty node lies is each tool's own choice.
    pub fn node(&mut self, kind: impl Debug, span: Range<usize>) {
        let kind = format!("{kind:?}").replace('_', "").to_lowercase();
        let span = if span.is_empty() { 0..0 } else { span };
        self.note("node", format_args!("{kind} {span:?}"));
    }

    pub fn value(&mut self, value: impl Debug) {
        for line in format!("{value:?}").split(", ") {
            self.note("value", format_args!("{line}"));
        }
    }

    fn note(&mut self, facet: &str, details: fmt::Arguments<'_>) {
        writeln!(self.lines, "{facet} {} {details}", self.file).expect("a string takes any text");
    }
}
