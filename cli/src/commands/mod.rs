//! The subcommands, a file each.

mod check;
mod completions;
mod generate;
mod new;
mod parse;
mod tokens;

use crate::status::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    New(new::New),
    Generate(generate::Generate),
    Check(check::Check),
    Tokens(tokens::Tokens),
    Parse(parse::Parse),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(&self) -> Outcome {
        match self {
            Self::New(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Tokens(command) => command.run(),
            Self::Parse(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
