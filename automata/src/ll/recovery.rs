//! Which of the interpreter's instructions matter to `recover_`.

use descant_grammar::{Grammar, RuleId};
use descant_runtime::__internal::{Lists, RecoveryTables, Table};

use super::LlParser;
use super::network::{Point, Step};
use super::tables::position;
use crate::required::RequiredLiterals;

impl LlParser<'_> {
    pub fn recovery_tables(&self, grammar: &Grammar) -> RecoveryTables {
        let (network, literals) = (&self.network, RequiredLiterals::new(grammar));
        let consumes_one = |rule: RuleId, point: Point| matches!(network.steps[point], Step::Consume { place, .. } if literals.contains_among(self.plan.rules[rule].rules(rule), place));
        let is_required = |&(point, rule): &(Point, RuleId)| match network.steps[point] {
            // The call itself consumes the token.
            Step::Call { rule: callee, .. } if self.is_one_token(grammar, callee) => {
                network.successors(network.starts[callee]).iter().all(|&way| consumes_one(callee, way))
            }
            _ => consumes_one(rule, point),
        };
        let required: Vec<u32> =
            self.points().filter(is_required).map(|(point, _)| position(point)).collect();
        RecoveryTables {
            required: Lists { starts: Table::pack(&[]), items: Table::pack(&required) },
            stand_ins: Table::pack(&self.completions(grammar)),
        }
    }

    /// The instructions of which one is executed after each match of a `#[recover]` rule, in ascending order.
    pub(super) fn completions(&self, grammar: &Grammar) -> Vec<u32> {
        let completes = |&(point, rule): &(Point, RuleId)| {
            let operators = self.plan.rules[rule].operators.as_ref().map(|(decision, _)| *decision);
            let follows_match = |point: Point| match self.network.steps[point] {
                Step::Return(_) => operators.is_none(),
                Step::Decide { decision, .. } => operators == Some(decision),
                _ => false,
            };
            grammar.rules[rule].stand_in.is_some()
                && match self.network.steps[point] {
                    // Its instruction also does the work of the return or the decision after it.
                    Step::Close { next, .. } => follows_match(next),
                    _ => follows_match(point),
                }
        };
        self.points().filter(completes).map(|(point, _)| position(point)).collect()
    }

    /// Each point with its rule. Those of a rule come in a row, its return first.
    fn points(&self) -> impl Iterator<Item = (Point, RuleId)> {
        let mut rule = None;
        self.network.steps.entries().filter_map(move |(point, step)| {
            if let Step::Return(id) = step {
                rule = Some(*id);
            }
            Some((point, rule?))
        })
    }
}
