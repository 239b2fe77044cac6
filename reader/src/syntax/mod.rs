//! Reads a grammar as it is written, imports included. Knows nothing of what names mean.

pub mod ast;
pub(crate) mod errors;
mod extensions;
#[rustfmt::skip]
mod generated;
mod habits;
mod lexical;
mod load;
pub mod lossless;
mod outline;
mod reader;
mod recovery;
mod semicolons;

pub use lexical::{Piece, pieces};
pub use load::{Loader, Origin, Unsaved, decode_file, normalized};
