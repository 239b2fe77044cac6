//! A grammar's files, read and resolved, and all that has been said about them.

use std::io;
use std::path::Path;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics, Severity};
use descant_grammar::sources::{Place, Sources};
use descant_grammar::syntax::{Loader, Origin, Unsaved};
use descant_grammar::{Cache, Grammar, MacroTokens, Method, RustReader, resolve};
use descant_runtime::__internal::Tables;
use descant_runtime::__internal::excerpt::Style;

use crate::compiled::tables_without_parser;
use crate::scanner::Scanner;

/// Methods that return `None` have reported why, and [`Project::messages`] has it.
pub struct Project {
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// Present even after errors, if later stages can still find more.
    pub grammar: Option<Grammar>,
    /// The grammar as it is written, for the commands that quote it.
    pub items: Vec<descant_grammar::syntax::ast::Item>,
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
            .collect()
    }

    /// Makes the rule `name` an entry point. Returns whether there is such a rule that makes a node.
    pub fn add_entry_point(&mut self, name: &str) -> bool {
        let Some(grammar) = &mut self.grammar else { return false };
        grammar.cache = Cache::default();
        let rule = grammar.rules.iter_mut().find(|rule| rule.name == name && !rule.is_inline);
        rule.map(|rule| rule.is_entry = true).is_some()
    }

    /// Runs all analyses.
    pub fn check(&mut self) {
        self.grammar.as_ref().and_then(|grammar| crate::compile(grammar, &mut self.diagnostics));
    }

    /// Tables for scanning alone, whatever conflicts the rules have.
    pub fn scanner_tables(&mut self) -> Option<Tables> {
        let grammar = self.grammar.as_ref()?;
        let scanner = Scanner::new(grammar, &mut self.diagnostics)?;
        (self.diagnostics.error_count() == 0).then(|| tables_without_parser(grammar, &scanner))
    }

    /// Tables for listing tokens. They have a parser only if context needs one to say which tokens take part.
    pub fn tables_for_tokens(&mut self) -> Option<Tables> {
        let tables = self.scanner_tables()?;
        if tables.scanner.context.is_none() || tables.roots.is_empty() {
            return Some(tables);
        }
        let tables = self.tables();
        if tables.is_none() {
            self.diagnostics.push(
                Diagnostic::error("contextual tokens cannot be scanned without a parser")
                    .help("mend the other errors; until then, `descant parse --parser earley` takes rules with conflicts"),
            );
        }
        tables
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

    /// Tables for the interpreter.
    pub fn tables(&mut self) -> Option<Tables> {
        let grammar = self.grammar.as_ref()?;
        Some(crate::compile(grammar, &mut self.diagnostics)?.tables())
    }
}

pub fn uninterpretable_predicate(place: Place) -> Diagnostic {
    Diagnostic::error("this method cannot take a grammar with predicates")
        .label(place, "only compiled code can evaluate this predicate")
        .help("`descant parse` with the method `ll` takes each predicate to be either; generated code runs them")
}
