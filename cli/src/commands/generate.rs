//! `descant generate`.

use std::path::PathBuf;

use descant_runtime::__private::excerpt::Severity;

use crate::files;
use crate::status::{Failure, Outcome, conclude};

/// Write a grammar's scanner and parser as a Rust module
#[derive(clap::Args)]
pub(crate) struct Generate {
    grammar: PathBuf,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, but fail if the file is out of date
    #[arg(long, requires = "output")]
    check: bool,
    /// Leave out the typed views, the module `ast`
    #[arg(long)]
    no_views: bool,
}

impl Generate {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        project.has_views = !self.no_views;
        let code = project.generate();
        let code = conclude(&project, Severity::Warning, code)?;
        let Some(output) = &self.output else { return files::write(None, &code) };
        let (grammar, name) = (files::name(&self.grammar), files::name(output));
        if self.check {
            // Git may have changed the line ends.
            let is_current =
                std::fs::read_to_string(output).is_ok_and(|old| old.replace("\r\n", "\n") == code);
            let stale = || {
                Failure::Invalid.because(format_args!(
                    "{name} is out of date; run `descant generate {grammar} -o {name}`"
                ))
            };
            return is_current.then_some(()).ok_or_else(stale);
        }
        files::spare_grammar(output, &project)?;
        files::write(Some(output), &code)
    }
}
