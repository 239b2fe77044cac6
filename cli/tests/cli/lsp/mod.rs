//! The language servers, as processes that speak the real protocol.

mod client;
mod grammars;
mod language;
mod protocol;
