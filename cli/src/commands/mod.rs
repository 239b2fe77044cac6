//! The subcommands, a file each.

mod analyze;
mod check;
mod completions;
mod fmt;
mod generate;
mod highlight;
mod import;
mod lsp;
mod new;
mod parse;
mod report;
mod sample;
mod show;
mod tokens;
mod transform;

use crate::status::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    New(new::New),
    Generate(generate::Generate),
    Check(check::Check),
    Fmt(fmt::Fmt),
    Tokens(tokens::Tokens),
    Parse(parse::Parse),
    Analyze(analyze::Analyze),
    Show(show::Show),
    Transform(transform::Transform),
    Sample(sample::Sample),
    Report(report::Report),
    Import(import::Import),
    Highlight(highlight::Highlight),
    Lsp(lsp::Lsp),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(&self) -> Outcome {
        match self {
            Self::New(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Fmt(command) => command.run(),
            Self::Tokens(command) => command.run(),
            Self::Parse(command) => command.run(),
            Self::Analyze(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Transform(command) => command.run(),
            Self::Sample(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Import(command) => command.run(),
            Self::Highlight(command) => command.run(),
            Self::Lsp(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
