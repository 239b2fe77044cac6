//! A grammar's files, read and resolved, and all that has been said about them.

use std::io;
use std::path::Path;

use descant_runtime::__private::Tables;
use descant_runtime::__private::excerpt::Style;
use proc_macro2::{TokenStream, TokenTree};

use crate::compiled::tables_without_parser;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::emit::{self, Destination, Views};
use crate::grammar::{self, Cache, Grammar, MacroTokens, Method, RustReader};
use crate::limits;
use crate::scanner::Scanner;
use crate::sources::{Place, Sources};
use crate::syntax::{Loader, Origin};

/// Methods that return `None` have reported why, and [`Project::messages`] has it.
#[doc(hidden)]
pub struct Project {
    pub(crate) sources: Sources,
    pub(crate) diagnostics: Diagnostics,
    /// Present even after errors, if later stages can still find more.
    pub(crate) grammar: Option<Grammar>,
    /// The grammar as it is written, for the commands that quote it.
    #[cfg(feature = "workbench")]
    pub(crate) items: Vec<crate::syntax::ast::Item>,
    /// Whether generated code has the module `ast`.
    pub has_views: bool,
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

    pub(crate) fn new(origin: Origin, macro_tokens: Option<&MacroTokens>) -> Self {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let items = Loader::new(&mut sources, &mut diagnostics).load(origin);
        let grammar = items.as_ref().and_then(|items| {
            grammar::resolve(items, &RustReader { sources: &sources, macro_tokens }, &mut diagnostics)
        });
        Self {
            sources,
            diagnostics,
            grammar,
            #[cfg(feature = "workbench")]
            items: items.unwrap_or_default(),
            has_views: true,
        }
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

    /// Tables for the interpreter.
    pub fn tables(&mut self) -> Option<Tables> {
        let grammar = self.grammar.as_ref()?;
        if let Some(predicate) = grammar.predicate() {
            self.diagnostics.push(uninterpretable_predicate(predicate.place));
        }
        Some(crate::compile(grammar, &mut self.diagnostics)?.tables())
    }

    pub(crate) fn module(&mut self, destination: Destination<'_>) -> Option<TokenStream> {
        let compiled = crate::compile(self.grammar.as_ref()?, &mut self.diagnostics)?;
        let views = if self.has_views { Views::With } else { Views::Without };
        Some(emit::module(&compiled, views, destination, &mut self.diagnostics))
    }

    /// The generated file.
    pub fn generate(&mut self) -> Option<String> {
        let module = self.module(Destination::File)?;
        if token_count(module.clone()) > limits::PRINTED_TOKENS {
            self.diagnostics.push(too_much_code());
            return None;
        }
        let printed = emit::print(module, &self.sources);
        printed.map_err(|cause| self.diagnostics.push(unprintable(&cause))).ok()
    }
}

pub(crate) fn uninterpretable_predicate(place: Place) -> Diagnostic {
    Diagnostic::error("a grammar with predicates cannot be interpreted")
        .label(place, "only compiled code can evaluate this predicate")
        .help("generate the parser, and call its `parse_` function")
}

/// The group after a `$` is the emitter's marker for the user's own Rust, whose size is not the generator's doing.
fn token_count(tokens: TokenStream) -> usize {
    let mut is_marker = false;
    let count = |token| {
        let starts_marker = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '$');
        match (std::mem::replace(&mut is_marker, starts_marker), token) {
            (true, _) => 0,
            (false, TokenTree::Group(group)) => 1 + token_count(group.stream()),
            (false, _) => 1,
        }
    };
    tokens.into_iter().map(count).sum()
}

fn too_much_code() -> Diagnostic {
    Diagnostic::error(format!("the generated code would pass the limit of {} tokens", limits::PRINTED_TOKENS))
        .help("leave out the typed views with `--no-views` or `Config::views(false)`, or split the grammar")
}

fn unprintable(cause: &syn::Error) -> Diagnostic {
    Diagnostic::error(format!("the generated code is not valid Rust: {cause}"))
        .note("this is a bug in Descant; please report it with the grammar")
}
