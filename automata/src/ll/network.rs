//! The plan as a recursive transition network: a graph for each rule, whose edges consume tokens and call rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, Guard, NodeId, RuleId, Rust, Sets, TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};

use super::guards::Narrowed;
use super::overlap::Overlaps;
use super::plan::{DecisionId, Item, ItemId, Member, Path, PathEnd, Plan, Repetition, RulePlan};

define_id! {
    /// A vertex of the network.
    Point
}

impl Point {
    /// After an entry point. It consumes the end of input, again and again.
    pub(super) const ACCEPT: Self = Self(0);
}

#[derive(Debug)]
pub(super) enum Step {
    Consume {
        token: TokenId,
        place: Place,
        next: Point,
    },
    Call {
        rule: RuleId,
        level: u16,
        next: Point,
    },
    Close {
        node: NodeId,
        next: Point,
    },
    Guard {
        guard: Guard,
        next: Point,
    },
    /// A predicate that no decision evaluates, by its place.
    Require {
        predicate: Place,
        next: Point,
    },
    /// A target for each branch.
    Decide {
        decision: DecisionId,
        targets: Vec<Point>,
    },
    Return(RuleId),
}

#[derive(Default)]
pub(super) struct Network {
    pub(super) steps: IdVec<Point, Step>,
    pub(super) starts: IdVec<RuleId, Point>,
    /// For each entry point, a call of it that is followed by `ACCEPT`.
    pub(super) entries: Vec<Point>,
    pub(super) decisions: IdVec<DecisionId, Point>,
    /// The calls of each rule, from reachable rules.
    pub(super) callers: IdVec<RuleId, Vec<Point>>,
    /// The rule of each point. An entry has none.
    pub(super) rules: IdVec<Point, Option<RuleId>>,
    pub(super) guard_rules: IdSet<RuleId>,
    /// The points at which the construct of a decision ends. For a repetition, that is one round of it.
    pub(super) ends: IdVec<DecisionId, Vec<Point>>,
    pub(super) with_predicates: IdSet<DecisionId>,
    /// The tokens that can come next without returning from the rule. This, `can_return` and `follow` take every guard
    /// to hold; `narrowed` has the sets that do not, for each gap that the grammar tells apart.
    pub(super) first: IdVec<Point, TokenSet>,
    /// The points from which their rule can return without a token.
    pub(super) can_return: IdSet<Point>,
    /// The fewest tokens up to the rule's return, or `u64::MAX`, and the successor on that way.
    pub(super) shortest: IdVec<Point, (u64, Point)>,
    /// The rule and the point of each item of the plan.
    pub(super) items: Vec<(ItemId, RuleId, Point)>,
    pub(super) follow: IdVec<RuleId, TokenSet>,
    pub(super) narrowed: Vec<Narrowed>,
    pub(super) overlaps: Overlaps,
    pub(super) all_tokens: TokenSet,
    pub(super) no_tokens: TokenSet,
    token_costs: IdVec<TokenId, u32>,
    /// Whether guards add to the cost of a way.
    charges_guards: bool,
    /// While it is built: where the paths so far end.
    path_ends: Vec<Point>,
    /// While a rule is built: where a match of each rule of its family leads.
    stages: IdVec<RuleId, Point>,
}

impl Network {
    pub(super) fn new(grammar: &Grammar, sets: &Sets, plan: &Plan<'_>, overlaps: Overlaps) -> Self {
        let has_predicate =
            |&id: &DecisionId| plan.decisions[id].branches.iter().any(|branch| branch.guard.is_some());
        let mut network = Self {
            decisions: IdVec::filled(Point::ACCEPT, plan.decisions.len()),
            callers: IdVec::filled(Vec::new(), grammar.rules.len()),
            stages: IdVec::filled(Point::ACCEPT, grammar.rules.len()),
            token_costs: grammar.insertion_costs(),
            guard_rules: grammar.rules.ids().filter(|&rule| grammar.rules[rule].is_guard).collect(),
            ends: IdVec::filled(Vec::new(), plan.decisions.len()),
            with_predicates: plan.decisions.ids().filter(has_predicate).collect(),
            follow: sets.follow.clone(),
            overlaps,
            all_tokens: grammar.tokens.ids().collect(),
            ..Self::default()
        };
        network.steps.push(Step::Consume { token: TokenId::END, place: Place::START, next: Point::ACCEPT });
        network.entries = grammar
            .entries()
            .map(|rule| network.steps.push(Step::Call { rule, level: 0, next: Point::ACCEPT }))
            .collect_vec();
        network.note_calls(0);
        network.rules = IdVec::filled(None, network.steps.len());
        for (id, rule) in plan.rules.entries() {
            let first_point = network.steps.len();
            let start = network.rule(id, rule);
            network.starts.push(start);
            (first_point..network.steps.len()).for_each(|_| _ = network.rules.push(Some(id)));
            if sets.reachable.contains(id) {
                network.note_calls(first_point);
            }
        }
        network.find_shortest();
        network.find_first(sets);
        if grammar.guard().is_some() {
            let gaps: &[Gap] = if grammar.has_gap_guards() { &Gap::ALL } else { &[Gap::Any] };
            network.narrowed = gaps.iter().map(|&gap| Narrowed::new(grammar, &network, gap)).collect_vec();
            network.charges_guards = true;
            network.find_shortest();
        }
        network
    }

