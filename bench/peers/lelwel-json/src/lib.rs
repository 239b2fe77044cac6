//! JSON with lelwel. It does not use the harness, because its cold build is timed.

pub mod lexer;
pub mod parser;
