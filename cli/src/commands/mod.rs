//! The subcommands, a file each.

mod check;
mod generate;
mod parse;
mod tokens;

use crate::status::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Generate(generate::Generate),
    Check(check::Check),
    Tokens(tokens::Tokens),
    Parse(parse::Parse),
}

impl Command {
    pub(crate) fn run(&self) -> Outcome {
        match self {
            Self::Generate(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Tokens(command) => command.run(),
            Self::Parse(command) => command.run(),
        }
    }
}
