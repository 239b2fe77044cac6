//! Finds the rules that recursive descent must parse together, because only what follows a match tells whose start it is.
//!
//! An alternative's *leader* is the rule that its very first element calls. The *family* of a rule holds
//!
//! - the rules that lead one another round a cycle with it, as `prefix`, `variable` and `call` do below;
//! - the rules on its ways down to a left-recursive rule, for as long as there are several such ways. No lookahead could
//!   choose between them. So the family of `statement` has all the others too.
//!
//! ```text
//! statement = assignment | call;        prefix = variable | call;
//! assignment = variable "=" Name;       variable = Name | prefix "." Name;        call = prefix "(" ")";
//! ```

use std::collections::BinaryHeap;

use super::{Alternative, Grammar, Rule, RuleId};
use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::{Id, IdVec, define_id};
use crate::lists::CollectVec;

define_id! {
    /// A component of the graph of leaders that holds a cycle.
    CycleId
}

#[derive(Debug)]
pub struct Families {
    leaders: Graph<RuleId>,
    /// The strongly connected components of that graph. Each comes after all that it leads to.
    components: Vec<Vec<RuleId>>,
    component_of: IdVec<RuleId, usize>,
    /// The cycles that each rule's leaders go down to.
    cycles: IdVec<RuleId, IdSet<CycleId>>,
    cycle_count: usize,
    /// The rules that say by an attribute how their choices are made.
    settled: IdSet<RuleId>,
    with_parameters: IdSet<RuleId>,
}

impl Grammar {
    pub fn families(&self) -> &Families {
        self.cache.families.get_or_init(|| Families::new(&self.rules, &self.sets().nullable))
    }
}

impl Families {
    pub(super) fn new(rules: &IdVec<RuleId, Rule>, nullable: &IdSet<RuleId>) -> Self {
        let leaders: Graph<RuleId> = rules
            .iter()
            .map(|rule| rule.alternatives.iter().filter_map(Alternative::leader).collect_vec())
            .collect();
        let components = graph::components(&leaders);
        let mut component_of = IdVec::filled(0, rules.len());
        let (mut cycles, mut cycle_count) = (IdVec::filled(IdSet::default(), rules.len()), 0);
        for (index, component) in components.iter().enumerate() {
            for &rule in component {
                component_of[rule] = index;
            }
            if component.len() > 1 || leaders[component[0]].contains(&component[0]) {
                cycles[component[0]].insert(CycleId::new(cycle_count));
                cycle_count += 1;
            }
        }
        graph::propagate(&leaders, &mut cycles);
        let is_settled = |&id: &RuleId| {
            rules[id].is_ordered || rules[id].is_guard || rules[id].is_greedy && nullable.contains(id)
        };
        Self {
            settled: rules.ids().filter(is_settled).collect(),
            with_parameters: rules.ids().filter(|&id| !rules[id].parameters.is_empty()).collect(),
            leaders,
            components,
            component_of,
            cycles,
            cycle_count,
        }
    }

    /// The rules that lead one another round a cycle with `rule`, and that rule itself.
    pub fn cycle(&self, rule: RuleId) -> &[RuleId] {
        &self.components[self.component_of[rule]]
    }

    pub fn share_cycle(&self, one: RuleId, other: RuleId) -> bool {
        self.component_of[one] == self.component_of[other]
    }

    /// Whether an alternative of `rule` starts with a call that leads back to it.
    pub fn has_left_operand(&self, rule: RuleId, alternative: &Alternative) -> bool {
        alternative.leader().is_some_and(|leader| self.share_cycle(leader, rule))
    }

    /// The family of `rule`, which starts with its cycle.
    pub fn family(&self, rule: RuleId) -> Vec<RuleId> {
        let cycle = self.cycle(rule);
        let mut family = cycle.to_vec();
        if !cycle.iter().any(|&member| self.settled.contains(member)) {
            self.add_forks(&mut family);
        }
        // The arguments of a call are needed before it is known that the call is made.
        if family.iter().any(|&member| self.with_parameters.contains(member)) {
            family.truncate(cycle.len());
        }
        family
    }

    /// Takes in the leaders of the family, from the top down, until no two of those outside share a cycle.
    fn add_forks(&self, family: &mut Vec<RuleId>) {
        let own = self.component_of[family[0]];
        let is_way = |&rule: &RuleId| self.component_of[rule] != own && !self.cycles[rule].is_empty();
        let mut ways = family.iter().flat_map(|&member| &self.leaders[member]).copied().filter(is_way);
        if ways.next().is_none_or(|first| ways.all(|other| other == first)) {
            return;
        }
        let mut ways_to = IdVec::<CycleId, usize>::filled(0, self.cycle_count);
        let (mut seen, mut outside) = (family.iter().copied().collect::<IdSet<_>>(), BinaryHeap::new());
        let mut visited = 0;
        loop {
            for &leader in family[visited..].iter().flat_map(|&member| &self.leaders[member]) {
                if seen.insert(leader) {
                    self.cycles[leader].iter().for_each(|cycle| ways_to[cycle] += 1);
                    outside.push((self.component_of[leader], leader));
                }
            }
            visited = family.len();
            let Some((component, leader)) = outside.pop() else { return };
            if self.cycles[leader].iter().all(|cycle| ways_to[cycle] == 1) {
                continue;
            }
            for &member in &self.components[component] {
                if !seen.insert(member) {
                    self.cycles[member].iter().for_each(|cycle| ways_to[cycle] -= 1);
                }
                family.push(member);
            }
            while outside.peek().is_some_and(|next| next.0 == component) {
                outside.pop();
            }
        }
    }
}
