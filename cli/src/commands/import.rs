//! `descant import`.

use std::path::{Path, PathBuf};

use descant_import::Origin;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::Severity;

use crate::files::{self, is_antlr, is_flex, is_yacc};
use crate::progress;
use crate::status::{Failure, Outcome, conclude};

/// Print an ANTLR 4 grammar, or a yacc or bison grammar and its flex scanner, as a Descant grammar
#[derive(clap::Args)]
pub(crate) struct Import {
    /// The .g4 files of an ANTLR grammar. Or a yacc grammar, a scanner (.l, .ll, .lex, .flex or the like), or both
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The rule that becomes the entry point, by its name in the source
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Write the grammar to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

type Imported = (Project, Option<String>);

impl Import {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once(&self.files)?;
        let (project, text) =
            if self.files.iter().any(|path| is_antlr(path)) { self.antlr()? } else { self.yacc_and_flex()? };
        if let Some(output) = &self.output {
            files::spare(output, self.files.iter().map(PathBuf::as_path).chain(project.paths()))?;
        }
        super::fmt::write_formatted(self.output.as_deref(), conclude(&project, Severity::Warning, text)?)
    }

    fn antlr(&self) -> Outcome<Imported> {
        if self.files.iter().any(|path| is_yacc(path) || is_flex(path)) {
            return Err(
                Failure::Usage.because("an ANTLR grammar cannot be imported together with yacc or flex")
            );
        }
        let read = |path: &PathBuf| {
            let folder = path.parent().map(Path::to_owned).unwrap_or_default();
            Ok(Origin { folder, ..Origin::text(&files::name(path), files::read(path)?) })
        };
        let origins = self.files.iter().map(read).collect::<Outcome<_>>()?;
        Ok(progress::showing("importing", || descant_import::import_antlr(origins, self.start.as_deref())))
    }

    fn yacc_and_flex(&self) -> Outcome<Imported> {
        let (yacc, flex) = match &self.files[..] {
            [only] if is_flex(only) => (None, Some(only)),
            [only] => (Some(only), None),
            [first, second] if !is_flex(first) && !is_yacc(second) => (Some(first), Some(second)),
            [first, second] if !is_flex(second) && !is_yacc(first) => (Some(second), Some(first)),
            [_, _] => {
                return Err(Failure::Usage.because("two files must be one yacc grammar and one flex scanner"));
            }
            _ => {
                return Err(
                    Failure::Usage.because("only an ANTLR grammar, in .g4 files, has more than two files")
                );
            }
        };
        let read = |path: Option<&PathBuf>| {
            path.map(|path| files::read(path).map(|bytes| (files::name(path), bytes))).transpose()
        };
        let (yacc, flex) = (read(yacc)?, read(flex)?);
        Ok(progress::showing("importing", || descant_import::import(yacc, flex, self.start.as_deref())))
    }
}
