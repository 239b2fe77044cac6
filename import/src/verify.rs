//! Checks the imported grammar as any other, and counts the conflicts that `#![expect]` must accept.

use std::collections::HashMap;

use descant_automata::lr::{Analysis, Construction};
use descant_automata::scanner::Scanner;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics, Severity};
use descant_grammar::index::IdVec;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, RuleId, check_rules};
use descant_reader::Project;

use super::losses::Losses;
use super::pieces::Source;
use super::tokens::Token;
use super::vocabulary::Entry;
use super::yacc::{SymbolId, Yacc};
use super::{drafts, errors};

pub(super) struct Draft {
    pub(super) text: String,
    project: Project,
}

impl Draft {
    pub(super) fn new(text: String) -> Self {
        // Only a grammar with `#![expect]` leaves an operator without a level as yacc does.
        let project = drafts::read(format!("#![expect(shift_reduce = 0)]\n{text}"));
        Self { text, project }
    }
}

/// The `#![expect]` line for a grammar, or nothing if it means the same without.
pub(super) fn expectation(
    draft: Draft,
    yacc: &Yacc,
    symbols: &IdVec<SymbolId, Entry>,
    losses: &mut Losses,
) -> String {
    let Project { grammar, mut diagnostics, .. } = draft.project;
    let start = yacc.starts.first().map_or(Place::START, |&start| yacc.symbols[start].place);
    let mut line = String::new();
    if let Some(grammar) = grammar.filter(|_| diagnostics.error_count() == 0) {
        Scanner::new(&grammar, &mut diagnostics);
        match conflicts(&grammar, yacc, symbols, losses) {
            Ok(found) => {
                if found != yacc.expected_conflicts.unwrap_or_default() {
                    losses.add(errors::conflicts(found, yacc.expected_conflicts), start);
                }
                if found != (0, 0) || grammar.departs_from_yacc() {
                    line = format!("#![expect(shift_reduce = {}, reduce_reduce = {})]\n", found.0, found.1);
                }
            }
            Err(limit) => diagnostics.push(limit),
        }
    }
    if let Some(error) = diagnostics.sorted(Severity::Error).first() {
        losses.add(errors::needs_work(&error.title), start);
    }
    line
}

/// Removes the tokens that can never win in a grammar, where they have these names.
pub(super) fn drop_losers(
    draft: &Draft,
    names: &[Option<String>],
    tokens: &mut Vec<Token>,
    losses: &mut Losses,
) {
    let Some(beaten) = draft.project.grammar.as_ref().and_then(drafts::losers) else { return };
    let mut names = names.iter();
    tokens.retain(|token| {
        let is_beaten = names.next().and_then(Option::as_deref).is_some_and(|name| beaten.contains(name));
        if let Source::Rule(place) = token.source
            && is_beaten
        {
            losses.add(errors::never_wins(), place);
        }
        !is_beaten
    });
}

/// Whether a grammar is refused for what its rules could do at the end of input.
pub(super) fn loops_at_end(Draft { project, .. }: &Draft) -> bool {
    project.grammar.as_ref().filter(|_| !project.has_errors()).is_some_and(|grammar| {
        let mut diagnostics = Diagnostics::default();
        check_rules(grammar, grammar.sets(), &mut diagnostics);
        diagnostics.error_count() > 0
    })
}

/// The counts of shift/reduce and reduce/reduce conflicts. One of the latter that goes another way is a loss.
fn conflicts(
    grammar: &Grammar,
    yacc: &Yacc,
    symbols: &IdVec<SymbolId, Entry>,
    losses: &mut Losses,
) -> Result<(usize, usize), Diagnostic> {
    if grammar.rules.is_empty() {
        return Ok((0, 0));
    }
    let analysis = Analysis::new(grammar)?;
    let (counts, reduce_reduce) = analysis.conflicts(Construction::Method(grammar.settings.method))?;
    let mut positions = HashMap::<&str, Vec<usize>>::new();
    for (index, alternative) in yacc.alternatives.iter().enumerate() {
        positions.entry(&symbols[alternative.rule].element).or_default().push(index);
    }
    let name = |rule: RuleId| grammar.rules[rule].name.as_str();
    for alternatives in reduce_reduce {
        // Descant takes the first of them, and yacc the one that stands first in its file.
        let in_file = alternatives
            .iter()
            .filter_map(|&(rule, index)| Some((*positions.get(name(rule))?.get(index)?, (rule, index))));
        if let Some((position, first)) = in_file.min()
            && first != alternatives[0]
        {
            losses.add(
                errors::reduction_order(name(alternatives[0].0), name(first.0)),
                yacc.alternatives[position].place,
            );
        }
    }
    Ok(counts)
}
