//! The `descant` command. It reads arguments and files and prints results; the generator and the runtime do the work.

mod choices;
mod commands;
mod files;
mod methods;
mod progress;
mod status;
mod token_names;
mod tree_formats;

use std::process::ExitCode;

use clap::Parser;
use descant_generator::__private::on_large_stack;

/// A scanner and parser generator for Rust.
#[derive(Parser)]
#[command(
    name = "descant",
    version,
    after_help = "A FILE of `-` is standard input.\nExit status: 0 success, 1 errors in the grammar or the input, 2 wrong usage or an unreadable file."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    on_large_stack(|| arguments.command.run()).map_or_else(status::Failure::exit_code, |()| ExitCode::SUCCESS)
}
