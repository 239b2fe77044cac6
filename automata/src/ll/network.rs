//! The plan as a recursive transition network: a graph for each rule, whose edges consume tokens and call rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, NodeId, RuleId, Sets, TokenId, TokenSet};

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
    /// The tokens that can come next without returning from the rule.
    pub(super) first: IdVec<Point, TokenSet>,
    /// The points from which their rule can return without a token.
    pub(super) can_return: IdSet<Point>,
    /// The fewest tokens up to the rule's return, or `u64::MAX`, and the successor on that way.
    pub(super) shortest: IdVec<Point, (u64, Point)>,
    /// The rule and the point of each item of the plan.
    pub(super) items: Vec<(ItemId, RuleId, Point)>,
    token_costs: IdVec<TokenId, u32>,
    /// While a rule is built: where a match of each rule of its family leads.
    stages: IdVec<RuleId, Point>,
}

impl Network {
    pub(super) fn new(grammar: &Grammar, sets: &Sets, plan: &Plan<'_>) -> Self {
        let mut network = Self {
            decisions: IdVec::filled(Point::ACCEPT, plan.decisions.len()),
            callers: IdVec::filled(Vec::new(), grammar.rules.len()),
            stages: IdVec::filled(Point::ACCEPT, grammar.rules.len()),
            token_costs: grammar.insertion_costs(),
            ..Self::default()
        };
        network.steps.push(Step::Consume { token: TokenId::END, place: Place::START, next: Point::ACCEPT });
        network.entries = grammar
            .entries()
            .map(|rule| network.steps.push(Step::Call { rule, level: 0, next: Point::ACCEPT }))
            .collect();
        network.note_calls(0);
        for (id, rule) in plan.rules.entries() {
            let first_point = network.steps.len();
            let start = network.rule(id, rule);
            network.starts.push(start);
            if sets.reachable.contains(id) {
                network.note_calls(first_point);
            }
        }
        network.find_shortest();
        network.find_first(sets);
        network
    }

    pub(super) fn targets(&self, decision: DecisionId) -> &[Point] {
        if let Step::Decide { targets, .. } = &self.steps[self.decisions[decision]] { targets } else { &[] }
    }

    /// The points that follow one inside its rule.
    pub(super) fn successors(&self, point: Point) -> &[Point] {
        match &self.steps[point] {
            Step::Consume { next, .. } | Step::Call { next, .. } | Step::Close { next, .. } => {
                std::slice::from_ref(next)
            }
            Step::Decide { targets, .. } => targets,
            Step::Return(_) => &[],
        }
    }

    /// The fewest tokens that passing a point takes, each counted by [`Grammar::insertion_costs`].
    pub(super) fn cost(&self, point: Point) -> u64 {
        match self.steps[point] {
            Step::Consume { token, .. } => self.token_costs[token].into(),
            Step::Call { rule, .. } => self.shortest[self.starts[rule]].0,
            _ => 0,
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
            let mut targets: Vec<Point> = paths.iter().map(|path| self.path(path, exit)).collect();
            targets.extend((member == id).then_some(exit));
            self.steps[self.stages[member]] = Step::Decide { decision, targets };
        }
        self.path(&rule.operand, exit)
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
            PathEnd::Finish => match path.members[0] {
                Member { alternative: Some(alternative), rule, .. } => {
                    let next = self.stages[rule];
                    alternative.node.map_or(next, |node| self.steps.push(Step::Close { node, next }))
                }
                _ => next,
            },
            PathEnd::Choice(decision, paths) => {
                let targets = paths.iter().map(|path| self.path(path, next)).collect();
                self.decide(*decision, targets)
            }
        };
        path.items.iter().rfold(end, |next, item| self.item(item, next))
    }

    fn item(&mut self, item: &Item<'_>, next: Point) -> Point {
        match *item {
            Item::Token(token, place, id) => self.step_of(id, Step::Consume { token, place, next }),
            Item::Call { rule, level, id, .. } => self.step_of(id, Step::Call { rule, level, next }),
            Item::Group(ref path) => self.path(path, next),
            Item::Optional(decision, ref body) => {
                let body = self.item(body, next);
                self.decide(decision, vec![body, next])
            }
            Item::Repeat(ref repetition) => self.repetition(repetition, next),
            Item::Action(_) | Item::Require(_) => next,
        }
    }

    fn step_of(&mut self, item: ItemId, step: Step) -> Point {
        let point = self.steps.push(step);
        self.items.push((item, RuleId(self.starts.len() as u32), point));
        point
    }

    fn repetition(&mut self, repetition: &Repetition<'_>, next: Point) -> Point {
        let again = self.decide(repetition.again, Vec::new());
        let body = self.item(&repetition.body, again);
        let mut go_on =
            repetition.after_separator.map_or(body, |decision| self.decide(decision, vec![body, next]));
        if let Some(separator) = &repetition.separator {
            go_on = self.item(separator, go_on);
        }
        self.steps[again] = Step::Decide { decision: repetition.again, targets: vec![go_on, next] };
        repetition.enter.map_or(body, |decision| self.decide(decision, vec![body, next]))
    }

    fn find_first(&mut self, sets: &Sets) {
        let mut passes: Graph<Point> = Graph::default();
        for (point, step) in self.steps.entries() {
            let (first, can_pass) = match *step {
                Step::Consume { token, .. } => ([token].into_iter().collect(), false),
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
