//! `descant report`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;

use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Write one self-contained HTML page on a grammar, with railroad diagrams
#[derive(clap::Args)]
pub(crate) struct Report {
    /// The .descant file
    grammar: PathBuf,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
}

impl Report {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        if let Some(output) = &self.output {
            files::spare_grammar(output, &project)?;
        }
        let page = progress::showing("writing the report", || descant_workbench::report(&mut project));
        files::write(self.output.as_deref(), &conclude(&project, Severity::Warning, page)?)
    }
}
