//! The chapter on rules: for each its docs, its diagram, its text with links, and its sets.

use std::fmt::Write;

use descant_grammar::{
    Alternative, END_OF_INPUT, Element, ElementKind, Guard, Rule, RuleId, Token, TokenId, TokenSet, quoted,
};

use super::html::{Escaped, markdown};
use super::{Chapter, Page, badge, diagram, rule_anchor, section, token_anchor};

/// A rule whose text fits this width takes one line.
const WIDTH: usize = 90;
/// A set of more tokens than this is cut off. Each rule shows two, so the page would grow with rules times tokens.
const LARGEST_SET: usize = 100;

impl Page<'_> {
    pub(super) fn rules(&self) -> Chapter {
        let grammar = self.grammar;
        let mut body = if grammar.rules.is_empty() { String::new() } else { self.legend() };
        let mut order: Vec<RuleId> = grammar.written_rules().map(|(id, _)| id).collect();
        order.sort_by_key(|&id| !grammar.rules[id].is_entry);
        for &id in &order {
            let callers: Vec<RuleId> =
                self.users[id].iter().copied().filter(|&caller| caller != id).collect();
            body += &self.rule(id, &callers);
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
        let marks = [(rule.is_entry, "entry point"), (rule.is_ordered, "ordered")];
        let marks = marks.into_iter().filter(|&(is_set, _)| is_set).map(|(_, mark)| badge(mark));
        let badges: String = marks.chain(flaws).collect();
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
        let node_name = |alternative| {
            self.node_name(rule, alternative).map_or_else(String::new, |name| format!(" @{}", Escaped(name)))
        };
        let spelled = rule
            .alternatives
            .iter()
            .map(|own| Element::spell_all(&own.elements, self.grammar) + &node_name(own));
        let length: usize = spelled.map(|text| text.len() + " | ".len()).sum();
        let gap =
            if rule.name.len() + length <= WIDTH || rule.alternatives.len() == 1 { " " } else { "\n    " };
        let alternatives: Vec<String> =
            rule.alternatives.iter().map(|own| self.syntax(&own.elements) + &node_name(own)).collect();
        format!("{}{gap}= {}", Escaped(&rule.name), alternatives.join(&format!("{gap}| ")))
    }

    /// The `@name` of an alternative, unless it says nothing new.
    fn node_name(&self, rule: &Rule, alternative: &Alternative) -> Option<&str> {
        let name = self.grammar.nodes[alternative.node?].name.as_str();
        (rule.is_inline || name != rule.base_name).then_some(name)
    }

    /// Elements as the grammar writes them, with links, and without labels and code.
    pub(super) fn syntax(&self, elements: &[Element]) -> String {
        let shown = || elements.iter().filter(|element| !matches!(element.kind, ElementKind::Action(_)));
        let mark = |element: &Element| if element.is_ordered { "#[ordered] " } else { "" };
        let mut parts: Vec<String> =
            shown().map(|element| mark(element).to_owned() + &self.element(element)).collect();
        // An attribute needs an element to stand before.
        if shown().next_back().is_none_or(|last| last.guard().is_some() && last.guard_rule().is_none()) {
            parts.push("()".to_owned());
        }
        parts.join(" ")
    }

    fn element(&self, element: &Element) -> String {
        let grammar = self.grammar;
        let operand = |inner: &Element| match inner.kind {
            ElementKind::Optional { .. } | ElementKind::Repeat(_) | ElementKind::Guard(_) => {
                format!("({})", self.syntax(std::slice::from_ref(inner)))
            }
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
            &ElementKind::Guard(Guard::Ahead { rule, is_negative }) => {
                [if is_negative { "!" } else { "&amp;" }, &self.sought(&grammar.rules[rule])].concat()
            }
            ElementKind::Guard(gap) => gap.spell(grammar),
        }
    }

    /// What a guard looks for. One with guards in it goes by its name, since templates can double it at each level.
    fn sought(&self, rule: &Rule) -> String {
        if rule.elements().any(|element| element.guard_rule().is_some()) {
            return Escaped(&rule.name).to_string();
        }
        let alternatives: Vec<String> =
            rule.alternatives.iter().map(|alternative| self.syntax(&alternative.elements)).collect();
        match &rule.alternatives[..] {
            [only] if only.elements.len() <= 1 && !alternatives[0].starts_with('#') => alternatives.concat(),
            _ => format!("({})", alternatives.join(" | ")),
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
        let guards = self.grammar.guard().map_or("", |_| {
            " <code>&amp;a</code> and <code>!a</code> take no input, and hold if <code>a</code> does or does not come next. \
             <code>#[adjacent]</code>, <code>#[same_line]</code> and <code>#[new_line]</code> say what lies before the next token."
        });
        let is_named = |rule: &Rule| rule.alternatives.iter().any(|own| self.node_name(rule, own).is_some());
        let names = if self.grammar.written_rules().any(|(_, rule)| is_named(rule)) {
            " <code>@name</code> is what trees call a match of that alternative."
        } else {
            ""
        };
        let order = self.grammar.ordered_place().map_or("", |_| {
            " What is <em>ordered</em> takes the first alternative with which the input can be completed."
        });
        format!(
            "<p class=\"faint\"><code>a?</code> is an optional <code>a</code>, <code>a*</code> is any number, and <code>a+</code> at least one.{lists}{names}{guards}{order}</p>\n"
        )
    }
}
