//! `descant import`.

use std::path::{Path, PathBuf};

use descant_generator::__private::Project;
use descant_runtime::__private::excerpt::Severity;

use crate::status::{Failure, Outcome, conclude};
use crate::{files, progress};

/// Print a yacc or bison grammar, a flex scanner, or both, as a Descant grammar
#[derive(clap::Args)]
pub(crate) struct Import {
    /// A grammar, and a scanner, whose name ends in .l, .ll, .lex, .flex or the like
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Import {
    pub(crate) fn run(&self) -> Outcome {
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
        let (project, text) = progress::showing("importing", || Project::import(yacc, flex));
        files::write(None, &conclude(&project, Severity::Warning, text)?)
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

fn is_flex(path: &Path) -> bool {
    has_extension(path, &["l", "ll", "l++", "lpp", "lxx", "lex", "flex", "lm"])
}

fn is_yacc(path: &Path) -> bool {
    has_extension(path, &["y", "yy", "y++", "ypp", "yxx", "yacc", "bison", "ym"])
}
