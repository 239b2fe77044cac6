//! Turns the text of a Descant grammar into the resolved [`Grammar`](descant_grammar::Grammar), or into diagnostics.
//!
//! This crate is a part of Descant's implementation and **is not stable**: any release may change any of it.
//! Depend on `descant-generator` or `descant-macros` instead.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "items are public only for Descant's other crates, and have a comment where the name is not enough"
)]

mod project;
mod resolve;
mod rust;
pub mod syntax;
pub mod testing;

pub use project::Project;
pub use resolve::{KnownAttribute, known_attributes};
pub use rust::MacroTokens;
