//! The bodies of `check_`, `tree_` and `parse_`: try the generated rule, and hand the input to the interpreter if it stops.

use super::actions::{Actions, Failure};
use super::trials::ordered;
use super::{Input, Parser, Recorder, STACK_BUDGET, Sink, Stop};
use crate::errors::{Error, Errors};
use crate::interpreter::{Interpreter, Recovery};
use crate::language::Language;
use crate::ordered::{Outcomes, Search, Start, Verdict};
use crate::tree::{Builder, Tree};

/// The levels of nesting that `parse_` functions allow, unless the grammar says otherwise.
const DEFAULT_NESTING_LIMIT: u32 = 1000;
/// With that default, parsing also stops when it has used this much stack, whatever its values weigh.
const ACTIONS_STACK_BUDGET: usize = 1280 << 10;

/// What a grammar says about its `parse_` functions.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Options {
    pub nesting_limit: Option<u32>,
}

impl Options {
    #[inline]
    fn limit(self) -> u32 {
        self.nesting_limit.unwrap_or(DEFAULT_NESTING_LIMIT)
    }

    #[inline]
    fn stack_budget(self) -> usize {
        if self.nesting_limit.is_none() { ACTIONS_STACK_BUDGET } else { usize::MAX }
    }
}

/// Recognises `input` as the entry point with index `entry`, whose generated function is `rule`.
///
/// # Errors
/// All syntax errors.
#[doc(hidden)]
#[inline]
pub fn check<'src, I: Input<'src>>(
    input: I,
    entry: usize,
    rule: impl FnMut(&mut Parser<I, ()>) -> Result<(), Stop>,
) -> Result<(), Errors> {
    input.validate()?;
    let mut parser = Parser::new(input, entry, (), STACK_BUDGET);
    recognise(&mut parser, rule).or_else(|Stop| interpret(&parser.input, entry, Outcomes::default()))
}

/// Builds the tree of `input`.
#[doc(hidden)]
#[inline]
pub fn tree<'src, I: Input<'src>>(
    mut input: I,
    entry: usize,
    rule: impl FnMut(&mut Parser<I, Builder>) -> Result<(), Stop>,
) -> Tree<'src, I::Language> {
    let (language, source) = (input.language(), input.source());
    if let Err(errors) = input.validate() {
        return Tree::empty(language, source, entry, errors);
    }
    input.keep_trivia();
    let mut parser = Parser::new(input, entry, Builder::new(source.as_ref().len()), STACK_BUDGET);
    if recognise(&mut parser, rule).is_ok() {
        return Tree::new(language, source, parser.sink, parser.input.take_trivia(), Errors::default());
    }
    Interpreter::new(entry, Recovery::Best).finish_tree(
        &parser.input,
        parser.sink,
        Outcomes::default(),
        Errors::default(),
    )
}

/// Computes the value of `input`.
///
/// # Errors
/// The syntax errors if there are any, or else the errors of actions and of the nesting limit.
#[doc(hidden)]
#[inline]
pub fn parse<'src, I: Input<'src>, T, E>(
    input: I,
    entry: usize,
    options: Options,
    rule: impl FnOnce(&mut Parser<I, Actions<E>>) -> Result<T, Stop>,
) -> Result<T, Errors<E>> {
    input.validate().map_err(Errors::typed)?;
    let (result, mut parser) = run_actions(input, entry, options, rule);
    match result {
        Ok(value) if parser.sink.reports.get_mut().is_empty() => Ok(value),
        Ok(_) => Err(parser.with_reports(Errors::default())),
        Err(Stop) => Err(explain(parser, entry, options)),
    }
}

impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// Computes the value of a repaired input, whose syntax errors were `errors`.
    pub(crate) fn evaluate_repaired<T>(
        input: I,
        entry: usize,
        options: Options,
        mut errors: Errors,
        rule: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> (Option<T>, Errors<E>) {
        let limit = options.limit();
        let mut parser = Parser::new(input, entry, Actions::new(entry, limit), options.stack_budget());
        let value = whole(&mut parser, rule).ok();
        parser.add_refusals(value.is_none(), &mut errors);
        if let Some(Failure::TooDeep) = parser.sink.failure {
            let (text, span) = (parser.input.source().as_ref(), parser.input.current().token().span);
            errors.insert(Error::too_deep(text, span, limit - parser.sink.levels_left, limit));
        }
        (value, parser.with_reports(errors))
    }
}

