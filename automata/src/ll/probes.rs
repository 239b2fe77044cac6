//! Inputs that try the decisions at which an LR parser may part from this one.
//!
//! An LR parser applies precedence to the next token at once. Recursive descent may first look further, or follow
//! `#[greedy]`. Wherever it does so at a token that has to do with precedence, each branch gets an input under each
//! call of the decision's rule.

use descant_grammar::id_set::IdSet;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, TokenId, TokenSet};
use descant_runtime::__internal::sort;

use super::LlParser;
use super::contexts::Contexts;
use super::decide::Case;
use super::lookahead::Lookahead;
use super::plan::DecisionId;

/// The steps for all inputs: under a second in an unoptimised build script, and enough for hundreds of inputs.
const WORK: usize = 500_000;

/// An input, and the branch that it tries.
pub struct Probe {
    pub tokens: Vec<TokenId>,
    pub place: Place,
    /// The next token at the decision.
    pub token: TokenId,
    /// Whether `#[greedy]` decides there, and not lookahead.
    pub is_greedy: bool,
}

/// A branch, and tokens that choose it.
struct Trial {
    decision: DecisionId,
    branch: usize,
    tokens: Vec<TokenId>,
    is_greedy: bool,
}

impl LlParser<'_> {
    /// `operators` are the tokens that have to do with precedence. Shorter inputs come first.
    pub fn probes(&self, grammar: &Grammar, operators: &TokenSet) -> Vec<Probe> {
        let trials = self.trials(operators);
        if trials.is_empty() || grammar.levels.is_empty() {
            return Vec::new();
        }
        let (unsound, mut probes) = (IdSet::default(), Vec::new());
        let mut contexts = Contexts::new(&self.network, Lookahead::new(&self.network, &self.plan, &unsound));
        contexts.lookahead.work_left = WORK;
        for Trial { decision: id, branch, tokens, is_greedy } in trials {
            let (decision, own) = (&self.plan.decisions[id], (branch, &tokens[..]));
            let can_start = |other: &usize| self.predictions[id].starts[*other].contains(tokens[0]);
            for &caller in &self.network.callers[decision.rule] {
                for other in (0..decision.branches.len()).filter(|&other| other != branch).filter(can_start) {
                    let Some(context) = contexts.find(id, &[own, (other, &tokens[..1])], Some(caller)) else {
                        continue;
                    };
                    probes.push_all(contexts.continuation(id, own, &context).map(|(_, rest)| Probe {
                        tokens: [context.prefix, rest].concat(),
                        place: decision.branches[branch.min(other)].place,
                        token: tokens[0],
                        is_greedy,
                    }));
                }
            }
        }
        sort::by_key(&mut probes, |probe| (probe.tokens.len(), probe.tokens.clone()));
        probes.dedup_by(|one, other| one.tokens == other.tokens);
        probes
    }

    fn trials(&self, operators: &TokenSet) -> Vec<Trial> {
        let mut trials = Vec::new();
        for (decision, prediction) in self.predictions.entries() {
            for case in &prediction.cases {
                for token in case.tokens.intersection(operators).iter() {
                    let is_greedy = prediction.greedy_tokens.contains(token);
                    if is_greedy || !case.then.is_empty() {
                        let trial = |(branch, tokens)| Trial { decision, branch, tokens, is_greedy };
                        trials.extend(leaves(case, &[token]).into_iter().map(trial));
                    }
                }
            }
        }
        trials
    }
}

/// The branches that a case leads to after `read`, each with the tokens on one way to it.
fn leaves(case: &Case, read: &[TokenId]) -> Vec<(usize, Vec<TokenId>)> {
    if case.then.is_empty() {
        return case.branches.iter().map(|&branch| (branch, read.to_vec())).collect_vec();
    }
    let deeper =
        |next: &Case| leaves(next, &read.iter().copied().chain(next.tokens.iter().take(1)).collect_vec());
    case.then.iter().flat_map(deeper).collect_vec()
}
