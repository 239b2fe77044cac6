//! The workbench's commands. Each works whatever conflicts or useless rules there are.

use std::ops::ControlFlow;

use descant_automata::compiled::tables_without_parser;
use descant_automata::scanner::Scanner;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics, MOST_SHOWN, Severity};
use descant_grammar::sources::{Place, SourceFile, Sources};
use descant_grammar::{Grammar, Sets, graph};
use descant_reader::Project;
use descant_reader::syntax::ast::Item;
use descant_runtime::__internal::excerpt::Style;

use super::analyze::{FactFormat, Facts, Scope};
use super::choice::{ParserChoice, uninterpretable_predicate};
use super::report::Page;
use super::sample::{Notation, Sampler, Sentences};
use super::show::{self, Format, View};
use super::transform::{self, Form};
use super::{guards, limits};

/// A grammar whose names and tokens are in order.
struct Subject<'p> {
    grammar: &'p Grammar,
    items: &'p [Item],
    sources: &'p Sources,
    sets: Sets,
    scanner: Scanner,
}

/// Runs `request` unless names or tokens have errors, and reports the error that it gives.
fn answer<T>(
    project: &mut Project,
    request: impl FnOnce(&Subject<'_>, &mut Diagnostics) -> Result<T, Diagnostic>,
) -> Option<T> {
    let Project { grammar, items, sources, diagnostics, .. } = project;
    let grammar = grammar.as_ref()?;
    let scanner = Scanner::new(grammar, diagnostics).filter(|_| diagnostics.error_count() == 0)?;
    let subject = Subject { grammar, items, sources, sets: Sets::new(grammar), scanner };
    request(&subject, diagnostics).map_err(|error| diagnostics.push(error)).ok()
}

/// The sets, classes and sizes: for one method, or for all. `k` asks for LL(k) and LR(k) too.
pub fn analyze(
    project: &mut Project,
    parser: Option<ParserChoice>,
    k: Option<usize>,
    format: FactFormat,
) -> Option<String> {
    let scope = parser.map_or(Scope::All, |parser| match parser {
        ParserChoice::Generated(method) => Scope::Only(method),
        ParserChoice::Canonical(_) => Scope::Canonical,
        ParserChoice::General(_) => Scope::General,
    });
    answer(project, |subject, diagnostics| {
        let facts = Facts::new(subject.grammar, &subject.sets, &subject.scanner, scope, k, diagnostics);
        limits::SETS.check(facts.size())?;
        if let Some(warning) = guards::left_out(subject.grammar, "the sets, classes and tables") {
            diagnostics.push(warning);
        }
        Ok(if format == FactFormat::Json { facts.json() } else { facts.text() })
    })
}

/// An automaton or a table. `parser` chooses among the LR tables.
pub fn show(project: &mut Project, view: View, parser: ParserChoice, format: Format) -> Option<String> {
    answer(project, |subject, diagnostics| {
        if let (View::Ll | View::Lr | View::Pda, Some(warning)) =
            (view, guards::left_out(subject.grammar, "this listing"))
        {
            diagnostics.push(warning);
        }
        show::show(subject.grammar, &subject.sets, &subject.scanner, view, parser.construction(), format)
    })
}

/// The text of a grammar with the same sentences, in the given form.
pub fn transform(project: &mut Project, form: Form) -> Option<String> {
    answer(project, |Subject { grammar, sets, items, sources, .. }, diagnostics| {
        transform::transform(grammar, sets, items, sources, form, diagnostics)
    })
}

/// Hands `visit` sentences of the entry point with this index, each with whether a line end may follow it.
pub fn sample(
    project: &mut Project,
    entry: usize,
    wanted: Sentences,
    notation: Notation,
    visit: &mut dyn FnMut(&[u8], bool) -> ControlFlow<()>,
) -> Option<()> {
    answer(project, |Subject { grammar, sets, scanner, .. }, diagnostics| {
        if let Some(predicate) = grammar.predicate() {
            return Err(uninterpretable_predicate(predicate.place));
        }
        let rule = grammar
            .entries()
            .nth(entry)
            .ok_or_else(|| Diagnostic::error("the grammar has no entry point"))?;
        let tables = tables_without_parser(grammar, scanner);
        Sampler::new(grammar, sets, scanner, &tables, rule, notation, diagnostics)?.visit(
            wanted,
            visit,
            diagnostics,
        )
    })
}

/// An HTML page on the grammar. What keeps it from being generated is on the page, and is no error here.
pub fn report(project: &mut Project) -> Option<String> {
    answer(project, |Subject { grammar, items, sources, sets, scanner }, diagnostics| {
        let facts = Facts::new(grammar, sets, scanner, Scope::Generated, None, diagnostics);
        let mut found = Diagnostics::default();
        descant_automata::compile(grammar, &mut found);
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
        let users = graph::reversed(&grammar.calls());
        Ok(Page { users, stem, grammar, sets, items, sources, facts: &facts, errors }.html())
    })
}
