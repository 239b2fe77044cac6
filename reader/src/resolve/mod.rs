//! Turns the items of a grammar into a [`Grammar`]: declares names, then resolves their uses.
//!
//! A mistake is reported and replaced with something harmless, so that later stages can report theirs in the same run.
//! An element that cannot be resolved becomes the error token, which takes part in no conflict.
//! Nothing is said of a name that an item with a syntax error may have declared.

mod attributes;
mod counts;
mod editors;
mod errors;
mod guards;
mod indentation_block;
mod patterns;
mod precedence;
mod regex;
mod rules;
mod scope;
mod slips;
mod templates;
mod tokens;
mod unused;

use std::collections::{HashMap, HashSet, VecDeque};

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, LevelId, ModeId, NodeId, Parameter, RuleId, Rust, TokenId, limits};

pub use self::attributes::{KnownAttribute, known_attributes};
use self::scope::Scope;
use self::templates::{Instance, InstanceKey};
use crate::rust::{RustReader, borrowing_from_input};
use crate::syntax::ast::{self, Item, ItemKind, Loss};

/// `None` if a limit stopped the work.
pub(crate) fn resolve(
    items: &[Item],
    rust: &RustReader<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let mut resolver = Resolver::new(rust, diagnostics);
    resolver.note_broken(items);
    resolver.read_settings(items);
    resolver.declare_tokens(items);
    resolver.declare_indentation(items);
    resolver.declare_levels(items);
    resolver.declare_rust(items);
    resolver.declare_rules(items);
    resolver.define_rules();
    resolver.exempt_from_context();
    resolver.check_sizes();
    // A token that is lost has passed for the name of a level, and left its literal without one.
    resolver.grammar.lacks_annotations |=
        resolver.level_names.keys().any(|name| resolver.lost_names.contains(name));
    slips::report(items, rust.sources, resolver.diagnostics);
    if resolver.diagnostics.error_count() == 0 {
        resolver.warn_of_unused();
    }
    (!resolver.has_given_up).then_some(resolver.grammar)
}

/// What a rule's name stands for.
#[derive(Clone, Copy)]
enum RuleMeaning<'a> {
    Plain(RuleId),
    Template(&'a Item, &'a ast::Rule),
}

struct Resolver<'a> {
    grammar: Grammar,
    rust: &'a RustReader<'a>,
    diagnostics: &'a mut Diagnostics,
    tokens: Scope<'a, TokenId>,
    fragments: Scope<'a, &'a ast::Expression>,
    modes: Scope<'a, ModeId>,
    /// The free names of the `precedence` block.
    level_names: Scope<'a, LevelId>,
    rules: Scope<'a, RuleMeaning<'a>>,
    /// For each name of a node: its kind, and the last rule that made one with its shape.
    nodes: HashMap<String, (NodeId, RuleId, NodeId)>,
    /// The tokens that are one literal, by that literal in lower case.
    literals: HashMap<Vec<u8>, Vec<TokenId>>,
    instances: HashMap<InstanceKey, RuleId>,
    /// The rules of guards, by their structure.
    guards: HashMap<String, RuleId>,
    /// Rules that are declared, and whose alternatives are still to be resolved.
    undefined: VecDeque<Instance<'a>>,
    /// The places of the names marked `#[allow(unused)]`.
    may_be_unused: Vec<Place>,
    /// The class of each rule with `#[highlight]`, by the place of its name.
    highlights: HashMap<Place, u8>,
    /// Each `#[outline]`, by the place of its alternative or of its rule's name.
    outlines: HashMap<Place, &'a ast::Attribute>,
    /// The names that items with syntax errors may have declared.
    lost_names: HashSet<&'a str>,
    element_count: usize,
    has_given_up: bool,
}

impl<'a> Resolver<'a> {
    fn new(rust: &'a RustReader<'a>, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            grammar: Grammar::default(),
            rust,
            diagnostics,
            tokens: Scope::new("token"),
            fragments: Scope::new("fragment"),
            modes: Scope::new("mode"),
            level_names: Scope::new("level name"),
            rules: Scope::new("rule"),
            nodes: HashMap::new(),
            literals: HashMap::new(),
            instances: HashMap::new(),
            guards: HashMap::new(),
            undefined: VecDeque::new(),
            may_be_unused: Vec::new(),
            highlights: HashMap::new(),
            outlines: HashMap::new(),
            lost_names: HashSet::new(),
            element_count: 0,
            has_given_up: false,
        }
    }

    /// The value, or else `None` with the error reported.
    fn report<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let subject = error.place().map_or("", |place| self.rust.sources.text(place));
        if !self.lost_names.contains(subject.trim_start_matches("r#")) {
            self.diagnostics.push(error);
        }
        None
    }

    fn note_broken(&mut self, items: &'a [Item]) {
        for item in items.iter().flat_map(Item::flattened) {
            if let ItemKind::Broken { names, loss } = &item.kind {
                self.lost_names.extend(names.iter().map(String::as_str));
                self.grammar.lacks_annotations |= *loss != Loss::Names;
            }
        }
    }

    /// Reports the first limit that is passed.
    fn give_up(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.has_given_up, true) {
            self.diagnostics.push(error);
        }
    }

    fn declare_rust(&mut self, items: &'a [Item]) {
        let mut contexts = Scope::new("context");
        for item in items {
            match &item.kind {
                ItemKind::Use(place) => {
                    let import = self.report(self.rust.import(*place));
                    // Two files of one grammar may well import the same name.
                    let is_known = |new: &Rust| {
                        self.grammar
                            .uses
                            .iter()
                            .any(|known| known.tokens.to_string() == new.tokens.to_string())
                    };
                    let import = import.filter(|import| !is_known(import));
                    self.grammar.uses.extend(import);
                }
                ItemKind::Context(context) if self.report(contexts.define(&context.name, ())).is_some() => {
                    let context = self.parameter(context);
                    self.grammar.contexts.push(context);
                }
                ItemKind::Error(place) => {
                    let new = borrowing_from_input(self.rust_type(*place));
                    // Each of a grammar's files may name the type that its actions rely on.
                    let known = self.grammar.error_type.get_or_insert_with(|| new.clone());
                    if known.tokens.to_string() != new.tokens.to_string() {
                        self.diagnostics.push(errors::second_error_type(*place, known.place));
                    }
                }
                _ => {}
            }
        }
    }

    fn parameter(&mut self, parameter: &ast::Parameter) -> Parameter {
        Parameter { name: parameter.name.clone(), rust_type: self.rust_type(parameter.rust_type) }
    }

    fn rust_type(&mut self, place: Place) -> Rust {
        self.report(self.rust.rust_type(place)).unwrap_or(Rust { tokens: quote::quote!(_), place })
    }

    fn check_sizes(&mut self) {
        if let Some(token) = self.grammar.tokens.get(limits::KINDS) {
            self.give_up(errors::too_many("token kinds", limits::KINDS, &token.name, token.place));
        }
        if let Some(mode) = self.grammar.modes.get(limits::MODES) {
            self.give_up(errors::too_many("modes", limits::MODES, &mode.text, mode.place));
        }
        let one_too_many = self.grammar.described_rules().nth(limits::DESCRIBED_RULES);
        if let Some(rule) = one_too_many.map(|rule| &self.grammar.rules[rule]) {
            self.give_up(errors::too_many(
                "rules with `#[describe]`",
                limits::DESCRIBED_RULES,
                &rule.name,
                rule.place,
            ));
        }
    }
}
