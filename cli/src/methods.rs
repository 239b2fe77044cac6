//! The options that choose a parsing method and an entry point, which several commands share.

use descant_generator::__private::{GeneralMethod, Method, ParserChoice, Project};

use crate::status::{Failure, Outcome};

#[derive(clap::Args)]
pub(crate) struct MethodOptions {
    /// The parsing method
    #[arg(long, value_enum, value_name = "P")]
    parser: Option<ParserName>,
    /// Tokens of lookahead, for `canonical` and for the classes LL(k) and LR(k)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=32))]
    k: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ParserName {
    /// Recursive descent
    Ll,
    /// SLR(1) tables
    Slr,
    /// LALR(1) tables
    Lalr,
    /// LR(1) tables, at about the size of LALR(1)
    Lr1,
    /// Canonical LR(k) tables
    Canonical,
    /// Earley's method: any grammar, and it finds ambiguity
    Earley,
    /// The CYK matrix: any grammar
    Cyk,
    /// Expand and consume, with backtracking: any grammar
    Topdown,
    /// Shift and reduce, with backtracking: any grammar
    Bottomup,
}

impl MethodOptions {
    pub(crate) fn k(&self) -> Option<usize> {
        self.k.map(usize::from)
    }

    pub(crate) fn named(&self) -> Option<ParserChoice> {
        Some(match self.parser? {
            ParserName::Ll => ParserChoice::Generated(Method::Ll),
            ParserName::Slr => ParserChoice::Generated(Method::Slr),
            ParserName::Lalr => ParserChoice::Generated(Method::Lalr),
            ParserName::Lr1 => ParserChoice::Generated(Method::Lr1),
            ParserName::Canonical => ParserChoice::Canonical(self.k().unwrap_or(1)),
            ParserName::Earley => ParserChoice::General(GeneralMethod::Earley),
            ParserName::Cyk => ParserChoice::General(GeneralMethod::Cyk),
            ParserName::Topdown => ParserChoice::General(GeneralMethod::TopDown),
            ParserName::Bottomup => ParserChoice::General(GeneralMethod::BottomUp),
        })
    }

    /// The method that is named, or else the grammar's own.
    pub(crate) fn choice(&self, project: &Project) -> Outcome<ParserChoice> {
        if self.k.is_some() && self.parser != Some(ParserName::Canonical) {
            return Err(Failure::Usage.because(
                "`--k` goes with `--parser canonical`; for `ll`, the grammar says `#![lookahead(N)]`",
            ));
        }
        Ok(self.named().unwrap_or_else(|| project.own_parser()))
    }
}

/// The index of the entry point `rule`, or else of the first.
pub(crate) fn entry(project: &Project, rule: Option<&str>) -> Outcome<usize> {
    let entries = project.entry_points();
    match rule {
        _ if entries.is_empty() => Err(Failure::Usage
            .because("the grammar has no entry point; write `pub` before a rule, or use `descant tokens`")),
        None => Ok(0),
        Some(rule) => entries.iter().position(|entry| *entry == rule).ok_or_else(|| {
            Failure::Usage.because(format_args!(
                "no rule `{rule}` makes a node; the entry points are {}",
                entries.join(", ")
            ))
        }),
    }
}
