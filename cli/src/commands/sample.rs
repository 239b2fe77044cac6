//! `descant sample`.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use descant_reader::Project;
use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::{Notation, Sentences};

use crate::status::{Outcome, conclude};
use crate::{files, methods, progress};

/// Print random sentences of a grammar, or all up to a length
#[derive(clap::Args)]
pub(crate) struct Sample {
    /// The .descant file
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
        let entry = methods::entry(&mut project, self.rule.as_deref())?;
        let notation = if self.token_names { Notation::TokenNames } else { Notation::Text };
        let (result, printed) = match self.max_length {
            Some(length) => print_all(&mut project, entry, length, notation),
            None => self.print_random(&mut project, entry, notation),
        };
        conclude(&project, Severity::Warning, result).and(printed)
    }

    /// Prints each sentence as soon as it is drawn. Returns how the drawing went, and how the printing.
    fn print_random(&self, project: &mut Project, entry: usize, notation: Notation) -> (Option<()>, Outcome) {
        // A file with one sentence must parse, even if the grammar has no place for a line end.
        let is_exact = self.count == Some(1) && !io::stdout().is_terminal();
        let wanted = Sentences::Random { count: self.count, seed: self.seed };
        let mut result = None;
        let printed = files::print(|output| {
            let mut written = Ok(());
            result =
                descant_workbench::sample(project, entry, wanted, notation, &mut |text, allows_line_end| {
                    let end: &[u8] = if is_exact && !allows_line_end { b"" } else { b"\n" };
                    written = output.write_all(&[text, end].concat());
                    if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                });
            written
        });
        (result, printed)
    }
}

/// Prints at the end, so that the line that shows progress is gone by then.
fn print_all(
    project: &mut Project,
    entry: usize,
    length: usize,
    notation: Notation,
) -> (Option<()>, Outcome) {
    let mut lines = Vec::new();
    let result = progress::showing("listing sentences", || {
        descant_workbench::sample(project, entry, Sentences::UpTo(length), notation, &mut |line, _| {
            lines.extend(line.iter().chain(b"\n"));
            ControlFlow::Continue(())
        })
    });
    (result, files::print(|output| output.write_all(&lines)))
}
