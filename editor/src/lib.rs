//! What editors need: a formatter and a language server for grammars, and one for the language of any grammar.

pub mod format;
pub mod grammar_server;
pub mod language;
pub mod language_server;
pub mod protocol;
