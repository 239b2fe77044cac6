//! What generated rules call for guards, and for the decisions that are made at run time.
//!
//! Such a decision *tries* its ways in order, and takes the first that parses and is followed by a token that can
//! follow it. That is a guess, as the rest of the input may need a later way; `guesses` revises it if the parse then
//! fails. Where that takes too long, the interpreter takes over as it does at an error.
//!
//! Actions must not run on trial. So `parse_` first has the choices recorded, and then follows them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::guesses::{Checkpoint, Guesses};
use super::{Input, Parser, Sink, Stop};
use crate::gap::Gap;
use crate::language::{Kind, Language};
use crate::ll::Instruction;
use crate::ordered::{Exhausted, OrderedTables, Outcomes, Search, Start, Verdict};
use crate::scanner::{Cursor, Scanned};
use crate::tables::{ParserTables, Tables};
use crate::token::RawToken;

/// What the tokens ahead leave of a decision. The optimiser can follow a single way from its token to its code.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Ways<'a> {
    Only(u32),
    OneOf(&'a [u32]),
}

/// A decision or a guard, and the arguments of the rule that it is in.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub(super) number: usize,
    level: u16,
    follow: &'a [u64],
}

/// `number` is that of a decision in the tables, or of the first instruction of a guard's rule.
#[doc(hidden)]
#[inline(always)]
#[must_use]
pub fn at(number: usize, level: u16, follow: &[u64]) -> At<'_> {
    At { number, level, follow }
}

#[derive(Default)]
pub(crate) struct Trials {
    /// Where the last token ends, and the cursor there.
    pub(super) gap_start: usize,
    pub(super) before: Cursor,
    pub(super) guesses: Guesses,
    /// Whether the parser has stopped for a reason that says nothing about the input.
    pub(super) has_given_up: bool,
    pub(crate) is_exhausted: bool,
    /// A [`Search`]. Behind `dyn`, programs that make none do not link the code that drops it.
    search: Option<Box<dyn Any>>,
    /// The choices that are to be followed, and how many have been.
    pub(crate) choices: Vec<u32>,
    pub(crate) followed: usize,
    pub(crate) outcomes: Outcomes,
}

/// The sink of the pass that records choices.
#[doc(hidden)]
#[derive(Default)]
pub struct Recorder(pub(super) Vec<u32>);

impl Sink for Recorder {
    #[inline(always)]
    fn mark(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline(always)]
    fn choice(&mut self, way: u32) {
        self.0.push(way);
    }

    #[inline]
    fn rewind(&mut self, mark: u32) {
        self.0.truncate(mark as usize);
    }
}

#[inline(always)]
pub(super) fn ordered(tables: &Tables) -> Result<&OrderedTables, Stop> {
    if let ParserTables::Ordered(ordered) = &tables.parser { Ok(ordered) } else { Err(Stop) }
}