#[inline(always)]
pub(super) fn run_actions<'src, I: Input<'src>, T, E>(
    input: I,
    entry: usize,
    options: Options,
    rule: impl FnOnce(&mut Parser<I, Actions<E>>) -> Result<T, Stop>,
) -> (Result<T, Stop>, Parser<I, Actions<E>>) {
    let mut parser = Parser::new(input, entry, Actions::new(entry, options.limit()), options.stack_budget());
    (whole(&mut parser, rule), parser)
}

#[inline(always)]
pub(super) fn whole<'src, I: Input<'src>, S: Sink, T>(
    parser: &mut Parser<I, S>,
    rule: impl FnOnce(&mut Parser<I, S>) -> Result<T, Stop>,
) -> Result<T, Stop> {
    rule(parser).and_then(|value| if parser.is_at_end() { Ok(value) } else { Err(Stop) })
}

/// Like `whole`, for the rules without actions, which may guess.
#[inline(always)]
fn recognise<'src, I: Input<'src>, S: Sink>(
    parser: &mut Parser<I, S>,
    mut rule: impl FnMut(&mut Parser<I, S>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    parser.revising(|parser| whole(parser, &mut rule))
}

#[cold]
fn interpret<'src>(input: &impl Input<'src>, entry: usize, outcomes: Outcomes) -> Result<(), Errors> {
    Interpreter::new(entry, Recovery::Best).check_knowing(input, outcomes)
}

#[cold]
fn explain<'src, I: Input<'src>, E>(
    mut parser: Parser<I, Actions<E>>,
    entry: usize,
    options: Options,
) -> Errors<E> {
    if I::Language::HAS_PREDICATES && matches!(parser.sink.failure, Some(Failure::TooDeep)) {
        // This came first. Later syntax errors would rest on guesses about the predicates.
        return parser.failure(options);
    }
    let outcomes = core::mem::take(&mut parser.trials.outcomes);
    interpret(&parser.input, entry, outcomes).map_or_else(Errors::typed, |()| parser.failure(options))
}

impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// Recognises the whole input by `rule`, and notes the ways of its first reading for `chosen` to give.
    ///
    /// # Errors
    /// If it has none.
    #[inline]
    pub fn record_choices(
        &mut self,
        rule: impl FnMut(&mut Parser<I, Recorder>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if let Some(progress) = self.input.recovery() {
            self.trials.choices = progress.take_choices();
            return Ok(());
        }
        let (language, entry) = (self.language(), self.sink.entry);
        let mut parser = Parser::new(self.input.restarted(), entry, Recorder::default(), STACK_BUDGET);
        if recognise(&mut parser, rule).is_ok() {
            self.trials.choices = parser.sink.0;
            return Ok(());
        }
        let (tables, ordered) = (language.tables(), ordered(language.tables())?);
        let mut search = Search::new(ordered);
        let verdict =
            search.run((tables, ordered), &mut parser.input, &Outcomes::default(), &Start::Entry(entry));
        self.trials.choices = search.choices(ordered).collect();
        if matches!(verdict, Ok(Verdict::Fits)) { Ok(()) } else { Err(Stop) }
    }

    /// Why it has stopped, if the input has no syntax error.
    #[cold]
    pub(super) fn failure(self, options: Options) -> Errors<E> {
        let (text, found, limit) =
            (self.input.source().as_ref(), self.input.current().cast().token(), options.limit());
        let error = match self.sink.failure {
            Some(Failure::Action) => return self.with_reports(Errors::default()),
            Some(Failure::TooDeep) => Error::too_deep(text, found.span, limit - self.sink.levels_left, limit),
            None if self.trials.is_exhausted => Error::too_ambiguous(text, found.span),
            // A predicate has failed in a way that was chosen before it could run.
            None => Error::refused(self.language(), self.input.source(), found),
        };
        self.with_reports(error.into())
    }
}
