//! `descant transform`.

use std::path::PathBuf;

use descant_generator::__private::Form;
use descant_runtime::__private::excerpt::Severity;

use crate::status::{Outcome, conclude};
use crate::{files, progress};

/// Print a grammar with the same sentences, in a normal form
#[derive(clap::Args)]
pub(crate) struct Transform {
    grammar: PathBuf,
    #[arg(long, value_enum, value_name = "FORM")]
    to: FormName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormName {
    /// No groups, options, loops or templates
    Bnf,
    /// No rule that is unreachable or matches no input
    Reduced,
    /// No empty alternative, except in an entry point
    EpsilonFree,
    /// No alternative that is a single rule
    ChainFree,
    /// No rule that can start with itself
    NoLeftRecursion,
    /// No two alternatives of a rule that start alike
    LeftFactored,
    /// Chomsky normal form: one token, or two rules
    Cnf,
    /// Greibach normal form: one token, then only rules
    Gnf,
}

impl Transform {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        let form = match self.to {
            FormName::Bnf => Form::Bnf,
            FormName::Reduced => Form::Reduced,
            FormName::EpsilonFree => Form::EpsilonFree,
            FormName::ChainFree => Form::ChainFree,
            FormName::NoLeftRecursion => Form::NoLeftRecursion,
            FormName::LeftFactored => Form::LeftFactored,
            FormName::Cnf => Form::Chomsky,
            FormName::Gnf => Form::Greibach,
        };
        let text = progress::showing("transforming", || project.transform(form));
        files::write(None, &conclude(&project, Severity::Warning, text)?)
    }
}
