//! The bodies of `check_`, `tree_` and `parse_`: try the generated rule, and hand the input to the interpreter if it stops.

use super::actions::{Actions, Failure};
use super::{Input, Parser, STACK_BUDGET, Sink, Stop};
use crate::errors::{Error, Errors};
use crate::interpreter::{Interpreter, Origin, Recovery};
use crate::language::{Kind, Language};
use crate::scanner::{ModeHistory, Tokens};
use crate::sort;
use crate::token::{END, Token};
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
    pub has_predicates: bool,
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
    rule: impl FnOnce(&mut Parser<I, ()>) -> Result<(), Stop>,
) -> Result<(), Errors> {
    input.validate()?;
    let mut parser = Parser::new(input, entry, (), STACK_BUDGET);
    whole(&mut parser, rule).or_else(|Stop| interpret(&parser.input, entry))
}

/// Builds the tree of `input`.
#[doc(hidden)]
#[inline]
pub fn tree<'src, I: Input<'src>>(
    mut input: I,
    entry: usize,
    rule: impl FnOnce(&mut Parser<I, Builder>) -> Result<(), Stop>,
) -> Tree<'src, I::Language> {
    let (language, source) = (input.language(), input.source());
    if let Err(errors) = input.validate() {
        return Tree::empty(language, source, entry, errors);
    }
    input.keep_trivia();
    let mut parser = Parser::new(input, entry, Builder::new(source.as_ref().len()), STACK_BUDGET);
    if whole(&mut parser, rule).is_ok() {
        return Tree::new(language, source, parser.sink, parser.input.take_trivia(), Errors::default());
    }
    Interpreter::new(entry, Recovery::Best).finish_tree(&parser.input, parser.sink)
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
    let mut parser = Parser::new(input, entry, Actions::new(options.limit()), options.stack_budget());
    let rule_then_end = |parser: &mut Parser<I, Actions<E>>| {
        let value = rule(parser)?;
        if options.has_predicates {
            parser.would_accept(&[Kind::from_index(END)]);
        }
        Ok(value)
    };
    match whole(&mut parser, rule_then_end) {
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
        let mut parser = Parser::new(input, entry, Actions::new(limit), options.stack_budget());
        let value = whole(&mut parser, rule).ok();
        if let Some(Failure::TooDeep) = parser.sink.failure {
            let (text, span) = (parser.input.source().as_ref(), parser.input.current().token().span);
            errors.insert(Error::too_deep(text, span, limit - parser.sink.levels_left, limit));
        }
        debug_assert_eq!(value.is_none(), parser.sink.failure.is_some(), "the rules take a sentence");
        (value, parser.with_reports(errors))
    }
}

#[inline(always)]
fn whole<'src, I: Input<'src>, S: Sink, T>(
    parser: &mut Parser<I, S>,
    rule: impl FnOnce(&mut Parser<I, S>) -> Result<T, Stop>,
) -> Result<T, Stop> {
    rule(parser).and_then(|value| if parser.is_at_end() { Ok(value) } else { Err(Stop) })
}

#[cold]
fn interpret<'src>(input: &impl Input<'src>, entry: usize) -> Result<(), Errors> {
    Interpreter::new(entry, Recovery::Best).check(input)
}

#[cold]
fn explain<'src, I: Input<'src>, E>(
    parser: Parser<I, Actions<E>>,
    entry: usize,
    options: Options,
) -> Errors<E> {
    let (Parser { input, sink, .. }, limit) = (&parser, options.limit());
    if !options.has_predicates
        && let Err(errors) = interpret(input, entry)
    {
        return errors.typed();
    }
    let (text, found) = (input.source().as_ref(), input.current().cast().token());
    let error = match sink.failure {
        Some(Failure::Action) => return parser.with_reports(Errors::default()),
        Some(Failure::TooDeep) => Error::too_deep(text, found.span, limit - sink.levels_left, limit),
        None => {
            let mut expected = sink.expected_at(found);
            expected.retain(|&kind| kind != found.kind);
            let language = input.language();
            let tables = language.tables();
            let is_possible = |kind: &u16| I::ORIGIN.can_make(tables.token(*kind));
            if expected.iter().any(is_possible) {
                expected.retain(is_possible);
            }
            sort::ascending(&mut expected);
            expected.dedup();
            let has_modes = I::ORIGIN == Origin::Scanner && !tables.scanner.mode_changes.is_empty();
            let mut pieces = Tokens::new(language, input.source())
                .with_trivia()
                .map(|piece| Token::new(piece.kind.index(), piece.span));
            let mode =
                if has_modes { ModeHistory::replay(&tables.scanner, &mut pieces).at(found) } else { 0 };
            Error::unexpected(tables, text, found, mode, &expected, &[], END)
        }
    };
    parser.with_reports(error.into())
}
