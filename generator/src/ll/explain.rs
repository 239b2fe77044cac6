//! Makes an example for a conflict: a shortest input after which both branches can go on, and how each would.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::errors;
use super::lookahead::{Lookahead, Thread};
use super::network::{Network, Point, Step};
use super::plan::{DecisionId, DecisionKind, Plan};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::sources::Place;

/// Later conflicts go without an example, each of which searches the whole network.
const MOST_EXAMPLES: usize = 20;
/// The most ways of going on among which the shortest is sought.
const MOST_WAYS: usize = 50;
/// The most tokens in one part of an example.
const LONGEST_EXAMPLE: usize = 200;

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
    pub(super) prefix: Vec<TokenId>,
    pub(super) token: TokenId,
    /// For each branch, where it would consume the token, and a shortest rest of the input from that token on.
    pub(super) continuations: [(Place, Vec<TokenId>); 2],
}

impl Example {
    /// Whether both branches lead to the same sentence.
    pub(super) fn is_ambiguous(&self) -> bool {
        let [(_, one), (_, other)] = &self.continuations;
        one == other && one.len() < LONGEST_EXAMPLE
    }
}

/// A point, and whether the token in question can follow the activation of its rule.
type Vertex = (Point, bool);

pub(super) struct Explainer<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan<'a>,
    network: &'a Network,
    lookahead: Lookahead<'a>,
}

