//! Writes the imported grammar: tokens, precedence and rules, with the old actions and comments beside them.

use std::collections::{BTreeSet, HashSet};

use descant_grammar::index::IdVec;
use descant_grammar::sources::{Place, Sources};
use descant_grammar::{END_OF_INPUT, ModeChange, ModeId, quoted};
use descant_workbench::names;
use descant_workbench::typesetting::paragraphs;

use super::flex::{Flex, Regex, Speller, Unit};
use super::pieces::{Meaning, Sequel};
use super::text::line_comments;
use super::tokens::Token;
use super::vocabulary::Vocabulary;
use super::yacc::{Alternative, Part, Role, SymbolId, Yacc};

/// A comment goes on the line of what it belongs to if that stays within this width.
const WIDTH: usize = 110;

pub(super) struct Writer<'a> {
    pub(super) sources: &'a Sources,
    pub(super) yacc: &'a Yacc,
    pub(super) flex: Option<&'a Flex>,
    pub(super) tokens: &'a [Token],
    pub(super) vocabulary: Vocabulary,
}

impl Writer<'_> {
    /// The comments that open the files, such as their licences.
    pub(super) fn heading(&self) -> String {
        let flex = self.flex.map_or(&[][..], |flex| &flex.heading);
        paragraphs([self.comments(&self.yacc.heading, ""), self.comments(flex, "")])
    }

    /// All that follows the settings.
    pub(super) fn body(mut self) -> String {
        let mut names = std::mem::take(&mut self.vocabulary.names);
        let mut speller = Speller::new(self.flex.map_or(Unit::Character, |flex| flex.unit), &mut names);
        let scanned = self.scanned_tokens(&mut speller);
        let fragments =
            speller.into_fragments().map(|(name, pattern)| format!("fragment {name} = {pattern};\n"));
        let parts = [fragments.collect::<Vec<_>>().concat(), scanned, self.bare_tokens(), self.precedence()];
        paragraphs(parts.into_iter().chain(self.rules()))
    }

    fn comments(&self, places: &[Place], indent: &str) -> String {
        line_comments(self.sources, places, indent)
    }

    /// A line, with comments at its end if they fit and below it otherwise.
    fn commented(&self, line: &str, places: &[Place], indent: &str) -> String {
        let comments = self.comments(places, indent);
        if comments.lines().count() == 1 && line.len() + comments.trim().len() < WIDTH {
            format!("{line} {}", comments.trim_start())
        } else {
            format!("{line}\n{comments}")
        }
    }

    /// The attributes that follow from the grammar's view of a token.
    fn symbol_attributes(&self, id: Option<SymbolId>, literal: Option<&str>) -> Vec<String> {
        let symbol = id.map(|id| &self.yacc.symbols[id]);
        let alias = symbol.and_then(|symbol| symbol.alias.as_deref()).filter(|_| literal.is_none());
        let is_unused = self.yacc.has_rules() && !symbol.is_some_and(|symbol| symbol.is_used);
        let description = alias.map(|alias| format!("describe({})", quoted(alias.as_bytes())));
        description.into_iter().chain(is_unused.then(|| "allow(unused)".to_owned())).collect()
    }

    fn scanned_tokens(&self, speller: &mut Speller<'_>) -> String {
        let modes = &self.vocabulary.modes;
        let (mut output, mut open) = (String::new(), ModeId::MAIN);
        let (mut declared, mut mentioned) = (BTreeSet::from([ModeId::MAIN]), BTreeSet::new());
        for (token, name) in self.tokens.iter().zip(&self.vocabulary.tokens) {
            let Some(name) = name else { continue };
            let home = if let [only] = token.modes[..] { only } else { ModeId::MAIN };
            if home != open {
                output += if open == ModeId::MAIN { "\n" } else { "}\n\n" };
                if home != ModeId::MAIN {
                    output += &["mode ", &modes[home], " {\n"].concat();
                }
                open = home;
                declared.insert(home);
            }
            mentioned.extend(token.modes.iter().copied());
            for change in token.changes.iter() {
                if let ModeChange::Push(target) | ModeChange::Switch(target) = change {
                    mentioned.insert(target);
                }
            }
            output += &self.token(token, name, if home == ModeId::MAIN { "" } else { "    " }, speller);
        }
        output += if open == ModeId::MAIN { "" } else { "}\n" };
        let undeclared = mentioned.difference(&declared).map(|&mode| format!("mode {} {{}}\n", modes[mode]));
        paragraphs([undeclared.collect::<Vec<_>>().concat(), output.trim_start().to_owned()])
    }

    fn token(&self, token: &Token, name: &str, indent: &str, speller: &mut Speller<'_>) -> String {
        let modes = &self.vocabulary.modes;
        let literal = token.literal();
        let (keyword, mut attributes) = match token.meaning {
            Meaning::Token(id) => ("token", self.symbol_attributes(Some(id), literal.map(|(text, _)| text))),
            Meaning::Invalid => ("token", self.symbol_attributes(None, None)),
            Meaning::Skip(_) => ("skip", Vec::new()),
        };
        if token.modes.len() > 1 {
            let names: Vec<&str> = token.modes.iter().map(|&mode| modes[mode].as_str()).collect();
            attributes.push(format!("modes({})", names.join(", ")));
        }
        attributes.extend(token.starts_line.then(|| "start_of_line".to_owned()));
        attributes.extend(token.changes.iter().map(|change| match change {
            ModeChange::Push(mode) => format!("push({})", modes[mode]),
            ModeChange::Switch(mode) => format!("switch({})", modes[mode]),
            ModeChange::Pop => "pop".to_owned(),
        }));
        let pattern = match (literal, &token.patterns[..]) {
            (Some((text, true)), _) => {
                attributes.push("ignore_case".to_owned());
                speller.literal(text)
            }
            (None, [(only, sequel)]) if only.literal().is_some() && token.is_ever_beaten => {
                speller.raw(only) + &spell_sequel(sequel, speller)
            }
            (_, patterns) => {
                let spell = |(regex, sequel): &(Regex, Sequel)| match sequel {
                    Sequel::Anything => speller.pattern(regex),
                    _ => speller.sequence(regex) + &spell_sequel(sequel, speller),
                };
                patterns.iter().map(spell).collect::<Vec<_>>().join(" | ")
            }
        };
        let line = format!("{indent}{keyword} {name} = {pattern};");
        attribute_lines(&attributes, indent)
            + &self.commented(&line, &token.actions, &format!("{indent}    "))
    }

    fn bare_tokens(&self) -> String {
        let bare = self.vocabulary.symbols.entries().filter(|(_, entry)| entry.is_bare);
        let lines = bare.map(|(id, entry)| {
            attribute_lines(&self.symbol_attributes(Some(id), None), "")
                + &format!("token {};\n", entry.element)
        });
        lines.collect()
    }

    fn precedence(&self) -> String {
        let mut lines = String::new();
        for level in &self.yacc.levels {
            let members: Vec<&str> = level
                .symbols
                .iter()
                .flat_map(|&id| &self.vocabulary.symbols[id].ranked)
                .map(String::as_str)
                .collect();
            if !members.is_empty() {
                lines += &["    ", level.keyword, " ", &members.join(" "), ";\n"].concat();
            }
        }
        if lines.is_empty() { lines } else { format!("precedence {{\n{lines}}}\n") }
    }

    /// Each rule stands where its first alternative does.
    fn rules(&self) -> Vec<String> {
        let mut by_rule = IdVec::<SymbolId, Vec<&Alternative>>::filled(Vec::new(), self.yacc.symbols.len());
        for alternative in &self.yacc.alternatives {
            by_rule[alternative.rule].push(alternative);
        }
        let gathered =
            self.yacc.alternatives.iter().map(|alternative| std::mem::take(&mut by_rule[alternative.rule]));
        let mut rules: Vec<String> = gathered
            .filter(|alternatives| !alternatives.is_empty())
            .map(|alternatives| self.rule(&alternatives))
            .collect();
        for (id, entry) in self.vocabulary.symbols.entries() {
            if entry.ranked.len() > 1 && self.yacc.symbols[id].is_used {
                rules.push(format!(
                    "#[inline]\n#[one_token]\n{} = {};\n",
                    entry.element,
                    entry.ranked.join(" | ")
                ));
            }
        }
        rules
    }

    fn rule(&self, alternatives: &[&Alternative]) -> String {
        let id = alternatives[0].rule;
        let mut output: String =
            alternatives.iter().map(|alternative| self.comments(&alternative.heading, "")).collect();
        output += if self.yacc.symbols[id].is_reachable { "" } else { "#[allow(unused)]\n" };
        output += if self.yacc.starts.contains(&id) { "pub " } else { "" };
        output += &self.vocabulary.symbols[id].element;
        let marks = std::iter::once('=').chain(std::iter::repeat('|'));
        let lines: String =
            marks.zip(alternatives).map(|(mark, alternative)| self.alternative(mark, alternative)).collect();
        let has_comments =
            |alternative: &Alternative| alternative.symbols().count() < alternative.parts.len();
        match alternatives {
            [only] if !has_comments(only) => format!("{output} {};\n", lines.trim()),
            [.., last] if !has_comments(last) => format!("{output}\n{};\n", lines.trim_end()),
            _ => format!("{output}\n{lines}    ;\n"),
        }
    }

    fn alternative(&self, mark: char, alternative: &Alternative) -> String {
        const INDENT: &str = "        ";
        let (mut output, mut comments, mut labels) = (String::new(), Vec::new(), HashSet::new());
        let mut words: Vec<String> = vec![format!("    {mark}")];
        words.extend(self.level_name(alternative).map(|level| format!("#[prec({level})]")));
        let last = alternative.parts.iter().rposition(|part| !matches!(part, Part::Comment(_)));
        let mut is_after_marker = false;
        let mut is_empty = true;
        for (index, part) in alternative.parts.iter().enumerate() {
            match part {
                Part::Symbol { id, label } => {
                    let label =
                        label.as_deref().map(names::for_rule).filter(|label| labels.insert(label.clone()));
                    words.push(
                        label.map(|label| label + ":").unwrap_or_default()
                            + &self.vocabulary.symbols[*id].element,
                    );
                    (is_empty, is_after_marker) = (false, false);
                }
                Part::Action(code) if Some(index) != last => {
                    words.push("=> {}".to_owned());
                    comments.push(*code);
                    output += &self.commented(&words.join(" "), &std::mem::take(&mut comments), INDENT);
                    words = vec!["     ".to_owned()];
                    (is_empty, is_after_marker) = (false, true);
                }
                Part::Action(place) | Part::Comment(place) => comments.push(*place),
            }
        }
        // A block at the very end would be the alternative's own action, and not one in mid-rule.
        words.extend(is_after_marker.then(|| "=> {}".to_owned()));
        words.extend(is_empty.then(|| "()".to_owned()));
        output + &self.commented(&words.join(" "), &comments, INDENT)
    }

    /// What `#[prec]` must say. Yacc takes the level of the last token, and Descant that of the first that has one.
    fn level_name(&self, alternative: &Alternative) -> Option<&str> {
        let symbols = &self.yacc.symbols;
        let mut tokens = alternative
            .symbols()
            .filter(|&id| symbols[id].role != Role::Rule && self.vocabulary.symbols[id].ranked.len() == 1)
            .filter(|&id| self.vocabulary.symbols[id].element != END_OF_INPUT);
        let implied = tokens.find_map(|id| symbols[id].level);
        match self.yacc.ranking_symbol(alternative) {
            Some(id) if symbols[id].level == implied && alternative.precedence.is_none() => None,
            Some(id) => Some(&self.vocabulary.symbols[id].ranked[0]),
            None => implied.map(|_| "none"),
        }
    }
}

/// With the space before it.
fn spell_sequel(sequel: &Sequel, speller: &mut Speller<'_>) -> String {
    match sequel {
        Sequel::Anything => String::new(),
        Sequel::FollowedBy(regex) => format!(" followed_by({})", speller.pattern(regex)),
        Sequel::NotFollowedBy(regex) => format!(" not_followed_by({})", speller.pattern(regex)),
        Sequel::End => format!(" followed_by({END_OF_INPUT})"),
        Sequel::Until { closer, or_end: false } => format!(" until({})", speller.literal(closer)),
        Sequel::Until { closer, or_end: true } => {
            format!(" until({} | {END_OF_INPUT})", speller.literal(closer))
        }
    }
}

fn attribute_lines(attributes: &[String], indent: &str) -> String {
    attributes.iter().flat_map(|attribute| [indent, "#[", attribute, "]\n"]).collect()
}
