//! Declares modes, fragments and tokens, and finds the token that a literal stands for.

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Place;
use descant_grammar::{Element, ModeChange, ModeId, Pattern, Token, TokenId, TokenSet, quoted};
use descant_runtime::__internal::sort;

use super::attributes::{Target, name_of};
use super::patterns::{Lowering, TokenPattern};
use super::{Resolver, errors, regex};
use crate::syntax::ast::{self, Argument, Atom, Attribute, Item, ItemKind, Name};

impl<'a> Resolver<'a> {
    pub(super) fn declare_tokens(&mut self, items: &'a [Item]) {
        for name in ["$", "ERROR", "GAP"] {
            self.grammar.tokens.push(Token { is_trivia: name == "GAP", ..Token::new(name, Place::START) });
        }
        self.grammar.modes.push(Name { text: "main".to_owned(), place: Place::START });
        let mut patterns = HashMap::new();
        let mut declared = Vec::new();
        for (item, mode) in self.declare_modes(items) {
            match &item.kind {
                ItemKind::Fragment { name, pattern } => {
                    self.item_attributes(item, Target::Fragment, name.place);
                    self.check_case(name, Target::Fragment);
                    let result = self.fragments.define(name, pattern);
                    self.report(result);
                }
                ItemKind::Token(token) => {
                    let Some(id) = self.declare_token(&token.name.text, token.name.place) else { continue };
                    self.describe_token(id, item, token, mode);
                    let ignores_case = self.grammar.tokens[id].ignores_case;
                    patterns.insert(
                        token.name.text.as_str(),
                        TokenPattern { expression: token.pattern.as_ref(), ignores_case },
                    );
                    declared.push_all(token.pattern.as_ref().map(|pattern| (id, &token.name, pattern)));
                }
                _ => {}
            }
        }
        let mut lowering = Lowering::new(&mut self.fragments, &patterns, items, &self.grammar.settings);
        for &(id, name, pattern) in &declared {
            let token = &mut self.grammar.tokens[id];
            if let Some(lowered) = lowering.token(name, pattern, token.ignores_case) {
                token.is_conditional_literal = lowered.literal.is_some() && !lowered.is_regular();
                token.literal = lowered.literal.filter(|_| !token.is_conditional_literal);
                token.patterns = lowered.patterns;
            }
        }
        for error in lowering.finish() {
            self.report::<()>(Err(error));
        }
        let mut blocks = self.grammar.tokens.iter().flat_map(Token::extensions).collect_vec();
        sort::ascending(&mut blocks);
        blocks.dedup();
        self.grammar.extensions = blocks.into_iter().map(|place| self.block(place)).collect_vec();
        for (id, ..) in declared {
            // If all its modes are unknown, it would seem never to match.
            if self.grammar.tokens[id].modes.is_empty() {
                self.grammar.tokens[id].patterns.clear();
            }
            self.register_literal(id);
        }
    }

    /// Returns the items with those of `mode` blocks in place, each with its mode.
    fn declare_modes(&mut self, items: &'a [Item]) -> Vec<(&'a Item, ModeId)> {
        let mut flat = Vec::new();
        for item in items {
            let ItemKind::Mode { name, items } = &item.kind else {
                flat.push((item, ModeId::MAIN));
                continue;
            };
            // A mode may be opened again, so that several files can add to it.
            let mode = self.find_mode(&name.text).unwrap_or_else(|| {
                let mode = self.grammar.modes.push(name.clone());
                let _ = self.modes.define(name, mode);
                mode
            });
            for inner in items {
                match inner.kind {
                    ItemKind::Token(_) | ItemKind::Fragment { .. } => flat.push((inner, mode)),
                    ItemKind::Broken { .. } => {}
                    _ => self.diagnostics.push(errors::not_a_token_in_mode(name)),
                }
            }
        }
        flat
    }

    fn find_mode(&self, name: &str) -> Option<ModeId> {
        if name == "main" { Some(ModeId::MAIN) } else { self.modes.definition(name).map(|mode| mode.meaning) }
    }

    fn mode(&mut self, argument: &Argument) -> Option<ModeId> {
        let name = name_of(argument);
        let known = self.grammar.modes.iter().map(|mode| mode.text.as_str());
        self.report(self.find_mode(&name.text).ok_or_else(|| errors::unknown("mode", &name, known)))
    }

    pub(super) fn declare_token(&mut self, name: &'a str, place: Place) -> Option<TokenId> {
        self.check_case(&Name { text: name.to_owned(), place }, Target::Token);
        let result = self.tokens.define_at(name, place, TokenId(self.grammar.tokens.len() as u32));
        self.report(result)?;
        Some(self.grammar.tokens.push(Token { is_declared: true, ..Token::new(name, place) }))
    }

    /// Tokens start with a capital letter; rules and fragments do not.
    pub(super) fn check_case(&mut self, name: &Name, target: Target) {
        if name.text.starts_with(char::is_uppercase) != (target == Target::Token) {
            self.diagnostics.push(errors::wrong_case(name, target));
        }
    }