impl<'a> Explainer<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        plan: &'a Plan<'a>,
        network: &'a Network,
        lookahead: Lookahead<'a>,
    ) -> Self {
        Self { grammar, plan, network, lookahead }
    }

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
            diagnostics.push(errors::conflict(self.grammar, self.plan, conflict, example.as_ref()));
        }
    }

    fn example(&mut self, conflict: &Conflict) -> Option<Example> {
        self.lookahead.work_left = 200_000;
        let first_branch = self.network.targets(conflict.decision)[conflict.branches[0]];
        let starters = conflict.tokens.intersection(&self.network.first[first_branch]);
        let shared = match starters.iter().next() {
            Some(starter) if !starters.contains(conflict.shared[0]) => vec![starter],
            _ => conflict.shared.clone(),
        };
        let token = shared[0];
        let (mut prefix, mut stack) = (Vec::new(), None);
        for pair in self.shortest_way(conflict, token)?.windows(2) {
            match self.network.steps[pair[0].0.0] {
                Step::Call { next, .. } if pair[1].1 => {
                    stack = Some(self.lookahead.push(Thread { point: next, stack }));
                }
                Step::Call { rule, .. } => {
                    self.complete(Thread { point: self.network.starts[rule], stack: None }, &mut prefix);
                }
                Step::Consume { token, .. } => prefix.push(token),
                _ => {}
            }
        }
        let mut example = |wanted: &[TokenId]| {
            let [one, other] =
                conflict.branches.map(|branch| self.continuation(conflict.decision, branch, stack, wanted));
            Some(Example { prefix: prefix.clone(), token, continuations: [one?, other?] })
        };
        let shortest = example(&[token]).filter(|_| prefix.len() < LONGEST_EXAMPLE)?;
        if shortest.is_ambiguous() {
            return Some(shortest);
        }
        // Ways that parted at once would not show why lookahead fails.
        (2..=shared.len()).rev().find_map(|length| example(&shared[..length])).or(Some(shortest))
    }

    /// Dijkstra's algorithm from the entry points to the decision. Each vertex comes with whether a call entered it.
    fn shortest_way(&self, conflict: &Conflict, token: TokenId) -> Option<Vec<(Vertex, bool)>> {
        let network = self.network;
        let decision = &self.plan.decisions[conflict.decision];
        let targets = network.targets(conflict.decision);
        let needs_follow =
            conflict.branches.iter().any(|&branch| !network.first[targets[branch]].contains(token));
        let levels_settle = decision.kind == DecisionKind::Operators && !conflict.lacks_level;
        let mut came_from: HashMap<Vertex, Option<(Vertex, bool)>> = HashMap::new();
        let mut queue: BinaryHeap<_> =
            network.entries.iter().map(|&entry| Reverse((0u64, (entry, false), None))).collect();
        while let Some(Reverse((length, vertex @ (point, can_follow), origin))) = queue.pop() {
            if came_from.contains_key(&vertex) {
                continue;
            }
            came_from.insert(vertex, origin);
            if point == network.decisions[conflict.decision] && (can_follow || !needs_follow) {
                let vertices =
                    std::iter::successors(Some(vertex), |vertex| came_from[vertex].map(|(before, _)| before));
                let mut way: Vec<_> = vertices
                    .map(|vertex| (vertex, came_from[&vertex].is_some_and(|(_, is_entered)| is_entered)))
                    .collect();
                way.reverse();
                return Some(way);
            }
            if let Step::Call { rule, level, next } = network.steps[point] {
                let is_settled = levels_settle && level != 0 && rule == decision.rule;
                let can_follow = network.first[next].contains(token) && !is_settled
                    || can_follow && network.can_return.contains(next);
                queue.push(Reverse((length, (network.starts[rule], can_follow), Some((vertex, true)))));
            }
            let length = length.saturating_add(network.cost(point));
            queue.extend(
                network
                    .successors(point)
                    .iter()
                    .map(|&next| Reverse((length, (next, can_follow), Some((vertex, false))))),
            );
        }
        None
    }

    /// Where a branch consumes the first of `wanted`, and a shortest rest of the input that starts with them all.
    fn continuation(
        &mut self,
        decision: DecisionId,
        branch: usize,
        stack: Option<u32>,
        wanted: &[TokenId],
    ) -> Option<(Place, Vec<TokenId>)> {
        let network = self.network;
        let read = |thread: Thread, wanted: TokenId| match network.steps[thread.point] {
            Step::Consume { token, place, next } if token == wanted => {
                Some((place, Thread { point: next, ..thread }))
            }
            _ => None,
        };
        let waiting = self.lookahead.enter(decision, branch, stack);
        let mut ways: Vec<_> =
            waiting.into_iter().filter_map(|thread| read(thread, wanted[0])).take(MOST_WAYS).collect();
        for &token in &wanted[1..] {
            let go_on = |(place, thread)| {
                let waiting = self.lookahead.closure(thread, None).into_iter();
                waiting.filter_map(move |thread| Some((place, read(thread, token)?.1)))
            };
            ways = ways.into_iter().flat_map(go_on).take(MOST_WAYS).collect();
        }
        let finish = |(place, thread)| {
            let mut rest: Vec<TokenId> =
                wanted.iter().copied().filter(|&token| token != TokenId::END).collect();
            self.complete(thread, &mut rest);
            (place, rest)
        };
        ways.into_iter().map(finish).min_by_key(|(_, rest)| rest.len())
    }

    /// Appends the tokens of a shortest way to the end of input, or to a return with an empty stack.
    fn complete(&mut self, mut thread: Thread, tokens: &mut Vec<TokenId>) {
        for _ in 0..100 * LONGEST_EXAMPLE {
            let (length, next) = self.network.shortest[thread.point];
            thread = match (&self.network.steps[thread.point], thread.stack) {
                _ if length == u64::MAX || tokens.len() == LONGEST_EXAMPLE => return,
                (Step::Return(_), None) => return,
                (Step::Return(_), Some(stack)) => self.lookahead.top(stack),
                (Step::Call { rule, .. }, _) => Thread {
                    point: self.network.starts[*rule],
                    stack: Some(self.lookahead.push(Thread { point: next, ..thread })),
                },
                (step, _) => {
                    if let Step::Consume { token, .. } = step {
                        tokens.push(*token);
                    }
                    Thread { point: next, ..thread }
                }
            };
        }
    }
}
