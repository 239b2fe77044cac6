//! Tests that need the generator, the macro and the runtime together, in one binary to save link time.

mod interpreted;
mod judges;
mod lr;
mod models;
mod parsers;
mod scanners;
mod values;
mod views;
