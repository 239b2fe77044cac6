//! Tests of the model that start from a grammar's text, and so need the reader.

mod families;
mod sets;
