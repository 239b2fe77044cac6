//! `descant show`.

use std::path::PathBuf;

use descant_generator::__private::{Format, View};
use descant_runtime::__private::excerpt::Severity;

use crate::methods::MethodOptions;
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print one of a grammar's automata or tables
#[derive(clap::Args)]
pub(crate) struct Show {
    #[arg(value_enum)]
    what: What,
    grammar: PathBuf,
    #[command(flatten)]
    method: MethodOptions,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    /// The scanner's nondeterministic automaton
    Nfa,
    /// The result of the subset construction
    Dfa,
    /// The minimal DFA
    Minimal,
    /// The LL(1) table
    Ll,
    /// The LR item sets, with the action and goto tables
    Lr,
    /// The grammar's pushdown automaton
    Pda,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum FormatName {
    #[default]
    Text,
    Dot,
}

impl Show {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let view = match self.what {
            What::Nfa => View::Nfa,
            What::Dfa => View::Dfa,
            What::Minimal => View::Minimal,
            What::Ll => View::Ll,
            What::Lr => View::Lr,
            What::Pda => View::Pda,
        };
        let format = match self.format {
            FormatName::Text => Format::Text,
            FormatName::Dot => Format::Dot,
        };
        let parser = self.method.choice(&project)?;
        let listing = progress::showing("building the automaton", || project.show(view, parser, format));
        files::write(None, &conclude(&project, Severity::Error, listing)?)
    }
}
