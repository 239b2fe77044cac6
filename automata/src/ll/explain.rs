//! Makes an example for a conflict: two inputs that need different branches, and that lookahead cannot tell apart.

use std::collections::HashSet;

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, Sets, TokenId, TokenSet};

use super::contexts::{Context, Contexts, LONGEST_EXAMPLE};
use super::errors;
use super::network::{Network, Step};
use super::plan::{DecisionId, Plan};

/// Later conflicts go without an example, each of which may search the whole network.
const MOST_EXAMPLES: usize = 20;
/// The steps for one example: some tenths of a second in an unoptimised build script.
const WORK_FOR_EXAMPLE: usize = 200_000;

/// Two branches of a decision that lookahead cannot tell apart.
pub(super) struct Conflict {
    pub(super) decision: DecisionId,
    pub(super) branches: [usize; 2],
    pub(super) tokens: TokenSet,
    /// One of `tokens`, and further ones that lookahead found both branches to read after it.
    pub(super) shared: Vec<TokenId>,
    /// A greater lookahead that would tell them apart.
    pub(super) enough_lookahead: Option<usize>,
    /// Whether it is an operator that other levels cannot be compared with.
    pub(super) lacks_level: bool,
}

pub(super) struct Example {
    pub(super) token: TokenId,
    /// One for each branch.
    pub(super) readings: [Reading; 2],
    /// Whether a branch that goes on can read the input of the other too, so that `#[greedy]` would not lose it.
    pub(super) going_on_fits_both: bool,
}

#[derive(Clone)]
pub(super) struct Reading {
    pub(super) prefix: Vec<TokenId>,
    /// Where the branch consumes the next token.
    pub(super) place: Place,
    pub(super) rest: Vec<TokenId>,
}

impl Example {
    /// Whether both branches lead to the same sentence.
    pub(super) fn is_ambiguous(&self) -> bool {
        let [one, other] = &self.readings;
        self.has_one_context() && one.rest == other.rest && one.rest.len() < LONGEST_EXAMPLE
    }

    /// If not, only the rule's caller tells the branches apart, which a decision does not look at.
    pub(super) fn has_one_context(&self) -> bool {
        self.readings[0].prefix == self.readings[1].prefix
    }
}

pub(super) struct Explainer<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) sets: &'a Sets,
    pub(super) plan: &'a Plan<'a>,
    pub(super) network: &'a Network,
    pub(super) contexts: Contexts<'a>,
}

impl Explainer<'_> {
    pub(super) fn report(mut self, mut conflicts: Vec<Conflict>, diagnostics: &mut Diagnostics) {
        // The decisions of one repetition, like those of a template's instances, share their place.
        let mut seen = HashSet::new();
        conflicts.retain(|conflict| {
            seen.insert(
                conflict.branches.map(|branch| self.plan.decisions[conflict.decision].branches[branch].place),
            )
        });
        for (index, conflict) in conflicts.iter().enumerate() {
            let example = if index < MOST_EXAMPLES { self.example(conflict) } else { None };
            diagnostics.push(errors::conflict(
                self.grammar,
                self.sets,
                self.plan,
                self.network,
                conflict,
                example.as_ref(),
            ));
        }
    }

    fn example(&mut self, conflict: &Conflict) -> Option<Example> {
        let shared = &conflict.shared[..];
        // Precedence would settle an operator without a level, if it had one; so its example is sought without.
        self.contexts.lookahead.ignores_precedence = conflict.lacks_level;
        let shortest = self.in_one_context(conflict, &shared[..1]);
        if shared.len() == 1 && shortest.is_some() || shortest.as_ref().is_some_and(Example::is_ambiguous) {
            return shortest;
        }
        // Lookahead has joined all contexts, so its tokens may need two. Those of the shortest inputs may do with one.
        let own = shortest.iter().flat_map(|it| &it.readings).map(|reading| {
            reading
                .rest
                .iter()
                .copied()
                .chain(std::iter::repeat(TokenId::END))
                .take(shared.len())
                .collect_vec()
        });
        let candidates = std::iter::once(shared.to_vec()).chain(own).collect_vec();
        let example =
            candidates.iter().find_map(|tokens| self.in_one_context(conflict, tokens)).or_else(|| {
                let [one, other] = conflict
                    .branches
                    .map(|branch| self.contexts.find(conflict.decision, &[(branch, shared)], None));
                self.readings(conflict, shared, [&one?, &other?])
            });
        // `#[greedy]` goes by one token, so it is the shortest input that it may lose.
        Some(Example { going_on_fits_both: false, ..example? })
    }

    fn in_one_context(&mut self, conflict: &Conflict, tokens: &[TokenId]) -> Option<Example> {
        self.contexts.lookahead.work_left = WORK_FOR_EXAMPLE;
        let context =
            self.contexts.find(conflict.decision, &conflict.branches.map(|branch| (branch, tokens)), None)?;
        self.readings(conflict, tokens, [&context; 2])
    }

    fn readings(
        &mut self,
        conflict: &Conflict,
        tokens: &[TokenId],
        contexts: [&Context; 2],
    ) -> Option<Example> {
        let mut reading = |side: usize, tokens: &[TokenId]| {
            let demand = (conflict.branches[side], tokens);
            let (point, rest) = self.contexts.continuation(conflict.decision, demand, contexts[side])?;
            let Step::Consume { place, .. } = self.network.steps[point] else { return None };
            Some(Reading { prefix: contexts[side].prefix.clone(), place, rest })
        };
        let mut readings = [reading(0, tokens)?, reading(1, tokens)?];
        let decision = &self.plan.decisions[conflict.decision];
        // A branch that only ends an alternative still goes on, if a later stage takes the token.
        let target = self.network.targets(conflict.decision)[conflict.branches[0]];
        let goes_on_later = decision.follows_left_operand() && self.network.first[target].contains(tokens[0]);
        let going_on =
            usize::from(decision.branches[conflict.branches[0]].stops_before(tokens[0]) && !goes_on_later);
        // The input of the branch that stops shows an ambiguity best, if the other can read it.
        let whole = [&readings[1 - going_on].rest[..], &[TokenId::END]].concat();
        let twin = (readings[0].prefix == readings[1].prefix).then(|| reading(going_on, &whole)).flatten();
        let going_on_fits_both = twin.map(|twin| readings[going_on] = twin).is_some();
        Some(Example { token: tokens[0], readings, going_on_fits_both })
    }
}
