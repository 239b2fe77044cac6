//! Converts ANTLR 4 grammars.
//!
//! `reader` reads each file and `assembly` joins them. `lexer` and `parser` rewrite what Descant says in another way.
//! `write` makes the text, and drafts of it are checked as any grammar is: for the tokens that never win, and for
//! whether it must be `#![ordered]`.

mod assembly;
mod errors;
mod lexer;
mod model;
mod parser;
mod reader;
mod sets;
mod spell;
mod vocabulary;
mod write;

use std::collections::HashSet;

use descant_automata::ll;

use descant_grammar::Method;
use descant_grammar::diagnostic::{Diagnostic, Severity};
use descant_grammar::sources::{Place, Sources};
use descant_reader::Project;
use descant_reader::syntax::Origin;
use descant_workbench::typesetting::paragraphs;

use self::assembly::Assembly;
use self::lexer::Lexer;
use self::model::Rule;
use self::parser::Parser;
use self::vocabulary::Vocabulary;
use self::write::Writer;
use crate::losses::Losses;
use crate::{drafts, limits};

/// With fewer levels, nothing of a recursion would be left.
const FEWEST_LEVELS: usize = 2;

pub(crate) fn convert(
    files: Vec<Origin>,
    start: Option<&str>,
    sources: &mut Sources,
    losses: &mut Losses,
) -> Result<String, Vec<Diagnostic>> {
    let assembly = assembly::assemble(files, sources, losses)?;
    let lexer = scannable_lexer(&assembly, sources, losses).map_err(|error| vec![error])?;
    let parser =
        Parser::new(assembly.parser_rules.clone(), start, &lexer, losses).map_err(|error| vec![error])?;
    let vocabulary = Vocabulary::new(&assembly, &lexer, &parser);
    note_bare_tokens(&assembly, &lexer, &vocabulary, losses);
    let writer = Writer { sources, lexer: &lexer, parser: &parser, vocabulary: &vocabulary };
    let (headings, rules) = (assembly.headings.iter().map(|it| writer.comments(it)), writer.rules());
    let mut headings: Vec<String> = headings.collect();
    headings.dedup();
    let text = |is_ordered: bool, swallowing: &[String]| {
        let tokens = writer.tokens(&assembly.lexer_rules, &assembly.modes, swallowing);
        let parts = [settings(&lexer, is_ordered), tokens, rules.clone(), writer.comments(&assembly.endings)];
        paragraphs(headings.iter().cloned().chain(parts))
    };
    let is_ordered = has_conflicts(&drafts::read(text(false, &[])));
    let mut project = drafts::read(text(is_ordered, &[]));
    let mut swallowing = Vec::new();
    if let Some(grammar) = &project.grammar
        && let Some(compiled) = descant_automata::compile(grammar, &mut project.diagnostics)
    {
        swallowing.extend(compiled.scanner.swallowers.iter().map(|token| grammar.tokens[token].name.clone()));
    }
    if let Some(error) = project.diagnostics.sorted(Severity::Error).first() {
        losses.add(crate::errors::needs_work(&error.title), assembly.place);
    }
    Ok(text(is_ordered, &swallowing))
}

fn settings(lexer: &Lexer, is_ordered: bool) -> String {
    [if is_ordered { "#![ordered]\n" } else { "" }, if lexer.ignores_case { "#![ignore_case]\n" } else { "" }]
        .concat()
}

fn has_conflicts(project: &Project) -> bool {
    let grammar = project.grammar.as_ref().filter(|_| !project.has_errors());
    grammar.is_none_or(|grammar| ll::has_conflicts(grammar.specialized(Method::Ll)))
}

/// The lexer, with recursion written out to as many levels as a scanner can be built for.
fn scannable_lexer(assembly: &Assembly, sources: &Sources, losses: &mut Losses) -> Result<Lexer, Diagnostic> {
    let mut levels = limits::IMPORTED_RECURSION;
    loop {
        let mut own = Losses::default();
        let mut lexer = Lexer::new(assembly, levels, &mut own)?;
        let has_copies = lexer.patterns.all.len() > assembly.lexer_rules.len();
        if drop_losers(assembly, &mut lexer, sources, &mut own)? || !has_copies || levels <= FEWEST_LEVELS {
            losses.append(own);
            return Ok(lexer);
        }
        levels = levels.div_ceil(2);
    }
}

/// Removes the tokens that can never win. Returns whether there is a scanner.
fn drop_losers(
    assembly: &Assembly,
    lexer: &mut Lexer,
    sources: &Sources,
    losses: &mut Losses,
) -> Result<bool, Diagnostic> {
    let parser = Parser::new(Vec::new(), None, lexer, losses)?;
    let vocabulary = Vocabulary::new(assembly, lexer, &parser);
    let writer = Writer { sources, lexer, parser: &parser, vocabulary: &vocabulary };
    let project =
        drafts::read(settings(lexer, false) + &writer.tokens(&assembly.lexer_rules, &assembly.modes, &[]));
    let Some(beaten) = project.grammar.as_ref().and_then(drafts::losers) else { return Ok(false) };
    let mut names = vocabulary.tokens.iter();
    lexer.tokens.retain(|token| {
        let is_beaten = names.next().and_then(Option::as_deref).is_some_and(|name| beaten.contains(name));
        if is_beaten {
            losses.add(errors::never_wins(), token.place);
        }
        !is_beaten
    });
    Ok(true)
}

/// Warns where a parser rule first asks for each token that the lexer never gives it.
fn note_bare_tokens(assembly: &Assembly, lexer: &Lexer, vocabulary: &Vocabulary, losses: &mut Losses) {
    let mut bare: HashSet<&str> = vocabulary.bare.iter().map(String::as_str).collect();
    let mut found: Vec<(&str, Place)> = Vec::new();
    for expression in assembly.parser_rules.iter().flat_map(Rule::expressions) {
        let name = lexer.symbol(expression);
        found.extend(
            name.filter(|name| bare.remove(name)).map(|it| (&*vocabulary.elements[it], expression.place)),
        );
    }
    let names: Vec<&str> = found.iter().map(|it| it.0).collect();
    for &(_, place) in &found {
        losses.add(crate::errors::no_patterns(&names), place);
    }
}
