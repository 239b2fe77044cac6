//! `descant analyze`.

use std::path::PathBuf;

use descant_generator::__private::FactFormat;
use descant_runtime::__private::excerpt::Severity;

use crate::methods::MethodOptions;
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print a grammar's sets, its classes and the sizes of its automata
#[derive(clap::Args)]
pub(crate) struct Analyze {
    grammar: PathBuf,
    #[command(flatten)]
    method: MethodOptions,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Analyze {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let format = match self.format {
            Format::Text => FactFormat::Text,
            Format::Json => FactFormat::Json,
        };
        let facts =
            progress::showing("analysing", || project.analyze(self.method.named(), self.method.k(), format));
        files::write(None, &conclude(&project, Severity::Warning, facts)?)
    }
}