    pub(super) fn targets(&self, decision: DecisionId) -> &[Point] {
        if let Step::Decide { targets, .. } = &self.steps[self.decisions[decision]] { targets } else { &[] }
    }

    /// The points that follow one inside its rule.
    pub(super) fn successors(&self, point: Point) -> &[Point] {
        match &self.steps[point] {
            Step::Consume { next, .. }
            | Step::Call { next, .. }
            | Step::Close { next, .. }
            | Step::Guard { next, .. }
            | Step::Require { next, .. } => std::slice::from_ref(next),
            Step::Decide { targets, .. } => targets,
            Step::Return(_) => &[],
        }
    }

    /// The fewest tokens that passing a point takes, each counted by [`Grammar::insertion_costs`].
    pub(super) fn cost(&self, point: Point) -> u64 {
        match self.steps[point] {
            Step::Consume { token, .. } => self.token_costs[token].into(),
            Step::Call { rule, .. } => self.shortest[self.starts[rule]].0,
            Step::Guard { .. } if self.charges_guards => self.guard_cost(point),
            _ => 0,
        }
    }

    /// The shortest way is an escape route, and nothing makes the token after a guard one that it admits. So the more a
    /// guard refuses, the dearer it is: a `;` is a better way to end a statement than a line end or a `}`.
    fn guard_cost(&self, point: Point) -> u64 {
        let admitted = self.filter(point, Gap::Any).admitted.len();
        match self.steps[point] {
            _ if admitted == 0 => 1 << 24,
            Step::Guard { guard: Guard::Ahead { .. }, .. } if admitted < self.all_tokens.len() / 2 => 1 << 10,
            _ => 2,
        }
    }

    /// Returns the start of a rule's function. The decisions that follow a node come before the step that closes it.
    fn rule(&mut self, id: RuleId, rule: &RulePlan<'_>) -> Point {
        let exit = self.steps.push(Step::Return(id));
        self.stages[id] = exit;
        let own = rule.operators.iter().map(|(decision, paths)| (id, *decision, paths));
        let stages = own.chain(rule.stages.iter().map(|stage| (stage.rule, stage.decision, &stage.paths)));
        for (member, decision, _) in stages.clone() {
            self.stages[member] = self.decide(decision, Vec::new());
        }
        for (member, decision, paths) in stages {
            let mut targets = self.branches(decision, paths, exit);
            targets.extend((member == id).then_some(exit));
            self.steps[self.stages[member]] = Step::Decide { decision, targets };
        }
        let start = self.path(&rule.operand, exit);
        self.path_ends.clear();
        start
    }

    fn note_calls(&mut self, first_point: usize) {
        for point in self.steps.ids().skip(first_point) {
            if let Step::Call { rule, .. } = self.steps[point] {
                self.callers[rule].push(point);
            }
        }
    }

    fn decide(&mut self, decision: DecisionId, targets: Vec<Point>) -> Point {
        self.decisions[decision] = self.steps.push(Step::Decide { decision, targets });
        self.decisions[decision]
    }

    /// Like the NFA, the network is built backwards: this returns the point from which `path` leads to `next`.
    fn path(&mut self, path: &Path<'_>, next: Point) -> Point {
        let end = match &path.end {
            PathEnd::Finish => {
                let Member { alternative, rule, .. } = path.members[0];
                let next = if alternative.is_some() { self.stages[rule] } else { next };
                self.path_ends.push(next);
                let node = alternative.and_then(|alternative| alternative.node);
                node.map_or(next, |node| self.steps.push(Step::Close { node, next }))
            }
            PathEnd::Choice(decision, paths) => {
                let targets = self.branches(*decision, paths, next);
                self.decide(*decision, targets)
            }
        };
        let own_ends = self.path_ends.len();
        let start = path.items.iter().rfold(end, |next, item| self.item(item, next));
        self.path_ends.truncate(own_ends);
        start
    }

