//! Checks the imported grammar as any other, and counts the conflicts that `#![expect]` must accept.

use super::errors::{self, Losses};
use super::vocabulary::Entry;
use super::yacc::{SymbolId, Yacc};
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Grammar, Sets};
use crate::index::IdVec;
use crate::lr::{Analysis, Construction};
use crate::project::Project;
use crate::scanner::Scanner;
use crate::sources::Place;

/// The `#![expect]` line for the grammar `text`, or nothing if it has no conflicts.
pub(super) fn expectation(
    text: &str,
    yacc: &Yacc,
    symbols: &IdVec<SymbolId, Entry>,
    losses: &mut Losses,
) -> String {
    let Project { grammar, mut diagnostics, .. } = Project::from_text("the imported grammar", text);
    let start = yacc.starts.first().map_or(Place::START, |&start| yacc.symbols[start].place);
    let mut line = String::new();
    if let Some(grammar) = grammar.filter(|_| diagnostics.error_count() == 0) {
        Scanner::new(&grammar, &mut diagnostics);
        match conflicts(&grammar, yacc, symbols, losses) {
            Ok(found) => {
                if found != yacc.expected_conflicts.unwrap_or_default() {
                    losses.add(errors::conflicts(found, yacc.expected_conflicts), start);
                }
                if found != (0, 0) {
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
    let analysis = Analysis::new(grammar, &Sets::new(grammar))?;
    let (counts, contests) = analysis.contests(Construction::Method(grammar.settings.method))?;
    let mut positions = std::collections::HashMap::<&str, Vec<usize>>::new();
    for (index, alternative) in yacc.alternatives.iter().enumerate() {
        positions.entry(&symbols[alternative.rule].element).or_default().push(index);
    }
    for contest in contests {
        let name = |(rule, _): &(crate::grammar::RuleId, usize)| grammar.rules[*rule].name.as_str();
        let position = |own: &(crate::grammar::RuleId, usize)| positions.get(name(own))?.get(own.1).copied();
        if let Some(first) = contest
            .iter()
            .filter(|own| position(own).is_some())
            .min_by_key(|own| position(own))
            .filter(|&first| *first != contest[0])
        {
            losses.add(
                errors::reduction_order(name(&contest[0]), name(first)),
                yacc.alternatives[position(first).unwrap_or(0)].place,
            );
        }
    }
    Ok(counts)
}
