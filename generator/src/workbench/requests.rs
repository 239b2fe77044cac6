//! The workbench's commands, as methods of a project. Each works whatever conflicts or useless rules there are.

use std::ops::ControlFlow;

use descant_runtime::__private::excerpt::Style;

use super::analyze::{FactFormat, Facts, Scope};
use super::choice::ParserChoice;
use super::report::Page;
use super::sample::{Notation, Sampler, Sentences};
use super::show::{self, Format, View};
use super::transform::{self, Form};
use super::{import, limits};
use crate::diagnostic::{Diagnostic, Diagnostics, MOST_SHOWN, Severity};
use crate::grammar::{Grammar, Sets};
use crate::project::{Project, uninterpretable_predicate};
use crate::scanner::Scanner;
use crate::sources::{Place, SourceFile, Sources};
use crate::syntax::Origin;
use crate::syntax::ast::Item;

/// A grammar whose names and tokens are in order.
struct Subject<'p> {
    grammar: &'p Grammar,
    items: &'p [Item],
    sources: &'p Sources,
    sets: Sets,
    scanner: Scanner,
}

impl Project {
    /// Runs `request` unless names or tokens have errors, and reports the error that it gives.
    fn answer<T>(
        &mut self,
        request: impl FnOnce(&Subject<'_>, &mut Diagnostics) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let Self { grammar, items, sources, diagnostics, .. } = self;
        let grammar = grammar.as_ref()?;
        let scanner = Scanner::new(grammar, diagnostics).filter(|_| diagnostics.error_count() == 0)?;
        let subject = Subject { grammar, items, sources, sets: Sets::new(grammar), scanner };
        request(&subject, diagnostics).map_err(|error| diagnostics.push(error)).ok()
    }

    /// The sets, classes and sizes: for one method, or for all. `k` asks for LL(k) and LR(k) too.
    pub fn analyze(
        &mut self,
        parser: Option<ParserChoice>,
        k: Option<usize>,
        format: FactFormat,
    ) -> Option<String> {
        let scope = parser.map_or(Scope::All, |parser| match parser {
            ParserChoice::Generated(method) => Scope::Only(method),
            ParserChoice::Canonical(_) => Scope::Canonical,
            ParserChoice::General(_) => Scope::General,
        });
        self.answer(|subject, diagnostics| {
            let facts = Facts::new(subject.grammar, &subject.sets, &subject.scanner, scope, k, diagnostics);
            limits::SETS.check(facts.size())?;
            Ok(if format == FactFormat::Json { facts.json() } else { facts.text() })
        })
    }

    /// An automaton or a table. `parser` chooses among the LR tables.
    pub fn show(&mut self, view: View, parser: ParserChoice, format: Format) -> Option<String> {
        self.answer(|subject, _| {
            show::show(subject.grammar, &subject.sets, &subject.scanner, view, parser.construction(), format)
        })
    }

    /// The text of a grammar with the same sentences, in the given form.
    pub fn transform(&mut self, form: Form) -> Option<String> {
        self.answer(|Subject { grammar, sets, items, sources, .. }, diagnostics| {
            transform::transform(grammar, sets, items, sources, form, diagnostics)
        })
    }

    /// Hands `visit` sentences of the entry point with this index, each with whether a line end may follow it.
    pub fn sample(
        &mut self,
        entry: usize,
        wanted: Sentences,
        notation: Notation,
        visit: &mut dyn FnMut(&[u8], bool) -> ControlFlow<()>,
    ) -> Option<()> {
        self.answer(|Subject { grammar, sets, scanner, .. }, diagnostics| {
            if let Some(predicate) = grammar.predicate() {
                return Err(uninterpretable_predicate(predicate.place));
            }
            let rule = grammar
                .entries()
                .nth(entry)
                .ok_or_else(|| Diagnostic::error("the grammar has no entry point"))?;
            Sampler::new(grammar, sets, scanner, rule, notation, diagnostics)?.visit(
                wanted,
                visit,
                diagnostics,
            )
        })
    }

    /// An HTML page on the grammar. What keeps it from being generated is on the page, and is no error here.
    pub fn report(&mut self) -> Option<String> {
        self.answer(|Subject { grammar, items, sources, sets, scanner }, diagnostics| {
            let facts = Facts::new(grammar, sets, scanner, Scope::Generated, None, diagnostics);
            let mut found = Diagnostics::default();
            crate::compile(grammar, &mut found);
            // The page may be published, and the folders that its files were in are nobody's business.
            let files = sources.files.iter().map(|file| SourceFile {
                name: file.short_name().to_owned(),
                path: None,
                text: file.text.clone(),
            });
            let public = Sources { files: files.collect(), ..Sources::default() };
            let shown = found.sorted(Severity::Error).into_iter().take(MOST_SHOWN);
            let errors = shown.map(|error| error.render(&public, Style::Plain)).collect();
            let name = public.files[Place::START.file].name.as_str();
            let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
            Ok(Page { stem, grammar, sets, items, sources, facts: &facts, errors }.html())
        })
    }

    /// Converts a yacc grammar, a flex scanner or both, each given by its name and contents.
    /// The project holds only the messages about them.
    #[must_use]
    pub fn import(
        yacc: Option<(String, Vec<u8>)>,
        flex: Option<(String, Vec<u8>)>,
    ) -> (Self, Option<String>) {
        let origin = |(name, bytes): (String, Vec<u8>)| Origin::text(&name, bytes);
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let text = import::import(yacc.map(origin), flex.map(origin), &mut sources, &mut diagnostics);
        (Self { sources, diagnostics, grammar: None, items: Vec::new(), has_views: true }, text)
    }
}
