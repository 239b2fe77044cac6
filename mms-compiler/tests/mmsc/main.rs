//! Tests of `mmsc` as a user meets it: files in, text and exit status out.

mod command_line;
mod diagnostics;
mod examples;
mod faults;
mod files;
mod generator;
mod harness;
mod limits;
mod meaning;
mod mutation;
mod optimiser;
mod random;
