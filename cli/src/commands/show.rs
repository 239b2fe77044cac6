//! `descant show`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::{Format, View};

use crate::choices::{Choices, one_of};
use crate::methods::MethodOptions;
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print one of a grammar's automata or tables
#[derive(clap::Args)]
pub(crate) struct Show {
    /// The automaton or table
    #[arg(value_name = "WHAT", value_parser = one_of(VIEWS))]
    view: View,
    /// The .descant file
    grammar: PathBuf,
    #[command(flatten)]
    method: MethodOptions,
    /// How it is printed
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text")]
    format: Format,
}

const VIEWS: Choices<View> = &[
    ("nfa", View::Nfa, "The scanner's nondeterministic automaton"),
    ("dfa", View::Dfa, "The result of the subset construction"),
    ("minimal", View::Minimal, "The minimal DFA"),
    ("ll", View::Ll, "The LL(1) table"),
    ("lr", View::Lr, "The LR item sets, with the action and goto tables"),
    ("pda", View::Pda, "The grammar's pushdown automaton"),
];

const FORMATS: Choices<Format> =
    &[("text", Format::Text, "Aligned columns"), ("dot", Format::Dot, "A graph for Graphviz")];

impl Show {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let parser = self.method.choice(&project)?;
        let listing = progress::showing("building the automaton", || {
            descant_workbench::show(&mut project, self.view, parser, self.format)
        });
        files::write(None, &conclude(&project, Severity::Error, listing)?)
    }
}
