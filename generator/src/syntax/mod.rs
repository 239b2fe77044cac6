//! Reads a grammar as it is written, imports included. Knows nothing of what names mean.

pub(crate) mod ast;
mod errors;
#[rustfmt::skip]
mod generated;
mod lexical;
mod load;
mod reader;

pub(crate) use load::{Loader, Origin};
