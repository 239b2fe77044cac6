//! `descant import`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;

use crate::files::{self, is_flex, is_yacc};
use crate::progress;
use crate::status::{Failure, Outcome, conclude};

/// Print a yacc or bison grammar, a flex scanner, or both, as a Descant grammar
#[derive(clap::Args)]
pub(crate) struct Import {
    /// A grammar, and a scanner, whose name ends in .l, .ll, .lex, .flex or the like
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Import {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once(&self.files)?;
        let (yacc, flex) = match &self.files[..] {
            [only] if is_flex(only) => (None, Some(only)),
            [only] => (Some(only), None),
            [first, second] if !is_flex(first) && !is_yacc(second) => (Some(first), Some(second)),
            [first, second] if !is_flex(second) && !is_yacc(first) => (Some(second), Some(first)),
            _ => {
                return Err(Failure::Usage.because("two files must be one yacc grammar and one flex scanner"));
            }
        };
        let read = |path: Option<&PathBuf>| {
            path.map(|path| files::read(path).map(|bytes| (files::name(path), bytes))).transpose()
        };
        let (yacc, flex) = (read(yacc)?, read(flex)?);
        let (project, text) = progress::showing("importing", || descant_import::import(yacc, flex));
        super::fmt::print_formatted(conclude(&project, Severity::Warning, text)?)
    }
}
