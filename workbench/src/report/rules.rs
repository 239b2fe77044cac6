//! The chapter on rules: for each its docs, its diagram, its text with links, and its sets.

use std::fmt::Write;

use descant_grammar::graph;
use descant_grammar::{END_OF_INPUT, Element, ElementKind, Rule, RuleId, Token, TokenId, TokenSet, quoted};

use super::html::{Escaped, markdown};
use super::{Chapter, Page, badge, diagram, rule_anchor, section, token_anchor};

/// A rule whose text fits this width takes one line.
const WIDTH: usize = 90;
/// A set of more tokens than this is cut off. Each rule shows two, so the page would grow with rules times tokens.
const LARGEST_SET: usize = 100;

impl Page<'_> {
    pub(super) fn rules(&self) -> Chapter {
        let grammar = self.grammar;
        let mut callers = graph::reversed(&grammar.calls());
        let mut body = if grammar.rules.is_empty() { String::new() } else { self.legend() };
        let mut order: Vec<RuleId> = grammar.rules.ids().collect();
        order.sort_by_key(|&id| !grammar.rules[id].is_entry);
        for &id in &order {
            callers[id].dedup();
            callers[id].retain(|&caller| caller != id);
            body += &self.rule(id, &callers[id]);
        }
        let entries = order.iter().map(|&id| (rule_anchor(grammar, id), grammar.rules[id].name.clone()));
        Chapter { title: "Rules", entries: entries.collect(), body }
    }

    fn rule(&self, id: RuleId, callers: &[RuleId]) -> String {
        let rule = &self.grammar.rules[id];
        let flaws = [
            (self.sets.reachable.contains(id), "unreachable"),
            (self.sets.productive.contains(id), "matches no input"),
        ];
        let flaws = flaws
            .into_iter()
            .filter(|(is_sound, _)| !is_sound)
            .map(|(_, flaw)| format!("<span class=\"badge bad\">{flaw}</span>"));
        let badges: String = rule.is_entry.then(|| badge("entry point")).into_iter().chain(flaws).collect();
        let mut body = markdown(&rule.docs);
        let _ = writeln!(
            body,
            "<figure>{}</figure>\n<pre class=\"syntax\">{}</pre>",
            diagram::rule(rule, self.grammar),
            self.definition(id)
        );
        let mut seen = Vec::new();
        for node in rule.alternatives.iter().filter_map(|alternative| alternative.node) {
            let own = &self.grammar.nodes[self.grammar.nodes[node].kind];
            if !own.docs.is_empty() && own.name != rule.base_name && !seen.contains(&node) {
                seen.push(node);
                let _ = writeln!(
                    body,
                    "<dl><dt><code>{}</code></dt><dd>{}</dd></dl>",
                    Escaped(&own.name),
                    markdown(&own.docs)
                );
            }
        }
        body += &self.used_by(callers);
        let empty =
            if self.sets.nullable.contains(id) { " <span class=\"faint\">or it is empty</span>" } else { "" };
        let _ = writeln!(
            body,
            "<details><summary>First and follow sets</summary>\n<dl><dt>Starts with</dt><dd>{}{empty}</dd>\n<dt>Followed by</dt><dd>{}</dd></dl></details>",
            self.set(&self.sets.first[id]),
            self.set(&self.sets.follow[id]),
        );
        section(&rule_anchor(self.grammar, id), &rule.name, &badges, &body)
    }

    fn set(&self, tokens: &TokenSet) -> String {
        let more = (tokens.len() > LARGEST_SET).then(|| format!("and {} more", tokens.len() - LARGEST_SET));
        tokens
            .iter()
            .take(LARGEST_SET)
            .map(|token| self.token_link(token))
            .chain(more)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn definition(&self, id: RuleId) -> String {
        let rule = &self.grammar.rules[id];
        let length: usize = rule
            .alternatives
            .iter()
            .map(|alternative| Element::spell_all(&alternative.elements, self.grammar).len() + " | ".len())
            .sum();
        let gap =
            if rule.name.len() + length <= WIDTH || rule.alternatives.len() == 1 { " " } else { "\n    " };
        let alternatives: Vec<String> =
            rule.alternatives.iter().map(|alternative| self.syntax(&alternative.elements)).collect();
        format!("{}{gap}= {}", Escaped(&rule.name), alternatives.join(&format!("{gap}| ")))
    }

    /// Elements as the grammar writes them, with links, and without labels and code.
    pub(super) fn syntax(&self, elements: &[Element]) -> String {
        let parts: Vec<String> =
            elements.iter().map(|element| self.element(element)).filter(|part| !part.is_empty()).collect();
        if parts.is_empty() { "()".to_owned() } else { parts.join(" ") }
    }

    fn element(&self, element: &Element) -> String {
        let grammar = self.grammar;
        let operand = |inner: &Element| match inner.kind {
            ElementKind::Optional { .. } | ElementKind::Repeat(_) => format!("({})", self.element(inner)),
            _ => self.syntax(std::slice::from_ref(inner)),
        };
        match &element.kind {
            ElementKind::Token { id: TokenId::END, .. } => {
                format!("<span class=\"token\">{END_OF_INPUT}</span>")
            }
            ElementKind::Token { id, is_literal } => match &grammar.tokens[*id] {
                Token { literal: Some(text), .. } if *is_literal => Escaped(quoted(text)).to_string(),
                token => format!(
                    "<a class=\"token\" href=\"#{}\">{}</a>",
                    token_anchor(grammar, *id),
                    Escaped(&token.name)
                ),
            },
            ElementKind::Call { rule, .. } => format!(
                "<a href=\"#{}\">{}</a>",
                rule_anchor(grammar, *rule),
                Escaped(&grammar.rules[*rule].name)
            ),
            ElementKind::Group(sequences) => format!(
                "({})",
                sequences
                    .iter()
                    .map(|sequence| self.syntax(&sequence.elements))
                    .collect::<Vec<_>>()
                    .join(" | ")
            ),
            ElementKind::Optional { body, .. } => operand(body) + "?",
            ElementKind::Repeat(repeat) => {
                let separator = repeat.separator.as_ref().map(|separator| {
                    format!(" {} {}", if repeat.may_trail { "%%" } else { "%" }, operand(separator))
                });
                operand(&repeat.body)
                    + if repeat.at_least_one { "+" } else { "*" }
                    + &separator.unwrap_or_default()
            }
            ElementKind::Action(_) => String::new(),
            ElementKind::Predicate(_) => "&amp;{…}".to_owned(),
            ElementKind::Guard(guard) => Escaped(&guard.spell(self.grammar)).to_string(),
        }
    }

    /// Explains the marks that the rules use, where they are not common knowledge.
    fn legend(&self) -> String {
        let lists =
            self.grammar.rules.iter().flat_map(Rule::elements).filter_map(|element| match &element.kind {
                ElementKind::Repeat(repeat) => repeat.separator.as_ref().map(|_| repeat.may_trail),
                _ => None,
            });
        let lists = match lists.max() {
            None => "",
            Some(false) => " <code>a* % b</code> has a <code>b</code> between each two.",
            Some(true) => {
                " <code>a* % b</code> has a <code>b</code> between each two, and <code>%%</code> allows one at the end."
            }
        };
        format!(
            "<p class=\"faint\"><code>a?</code> is an optional <code>a</code>, <code>a*</code> is any number, and <code>a+</code> at least one.{lists}</p>\n"
        )
    }
}
