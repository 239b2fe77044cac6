//! The options that choose a parsing method and an entry point, which several commands share.

use descant_grammar::Method;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::Severity;
use descant_workbench::GeneralMethod;
use descant_workbench::ParserChoice::{self, Canonical, General, Generated};

use crate::choices::{Choices, one_of};
use crate::status::{Failure, Outcome, conclude};

#[derive(clap::Args)]
pub(crate) struct MethodOptions {
    /// The parsing method
    #[arg(long, value_name = "P", value_parser = one_of(PARSERS))]
    parser: Option<ParserChoice>,
    /// Tokens of lookahead, for `canonical` and for the classes LL(k) and LR(k)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=32))]
    k: Option<u8>,
}

const PARSERS: Choices<ParserChoice> = &[
    ("ll", Generated(Method::Ll), "Recursive descent"),
    ("slr", Generated(Method::Slr), "SLR(1) tables"),
    ("lalr", Generated(Method::Lalr), "LALR(1) tables"),
    ("lr1", Generated(Method::Lr1), "LR(1) tables, at about the size of LALR(1)"),
    ("canonical", Canonical(1), "Canonical LR(k) tables"),
    ("earley", General(GeneralMethod::Earley), "Earley's method: any grammar, and it finds ambiguity"),
    ("cyk", General(GeneralMethod::Cyk), "The CYK matrix: any grammar"),
    ("topdown", General(GeneralMethod::TopDown), "Expand and consume, with backtracking: any grammar"),
    ("bottomup", General(GeneralMethod::BottomUp), "Shift and reduce, with backtracking: any grammar"),
];

impl MethodOptions {
    pub(crate) fn k(&self) -> Option<usize> {
        self.k.map(usize::from)
    }

    pub(crate) fn named(&self) -> Option<ParserChoice> {
        match (self.parser, self.k()) {
            (Some(Canonical(_)), Some(k)) => Some(Canonical(k)),
            (parser, _) => parser,
        }
    }

    /// The method that is named, or else the grammar's own.
    pub(crate) fn choice(&self, project: &Project) -> Outcome<ParserChoice> {
        if self.k.is_some() && !matches!(self.parser, Some(Canonical(_))) {
            return Err(Failure::Usage.because(
                "`--k` goes with `--parser canonical`; for `ll`, the grammar says `#![lookahead(N)]`",
            ));
        }
        Ok(self.named().unwrap_or_else(|| descant_workbench::own_parser(project)))
    }
}

/// Makes `rule` an entry point and returns its index, or else that of the first.
pub(crate) fn entry(project: &mut Project, rule: Option<&str>) -> Outcome<usize> {
    if let Some(rule) = rule {
        project.add_entry_point(rule);
    }
    let entries = project.entry_points();
    let index = entries.iter().position(|entry| rule.is_none_or(|rule| *entry == rule));
    match (index, rule) {
        (Some(index), _) => Ok(index),
        _ if project.has_errors() => conclude(project, Severity::Error, None),
        (None, Some(rule)) if !entries.is_empty() => Err(Failure::Usage.because(format_args!(
            "`{rule}` is no rule, or is inline or a template; the entry points are {}",
            entries.join(", ")
        ))),
        (None, _) => Err(Failure::Usage
            .because("the grammar has no entry point; write `pub` before a rule, or use `descant tokens`")),
    }
}
