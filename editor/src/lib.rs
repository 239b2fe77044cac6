//! What editors need: a formatter and a language server for grammars, and one for the language of any grammar.
//!
//! This crate is a part of Descant's implementation and **is not stable**: any release may change any of it.

pub mod format;
mod grammar_server;
pub mod language;
mod language_server;
mod protocol;
mod stamp;

use std::io;
use std::path::Path;

pub use protocol::Ending;

/// Serves `.descant` files on standard input and output, until the client ends that.
#[must_use]
pub fn serve_grammars() -> Ending {
    protocol::serve(grammar_server::GrammarServer::default())
}

/// Does the same for the language of `grammar`. Texts must match `rule`, or else the first entry point.
///
/// # Errors
/// If the grammar cannot be read. One with errors is waited for.
pub fn serve_language(grammar: &Path, rule: Option<&str>) -> io::Result<Ending> {
    language_server::LanguageServer::new(grammar, rule).map(protocol::serve)
}
