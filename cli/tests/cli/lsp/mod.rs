//! The language servers, as processes that speak the real protocol.

#[allow(dead_code)]
mod client;
mod language;
mod protocol;
