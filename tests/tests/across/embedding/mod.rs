//! What a program around the parser needs: questions about an input, prefixes, streams and documents.

mod documents;
mod interface;
mod prefixes;
mod questions;
pub(crate) mod samples;
mod streams;
