//! `descant highlight`.

use std::path::PathBuf;

use descant_editor::language::{Language, print};
use descant_runtime::__internal::excerpt::Severity;

use crate::status::{Outcome, conclude, conclude_input};
use crate::{files, progress};

/// Print a file in the colours that an editor would give it
#[derive(clap::Args)]
pub(crate) struct Highlight {
    /// The .descant file
    grammar: PathBuf,
    /// The text to colour
    file: PathBuf,
    /// The rule that the file must match [default: the first entry point]
    #[arg(long)]
    rule: Option<String>,
    /// Print a web page, instead of escape sequences for a terminal
    #[arg(long)]
    html: bool,
}

impl Highlight {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once([&self.grammar, &self.file])?;
        let mut project = files::read_grammar(&self.grammar)?;
        let language =
            progress::showing("building the parser", || Language::new(&mut project, self.rule.as_deref()));
        let language = conclude(&project, Severity::Error, language)?;
        let (name, text) = (files::name(&self.file), files::read_input(&self.file, &language.tables)?);
        let tree = language.parse(&text);
        let colours = language.colours(&tree);
        files::print(|output| {
            if self.html {
                print::html(output, &name, &text, &colours)
            } else {
                print::terminal(output, &text, &colours)
            }
        })?;
        conclude_input(tree.errors(), &language.tables, &name, &text)
    }
}