    fn describe_token(&mut self, id: TokenId, item: &'a Item, written: &ast::Token, home: ModeId) {
        let attributes = self.item_attributes(item, Target::Token, written.name.place);
        let mut modes = vec![home];
        if let Some(listed) = attributes.get("modes") {
            modes.retain(|&mode| mode != ModeId::MAIN);
            modes.push_all(listed.arguments.iter().filter_map(|argument| self.mode(argument)));
            sort::ascending(&mut modes);
            modes.dedup();
        }
        let mode_changes =
            attributes.mode_changes.iter().filter_map(|change| self.mode_change(change)).collect_vec();
        if let Some(attribute) = attributes.get("contextual").filter(|_| written.is_trivia) {
            self.diagnostics.push(errors::contextual_trivia(attribute.place));
        }
        if let Some(one_too_many) = attributes.mode_changes.get(limits::MODE_CHANGES) {
            self.diagnostics.push(errors::too_many(
                "mode changes of one token",
                limits::MODE_CHANGES,
                &written.name.text,
                one_too_many.place,
            ));
        }
        self.grammar.tokens[id].highlight = self.highlight(&attributes);
        let token = &mut self.grammar.tokens[id];
        token.is_trivia = written.is_trivia;
        token.ignores_case = self.grammar.settings.ignores_case || attributes.has("ignore_case");
        token.is_initial = attributes.has("start_of_input");
        token.starts_line = attributes.has("start_of_line");
        token.is_contextual =
            !written.is_trivia && (self.grammar.settings.is_contextual || attributes.has("contextual"));
        token.may_swallow = attributes.allows("swallowing");
        token.description = attributes.description();
        (token.modes, token.mode_changes, token.docs) = (modes, mode_changes, attributes.docs);
    }

    fn mode_change(&mut self, change: &Attribute) -> Option<ModeChange> {
        let Some(argument) = change.arguments.first() else { return Some(ModeChange::Pop) };
        let mode = self.mode(argument)?;
        self.modes.get(&name_of(argument).text);
        Some(if change.name.text == "push" { ModeChange::Push(mode) } else { ModeChange::Switch(mode) })
    }

    /// Some tokens must be scanned although the parser cannot take them: a line end that the off-side rule skips, and
    /// under `#![contextual]` one that no rule uses, which is there to name a mistake or to reserve a word.
    pub(super) fn exempt_from_context(&mut self) {
        let grammar = &mut self.grammar;
        let used: TokenSet =
            grammar.rules.iter().flat_map(|rule| rule.elements().filter_map(Element::token)).collect();
        let newline = grammar.indentation.as_ref().map(|indentation| indentation.newline);
        for id in grammar.tokens.ids() {
            let is_exempt = Some(id) == newline || grammar.settings.is_contextual && !used.contains(id);
            grammar.tokens[id].is_contextual &= !is_exempt;
        }
    }

    fn register_literal(&mut self, id: TokenId) {
        let tokens = &mut self.grammar.tokens;
        let Some(literal) = &tokens[id].literal else { return };
        let alike = self.literals.entry(lower_case(literal)).or_default();
        let is_same = |other: &&TokenId| {
            let (token, other) = (&tokens[id], &tokens[**other]);
            other.literal == token.literal
                && other.ignores_case == token.ignores_case
                && other.is_initial == token.is_initial
                && other.starts_line == token.starts_line
                && !other.is_contextual
                && other.modes.iter().any(|mode| token.modes.contains(mode))
        };
        if let Some(&earlier) = alike.iter().find(is_same) {
            self.diagnostics.push(errors::two_names_for_literal(&tokens[id], &tokens[earlier]));
            tokens[id].patterns.clear();
        } else {
            alike.push(id);
        }
    }

    /// The token that a name or a literal stands for, outside patterns. A literal may declare it.
    pub(super) fn token(&mut self, atom: &Atom, place: Place) -> Result<TokenId, Diagnostic> {
        let id = match atom {
            Atom::Name(text) => self.tokens.get(text).ok_or_else(|| {
                errors::unknown("token", &Name { text: text.clone(), place }, self.tokens.keys())
            })?,
            Atom::Text(text) => self.literal_token(text.as_bytes(), place)?,
            Atom::Bytes(_) if !self.grammar.settings.is_bytes => {
                return Err(errors::bytes_in_text_grammar(place));
            }
            Atom::Bytes(bytes) => self.literal_token(bytes, place)?,
            Atom::Regex(_) => return Err(errors::regex_outside_pattern(place)),
            Atom::Number(number) => return Err(errors::number_without_quotes(*number, place)),
        };
        let token = &self.grammar.tokens[id];
        if token.is_trivia {
            return Err(errors::trivia_in_rule(token, place));
        }
        self.tokens.get(&token.name);
        Ok(id)
    }

    fn literal_token(&mut self, literal: &[u8], place: Place) -> Result<TokenId, Diagnostic> {
        if literal.is_empty() {
            return Err(errors::empty_literal(place));
        }
        let (tokens, settings) = (&mut self.grammar.tokens, &self.grammar.settings);
        let alike = self.literals.entry(lower_case(literal)).or_default();
        let mut fitting =
            alike.iter().copied().filter(|&id| tokens[id].literal.as_deref() == Some(literal)).collect_vec();
        if fitting.is_empty() && settings.ignores_case {
            fitting.clone_from(alike);
        }
        if fitting.iter().any(|&id| !tokens[id].is_trivia) {
            fitting.retain(|&id| !tokens[id].is_trivia);
        }
        match fitting[..] {
            [] => {
                let regex = regex::literal(literal, regex::Flags::new(settings, settings.ignores_case));
                let id = tokens.push(Token {
                    literal: Some(literal.to_vec()),
                    ignores_case: settings.ignores_case,
                    is_contextual: settings.is_contextual,
                    patterns: vec![Pattern::new(regex)],
                    ..Token::new(quoted(literal), place)
                });
                alike.push(id);
                Ok(id)
            }
            [only] => Ok(only),
            _ => Err(errors::ambiguous_literal(place, fitting.iter().map(|&id| &tokens[id]))),
        }
    }
}

fn lower_case(literal: &[u8]) -> Vec<u8> {
    std::str::from_utf8(literal)
        .map_or_else(|_| literal.to_ascii_lowercase(), |text| text.to_lowercase().into_bytes())
}
