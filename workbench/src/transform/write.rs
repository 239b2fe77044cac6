//! Writes transformed rules as a grammar file, under the tokens as they were written.

use std::collections::HashSet;

use descant_automata::bnf::{NonterminalId, Symbol};
use descant_grammar::graph;
use descant_grammar::index::IdVec;
use descant_grammar::sources::{Place, Sources};
use descant_grammar::{Grammar, TokenSet};
use descant_reader::syntax::ast::{Atom, Attribute, Item, ItemKind};

use super::rules::{Rule, Rules};
use crate::names::{self, Names};
use crate::typesetting::paragraphs;

/// A rule that fits this width takes one line.
const WIDTH: usize = 100;

pub(super) fn grammar(rules: &Rules, grammar: &Grammar, items: &[Item], sources: &Sources) -> String {
    let mentioned: TokenSet = rules
        .list
        .iter()
        .flat_map(|rule| rule.bodies.iter().flatten())
        .filter_map(|symbol| symbol.token())
        .collect();
    let unused = grammar.tokens.entries().filter(|&(id, token)| {
        !grammar.rules.is_empty() && !id.is_built_in() && !token.is_trivia && !mentioned.contains(id)
    });
    let unused: HashSet<&str> = unused.map(|(_, token)| token.name.as_str()).collect();
    let mut contextual: HashSet<&str> = (grammar.tokens.iter())
        .filter(|token| grammar.settings.is_contextual && token.is_contextual)
        .map(|token| token.name.as_str())
        .collect();
    if contextual.is_disjoint(&unused) {
        contextual.clear();
    }
    let copier = Copier { sources, unused, contextual };
    let mut tokens = copier.items(items, "");
    // A literal that no rule mentions any longer must still not be scanned as something else.
    let mut token_names = Names::default();
    grammar.tokens.iter().for_each(|token| drop(token_names.unique(&token.name)));
    for (_, token) in grammar.tokens.entries().filter(|(id, token)| !id.is_built_in() && !token.is_declared) {
        let marks = copier.marks(&token.name, &[], "");
        if marks.is_empty() {
            continue;
        }
        let name = token_names.unique(&names::for_text(token.literal.as_deref().unwrap_or_default()));
        tokens += &[&marks, "token ", &name, " = ", &token.name, ";\n"].concat();
    }
    paragraphs([copier.settings(items), tokens, spell_rules(rules, grammar)])
}

/// Writes the items that are not about rules, with those of imported files in place.
struct Copier<'a> {
    sources: &'a Sources,
    unused: HashSet<&'a str>,
    /// The tokens to mark one by one, if `#![contextual]` will no longer do: it leaves out those that no rule uses.
    contextual: HashSet<&'a str>,
}