    fn branches(&mut self, decision: DecisionId, paths: &[Path<'_>], next: Point) -> Vec<Point> {
        let earlier = self.path_ends.len();
        let targets = paths.iter().map(|path| self.path(path, next)).collect_vec();
        let ends = &mut self.ends[decision];
        ends.extend(&self.path_ends[earlier..]);
        sort::ascending(ends);
        ends.dedup();
        targets
    }

    fn item(&mut self, item: &Item<'_>, next: Point) -> Point {
        match *item {
            Item::Token(token, place, id) => self.step_of(id, Step::Consume { token, place, next }),
            Item::Call { rule, level, id, .. } => self.step_of(id, Step::Call { rule, level, next }),
            Item::Group(ref path) => self.path(path, next),
            Item::Optional(decision, ref body) => {
                let body = self.item(body, next);
                self.ends[decision].push(next);
                self.decide(decision, vec![body, next])
            }
            Item::Repeat(ref repetition) => self.repetition(repetition, next),
            Item::Guard(guard, id) => self.step_of(id, Step::Guard { guard, next }),
            Item::Require(predicate) => self.require(Some(predicate), next),
            Item::Action(_) => next,
        }
    }

    fn require(&mut self, predicate: Option<&Rust>, next: Point) -> Point {
        predicate.map_or(next, |rust| self.steps.push(Step::Require { predicate: rust.place, next }))
    }

    fn step_of(&mut self, item: ItemId, step: Step) -> Point {
        let point = self.steps.push(step);
        self.items.push((item, RuleId(self.starts.len() as u32), point));
        point
    }

    fn repetition(&mut self, repetition: &Repetition<'_>, next: Point) -> Point {
        let again = self.decide(repetition.again, Vec::new());
        let body = self.item(&repetition.body, again);
        for decision in
            [repetition.enter, Some(repetition.again), repetition.after_separator].into_iter().flatten()
        {
            self.ends[decision].push(again);
        }
        // Where no decision comes before an item, its predicate must hold.
        let before_body = |this: &mut Self, decision: Option<DecisionId>| match decision {
            Some(decision) => this.decide(decision, vec![body, next]),
            None => this.require(repetition.guard, body),
        };
        let go_on = repetition.separator.as_ref().map_or(body, |separator| {
            let after = before_body(self, repetition.after_separator);
            self.item(separator, after)
        });
        self.steps[again] = Step::Decide { decision: repetition.again, targets: vec![go_on, next] };
        before_body(self, repetition.enter)
    }

    fn find_first(&mut self, sets: &Sets) {
        let mut passes: Graph<Point> = Graph::default();
        for (point, step) in self.steps.entries() {
            let (first, can_pass) = match *step {
                Step::Consume { token, .. } => (TokenSet::single(token), false),
                Step::Call { rule, .. } => (sets.first[rule].clone(), sets.nullable.contains(rule)),
                _ => (TokenSet::default(), true),
            };
            self.first.push(first);
            passes.push(if can_pass { self.successors(point).to_vec() } else { Vec::new() });
        }
        graph::propagate(&passes, &mut self.first);
        self.can_return = self.steps.ids().filter(|&point| self.shortest[point].0 == 0).collect();
    }

    /// Knuth's generalisation of Dijkstra's algorithm. A way uses only points settled before it, so following it ends.
    fn find_shortest(&mut self) {
        self.shortest = IdVec::filled((u64::MAX, Point::ACCEPT), self.steps.len());
        let mut dependents = graph::reversed(
            &self.steps.ids().map(|point| self.successors(point).to_vec()).collect::<Graph<_>>(),
        );
        let mut queue = BinaryHeap::new();
        for (point, step) in self.steps.entries() {
            match *step {
                Step::Return(_) => queue.push(Reverse((0, point, point))),
                Step::Call { rule, .. } => dependents[self.starts[rule]].push(point),
                _ => {}
            }
        }
        while let Some(Reverse((length, point, next))) = queue.pop() {
            if self.shortest[point].0 != u64::MAX {
                continue;
            }
            self.shortest[point] = (length, next);
            for &dependent in &dependents[point] {
                let next = if matches!(self.steps[dependent], Step::Decide { .. }) {
                    point
                } else {
                    self.successors(dependent)[0]
                };
                let (own, rest) = (self.cost(dependent), self.shortest[next].0);
                if own != u64::MAX && rest != u64::MAX {
                    queue.push(Reverse((own.saturating_add(rest).min(u64::MAX - 1), dependent, next)));
                }
            }
        }
    }
}
