//! Plans a recursive-descent parser.
//!
//! `plan` shapes the rules: it factors common prefixes and turns left recursion into loops. `network` is that plan as
//! a graph, on which `decide` settles each decision, with `lookahead` where one token is not enough. `explain` makes
//! examples for those that stay open, and `tables` writes the graph for the interpreter.

mod decide;
mod errors;
mod explain;
mod factor;
mod lookahead;
mod network;
mod plan;
mod recursion;
mod tables;

pub(crate) use decide::{Case, Operator, Verdict};
use network::Network;
pub(crate) use plan::{Decision, DecisionId, Item, Member, Path, PathEnd, Plan, Repetition, RulePlan};

use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Sets};
use crate::index::IdVec;

/// A plan with all its decisions settled, unless errors were reported.
pub(crate) struct LlParser<'g> {
    pub(crate) plan: Plan<'g>,
    pub(crate) verdicts: IdVec<DecisionId, Verdict>,
    network: Network,
}

impl<'g> LlParser<'g> {
    pub(crate) fn new(grammar: &'g Grammar, sets: &Sets, diagnostics: &mut Diagnostics) -> Self {
        let unsound = recursion::check(grammar, sets, diagnostics);
        let plan = factor::plan(grammar, sets);
        let network = Network::new(grammar, sets, &plan);
        let verdicts = decide::decide(grammar, sets, &plan, &network, &unsound, diagnostics);
        Self { plan, verdicts, network }
    }
}
