//! The passes for a grammar whose inputs may have several readings.
//!
//! The search for the first reading comes first, and is all that a valid input needs. If there is none, the errors are
//! found and repaired as in any grammar, and a second search reads the repaired input.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Interpreter;
use super::build::Sentence;
use super::diagnose::Diagnosis;
use super::engine::Stack;
use super::tape::Tape;
use crate::errors::{Error, Errors};
use crate::gap::with_gap;
use crate::ordered::{Event, Exhausted, OrderedTables, Search, Start, Verdict, Worklists};
use crate::recovery::Trace;
use crate::repair::Certainty;
use crate::tables::{Table, Tables};

use crate::token::USUAL_TOKEN_BYTES;
use crate::tree::Builder;

/// What is wanted of an input, besides its errors.
pub(crate) enum Goal<'a> {
    Errors,
    /// All tokens on the tape.
    Tokens,
    /// That, and the tree.
    Tree(&'a mut Builder),
    /// The tokens, and if the input is valid, the instructions with these roles that read it.
    Trace(&'static Table, &'a mut Option<Trace>),
}

pub(crate) struct Job<'a, 't> {
    pub(super) interpreter: Interpreter,
    pub(super) tables: &'a Tables,
    pub(super) text: &'a [u8],
    pub(super) tape: &'a mut Tape<'t>,
    pub(super) goal: Goal<'a>,
}

pub(crate) fn interpret(ordered: &OrderedTables, job: Job<'_, '_>) -> Diagnosis {
    let Job { interpreter, tables, text, tape, mut goal } = job;
    let roles = if let Goal::Trace(roles, _) = goal { Some(roles) } else { None };
    let (mut search, start) = (Search::new(ordered).with_roles(roles), Start::Entry(interpreter.entry));
    let verdict = first_reading(&mut search, (tables, ordered), text, tape, &start);
    let is_valid = matches!(verdict, Ok(Verdict::Fits));
    if let Goal::Trace(_, trace) = &mut goal {
        **trace = is_valid.then(|| Trace::of(&search, ordered));
    }
    if tape.scanner.is_some() && !(is_valid && matches!(goal, Goal::Errors)) {
        tape.scanned.pinned = shifted_kinds(&search);
    }
    let mut diagnosis = match verdict {
        Ok(Verdict::Fits) => Diagnosis::without_edits(Errors::default(), None),
        Ok(Verdict::Fails) => {
            let stack = stack_for_all_readings(text, tape);
            let misfit = core::mem::replace(&mut search, Search::new(ordered)).last_token();
            let mut diagnosis = interpreter.diagnose_on(stack, tables, text, tape, Certainty::Proof);
            // A guard has seen a contextual token that no reading expects, and so the second engine has not.
            if diagnosis.errors.is_empty() {
                diagnosis.errors =
                    Error::unexplained(tables, text, misfit, tape.scanned.around.modes.at(misfit)).into();
            }
            diagnosis
        }
        Err(Exhausted) => Diagnosis::without_edits(too_ambiguous(text, &search).into(), Some(0)),
    };
    if matches!(goal, Goal::Errors) {
        return diagnosis;
    }
    tape.scan_ahead(usize::MAX, &mut Stack::new(0));
    let Goal::Tree(builder) = goal else { return diagnosis };
    let symbols = tape.scanned.symbols();
    if matches!(verdict, Ok(Verdict::Fails)) {
        if let Some(first) = diagnosis.edits.first() {
            tape.outcomes.truncate(symbols[first.index].span.start);
        }
        let sentence = Sentence::new(symbols, 0, &diagnosis);
        if search.run((tables, ordered), &mut &*sentence.tokens, &tape.outcomes, &start).is_err() {
            diagnosis = Diagnosis::without_edits(too_ambiguous(text, &search).into(), Some(0));
        }
    }
    interpreter.build_derivation(tables, symbols, &diagnosis, search.derivation(), builder);
    diagnosis
}

/// The stack on which all readings of a fresh tape are followed, with the tokens that the best one has scanned.
#[inline]
pub(super) fn prepare(
    ordered: &OrderedTables,
    entry: usize,
    tables: &Tables,
    text: &[u8],
    tape: &mut Tape<'_>,
) -> Stack {
    let mut search = Search::new(ordered);
    // Where the steps run out, the engine for all readings finds that out for itself.
    let _ = first_reading(&mut search, (tables, ordered), text, tape, &Start::Entry(entry));
    tape.scanned.pinned = shifted_kinds(&search);
    stack_for_all_readings(text, tape)
}

fn first_reading(
    search: &mut Search,
    (tables, ordered): (&Tables, &OrderedTables),
    text: &[u8],
    tape: &mut Tape<'_>,
    start: &Start<'_>,
) -> Result<Verdict, Exhausted> {
    if ordered.has_gaps {
        let (mut symbols, mut end) = (tape.scanned.tokens.clone(), 0);
        for token in &mut symbols {
            (*token, end) = (with_gap(text, end, *token), token.span.end);
        }
        tape.scanned.symbols = Some(symbols);
    }
    match &mut tape.scanner {
        Some(scanner) => search.run((tables, ordered), &mut **scanner, &tape.outcomes, start),
        None => search.run((tables, ordered), &mut tape.scanned.symbols(), &tape.outcomes, start),
    }
}

fn stack_for_all_readings(text: &[u8], tape: &Tape<'_>) -> Stack {
    let (mut stack, tokens) = (Stack::new(0), tape.scanned.tokens.len().max(text.len() / USUAL_TOKEN_BYTES));
    stack.readings = Some(Box::new(Worklists::new(tokens, tape.outcomes.clone())));
    stack
}

fn shifted_kinds(search: &Search) -> Vec<u16> {
    let mut kinds = Vec::new();
    for event in search.derivation() {
        if let Event::Shift(edge) = event {
            kinds.push(search.token(edge).kind);
        }
    }
    kinds
}

fn too_ambiguous(text: &[u8], search: &Search) -> Error {
    Error::too_ambiguous(text, search.last_token().span)
}
