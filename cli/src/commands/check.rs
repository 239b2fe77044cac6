//! `descant check`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use descant_generator::__private::Method;
use descant_runtime::__private::excerpt::Severity;

use crate::files;
use crate::status::{Outcome, conclude};

/// Report a grammar's errors and warnings, and the decisions that need more than one token
#[derive(clap::Args)]
pub(crate) struct Check {
    grammar: PathBuf,
    /// The parsing method [default: the grammar's own]
    #[arg(long, value_parser = method_parser())]
    parser: Option<Method>,
}

impl Check {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        if let Some(method) = self.parser {
            project.set_method(method);
        }
        project.check();
        conclude(&project, Severity::Note, Some(()))
    }
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    let method = |name: String| {
        Method::NAMES.into_iter().find(|named| named.0 == name).map(|named| named.1).ok_or("unknown method")
    };
    PossibleValuesParser::new(Method::NAMES.map(|named| named.0)).try_map(method)
}
