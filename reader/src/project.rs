//! A grammar's files, read and resolved, and all that has been said about them.

use std::io;
use std::path::Path;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics, Severity};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Sources;
use descant_grammar::{Cache, Grammar, Method};
use descant_runtime::__internal::excerpt::Style;

use crate::resolve::resolve;
use crate::rust::{MacroTokens, RustReader};
use crate::syntax::ast::Item;
use crate::syntax::{Loader, Origin, Unsaved};

pub struct Project {
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// Present even after errors, if later stages can still find more.
    pub grammar: Option<Grammar>,
    /// The grammar as it is written, for the commands that quote it.
    pub items: Vec<Item>,
}

impl Project {
    /// # Errors
    /// If the file cannot be read.
    pub fn from_file(path: &Path) -> io::Result<Self> {
        Ok(Self::new(Origin::file(path)?, None))
    }

    pub fn from_text(name: &str, text: impl Into<Vec<u8>>) -> Self {
        Self::new(Origin::text(name, text), None)
    }

    pub fn new(origin: Origin, macro_tokens: Option<&MacroTokens>) -> Self {
        Self::with_unsaved(origin, macro_tokens, &|_| None)
    }

    pub fn with_unsaved(origin: Origin, macro_tokens: Option<&MacroTokens>, unsaved: Unsaved<'_>) -> Self {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let items = Loader::new(&mut sources, &mut diagnostics, unsaved).load(origin);
        let grammar = items.as_ref().and_then(|items| {
            resolve(items, &RustReader { sources: &sources, macro_tokens }, &mut diagnostics)
        });
        Self { sources, diagnostics, grammar, items: items.unwrap_or_default() }
    }

    /// Overrides the grammar's `#![parser]`.
    pub fn set_method(&mut self, method: Method) {
        if let Some(grammar) = &mut self.grammar {
            grammar.settings.method = method;
        }
    }

    #[must_use]
    pub fn has_errors(&self) -> bool {
        self.diagnostics.error_count() > 0
    }

    /// The diagnostics of at least the given severity, with excerpts.
    #[must_use]
    pub fn messages(&self, least: Severity, style: Style) -> String {
        self.diagnostics.render(&self.sources, least, style)
    }

    /// The files that were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.sources.files.iter().filter_map(|file| file.path.as_deref())
    }

    /// The names of the entry points, in the order of the tables.
    #[must_use]
    pub fn entry_points(&self) -> Vec<&str> {
        self.grammar
            .iter()
            .flat_map(|grammar| grammar.entries().map(|rule| grammar.rules[rule].name.as_str()))
            .collect_vec()
    }

    /// Makes the rule `name` an entry point. Returns whether there is such a rule that makes a node.
    pub fn add_entry_point(&mut self, name: &str) -> bool {
        let Some(grammar) = &mut self.grammar else { return false };
        grammar.cache = Cache::default();
        let rule = grammar.rules.iter_mut().find(|rule| rule.name == name && !rule.is_inline);
        rule.map(|rule| rule.is_entry = true).is_some()
    }

    /// Runs a later stage, if there is a grammar for it. `None` means that the diagnostics have the reason.
    pub fn run<T>(&mut self, stage: impl FnOnce(&Grammar, &mut Diagnostics) -> Option<T>) -> Option<T> {
        stage(self.grammar.as_ref()?, &mut self.diagnostics)
    }

    /// Reports a token that only compiled code can scan. For those who would interpret the scanner's tables.
    pub fn refuse_extensions(&mut self) {
        if let Some(block) = self.grammar.as_ref().and_then(|grammar| grammar.extensions.first()) {
            self.diagnostics.push(
                Diagnostic::error("a grammar with `extend` cannot be scanned by this command")
                    .label(block.place, "only compiled code can run this block")
                    .help("generate the parser and call it; or try the rules alone, with `descant parse --token-names`"),
            );
        }
    }
}
