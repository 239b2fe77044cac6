//! `descant lsp`.

use std::path::PathBuf;

use descant_editor::{Ending, serve_grammars, serve_language};

use crate::files;
use crate::status::{Failure, Outcome};

/// Serve an editor over standard input and output, for grammars or for the language of one
#[derive(clap::Args)]
pub(crate) struct Lsp {
    /// Serve the language of this .descant file [default: serve .descant files]
    #[arg(long)]
    grammar: Option<PathBuf>,
    /// The rule that a file of that language must match [default: the first entry point]
    #[arg(long, requires = "grammar")]
    rule: Option<String>,
    /// Some editors pass this, and there is no other way
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(crate) fn run(&self) -> Outcome {
        let ending = match &self.grammar {
            None => serve_grammars(),
            Some(grammar) => serve_language(grammar, self.rule.as_deref())
                .map_err(|cause| files::unreadable(grammar, &cause))?,
        };
        if ending == Ending::Orderly { Ok(()) } else { Err(Failure::Invalid) }
    }
}
