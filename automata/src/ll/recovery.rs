//! Which of the interpreter's instructions matter to `recover_`.

use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, RuleId};
use descant_runtime::__internal::Role;

use super::LlParser;
use super::network::{Point, Step};
use super::tables::position;
use crate::required::RequiredLiterals;

impl LlParser<'_> {
    /// The rules with stand-ins among those that the function of `goal` parses.
    pub fn members_with_stand_ins(&self, grammar: &Grammar, goal: RuleId) -> Vec<RuleId> {
        self.plan.rules[goal].rules(goal).filter(|&rule| grammar.rules[rule].stand_in.is_some()).collect_vec()
    }

    /// By instruction.
    pub(crate) fn roles(&self, grammar: &Grammar) -> Vec<u32> {
        let (network, literals) = (&self.network, RequiredLiterals::new(grammar));
        let consumes_one = |rule: RuleId, point: Point| match network.steps[point] {
            Step::Consume { place, .. } => literals.contains_among(self.plan.rules[rule].rules(rule), place),
            _ => false,
        };
        let mut roles = self.roles_of_calls(grammar);
        for (point, step) in network.steps.entries() {
            let is_required = match *step {
                // The call itself consumes the token.
                Step::Call { rule, .. } if self.is_one_token(grammar, rule) => {
                    network.successors(network.starts[rule]).iter().all(|&way| consumes_one(rule, way))
                }
                _ => network.rules[point].is_some_and(|rule| consumes_one(rule, point)),
            };
            roles[position(point) as usize] |= if is_required { Role::REQUIRED } else { 0 };
        }
        roles
    }

    /// By instruction: the roles that have to do with stand-ins.
    pub(super) fn roles_of_calls(&self, grammar: &Grammar) -> Vec<u32> {
        let network = &self.network;
        let mut roles = vec![0; network.steps.len() + 1];
        if !grammar.has_stand_ins() {
            return roles;
        }
        let members: IdVec<RuleId, _> =
            grammar.rules.ids().map(|goal| self.members_with_stand_ins(grammar, goal)).collect();
        for (point, step) in network.steps.entries() {
            let goal = network.rules[point];
            let completes = |rule: RuleId| {
                let member = goal.and_then(|goal| members[goal].iter().position(|&member| member == rule));
                member.map_or(0, |member| Role::COMPLETES * (member as u32 + 1))
            };
            roles[position(point) as usize] = match *step {
                Step::Call { rule, .. } if goal.is_none() && grammar.rules[rule].stand_in.is_some() => {
                    Role::BEGINS | Role::ROOT
                }
                Step::Call { rule, .. } if !members[rule].is_empty() => Role::BEGINS,
                Step::Return(rule) if members[rule].is_empty() => 0,
                Step::Return(rule) if self.plan.rules[rule].operators.is_some() => Role::ENDS,
                Step::Return(rule) => Role::ENDS | completes(rule),
                Step::Decide { decision, .. } if self.plan.decisions[decision].follows_left_operand() => {
                    completes(self.plan.decisions[decision].owner)
                }
                // Its instruction also does the work of the one after it, unless that asks for the gap.
                Step::Close { next, .. } => match network.steps[next] {
                    Step::Decide { decision, .. } if self.predictions[decision].depends_on_gap() => 0,
                    _ => roles[position(next) as usize],
                },
                _ => 0,
            };
        }
        roles
    }
}
