//! `descant lsp`.

use std::path::{Path, PathBuf};

use descant_editor::grammar_server::GrammarServer;
use descant_editor::language_server::LanguageServer;
use descant_editor::protocol::{Ending, serve};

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
            None => serve(GrammarServer::default()),
            Some(grammar) => serve_language(grammar, self.rule.as_deref())?,
        };
        if ending == Ending::Orderly { Ok(()) } else { Err(Failure::Invalid) }
    }
}

fn serve_language(grammar: &Path, rule: Option<&str>) -> Outcome<Ending> {
    Ok(serve(LanguageServer::new(grammar, rule).map_err(|cause| files::unreadable(grammar, &cause))?))
}
