//! Turns a Descant grammar into a Rust scanner and parser.

#![allow(dead_code, unused_imports, unreachable_pub)]

mod bnf;
mod diagnostic;
mod grammar;
mod graph;
mod id_set;
mod index;
mod limits;
mod lr;
mod sources;
mod syntax;
#[cfg(test)]
mod testing;
