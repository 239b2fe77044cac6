//! Builds the workers, verifies that they agree, times them, and prints Markdown. See `bench/README.md`.

mod cargo;
mod inputs;
mod jobs;
mod report;
mod timing;
mod verify;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;

use cargo::Profile;
use clap::{Parser, ValueEnum};
use inputs::Language;
use jobs::{Bench, Job};

/// Times Descant beside its peers. Tables go to standard output, and progress to standard error.
#[derive(Parser)]
struct Options {
    /// The jobs to run [default: all].
    #[arg(long, value_delimiter = ',', value_name = "JOB,...")]
    only: Vec<Job>,
    /// The languages to run them on [default: all].
    #[arg(long, value_delimiter = ',', value_name = "LANGUAGE,...")]
    language: Vec<Language>,
    /// The peers to race against, by the starts of their names [default: all].
    #[arg(long, value_delimiter = ',', value_name = "PEER,...")]
    peer: Vec<String>,
    /// How the parsers are compiled.
    #[arg(long, value_delimiter = ',', default_value = "lto", value_name = "PROFILE,...")]
    profile: Vec<Profile>,
    /// How often each side is timed.
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// How often each build is timed.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    build_rounds: u16,
    /// Each *.json directly in this folder is an input [default: generated].
    #[arg(long, value_name = "FOLDER")]
    json: Option<PathBuf>,
    /// All *.lua under this folder are one input [default: generated].
    #[arg(long, value_name = "FOLDER")]
    lua: Option<PathBuf>,
    /// All *.toml and Cargo.lock under this folder are one input [default: generated].
    #[arg(long, value_name = "FOLDER")]
    toml: Option<PathBuf>,
    /// A grammar for the job `bison`.
    #[arg(long, value_name = "FILE")]
    yacc: Option<PathBuf>,
    /// The seed of generated input and of the errors put into it.
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> ExitCode {
    let options = Options::parse();
    let chosen =
        Job::value_variants().iter().filter(|job| options.only.is_empty() || options.only.contains(job));
    let (mut report, mut status) = (report::Report::default(), ExitCode::SUCCESS);
    report::print_machine();
    for (index, &profile) in options.profile.iter().enumerate() {
        let bench = Bench::new(&options, profile);
        for &job in chosen.clone().filter(|job| index == 0 || job.depends_on_profile()) {
            match bench.run(job) {
                Ok(table) => report.print(job, profile, &table),
                Err(error) => {
                    report.print_failure(job, profile, &error);
                    status = ExitCode::FAILURE;
                }
            }
        }
    }
    report.print_summary();
    status
}

/// How a choice is spelled on the command line.
fn spelling(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
