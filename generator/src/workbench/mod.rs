//! What only the `descant` command needs: analysis, listings, transformations, general parsers, sampling, reports
//! and import. `requests` is the way in, and `derived` has the plain grammars that most of the others work from.

mod analyze;
mod budget;
mod characters;
mod columns;
mod derived;
mod import;
mod limits;
mod names;
mod parse;
mod random;
mod report;
mod requests;
mod sample;
mod session;
mod show;
#[cfg(test)]
mod testing;
mod transform;

pub use parse::GeneralMethod;
pub use requests::{FactFormat, Sentences};
pub use sample::Notation;
pub use session::{Parsed, ParserChoice, Session};
pub use show::{Format, View};
pub use transform::Form;
