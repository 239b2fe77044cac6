//! `descant lsp`.

use std::path::PathBuf;

use descant_editor::protocol::Ending;

use crate::status::{Failure, Outcome};

/// Serve an editor over standard input and output, for grammars or for the language of one
#[derive(clap::Args)]
pub(crate) struct Lsp {
    /// Serve the language of this .descant file [default: serve .descant files]
    #[arg(long)]
    grammar: Option<PathBuf>,
    /// Some editors pass this, and there is no other way
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(crate) fn run(&self) -> Outcome {
        let ending = match &self.grammar {
            None => serve_grammars(),
            Some(_) => serve_language(),
        };
        if ending? == Ending::Orderly { Ok(()) } else { Err(Failure::Invalid) }
    }
}

fn serve_grammars() -> Outcome<Ending> {
    Err(Failure::Usage.because("there is no server for grammars yet"))
}

// Each server is `descant_editor::protocol::serve` of a `Server`.

fn serve_language() -> Outcome<Ending> {
    Err(Failure::Usage.because("there is no server for a grammar's language yet"))
}