impl Copier<'_> {
    /// The attributes that a token needs beside those that it has.
    fn marks(&self, token: &str, attributes: &[Attribute], indent: &str) -> String {
        let marks =
            [(&self.contextual, "contextual", "#[contextual]"), (&self.unused, "allow", "#[allow(unused)]")];
        let is_written = |name: &str| attributes.iter().any(|attribute| attribute.name.text == name);
        marks
            .into_iter()
            .filter(|&(tokens, name, _)| tokens.contains(token) && !is_written(name))
            .flat_map(|(_, _, mark)| [mark, "\n", indent])
            .collect()
    }

    fn settings(&self, items: &[Item]) -> String {
        let (mut output, mut seen) = (String::new(), HashSet::new());
        for item in items {
            let ItemKind::Setting(setting) = &item.kind else { continue };
            let is_kept = match setting.name.text.as_str() {
                // The counts of conflicts are those of the old rules.
                "expect" => false,
                "contextual" if !self.contextual.is_empty() => false,
                "doc" => setting.place.file == Place::START.file,
                name => seen.insert(name),
            };
            if is_kept {
                output += &self.attribute(setting, ["//!", "#!"]);
            }
        }
        output
    }

    /// `marks` open a doc comment and any other attribute.
    fn attribute(&self, attribute: &Attribute, marks: [&str; 2]) -> String {
        let arguments: Vec<&str> =
            attribute.arguments.iter().map(|argument| self.sources.text(argument.place)).collect();
        match (attribute.name.text.as_str(), attribute.arguments.first().map(|argument| &argument.value)) {
            ("doc", Some(Atom::Text(text))) => text
                .split('\n')
                .flat_map(|line| {
                    [marks[0], if line.starts_with('/') { " " } else { "" }, line.trim_end(), "\n"]
                })
                .collect(),
            (name, None) => format!("{}[{name}]\n", marks[1]),
            (name, Some(_)) => format!("{}[{name}({})]\n", marks[1], arguments.join(", ")),
        }
    }

    fn items(&self, items: &[Item], indent: &str) -> String {
        let mut output = String::new();
        for item in items {
            let text = match &item.kind {
                ItemKind::Token(token) => {
                    let pattern = token
                        .pattern
                        .as_ref()
                        .map(|pattern| format!(" = {}", self.sources.text(pattern.place)));
                    let keyword = if token.is_trivia { "skip" } else { "token" };
                    format!(
                        "{}{keyword} {}{};",
                        self.marks(&token.name.text, &item.attributes, indent),
                        token.name.text,
                        pattern.unwrap_or_default()
                    )
                }
                ItemKind::Fragment { name, pattern } => {
                    format!("fragment {} = {};", name.text, self.sources.text(pattern.place))
                }
                ItemKind::Mode { name, items } => {
                    format!("mode {} {{\n{}}}", name.text, self.items(items, "    "))
                }
                ItemKind::Indentation { lines, .. } => {
                    let lines = lines.iter().map(|line| {
                        let atoms: Vec<&str> =
                            line.atoms.iter().map(|&(_, place)| self.sources.text(place)).collect();
                        format!("    {} {};\n", line.keyword.text, atoms.join(" "))
                    });
                    format!("indentation {{\n{}}}", lines.collect::<Vec<_>>().concat())
                }
                _ => continue,
            };
            let attributes = item.attributes.iter().map(|attribute| self.attribute(attribute, ["///", "#"]));
            output.extend(attributes.chain([text + "\n"]).map(|line| format!("{indent}{line}")));
        }
        output
    }
}

fn spell_rules(rules: &Rules, grammar: &Grammar) -> String {
    let mentioned: HashSet<Symbol> =
        rules.list.iter().flat_map(|rule| rule.bodies.iter().flatten().copied()).collect();
    let reachable = graph::reachable(&rules.to_bnf().calls(), rules.starts.iter().copied());
    let is_written = |id: NonterminalId| {
        !rules.list[id].bodies.is_empty()
            || rules.starts.contains(&id)
            || mentioned.contains(&Symbol::Nonterminal(id))
    };
    let mut rule_names = Names::default();
    let name = |(id, rule): (NonterminalId, &Rule)| {
        let words: Vec<&str> = rule
            .name
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect();
        if is_written(id) { rule_names.unique(&words.join("_")) } else { String::new() }
    };
    let names: IdVec<NonterminalId, String> = rules.list.entries().map(name).collect();
    let mut order: Vec<NonterminalId> = rules.list.ids().filter(|&id| is_written(id)).collect();
    order.sort_by_key(|&id| rules.list[id].owner);
    let mut output = String::new();
    for id in order {
        let spell = |body: &Vec<Symbol>| {
            let words = body.iter().map(|&symbol| match symbol {
                Symbol::Token(token) => grammar.name_in_rules(token),
                Symbol::Nonterminal(other) => &names[other],
            });
            if body.is_empty() { "()".to_owned() } else { words.collect::<Vec<_>>().join(" ") }
        };
        let mut bodies: Vec<String> = rules.list[id].bodies.iter().map(spell).collect();
        if bodies.is_empty() {
            // A rule needs an alternative, so this is how to match no input at all.
            output += "// No input matches this rule.\n";
            bodies.push(names[id].clone());
        }
        output += if reachable.contains(id) { "" } else { "#[allow(unused)]\n" };
        output += if rules.starts.contains(&id) { "pub " } else { "" };
        let line = format!("{} = {};\n", names[id], bodies.join(" | "));
        let text = if line.len() <= WIDTH {
            line
        } else {
            format!("{}\n    = {};\n", names[id], bodies.join("\n    | "))
        };
        output += &text;
    }
    output
}
