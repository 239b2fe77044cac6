//! One self-contained HTML page on a grammar, fit to be its language's reference. It has no script and loads nothing.

mod diagram;
mod html;
mod rules;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt::Write;

use descant_grammar::graph::Graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::sources::Sources;
use descant_grammar::{Associativity, Element, Grammar, Level, RuleId, Sets, TokenId};
use descant_reader::syntax::ast::Item;

use self::html::{Escaped, markdown};
use super::analyze::Facts;

/// What the page is made from.
pub(super) struct Page<'a> {
    /// The name of the grammar's file, without its extension.
    pub(super) stem: &'a str,
    pub(super) grammar: &'a Grammar,
    pub(super) sets: &'a Sets,
    /// For each rule, those that mention it.
    pub(super) users: Graph<RuleId>,
    pub(super) items: &'a [Item],
    pub(super) sources: &'a Sources,
    pub(super) facts: &'a Facts<'a>,
    /// The errors that checking the grammar gives, with their excerpts.
    pub(super) errors: Vec<String>,
}

/// A part of the page under one heading.
struct Chapter {
    title: &'static str,
    /// The anchors and names that the navigation lists under it.
    entries: Vec<(String, String)>,
    body: String,
}

impl Page<'_> {
    pub(super) fn html(&self) -> String {
        let plain = |title, body| Chapter { title, entries: Vec::new(), body };
        let chapters = [
            plain("Conflicts", self.conflicts()),
            self.rules(),
            plain("Precedence", self.precedence()),
            self.tokens(),
            plain("Analysis", self.analysis()),
        ];
        let (mut navigation, mut main) = (String::new(), String::new());
        for Chapter { title, entries, body } in
            chapters.into_iter().filter(|chapter| !chapter.body.is_empty())
        {
            let anchor = title.to_lowercase();
            let _ = writeln!(navigation, "<a href=\"#{anchor}\">{title}</a>");
            let entries: Vec<String> = entries
                .iter()
                .map(|(anchor, name)| format!("<li><a href=\"#{anchor}\">{}</a></li>\n", Escaped(name)))
                .collect();
            if !entries.is_empty() {
                let _ = writeln!(navigation, "<ul>\n{}</ul>", entries.concat());
            }
            let _ = write!(main, "<h2 id=\"{anchor}\">{title}</h2>\n{body}");
        }
        let (title, docs, style) =
            (Escaped(self.language()), markdown(&self.grammar.docs), include_str!("style.css"));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>The {title} grammar</title>\n<style>\n{style}</style>\n</head>\n<body>\n<nav>\n{navigation}</nav>\n\
             <main>\n<h1>The {title} grammar</h1>\n{docs}{main}</main>\n</body>\n</html>\n"
        )
    }

    /// The file's name, in the case that the docs give it: `json` becomes `JSON`.
    fn language(&self) -> &str {
        let mut words = self.grammar.docs.iter().flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
        words.find(|word| word.eq_ignore_ascii_case(self.stem)).unwrap_or(self.stem)
    }

    fn conflicts(&self) -> String {
        let errors: Vec<String> = self
            .errors
            .iter()
            .map(|error| format!("<pre class=\"error\">{}</pre>\n", Escaped(error.trim_end())))
            .collect();
        errors.concat()
    }

    fn precedence(&self) -> String {
        let grammar = self.grammar;
        let mut members = vec![Vec::new(); grammar.levels.len()];
        for (id, token) in grammar.tokens.entries() {
            token.level.into_iter().for_each(|level| members[level.0 as usize].push(self.token_link(id)));
        }
        // An alternative that is not at the level of any of its tokens stands for itself.
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            let mut tokens =
                alternative.elements.iter().flat_map(Element::descendants).filter_map(Element::token);
            if let Some(level) = alternative
                .level
                .filter(|&level| !tokens.any(|token| grammar.tokens[token].level == Some(level)))
            {
                members[level.0 as usize]
                    .push(format!("<code>{}</code>", self.syntax(&alternative.elements)));
            }
        }
        let row = |(level, members): (&Level, Vec<String>)| {
            let grouping = match level.associativity {
                Associativity::Left => "from the left",
                Associativity::Right => "from the right",
                Associativity::Forbidden => "not at all",
                Associativity::Unspecified => "",
            };
            format!("<tr><td>{}</td><td>{grouping}</td></tr>\n", members.join(" "))
        };
        let rows: Vec<String> =
            grammar.levels.iter().zip(members).filter(|(_, members)| !members.is_empty()).map(row).collect();
        if rows.is_empty() {
            return String::new();
        }
        format!(
            "<p class=\"faint\">Each row binds tighter than those above it.</p>\n<table>\n<tr><th>Operators</th><th>Group</th></tr>\n{}</table>\n",
            rows.concat()
        )
    }

    fn analysis(&self) -> String {
        if self.grammar.rules.is_empty() {
            return String::new();
        }
        let mut rows = String::new();
        let mut row = |name: &str, value: String| {
            if !value.is_empty() {
                let _ = writeln!(rows, "<dt>{name}</dt><dd>{value}</dd>");
            }
        };
        row("Parsing method", format!("<code>{}</code>", self.grammar.settings.method));
        let accepted = self.grammar.settings.expect.map(|expect| {
            format!("{} shift/reduce, {} reduce/reduce", expect.shift_reduce, expect.reduce_reduce)
        });
        row("Accepted conflicts", accepted.unwrap_or_default());
        for (name, holds) in [("As written, the rules are", true), ("As written, they are not", false)] {
            let classes = self.facts.classes.iter().filter(|class| class.holds == Some(holds));
            row(name, classes.map(|class| class.name.as_str()).collect::<Vec<_>>().join(", "));
        }
        if self.grammar.guard().is_some() {
            row("Guards", "count neither in these classes nor in the first and follow sets".to_owned());
        }
        for (key, rules) in &self.facts.properties {
            row(
                &format!("{}{} rules", key[..1].to_uppercase(), key[1..].replace('_', "-")),
                self.rule_links(rules.iter().copied()),
            );
        }
        format!("<dl>\n{rows}</dl>\n")
    }

    fn rule_links(&self, rules: impl Iterator<Item = RuleId>) -> String {
        let link = |rule| {
            format!(
                "<a href=\"#{}\"><code>{}</code></a>",
                rule_anchor(self.grammar, rule),
                Escaped(&self.grammar.rules[rule].name)
            )
        };
        rules.map(link).collect::<Vec<_>>().join(", ")
    }

    /// Nothing if there are no `users`. The rule of a guard stands for the rules that have the guard.
    fn used_by(&self, users: &[RuleId]) -> String {
        let (mut pending, mut seen) = (users.iter().rev().copied().collect::<Vec<_>>(), IdSet::default());
        let mut users = Vec::new();
        while let Some(user) = pending.pop() {
            match (seen.insert(user), self.grammar.rules[user].is_guard) {
                (false, _) => {}
                (true, true) => pending.extend(self.users[user].iter().rev()),
                (true, false) => users.push(user),
            }
        }
        if users.is_empty() {
            return String::new();
        }
        format!("<p class=\"faint\">Used by {}</p>\n", self.rule_links(users.into_iter()))
    }

    fn token_link(&self, id: TokenId) -> String {
        let token = &self.grammar.tokens[id];
        match token.literal.as_deref().map(String::from_utf8_lossy) {
            _ if id == TokenId::END => "<span class=\"faint\">the end of input</span>".to_owned(),
            Some(text) if !text.contains(|c: char| c.is_whitespace() || c.is_control()) => {
                format!("<code class=\"chip\">{}</code>", Escaped(text))
            }
            _ if token.is_declared => format!(
                "<a class=\"token\" href=\"#{}\"><code>{}</code></a>",
                token_anchor(self.grammar, id),
                Escaped(&token.name)
            ),
            _ => format!("<code class=\"chip\">{}</code>", Escaped(&token.name)),
        }
    }
}

/// A section with a heading that links to itself. `badges` are HTML.
fn section(anchor: &str, name: &str, badges: &str, body: &str) -> String {
    format!(
        "<section id=\"{anchor}\">\n<h3><a href=\"#{anchor}\">{}</a>{badges}</h3>\n{body}</section>\n",
        Escaped(name)
    )
}

fn badge(text: &str) -> String {
    format!("<span class=\"badge\">{}</span>", Escaped(text))
}

/// A plain rule's anchor has its name alone, so that links to it survive changes to the grammar.
fn rule_anchor(grammar: &Grammar, id: RuleId) -> String {
    let rule = &grammar.rules[id];
    if rule.name == rule.base_name {
        format!("rule-{}", rule.name)
    } else {
        format!("rule-{}-{}", rule.base_name, id.0)
    }
}

fn token_anchor(grammar: &Grammar, id: TokenId) -> String {
    format!("token-{}", grammar.tokens[id].name)
}
