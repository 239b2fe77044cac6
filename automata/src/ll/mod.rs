//! Plans a recursive-descent parser.
//!
//! `factor` shapes the rules into a `plan`: it factors common prefixes, turns left recursion into loops, and applies
//! `precedence`. `family` gathers the rules that it must take together. `network` is that plan as a graph, on which `decide` settles each decision, with `lookahead` where one
//! token is not enough. `explain` makes examples for those that stay open, in `contexts`. `tables` writes the graph for
//! the interpreter, with `shortcuts`.

mod contexts;
mod decide;
mod errors;
mod explain;
mod factor;
mod family;
mod lookahead;
mod network;
mod plan;
mod precedence;
mod probes;
mod recovery;
mod recursion;
mod recursion_errors;
mod remedies;
mod shortcuts;
mod tables;

pub use decide::{Case, Prediction};
use network::{Network, Step};
pub use plan::{DecisionId, Item, ItemId, Member, Path, PathEnd, Plan, Repetition};
pub use precedence::Binding;
pub use probes::Probe;

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::index::IdVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, RuleId, Sets, TokenId, TokenSet};

/// A plan with all its decisions settled, unless errors were reported.
pub struct LlParser<'g> {
    pub plan: Plan<'g>,
    pub predictions: IdVec<DecisionId, Prediction>,
    network: Network,
}

impl<'g> LlParser<'g> {
    pub fn new(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Self {
        let sets = grammar.sets();
        let mut unsound = recursion::check(grammar, sets, diagnostics);
        let plan = factor::plan(grammar, sets, family::families(grammar, &mut unsound, diagnostics));
        let network = Network::new(grammar, sets, &plan);
        let predictions = decide::decide(grammar, sets, &plan, &network, &unsound, diagnostics);
        Self { plan, predictions, network }
    }

    /// Each token and call with its rule, the tokens that can come next in that rule, and whether the rule can end there.
    pub fn continuations(&self) -> impl Iterator<Item = (ItemId, RuleId, &TokenSet, bool)> {
        let network = &self.network;
        network.items.iter().map(|&(item, rule, point)| {
            let next = network.successors(point)[0];
            (item, rule, &network.first[next], network.can_return.contains(next))
        })
    }

    /// Refuses a decision that looks ahead at one of the `contested` tokens. Only the interpreter can scan for it, and
    /// it cannot evaluate predicates.
    pub fn check_lookahead_without_interpreter(
        &self,
        grammar: &Grammar,
        contested: &TokenSet,
        diagnostics: &mut Diagnostics,
    ) {
        fn later_token(case: &Case, contested: &TokenSet) -> Option<TokenId> {
            case.then.iter().find_map(|next| {
                next.tokens.intersection(contested).iter().next().or_else(|| later_token(next, contested))
            })
        }
        for (decision, prediction) in self.plan.decisions.iter().zip(self.predictions.iter()) {
            if let Some((case, token)) =
                prediction.cases.iter().find_map(|case| Some((case, later_token(case, contested)?)))
            {
                diagnostics.push(errors::lookahead_in_context(
                    grammar,
                    decision.branches[case.branches[0]].place,
                    token,
                ));
            }
        }
    }

    /// For each place in a reachable rule where a token is consumed, the tokens that can come after it.
    /// `None` if there are more than `most` places.
    pub fn tokens_after(&self, sets: &Sets, most: usize) -> Option<SortedMap<(RuleId, Place), TokenSet>> {
        let (mut after, mut rule) = (SortedMap::<_, TokenSet>::default(), None);
        // The points of a rule come in a row, its return first.
        for step in self.network.steps.iter() {
            match (step, rule) {
                (Step::Return(id), _) => rule = Some(*id).filter(|&id| sets.reachable.contains(id)),
                (Step::Consume { token, place, next }, Some(rule)) if *token != TokenId::END => {
                    let tokens = after.get_or_default((rule, *place));
                    tokens.union_with(&self.network.first[*next]);
                    if self.network.can_return.contains(*next) {
                        tokens.union_with(&sets.follow[rule]);
                    }
                }
                _ => {}
            }
            if after.entries().len() > most {
                return None;
            }
        }
        Some(after)
    }
}
