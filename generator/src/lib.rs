//! Turns a Descant grammar into a Rust scanner and parser.
