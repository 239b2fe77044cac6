//! `descant generate`.

use std::fs;
use std::path::{Path, PathBuf};

use descant_runtime::__internal::excerpt::Severity;

use descant_generator::__private::{Views, generate};

use crate::files;
use crate::status::{Failure, Outcome, conclude};

/// Write a grammar's scanner and parser as a Rust module
#[derive(clap::Args)]
pub(crate) struct Generate {
    /// The .descant file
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
        let views = if self.no_views { Views::Without } else { Views::With };
        let code = generate(&mut project, views);
        let code = conclude(&project, Severity::Warning, code)?;
        let Some(output) = &self.output else { return files::write(None, &code) };
        if self.check {
            return self.check_is_current(output, &code);
        }
        files::spare_grammar(output, &project)?;
        files::write(Some(output), &code)
    }

    fn check_is_current(&self, output: &Path, code: &str) -> Outcome {
        // Git may have changed the line ends.
        if fs::read_to_string(output).is_ok_and(|old| old.replace("\r\n", "\n") == code) {
            return Ok(());
        }
        let (grammar, output) = (self.grammar.display(), output.display());
        let options = if self.no_views { " --no-views" } else { "" };
        Err(Failure::Invalid.because(format_args!(
            "{output} is out of date; run `descant generate {grammar} -o {output}{options}`"
        )))
    }
}