#[doc(hidden)]
#[must_use]
pub struct Trial<'a, I, S> {
    parser: &'a mut Parser<I, S>,
    decision: At<'a>,
    ways: &'a [u32],
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, S: Sink> Trial<'_, I, S> {
    /// Parses the first way that fits.
    #[inline(always)]
    pub fn first<T>(
        self,
        mut parse: impl FnMut(&mut Parser<I, S>, u32) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let Self { parser, decision, ways } = self;
        let mut start = match ways {
            [] => return Err(Stop),
            [_] => None,
            _ => Some(parser.checkpoint()),
        };
        loop {
            let way = if start.is_some() { parser.fork(ways) } else { ways[0] };
            parser.choose_and_rescan(decision, way)?;
            let result = parse(parser, way);
            let Some(start) = &mut start else { return result };
            if result.is_ok() && parser.can_follow(decision)? {
                return result;
            }
            parser.revise(start, Some((decision, way)))?;
        }
    }

    /// Like `first`, for an option or a repetition. Its way 1 stops, and gives `false`.
    #[inline(always)]
    pub fn go_on(self, mut parse: impl FnMut(&mut Parser<I, S>) -> Result<bool, Stop>) -> Result<bool, Stop> {
        self.first(|parser, way| if way == 0 { parse(parser) } else { Ok(false) })
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    #[inline(always)]
    pub(crate) fn input_and_trials(&mut self) -> (&mut I, &mut Trials) {
        (&mut self.input, &mut self.trials)
    }

    /// What lies before the current token.
    #[inline]
    pub fn gap(&self) -> Gap {
        self.input.gap_after(self.trials.gap_start)
    }

    /// Whether the rule of a guard matches here.
    #[inline(never)]
    pub fn sees(&mut self, guard: At<'_>) -> Result<bool, Stop> {
        self.probe(guard.number as u32, guard, None)
    }

    /// A decision with the ways that the tokens ahead have left.
    #[inline(always)]
    pub fn trial<'a>(&'a mut self, decision: At<'a>, ways: &'a [u32]) -> Trial<'a, I, S> {
        Trial { parser: self, decision, ways }
    }

    /// Takes the only way that can fit.
    #[inline(always)]
    pub fn choose(&mut self, way: u32) {
        self.sink.choice(way);
    }

    /// Like `choose`, where a way may read the current token as another.
    #[inline(always)]
    pub fn choose_and_rescan(&mut self, decision: At<'_>, way: u32) -> Result<(), Stop> {
        self.choose(way);
        self.rescan(decision, way)
    }

    /// A part of a rule that several trials share. This only tells rustc the type of the closure.
    #[inline(always)]
    pub fn part<F: Fn(&mut Self) -> Result<(), Stop>>(&self, parse: F) -> F {
        parse
    }

    /// Leaves the input to the interpreter, whatever trials are under way.
    #[cold]
    pub fn give_up(&mut self) -> Stop {
        self.trials.has_given_up = true;
        Stop
    }

    /// The way that an earlier pass has taken.
    #[inline]
    pub fn chosen(&mut self, decision: At<'_>) -> Result<u32, Stop> {
        let way = self.next_choice()?;
        self.rescan(decision, way)?;
        Ok(way)
    }

    #[inline]
    pub(super) fn next_choice(&mut self) -> Result<u32, Stop> {
        let choice = *self.trials.choices.get(self.trials.followed).ok_or(Stop)?;
        self.trials.followed += 1;
        Ok(choice)
    }

    #[inline(always)]
    fn can_follow(&self, decision: At<'_>) -> Result<bool, Stop> {
        let language = self.language();
        let gaps = ordered(language.tables())?.gaps_after_construct(decision.number, self.kind().index());
        Ok(gaps == Gap::EVERY || gaps != 0 && gaps & self.gap().bit() != 0)
    }

    /// Whether the rule can be finished by this way, before a token that can follow it.
    pub(super) fn has_reading(&mut self, decision: At<'_>, way: u32) -> Result<bool, Stop> {
        let position = ordered(self.language().tables())?.way(decision.number, way);
        self.probe(position, decision, Some(decision.number))
    }

    fn probe(
        &mut self,
        position: u32,
        At { level, follow, .. }: At<'_>,
        decision: Option<usize>,
    ) -> Result<bool, Stop> {
        let (language, Checkpoint { current, cursors, .. }) = (self.language(), self.checkpoint());
        let (tables, ordered) = (language.tables(), ordered(language.tables())?);
        let gap = if ordered.has_gaps { self.gap() } else { Gap::Any };
        let token = RawToken::new(gap.before(current.kind), current.span());
        let search = self.trials.search.get_or_insert_with(|| Box::new(Search::new(ordered)));
        let start = Start::Inside { position, level, follow, token, cursors, decision };
        let search = search.downcast_mut::<Search>().ok_or(Stop)?;
        let verdict = search.run((tables, ordered), &mut self.input, &Outcomes::default(), &start);
        self.input.rewind(current, &cursors[1]);
        verdict.map(|verdict| verdict == Verdict::Fits).map_err(|Exhausted| {
            self.trials.is_exhausted = true;
            self.give_up()
        })
    }

    /// Each way scans for itself, if the current token is a contextual one that only other ways take.
    #[inline(always)]
    pub(super) fn rescan(&mut self, decision: At<'_>, way: u32) -> Result<(), Stop> {
        let language = self.language();
        match &language.tables().scanner.context {
            Some(context) if I::Language::IS_CONTEXTUAL && context.is_contextual(self.kind().index()) => {
                self.rescan_contextual(decision, way)
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn rescan_contextual(&mut self, decision: At<'_>, way: u32) -> Result<(), Stop> {
        let language = self.language();
        let (context, ordered) = (language.tables().scanner.context.as_ref(), ordered(language.tables())?);
        let Instruction::Way { rescans: true, next, .. } =
            ordered.instruction(ordered.way(decision.number, way))
        else {
            return Ok(());
        };
        let expected: Vec<u64> = ordered.expected(next, decision.follow).collect();
        let gap = if ordered.has_gaps { self.gap() } else { Gap::Any };
        if !context.is_none_or(|context| context.takes_part(self.kind().index(), gap, &expected)) {
            let (current, end) = (self.input.current().cast(), self.trials.gap_start);
            self.input.rewind(Scanned { start: end, end, ..current }, &self.trials.before);
            self.input.advance_among(&expected);
        }
        Ok(())
    }
}
