//! Turns a Descant grammar into a Rust scanner and parser. A build script calls [`build`]:
//!
//! ```no_run
//! descant_generator::build("src/json.descant");
//! ```
//!
//! The crate's own code then includes the result with `descant_runtime::include_grammar!("json")`.
//! [`Config`] has the options.

mod config;
mod emit;
mod expand;
mod generate;
mod output;

pub use config::{Config, Error, build};

/// What only Descant's own command and macro call. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::config::on_large_stack;
    pub use crate::emit::Views;
    pub use crate::expand::expand;
    pub use crate::generate::generate;
    pub use crate::output::write_if_changed;
}
