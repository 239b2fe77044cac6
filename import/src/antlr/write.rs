//! Writes the items of the imported grammar, in the order of the source.

use descant_grammar::sources::{Place, Sources};
use descant_workbench::typesetting::paragraphs;

use super::lexer::{Lexer, PatternId, Role, Token};
use super::model::{Change, DEFAULT_MODE, Expr, Form, Kind, Level, Name, Rule};
use super::parser::Parser;
use super::spell::Speller;
use super::vocabulary::Vocabulary;
use crate::text::line_comments;

pub(super) struct Writer<'a> {
    pub(super) sources: &'a Sources,
    pub(super) lexer: &'a Lexer,
    pub(super) parser: &'a Parser,
    pub(super) vocabulary: &'a Vocabulary,
}

const UNUSED: &str = "#[allow(unused)]\n";

impl Writer<'_> {
    fn speller(&self, is_pattern: bool) -> Speller<'_> {
        Speller { sources: self.sources, lexer: self.lexer, vocabulary: self.vocabulary, is_pattern }
    }

    /// An empty line stays between those that stood apart.
    pub(super) fn comments(&self, places: &[Place]) -> String {
        let are_close = |one: &Place, next: &Place| {
            let text = &self.sources.files[one.file].text;
            let between = text.get(one.span.range().end..next.span.range().start).unwrap_or_default();
            one.file == next.file && between.matches('\n').count() < 2
        };
        paragraphs(places.chunk_by(are_close).map(|close| line_comments(self.sources, close, "")))
    }

    /// `rules` are the lexer's, and `swallowing` names the trivia that would draw that warning.
    pub(super) fn tokens(&self, rules: &[Rule], modes: &[Name], swallowing: &[String]) -> String {
        let (patterns, vocabulary) = (&self.lexer.patterns, self.vocabulary);
        let mut items: Vec<(Option<PatternId>, String)> = Vec::new();
        let fragments =
            vocabulary.fragments.iter().map(|id| (Some(patterns.all[id].rule), self.fragment(id)));
        items.extend(fragments);
        for (token, name) in self.lexer.tokens.iter().zip(&vocabulary.tokens) {
            items.extend(
                name.as_ref().map(|name| (token.rule, self.token(token, name, swallowing.contains(name)))),
            );
        }
        // The comments before a rule stand once, even if it has become several items or none.
        let comments = patterns.all.entries().map(|(id, it)| (Some(id), self.comments(&it.comments.before)));
        items.splice(..0, comments.filter(|it| !it.1.is_empty()).map(|(id, text)| (id, format!("\n{text}"))));
        items.sort_by_key(|item| item.0);

        let has_tokens = |mode: &str| self.lexer.tokens.iter().any(|token| token.mode == mode);
        let home =
            |item: &(Option<PatternId>, String)| item.0.map_or(DEFAULT_MODE, |id| &rules[id.0 as usize].mode);
        let mut blocks = vec![self.any_fragment()];
        for block in items.chunk_by(|one, other| home(one) == home(other)) {
            let (mode, text) = (home(&block[0]), block.iter().map(|item| &*item.1).collect::<String>());
            let text = text.trim_start();
            blocks.push(if mode == DEFAULT_MODE || !has_tokens(mode) {
                text.to_owned()
            } else {
                let lines = text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n");
                format!("mode {} {{\n{}}}\n", vocabulary.modes[mode], lines.collect::<String>())
            });
        }
        let targets = || self.lexer.tokens.iter().flat_map(|token| &token.changes).filter_map(Change::target);
        let shared = || self.lexer.tokens.iter().flat_map(|token| &token.further_modes);
        let is_named =
            |mode: &String| targets().map(|target| &target.text).chain(shared()).any(|it| it == mode);
        let is_empty = |mode: &&Name| !has_tokens(&mode.text) && is_named(&mode.text);
        blocks.extend(
            modes.iter().filter(is_empty).map(|it| format!("mode {} {{}}\n", vocabulary.modes[&it.text])),
        );
        let bare = vocabulary
            .bare
            .iter()
            .map(|name| format!("{}token {};\n", self.unused(name), vocabulary.elements[name]));
        paragraphs(blocks.into_iter().chain([bare.collect()]))
    }

    fn any_fragment(&self) -> String {
        let has_any = |body: &Expr| body.descendants().any(|part| part.kind == Kind::Any);
        let has = |id| has_any(&self.lexer.patterns.all[id].body);
        let is_needed = self.lexer.tokens.iter().any(|token| has_any(&token.pattern))
            || self.vocabulary.fragments.iter().any(has);
        if is_needed { format!("fragment {} = r\"(?s:.)\";\n", self.vocabulary.any) } else { String::new() }
    }

    fn unused(&self, type_name: &str) -> &'static str {
        if self.vocabulary.mentioned.contains(type_name) || self.parser.rules.is_empty() {
            ""
        } else {
            UNUSED
        }
    }

    fn pattern(&self, pattern: &Expr, after: &[Place]) -> String {
        let options =
            if let Kind::Choice(options) = &pattern.kind { options } else { std::slice::from_ref(pattern) };
        let speller = self.speller(true);
        speller.definition(&options.iter().map(|it| (it, speller.alternative(it))).collect::<Vec<_>>(), after)
    }

    fn fragment(&self, id: PatternId) -> String {
        let pattern = &self.lexer.patterns.all[id];
        let unused = if self.vocabulary.needed.contains(id) { "" } else { UNUSED };
        let definition = self.pattern(&pattern.body, &pattern.comments.after);
        format!("{unused}fragment {}{definition}", self.vocabulary.patterns[&id])
    }

    fn token(&self, token: &Token, name: &str, may_swallow: bool) -> String {
        let mut output = String::new();
        if token.role == Role::Token {
            output += self.unused(&token.type_name);
        }
        output += if may_swallow { "#[allow(swallowing)]\n" } else { "" };
        if !token.further_modes.is_empty() {
            let modes: Vec<&str> = token.modes().map(|mode| &*self.vocabulary.modes[mode]).collect();
            output += &["#[modes(", &modes.join(", "), ")]\n"].concat();
        }
        for change in &token.changes {
            let mode = |name: &Name| &self.vocabulary.modes[&name.text];
            let attribute = match change {
                Change::Push(name) => format!("#[push({})]\n", mode(name)),
                Change::Switch(name) => format!("#[switch({})]\n", mode(name)),
                Change::Pop => "#[pop]\n".to_owned(),
            };
            output += &attribute;
        }
        let is_own = |rule: &PatternId| !self.vocabulary.fragments.contains(*rule);
        let after =
            token.rule.filter(is_own).map_or(&[][..], |rule| &self.lexer.patterns.all[rule].comments.after);
        let definition = match self.lexer.patterns.literal(&token.pattern).filter(|_| token.yields_ties) {
            Some((text, ignores_case)) => {
                let speller = self.speller(true);
                speller.definition(&[(&token.pattern, speller.regex_for(text, ignores_case))], after)
            }
            None => self.pattern(&token.pattern, after),
        };
        let keyword = if token.role == Role::Token { "token" } else { "skip" };
        format!("{output}{keyword} {name}{definition}")
    }

    pub(super) fn rules(&self) -> String {
        paragraphs(self.parser.rules.iter().map(|rule| self.rule(rule)).chain(self.helpers()))
    }

    fn rule(&self, rule: &Rule) -> String {
        let (speller, name) = (self.speller(false), &rule.name.text);
        let mut alternatives = Vec::new();
        for alternative in &rule.alternatives {
            let level = alternative.level.as_ref().map(|level| format!("#[prec({level})] "));
            let node = alternative.label.as_ref().map(|label| format!(" @{}", self.vocabulary.nodes[label]));
            let parts =
                [level.unwrap_or_default(), speller.alternative(&alternative.body), node.unwrap_or_default()];
            alternatives.push((&alternative.body, parts.concat()));
        }
        let line = |level: &Level| {
            format!("    {} {};\n", if level.is_right_associative { "right" } else { "left" }, level.name)
        };
        let levels: String = rule.levels.iter().map(line).collect();
        let parts: [&str; 6] = [
            &if levels.is_empty() { levels } else { format!("precedence {{\n{levels}}}\n\n") },
            &self.comments(&rule.comments.before),
            if self.parser.unused.contains(name) { UNUSED } else { "" },
            if self.parser.entries.contains(name) { "pub " } else { "" },
            &self.vocabulary.elements[name],
            &speller.definition(&alternatives, &rule.comments.after),
        ];
        parts.concat()
    }

    /// The inline rules that the import has added.
    fn helpers(&self) -> Vec<String> {
        let Vocabulary { elements, unions, fewest, whole, .. } = self.vocabulary;
        let sets = self.parser.token_sets.iter().map(|(name, members)| {
            (elements[name].clone(), members.iter().map(|it| self.speller(false).alternative(it)).collect())
        });
        let choice = |(name, members): (String, Vec<String>)| {
            let body = if members.is_empty() { "!()".to_owned() } else { members.join(" | ") };
            format!("#[inline]\n{name} = {body};\n")
        };
        let mut helpers: Vec<String> = sets.chain(unions.iter().cloned()).map(choice).collect();
        let uses =
            |form| self.parser.expressions().any(|part| matches!(part.kind, Kind::Form(it, _) if it == form));
        if uses(Form::Fewest) {
            helpers.push(format!(
                "// As few items as the rest of the input allows.\n#[inline]\n{fewest}<Item> = () | Item {fewest}<Item>;\n"
            ));
        }
        if uses(Form::Whole) {
            helpers.push(format!(
                "// An operand that takes all operators.\n#[inline]\n{whole}<Operand> = #[prec(none)] Operand;\n"
            ));
        }
        helpers
    }
}
