//! `descant check`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::ParserChoice;

use crate::methods::MethodOptions;
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Report a grammar's errors and warnings, and the decisions that need more than one token
#[derive(clap::Args)]
pub(crate) struct Check {
    /// The .descant file
    grammar: PathBuf,
    #[command(flatten)]
    method: MethodOptions,
}

impl Check {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let choice = self.method.choice(&project)?;
        progress::showing("checking", || {
            if let ParserChoice::Generated(method) = choice {
                project.set_method(method);
                project.run(descant_automata::check);
            } else {
                descant_workbench::tables_for(&mut project, choice);
            }
        });
        conclude(&project, Severity::Note, Some(()))
    }
}
