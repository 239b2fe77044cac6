//! The chapter on tokens: keywords and punctuation at a glance, and a section for each other token.

use std::collections::HashMap;
use std::fmt::Write;

use descant_grammar::index::IdVec;
use descant_grammar::{Element, ModeChange, ModeId, RuleId, Token, TokenId};
use descant_reader::syntax::ast::{Item, ItemKind};

use super::html::{Escaped, markdown};
use super::{Chapter, Page, badge, diagram, section, token_anchor};

impl Page<'_> {
    pub(super) fn tokens(&self) -> Chapter {
        let grammar = self.grammar;
        let mut users = IdVec::<TokenId, Vec<RuleId>>::filled(Vec::new(), grammar.tokens.len());
        for (id, rule) in grammar.rules.entries() {
            rule.elements().filter_map(Element::token).for_each(|token| users[token].push(id));
        }
        let (mut patterns, mut fragments) = (HashMap::new(), String::new());
        for item in self.items.iter().flat_map(Item::flattened) {
            match &item.kind {
                ItemKind::Token(token) => patterns.extend(
                    token
                        .pattern
                        .as_ref()
                        .map(|pattern| (token.name.text.as_str(), self.sources.text(pattern.place))),
                ),
                ItemKind::Fragment { name, pattern } => {
                    let _ = writeln!(fragments, "{} = {}", name.text, self.sources.text(pattern.place));
                }
                _ => {}
            }
        }
        let all = grammar.tokens.entries().filter(|(id, _)| !id.is_built_in());
        let (brief, detailed): (Vec<_>, Vec<_>) = all.partition(|(_, token)| is_plain_literal(token));
        let mut body = self.literals(brief);
        for &(id, token) in &detailed {
            users[id].dedup();
            body += &self.token(id, patterns.get(token.name.as_str()).copied(), &users[id]);
        }
        if !fragments.is_empty() {
            let _ = writeln!(
                body,
                "<section>\n<p class=\"faint\">The patterns share these parts.</p>\n<pre class=\"syntax\">{}</pre>\n</section>",
                Escaped(fragments.trim_end())
            );
        }
        let entries = detailed.into_iter().map(|(id, token)| (token_anchor(grammar, id), token.name.clone()));
        Chapter { title: "Tokens", entries: entries.collect(), body }
    }

    fn literals(&self, mut tokens: Vec<(TokenId, &Token)>) -> String {
        tokens.sort_by_key(|(_, token)| &token.literal);
        let is_word = |token: &Token| token.literal.iter().flatten().any(u8::is_ascii_alphabetic);
        let mut rows = String::new();
        for (title, wants_words, is_contextual) in [
            ("Keywords", true, false),
            ("Keywords only where they can come", true, true),
            ("Punctuation", false, false),
            ("Punctuation only where it can come", false, true),
        ] {
            let belongs =
                |token: &Token| is_word(token) == wants_words && token.is_contextual == is_contextual;
            let own: Vec<_> = tokens.iter().filter(|(_, token)| belongs(token)).collect();
            let anchor = |id: TokenId, token: &Token| {
                if token.is_declared {
                    format!(" id=\"{}\" title=\"{}\"", token_anchor(self.grammar, id), Escaped(&token.name))
                } else {
                    String::new()
                }
            };
            let chips: Vec<String> = own
                .iter()
                .map(|&&(id, token)| format!("<span{}>{}</span>", anchor(id, token), self.token_link(id)))
                .collect();
            let case = if wants_words && own.iter().all(|(_, token)| token.ignores_case) {
                ", in any case"
            } else {
                ""
            };
            if !chips.is_empty() {
                let _ = writeln!(rows, "<dt>{title}{case}</dt><dd>{}</dd>", chips.join(" "));
            }
        }
        if rows.is_empty() { rows } else { format!("<section>\n<dl>\n{rows}</dl>\n</section>\n") }
    }

    fn token(&self, id: TokenId, pattern: Option<&str>, users: &[RuleId]) -> String {
        let (grammar, token) = (self.grammar, &self.grammar.tokens[id]);
        let mode = |mode: &ModeId| grammar.modes[*mode].text.as_str();
        let change = |change: &ModeChange| match change {
            ModeChange::Push(target) => format!("enters {}", mode(target)),
            ModeChange::Switch(target) => format!("switches to {}", mode(target)),
            ModeChange::Pop => "leaves its mode".to_owned(),
        };
        let badges = [
            token.is_trivia.then(|| "skipped".to_owned()),
            token.is_initial.then(|| "at the start of the input".to_owned()),
            token.starts_line.then(|| "at the start of a line".to_owned()),
            token.ignores_case.then(|| "any case".to_owned()),
            (token.modes != [ModeId::MAIN])
                .then(|| format!("in mode {}", token.modes.iter().map(mode).collect::<Vec<_>>().join(", "))),
            token.is_contextual.then(|| "only where it can come".to_owned()),
            (!token.mode_changes.is_empty())
                .then(|| token.mode_changes.iter().map(change).collect::<Vec<_>>().join(", then ")),
        ];
        let mut body = markdown(&token.docs);
        body.extend(diagram::token(token, grammar).map(|svg| format!("<figure>{svg}</figure>\n")));
        let _ = match (pattern, &grammar.indentation) {
            (Some(pattern), _) => {
                writeln!(body, "<pre class=\"syntax\">{} = {}</pre>", Escaped(&token.name), Escaped(pattern))
            }
            (None, Some(layout)) if id == layout.indent => writeln!(
                body,
                "<p>Comes before a line that is indented further than the block around it.</p>"
            ),
            (None, Some(layout)) if id == layout.dedent => {
                writeln!(body, "<p>Comes once for each indented block that ends.</p>")
            }
            (None, _) => writeln!(body, "<p>The grammar gives it no pattern.</p>"),
        };
        body += &self.used_by(users);
        let badges: String = badges.iter().flatten().map(|text| badge(text)).collect();
        section(&token_anchor(grammar, id), &token.name, &badges, &body)
    }
}

/// Whether its text says all that there is to say.
fn is_plain_literal(token: &Token) -> bool {
    let is_visible = token.literal.as_ref().is_some_and(|text| text.iter().all(u8::is_ascii_graphic));
    !token.is_declared
        || is_visible
            && token.docs.is_empty()
            && !token.is_trivia
            && !token.is_initial
            && !token.starts_line
            && token.mode_changes.is_empty()
            && token.modes == [ModeId::MAIN]
}
