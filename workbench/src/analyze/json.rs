//! The facts as JSON.

use descant_automata::lr::Summary;
use descant_grammar::{RuleId, TokenSet};
use serde_json::{Map, Value, json};

use super::Facts;

impl Facts<'_> {
    pub(crate) fn json(&self) -> String {
        let grammar = self.grammar;
        let kinds = |tokens: &TokenSet| {
            tokens.iter().map(|token| grammar.tokens[token].name.as_str()).collect::<Value>()
        };
        let by_rule = |value: &dyn Fn(RuleId) -> Value| {
            grammar.written_rules().map(|(id, rule)| (rule.name.as_str(), value(id))).collect::<Value>()
        };
        let mut object = Map::new();
        for (key, rules) in &self.properties {
            object.insert(
                (*key).to_owned(),
                rules.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect(),
            );
        }
        let lookaheads = |rule: RuleId| {
            grammar.rules[rule]
                .alternatives
                .iter()
                .map(|alternative| kinds(&self.lookahead(rule, alternative)))
                .collect()
        };
        let [nfa, dfa, minimal] = self.scanner_states;
        let rest = [
            ("first", by_rule(&|rule| kinds(&self.sets.first[rule]))),
            ("follow", by_rule(&|rule| kinds(&self.sets.follow[rule]))),
            ("lookahead", by_rule(&lookaheads)),
            ("classes", self.classes.iter().map(|class| (class.key, class.holds)).collect()),
            ("scanner", json!({ "states": minimal, "dfa_states": dfa, "nfa_states": nfa })),
            ("lr", self.tables.iter().map(|(name, summary)| (*name, summary.map(table))).collect()),
        ];
        object.extend(rest.map(|(key, value)| (key.to_owned(), value)));
        if !self.contextual.is_empty() {
            let context =
                json!({ "contextual": kinds(&self.contextual), "competing": kinds(&self.contested) });
            object.insert("context".to_owned(), context);
        }
        format!("{:#}\n", Value::Object(object))
    }
}

fn table(summary: Summary) -> Value {
    json!({
        "states": summary.states,
        "shift_reduce": summary.shift_reduce,
        "reduce_reduce": summary.reduce_reduce,
        "plain_bytes": summary.plain_bytes,
        "compressed_states": summary.compressed_states,
        "compressed_bytes": summary.compressed_bytes,
    })
}
