//! `descant tokens`.

use std::io::{self, Write};
use std::path::PathBuf;

use descant_runtime::__private::excerpt::Severity;
use descant_runtime::__private::{Dynamic, JsonString, RawToken, Tables};
use descant_runtime::Errors;

use crate::files;
use crate::status::{self, Failure, Outcome, conclude};

/// Print the tokens of a file, a line each
#[derive(clap::Args)]
pub(crate) struct Tokens {
    grammar: PathBuf,
    file: PathBuf,
    /// Print trivia too
    #[arg(long)]
    trivia: bool,
}

impl Tokens {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let tables = project.scanner_tables();
        let tables = conclude(&project, Severity::Error, tables)?;
        let text = files::read_input(&self.file, &tables)?;
        let (tokens, mut errors) =
            (descant_runtime::Tokens::new(Dynamic(&tables), text.as_slice()), Errors::default());
        files::print(|output| {
            let write = |token: RawToken| {
                errors.note_if_error_token(&tables, &text, token);
                write_token(output, &tables, &text, token)
            };
            if self.trivia {
                tokens.with_trivia().try_for_each(write)
            } else {
                tokens.clone().try_for_each(write)
            }
        })?;
        status::report_errors(&errors, &self.file, &text);
        if errors.is_empty() { Ok(()) } else { Err(Failure::Invalid) }
    }
}

fn write_token(output: &mut impl Write, tables: &Tables, text: &[u8], token: RawToken) -> io::Result<()> {
    writeln!(
        output,
        "{} {} {}",
        token.span,
        tables.token(token.kind).name,
        JsonString(&text[token.span.range()])
    )
}
