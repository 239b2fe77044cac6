//! Grammars with predicates. Their actions run first and note each outcome, and the tree follows those.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::actions::Actions;
use super::entry::{Options, run_actions, whole};
use super::trials::{At, ordered};
use super::{Input, Parser, STACK_BUDGET, Sink, Stop};
use crate::errors::Errors;
use crate::interpreter::{Interpreter, Recovery};
use crate::language::Language;
use crate::ordered::{Search, Start};
use crate::scanner::Cursor;
use crate::tree::{Builder, Tree};

/// What a search of the whole input has chosen, given the outcomes up to then and a guess for the later ones.
#[derive(Default)]
pub(super) struct Forecast {
    /// The rest of its choices, the next one last. They are dropped when one proves wrong.
    pub(super) choices: Vec<u32>,
    /// The steps of all such searches count together.
    steps: u64,
}

/// The body of `tree_`. `evaluate` runs the actions, and then `rule` builds the tree.
#[doc(hidden)]
#[inline]
pub fn tree_after_actions<'src, I: Input<'src>, T, E>(
    input: I,
    entry: usize,
    options: Options,
    evaluate: impl FnOnce(&mut Parser<I, Actions<E>>) -> Result<T, Stop>,
    rule: impl FnOnce(&mut Parser<I, Builder>) -> Result<(), Stop>,
) -> Tree<'src, I::Language> {
    let (language, source) = (input.language(), input.source());
    let mut again = input.restarted();
    if let Err(errors) = input.validate() {
        return Tree::empty(language, source, entry, errors);
    }
    let (result, mut evaluator) = run_actions(input, entry, options, evaluate);
    let (choices, outcomes) =
        (core::mem::take(&mut evaluator.trials.choices), core::mem::take(&mut evaluator.trials.outcomes));
    let is_complete = result.is_ok();
    let errors =
        if is_complete { evaluator.with_reports(Errors::default()) } else { evaluator.failure(options) };
    again.keep_trivia();
    let mut parser = Parser::new(again, entry, Builder::new(source.as_ref().len()), STACK_BUDGET);
    parser.trials.choices = choices;
    if is_complete && whole(&mut parser, rule).is_ok() {
        return Tree::new(language, source, parser.sink, parser.input.take_trivia(), errors.untyped());
    }
    Interpreter::new(entry, Recovery::Best).finish_tree(
        &parser.input,
        parser.sink,
        outcomes,
        errors.untyped(),
    )
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    /// What the next predicate gave while the actions ran.
    #[inline]
    pub fn held(&mut self) -> bool {
        self.next_choice().is_ok_and(|choice| choice != 0)
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// Notes what a predicate has given, and returns it.
    #[inline]
    pub fn note_outcome(&mut self, predicate: u32, holds: bool) -> bool {
        self.trials.outcomes.push(self.input.current().cast().token(), predicate, holds);
        self.note_choice(holds.into());
        holds
    }

    /// The first of `ways` with which the input can be completed, if later predicates may be either.
    #[inline]
    pub fn decide(&mut self, decision: At<'_>, ways: &[u32]) -> Result<u32, Stop> {
        let way = if let [only] = *ways { only } else { self.look_for_way(decision, ways)? };
        self.note_choice(way);
        self.rescan(decision, way)?;
        Ok(way)
    }

    #[inline]
    fn note_choice(&mut self, choice: u32) {
        self.push_choice(choice);
        if let Some(forecast) = &mut self.sink.forecast
            && forecast.choices.pop() != Some(choice)
        {
            forecast.choices.clear();
        }
    }

    /// Mostly one way alone gets to the end of the rule. Only if several do is the whole input searched.
    #[inline(never)]
    fn look_for_way(&mut self, decision: At<'_>, ways: &[u32]) -> Result<u32, Stop> {
        if let Some(way) =
            self.outlined_choice().filter(|way| ways.contains(way)).or(self.forecast_among(ways))
        {
            return Ok(way);
        }
        let mut viable = Vec::new();
        for &way in ways {
            if viable.len() < 2 && self.has_reading(decision, way)? {
                viable.push(way);
            }
        }
        if viable.len() > 1 {
            self.forecast()?;
        }
        self.forecast_among(ways).or(viable.first().or(ways.first()).copied()).ok_or(Stop)
    }

    fn forecast_among(&self, ways: &[u32]) -> Option<u32> {
        self.sink.forecast.as_ref()?.choices.last().copied().filter(|way| ways.contains(way))
    }

    fn forecast(&mut self) -> Result<(), Stop> {
        let (language, current, mut cursor) =
            (self.language(), self.input.current().cast(), Cursor::default());
        let (tables, ordered) = (language.tables(), ordered(language.tables())?);
        let forecast = self.sink.forecast.get_or_insert_with(Box::default);
        let mut search = Search::after_steps(ordered, forecast.steps);
        self.input.save_cursor(&mut cursor);
        let start = Start::Entry(self.sink.entry);
        let verdict = search.run((tables, ordered), &mut self.input, &self.trials.outcomes, &start);
        self.input.rewind(current, &cursor);
        self.trials.is_exhausted = verdict.is_err();
        let choices: Vec<u32> = search.choices(ordered).collect();
        let rest = choices.strip_prefix(&self.trials.choices[..]).unwrap_or_default();
        **forecast = Forecast { choices: rest.iter().rev().copied().collect(), steps: search.steps() };
        verdict.map(drop).map_err(|_| Stop)
    }
}
