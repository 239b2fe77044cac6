//! `mmsc`, a compiler for MMS. This file reads the command line; `compile.rs` shows the stages.

mod commands;
mod compile;
mod diagnostic;
mod fault;
mod interpreter;
mod ir;
mod java;
mod jvm;
mod language;
mod lower;
mod optimise;
mod semantics;
mod source;
mod syntax;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{panic, thread};

use clap::{Parser, Subcommand};

use crate::commands::{Failure, Stage};
use crate::compile::Options;
use crate::language::Dialect;
use crate::optimise::Optimisation;

/// The parser and the passes over the tree recurse. This is enough for the deepest nesting that is allowed.
const STACK: usize = 256 << 20;

/// Compiles and runs programs in MMS, a small Algol
#[derive(Parser)]
#[command(name = "mmsc", version, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Refuse anything that is not strict MMS, and show the strict spelling
    #[arg(long, global = true)]
    strict: bool,

    /// -O0 turns optimisation off
    #[arg(short = 'O', global = true, value_name = "LEVEL", default_value = "1", value_parser = ["0", "1"])]
    level: String,
}

const EXIT_STATUS: &str =
    "Exit status: 0 success, 1 errors in the program, 2 wrong usage or an unreadable file, 3 run-time error.";

#[derive(Subcommand)]
enum Command {
    /// Run a program on the built-in interpreter
    Run {
        /// The program
        file: PathBuf,
        /// Compile it to a jar, and run that with `java`
        #[arg(long)]
        jvm: bool,
    },
    /// Write a jar that `java -jar` runs on Java 11 or later
    Build {
        /// The program
        file: PathBuf,
        /// Where to write the jar [default: FILE with the extension .jar]
        #[arg(short, long, value_name = "JAR")]
        output: Option<PathBuf>,
    },
    /// Report a program's errors
    Check {
        /// The program
        file: PathBuf,
    },
    /// Print what one stage of the compiler makes of a program
    Emit {
        /// The stage whose result to print
        stage: Stage,
        /// The program
        file: PathBuf,
    },
}

fn main() -> ExitCode {
    let Arguments { command, strict, level } = Arguments::parse();
    let options = Options {
        dialect: if strict { Dialect::Strict } else { Dialect::Relaxed },
        optimisation: if level == "0" { Optimisation::Off } else { Optimisation::On },
    };
    let work = move || match command {
        Command::Run { file, jvm: false } => commands::interpret(&file, options),
        Command::Run { file, jvm: true } => commands::run_on_jvm(&file, options),
        Command::Build { file, output } => commands::build(&file, output, options),
        Command::Check { file } => commands::check(&file, options),
        Command::Emit { stage, file } => commands::emit(stage, &file, options),
    };
    let result = match thread::Builder::new().stack_size(STACK).spawn(work) {
        Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(error) => Err(Failure::usage(format_args!("cannot reserve the compiler's stack: {error}"))),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
