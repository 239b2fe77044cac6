//! `descant fmt`.

use std::path::{Path, PathBuf};

use descant_editor::format::format;
use descant_grammar::sources::{SourceFile, Sources};
use descant_reader::syntax::normalized;
use descant_runtime::__internal::excerpt::Severity;

use crate::files;
use crate::status::{Failure, Outcome, gravest, report, style};

/// Rewrite grammars in the standard style
#[derive(clap::Args)]
pub(crate) struct Fmt {
    /// The .descant files; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write nothing, but fail if a file would change
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once(&self.files)?;
        gravest(self.files.iter().map(|path| self.file(path)))
    }

    fn file(&self, path: &Path) -> Outcome {
        let name = files::name(path);
        let text = String::from_utf8(files::read(path)?).map_err(|cause| {
            let line =
                cause.as_bytes()[..cause.utf8_error().valid_up_to()].split(|&byte| byte == b'\n').count();
            Failure::Invalid
                .because(format_args!("{name}:{line} is not UTF-8; convert the file, and then format it"))
        })?;
        let formatted = formatted(&name, &text)?;
        if !self.check {
            return files::write(Some(path), &formatted);
        }
        if formatted == text {
            return Ok(());
        }
        let lines = text.split_inclusive('\n').zip(formatted.split_inclusive('\n'));
        let line = 1 + lines.take_while(|(old, new)| old == new).count();
        Err(Failure::Invalid.because(format_args!("{name}:{line} is not formatted; run `descant fmt`")))
    }
}

/// A grammar in the standard style. `name` is what its syntax errors call it.
fn formatted(name: &str, text: &str) -> Outcome<String> {
    format(text).map_err(|errors| {
        let mut sources = Sources::default();
        sources.files.push(SourceFile { name: name.to_owned(), path: None, text: normalized(text) });
        report(errors.render(&sources, Severity::Error, style()));
        Failure::Invalid
    })
}

/// Saves or prints a grammar that Descant has made. One that is nested too deeply to be read stays as it is.
pub(super) fn write_formatted(path: Option<&Path>, grammar: String) -> Outcome {
    files::write(path, &format(&grammar).unwrap_or(grammar))
}
