//! `descant check`.

use std::path::PathBuf;

use descant_runtime::__private::excerpt::Severity;

use crate::files;
use crate::status::{Outcome, conclude};

/// Report a grammar's errors and warnings, and the decisions that need more than one token
#[derive(clap::Args)]
pub(crate) struct Check {
    grammar: PathBuf,
}

impl Check {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        project.check();
        conclude(&project, Severity::Note, Some(()))
    }
}
