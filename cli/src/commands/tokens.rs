//! `descant tokens`.

use std::io::{self, Write};
use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;
use descant_runtime::__internal::{Dynamic, JsonString, RawToken, Tables};
use descant_runtime::Errors;

use crate::files;
use crate::status::{Outcome, conclude, conclude_input};

/// Print the tokens of a file, a line each
#[derive(clap::Args)]
pub(crate) struct Tokens {
    /// The .descant file
    grammar: PathBuf,
    /// The text to scan
    file: PathBuf,
    /// Print trivia too
    #[arg(long)]
    trivia: bool,
}

impl Tokens {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once([&self.grammar, &self.file])?;
        let mut project = files::read_grammar(&self.grammar)?;
        project.refuse_extensions();
        let tables = project.run(descant_automata::tables_for_tokens);
        let tables = conclude(&project, Severity::Error, tables)?;
        let text = files::read_input(&self.file, &tables)?;
        let mut tokens = descant_runtime::Tokens::new(Dynamic(&tables), text.as_slice());
        let mut errors = Errors::default();
        files::print(|output| {
            let write = |token: RawToken| {
                errors.note_if_error_token(&tables, &text, token);
                write_token(output, &tables, &text, token)
            };
            if self.trivia { tokens.with_trivia().try_for_each(write) } else { tokens.try_for_each(write) }
        })?;
        conclude_input(&errors, &tables, &files::name(&self.file), &text)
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
