//! `descant transform`.

use std::path::PathBuf;

use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::Form;

use crate::choices::{Choices, one_of};
use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print a grammar with the same sentences, in a normal form
#[derive(clap::Args)]
pub(crate) struct Transform {
    /// The .descant file
    grammar: PathBuf,
    /// The normal form
    #[arg(long, value_name = "FORM", value_parser = one_of(FORMS))]
    to: Form,
}

const FORMS: Choices<Form> = &[
    ("bnf", Form::Bnf, "No groups, options, loops or templates"),
    ("reduced", Form::Reduced, "No rule that is unreachable or matches no input"),
    ("epsilon-free", Form::EpsilonFree, "No empty alternative, except in an entry point"),
    ("chain-free", Form::ChainFree, "No alternative that is a single rule"),
    ("no-left-recursion", Form::NoLeftRecursion, "No rule that can start with itself"),
    ("left-factored", Form::LeftFactored, "No two alternatives of a rule that start alike"),
    ("cnf", Form::Chomsky, "Chomsky normal form: one token, or two rules"),
    ("gnf", Form::Greibach, "Greibach normal form: one token, then only rules"),
];

impl Transform {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let text = progress::showing("transforming", || descant_workbench::transform(&mut project, self.to));
        super::fmt::write_formatted(None, conclude(&project, Severity::Warning, text)?)
    }
}
