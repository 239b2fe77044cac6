//! What the `descant` command does with a grammar besides generating code: analysis, listings, transformations,
//! general parsers, sampling and reports.
//!
//! `requests`, `choice` and `session` are the way in. Each folder serves one command, except for `derived`, which has
//! the plain grammars that most of them work from. The other files are what several commands share.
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

mod analyze;
mod budget;
pub mod characters;
mod choice;
#[cfg(test)]
mod context_tests;
mod derived;
mod explain;
#[cfg(test)]
mod guard_tests;
mod guards;
mod limits;
mod ll1;
pub mod names;
mod parse;
mod random;
mod report;
mod requests;
mod sample;
mod session;
mod show;
mod spell;
#[cfg(test)]
mod testing;
mod transform;
pub mod typesetting;

pub use analyze::FactFormat;
pub use choice::{ParserChoice, own_parser, tables_for};
pub use parse::GeneralMethod;
pub use requests::{analyze, report, sample, show, transform};
pub use sample::{Notation, Sentences};
pub use session::{Session, session};
pub use show::{Format, View};
pub use transform::Form;
