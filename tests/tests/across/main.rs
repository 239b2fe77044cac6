//! Tests that need the generator, the macro and the runtime together, in one binary to save link time.

mod build_script;
mod contexts;
mod counts;
mod diagnostics;
mod empty_matches;
mod end_of_input;
mod extensions;
mod hostile_context;
mod indentation;
mod interpreted;
mod judges;
mod limits;
mod lr;
mod models;
mod names;
mod own_tokens;
mod parsers;
mod readability;
mod recovery;
mod repair;
mod rustc;
mod scanners;
mod tutorial;
mod user_crate;
mod values;
mod views;
