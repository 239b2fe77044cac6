//! Reads a grammar as it is written, imports included. Knows nothing of what names mean.

pub mod ast;
mod errors;
mod extensions;
#[rustfmt::skip]
mod generated;
mod habits;
mod lexical;
mod load;
#[cfg(feature = "editor")]
pub mod lossless;
mod outline;
mod reader;
mod recovery;
mod semicolons;

pub use lexical::{Piece, pieces};
pub use load::{Loader, Origin, Unsaved, decode_file, normalized};
