//! The traces of the methods that have tables.

use descant_automata::bnf::ProductionId;
use descant_automata::lr::{Action, Analysis, Construction};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{Grammar, RuleId, TokenId};

use super::earley::Earley;
use super::trace::{Side, Trace};
use super::{GeneralMethod, GeneralParser, derivation};
use crate::limits;
use crate::spell::spell_production;

/// An LR run goes on past the last row of its table, so that its derivation can still be shown.
const MOST_MOVES: usize = 10 * limits::TRACE_ROWS;

/// The expand/consume automaton, making each choice as it turns out to be right.
///
/// For an LL(1) grammar those are the choices of its table. For any other, this shows the rules as written
/// rather than the loops and factored prefixes that the parser has for them.
pub(crate) fn ll_trace(grammar: &Grammar, entry: RuleId, input: &[TokenId]) -> Result<String, Diagnostic> {
    let GeneralParser { bnf, .. } = GeneralParser::new(grammar, GeneralMethod::TopDown, entry)?;
    let chart = Earley::new(&bnf).chart(input, usize::MAX)?;
    let (steps, mut trace) = (chart.derivation()?, Trace::new(grammar, input));
    derivation::replay(&bnf, bnf.starts[0], &steps, input, &mut trace);
    if chart.error_position().is_none() {
        trace.derivation(&bnf, &steps, Side::Left);
    }
    let caveat = if grammar.guard().is_some() {
        "This trace leaves out guards. It may follow a reading that they rule out, and so go past the first error.\n\n"
    } else if grammar.ordered_place().is_some()
        && (chart.error_position().is_some() || chart.ambiguity()?.is_some())
    {
        "This trace leaves out `#[ordered]`. Where several readings fit, it may follow another than the parser.\n\n"
    } else {
        ""
    };
    Ok(caveat.to_owned() + &trace.finish())
}

/// The shift/reduce automaton on the uncompressed table, with the state numbers that `show lr` prints.
pub(crate) fn lr_trace(
    grammar: &Grammar,
    construction: Construction,
    entry: RuleId,
    input: &[TokenId],
) -> Result<String, Diagnostic> {
    let analysis = Analysis::new(grammar)?;
    let entry = grammar.entries().take_while(|&other| other != entry).count();
    let run = analysis.run(construction, entry, input, MOST_MOVES)?;
    let mut trace = Trace::new(grammar, input);
    trace.start_configurations();
    for step in run.moves.iter().take(limits::TRACE_ROWS) {
        let entries = std::iter::successors(Some(&run.entries[step.top]), |entry| {
            entry.below.map(|below| &run.entries[below.1])
        });
        let stack = entries.map(|entry| match entry.below {
            Some((symbol, _)) => format!("{} {}", run.bnf.name(symbol, grammar), entry.state),
            None => entry.state.to_string(),
        });
        let action = match step.action {
            Action::Shift(state) => format!("shift {state}"),
            Action::Reduce(production) => {
                format!("reduce {}", spell_production(run.bnf, production, grammar))
            }
            Action::Accept => "accept".to_owned(),
            Action::Error => "error".to_owned(),
        };
        trace.configuration(stack, Side::Right, step.position, action);
    }
    if run.moves.last().is_some_and(|last| last.action == Action::Accept) {
        let reduction =
            |action| if let Action::Reduce(production) = action { Some(production) } else { None };
        let rightmost: Vec<ProductionId> =
            run.moves.iter().rev().filter_map(|step| reduction(step.action)).collect();
        trace.derivation(run.bnf, &derivation::mirrored(run.bnf, &rightmost), Side::Right);
    }
    Ok(trace.finish())
}
