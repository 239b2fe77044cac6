//! Inputs that are not one whole sentence: those that stop early, and those that go on after it.

mod incomplete;
mod prefix;
mod quick;
mod search;

pub(crate) use incomplete::{can_be_completed, is_incomplete};
pub use prefix::prefix;
pub use quick::Entry;
pub(crate) use quick::Guess;
pub(crate) use search::{Misfit, Outcome, Search};
