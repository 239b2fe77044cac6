//! `descant analyze`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::FactFormat;

use crate::choices::{Choices, one_of};
use crate::methods::MethodOptions;
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print a grammar's sets, its classes and the sizes of its automata
#[derive(clap::Args)]
pub(crate) struct Analyze {
    /// The .descant file
    grammar: PathBuf,
    #[command(flatten)]
    method: MethodOptions,
    /// How the facts are printed
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    format: FactFormat,
}

const FORMATS: Choices<FactFormat> =
    &[("text", FactFormat::Text, "Tables to read"), ("json", FactFormat::Json, "One object")];

impl Analyze {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let facts = progress::showing("analysing", || {
            descant_workbench::analyze(&mut project, self.method.named(), self.method.k(), self.format)
        });
        files::write(None, &conclude(&project, Severity::Warning, facts)?)
    }
}
