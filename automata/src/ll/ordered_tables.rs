//! What the runtime's tables have besides instructions, where guards, predicates or trials need it.

use std::collections::HashMap;

use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, TokenSet};
use descant_runtime::__internal::{Algorithms, Gap, LlTables, OrderedTables, Table};

use super::LlParser;
use super::network::Point;
use crate::scanner::Context;

impl LlParser<'_> {
    /// `first_ways` has the first instruction of each decision that is made at run time.
    pub(super) fn ordered_tables(
        &self,
        grammar: &Grammar,
        context: &Context,
        plan: LlTables,
        first_ways: &[u32],
    ) -> OrderedTables {
        let network = &self.network;
        let (mut follows, mut rows) = (Vec::new(), HashMap::new());
        let mut row = |after: &dyn Fn(Gap) -> TokenSet| {
            let mut gaps = vec![0; grammar.tokens.len()];
            for &gap in network.gaps() {
                let bits = if gap == Gap::Any { Gap::EVERY } else { gap.bit() | Gap::Any.bit() };
                after(gap).iter().for_each(|token| gaps[token.0 as usize] |= u32::from(bits));
            }
            *rows.entry(gaps).or_insert_with_key(|gaps| {
                follows.extend(gaps);
                (follows.len() - gaps.len()) as u32
            })
        };
        let mut decisions = Vec::new();
        for (&id, &first_way) in self.run_time_decisions.iter().zip(first_ways) {
            let after_construct = row(&|gap| {
                let mut tokens = TokenSet::default();
                network.ends[id].iter().for_each(|&end| _ = tokens.union_with(&network.ahead(end, gap)));
                tokens
            });
            let after_rule = row(&|gap| network.follow(self.plan.decisions[id].rule, gap).clone());
            decisions.extend([first_way, after_construct, after_rule]);
        }
        let (expectations, expected_sets) = self.expectations(context);
        OrderedTables {
            plan,
            has_gaps: network.gaps().len() > 1,
            decisions: Table::pack(&decisions),
            follows: Table::pack(&follows),
            expectations: Table::pack(&expectations),
            expected_sets: expected_sets.into(),
            words: if context.is_empty() { 0 } else { context.words() },
            algorithms: Algorithms::LINKED,
        }
    }

    /// For `Fail` and then each point, the number of its pair of sets; and the words of those pairs.
    fn expectations(&self, context: &Context) -> (Vec<u32>, Vec<u64>) {
        if context.is_empty() {
            return (Vec::new(), Vec::new());
        }
        let (mut words, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |point: Point| {
            let next = numbers.len() as u32;
            *numbers.entry(self.outlook(point, &context.contextual)).or_insert_with_key(|outlook| {
                words.extend(
                    context.encode(&outlook.inside).into_iter().chain(context.encode(&outlook.passing)),
                );
                next
            })
        };
        let by_point =
            [Point::ACCEPT].into_iter().chain(self.network.steps.ids()).map(&mut number).collect_vec();
        (by_point, words)
    }
}
