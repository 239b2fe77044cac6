//! Tests of `mmsc` as a user meets it: files in, text and exit status out.

mod command_line;
mod diagnostics;
mod faults;
mod files;
mod generator;
mod harness;
mod limits;
mod manual;
mod mutation;
mod optimiser;
#[cfg(target_os = "linux")]
mod processes;
mod programs;
mod random;
mod streams;
