//! The facts as tables to read.

use descant_grammar::{Element, TokenSet};

use super::Facts;
use crate::typesetting::Columns;

impl Facts<'_> {
    pub(crate) fn text(&self) -> String {
        let [nfa, dfa, minimal] = self.scanner_states;
        let mut scanner =
            format!("Scanner\n  {nfa} NFA states, {dfa} DFA states, {minimal} in the minimal DFA\n");
        if !self.contextual.is_empty() {
            let mut table = Columns::default();
            table.push(["contextual".to_owned(), self.kinds(&self.contextual)]);
            table.push(["competing with".to_owned(), self.kinds(&self.contested)]);
            scanner += "  not counted: the DFA states that scan a token by itself, in its context\n";
            scanner += &table.render("  ");
        }
        if self.grammar.rules.is_empty() {
            return scanner;
        }
        let sections = [
            ("Sets", self.sets_table()),
            ("Lookahead of each alternative", self.lookahead_table()),
            ("Rules", self.property_table()),
            ("Classes of the rules as written", self.class_table()),
            ("LR tables, with the conflicts that precedence leaves", self.lr_table()),
        ];
        let sections = sections
            .into_iter()
            .filter(|(_, table)| table.len() > 0)
            .map(|(title, table)| format!("{title}\n{}", table.render("  ")));
        sections.chain([scanner]).collect::<Vec<_>>().join("\n")
    }

    fn kinds(&self, tokens: &TokenSet) -> String {
        if tokens.is_empty() { "-".to_owned() } else { self.grammar.spell(tokens.iter()) }
    }

    fn sets_table(&self) -> Columns {
        let mut table = Columns::default();
        for (id, rule) in self.grammar.written_rules() {
            let empty = if self.sets.nullable.contains(id) { "  (or nothing)" } else { "" };
            table.push([rule.name.clone(), "first".to_owned(), self.kinds(&self.sets.first[id]) + empty]);
            table.push([String::new(), "follow".to_owned(), self.kinds(&self.sets.follow[id])]);
        }
        table
    }

    fn lookahead_table(&self) -> Columns {
        let mut table = Columns::default();
        for (id, rule) in self.grammar.written_rules() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                let body = if alternative.elements.is_empty() {
                    "()".to_owned()
                } else {
                    Element::spell_all(&alternative.elements, self.grammar)
                };
                let (name, mark) = if index == 0 { (rule.name.clone(), '=') } else { (String::new(), '|') };
                table.push([
                    name,
                    format!("{mark} {body}"),
                    format!("on {}", self.kinds(&self.lookahead(id, alternative))),
                ]);
            }
        }
        table
    }

    fn property_table(&self) -> Columns {
        let mut table = Columns::default();
        for (key, rules) in &self.properties {
            let names: Vec<&str> = rules.iter().map(|&rule| self.grammar.rules[rule].name.as_str()).collect();
            table.push([
                key.replace('_', "-"),
                if names.is_empty() { "-".to_owned() } else { names.join(" ") },
            ]);
        }
        table
    }

    fn class_table(&self) -> Columns {
        let mut table = Columns::default();
        for class in &self.classes {
            let verdict = class.holds.map_or("unknown", |holds| if holds { "yes" } else { "no" });
            table.push([class.name.clone(), verdict.to_owned()]);
            for (rule, tokens) in self.ll_conflicts.iter().filter(|_| class.key == "ll1") {
                table.push([
                    String::new(),
                    format!("  `{}` has a choice on {}", self.grammar.rules[*rule].name, self.kinds(tokens)),
                ]);
            }
        }
        table
    }

    fn lr_table(&self) -> Columns {
        if self.tables.is_empty() {
            return Columns::default();
        }
        let mut table = Columns::with_heading(&[
            "method",
            "states",
            "shift/reduce",
            "reduce/reduce",
            "bytes",
            "compressed states",
            "compressed bytes",
        ]);
        for (name, summary) in &self.tables {
            let numbers = summary.map(|summary| {
                [
                    summary.states,
                    summary.shift_reduce,
                    summary.reduce_reduce,
                    summary.plain_bytes,
                    summary.compressed_states,
                    summary.compressed_bytes,
                ]
            });
            let cells = numbers.map_or(vec!["unknown".to_owned()], |numbers| {
                numbers.map(|number| number.to_string()).into()
            });
            table.push([vec![(*name).to_owned()], cells].concat());
        }
        table
    }
}
