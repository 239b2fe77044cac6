//! What editors need: a language server for grammars, and one for the language of any grammar.

pub mod language;
pub mod language_server;
pub mod protocol;
