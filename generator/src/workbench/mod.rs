//! What only the `descant` command needs: analysis, listings, transformations, general parsers, sampling, reports
//! and import.
//!
//! `requests`, `choice` and `session` are the way in. Each folder serves one command, except for `derived`, which has
//! the plain grammars that most of them work from. The other files are what several commands share.

mod analyze;
mod budget;
mod characters;
mod choice;
mod derived;
mod import;
mod layout;
mod limits;
mod ll1;
mod names;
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

pub use analyze::FactFormat;
pub use choice::ParserChoice;
pub use parse::GeneralMethod;
pub use sample::{Notation, Sentences};
pub use session::Session;
pub use show::{Format, View};
pub use transform::Form;
