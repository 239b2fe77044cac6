//! Words what the ordered decisions of a grammar have done with an input.

use std::cmp::Reverse;

use descant_automata::ll::LlParser;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics, Severity};
use descant_grammar::sources::{Place, SourceFile, Sources};
use descant_grammar::{Grammar, Method};
use descant_runtime::__internal::excerpt::Style;
use descant_runtime::__internal::{Branch, Explanation};
use descant_runtime::Span;

/// So many places with two readings are shown, and so many decisions that have looked far. The others are counted.
const MOST_AMBIGUITIES: usize = 20;
const MOST_FAILURES: usize = 5;

pub(crate) fn render(
    grammar: &Grammar,
    sources: &Sources,
    input: SourceFile,
    mut explanation: Explanation,
    style: Style,
) -> String {
    let grammar = grammar.specialized(Method::Ll);
    let (parser, name) = (LlParser::new(grammar, &mut Diagnostics::default()), input.name.clone());
    let mut sources = Sources { files: sources.files.clone(), ..Sources::default() };
    let file = sources.files.push(input);
    let decision = |branch: Branch| &parser.plan.decisions[parser.run_time_decisions[branch.decision]];
    let rule = |branch: Branch| &grammar.rules[decision(branch).owner].name;
    let way = |branch: Branch| &decision(branch).branches[branch.number as usize];
    let note = |title: String, span: Span, label: &str| {
        Diagnostic::new(Severity::Note, title).label(Place { file, span }, label)
    };
    let mut notes = Vec::new();
    for &(span, taken, other) in explanation.ambiguities.iter().take(MOST_AMBIGUITIES) {
        let start = note(format!("two readings fit in `{}`", rule(taken)), span, "they part here");
        notes.push(if decision(other).is_exit(other.number as usize) {
            start.label(way(taken).place, "this goes on, and could also have stopped")
        } else {
            start.label(way(taken).place, "this is taken").label(way(other).place, "this fits too")
        });
    }
    explanation.failures.sort_by_key(|&(tokens, ..)| Reverse(tokens));
    for &(tokens, span, branch) in explanation.failures.iter().take(MOST_FAILURES) {
        let title = format!("a decision in `{}` looked at {}", rule(branch), count(tokens as usize, "token"));
        notes.push(note(title, span, "").label(way(branch).place, "before it gave this up"));
    }
    let at_least =
        if explanation.is_cut_short { "the search has reached its limit; up to there, " } else { "" };
    let summary = format!(
        "{name}: {at_least}{} with two readings, and {} that had to go back",
        count(explanation.ambiguities.len(), "place"),
        count(explanation.failures.len(), "decision")
    );
    notes.push(Diagnostic::new(Severity::Note, summary));
    notes.iter().map(|note| note.render(&sources, style)).collect()
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
