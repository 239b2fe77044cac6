//! `descant sample`.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use descant_generator::__private::{Notation, Sentences};
use descant_runtime::__private::excerpt::Severity;

use crate::status::{Outcome, conclude};
use crate::{files, methods, progress};

/// Print random sentences of a grammar, or all up to a length
#[derive(clap::Args)]
pub(crate) struct Sample {
    grammar: PathBuf,
    /// How many [default: enough to use every alternative, and at least 10]
    #[arg(long, value_name = "N", conflicts_with = "all")]
    count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "all")]
    seed: u64,
    /// Print every sentence once, a line each
    #[arg(long, requires = "max_length")]
    all: bool,
    /// The most tokens of a sentence, for `--all`
    #[arg(long, value_name = "N", requires = "all")]
    max_length: Option<usize>,
    /// The rule whose sentences are wanted [default: the first entry point]
    #[arg(long)]
    rule: Option<String>,
    /// Write token names instead of text
    #[arg(long)]
    token_names: bool,
}

impl Sample {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        if project.has_errors() {
            return conclude(&project, Severity::Error, None);
        }
        if let Some(rule) = &self.rule {
            project.add_entry_point(rule);
        }
        let entry = methods::entry(&project, self.rule.as_deref())?;
        let notation = if self.token_names { Notation::TokenNames } else { Notation::Text };
        let mut result = None;
        let printed = files::print(|output| {
            if let Some(length) = self.max_length {
                let mut lines = Vec::new();
                let mut keep = |line: &[u8], _| {
                    lines.extend(line.iter().chain(b"\n"));
                    ControlFlow::Continue(())
                };
                result = progress::showing("listing sentences", || {
                    project.sample(entry, Sentences::UpTo(length), notation, &mut keep)
                });
                return output.write_all(&lines);
            }
            // A file with one sentence must parse, even if the grammar has no place for a line end.
            let is_exact = self.count == Some(1) && !io::stdout().is_terminal();
            let mut written = Ok(());
            let mut write = |text: &[u8], allows_line_end: bool| {
                let end: &[u8] = if is_exact && !allows_line_end { b"" } else { b"\n" };
                written = output.write_all(&[text, end].concat());
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            result = project.sample(
                entry,
                Sentences::Random { count: self.count, seed: self.seed },
                notation,
                &mut write,
            );
            written
        });
        conclude(&project, Severity::Warning, result).and(printed)
    }
}
