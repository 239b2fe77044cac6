//! `recover_` in a grammar with predicates, whose outcomes are only known once the actions run.
//!
//! The input is repaired and outlined as if each predicate could be either. The rules then run the real ones, and as soon as
//! they choose otherwise than the outline, that is *stale*. A search of the whole input revises it, but only where it is
//! needed: at a failure, and on arrival at a *watched* position, which is an inserted token or the start of a charged match.
//!
//! A predicate may also *refuse* an input that seemed valid. That is a syntax error, and it is caught like a failed action.

use alloc::vec::Vec;

use super::Progress;
use super::outline::{Outline, Trace};
use crate::errors::{Error, Errors};
use crate::interpreter::{Interpreter, Recovery};
use crate::language::Language;
use crate::parser::{Actions, Input, Parser, Sink, Stop};
use crate::tables::ParserTables;

/// Each takes a pass over the input to explain, so the parse ends after so many.
const MOST_REFUSALS: usize = 100;

/// How the real parse stands to the outline.
#[derive(Default)]
pub(super) struct Live {
    is_stale: bool,
    /// In ascending order.
    watched: Vec<usize>,
    /// The parse cannot go on without showing a fault to an action, so all further tokens are errors.
    pub(super) is_abandoned: bool,
    /// Whether the last of the refusals is still to be caught.
    pub(super) is_refused: bool,
    refusals: Vec<Error>,
}

/// How many choices and outcomes there were at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint(usize, usize);

impl Checkpoint {
    #[inline(always)]
    pub(super) fn of<'src, I: Input<'src>, S: Sink>(parser: &mut Parser<I, S>) -> Self {
        let (input, trials) = parser.input_and_trials();
        input.recovery().map_or(Self::default(), |_| Self(trials.choices.len(), trials.outcomes.len()))
    }
}

impl Progress {
    #[inline]
    pub(super) fn current_outline(&self) -> Option<&Outline> {
        self.outline.as_ref().filter(|_| !self.live.is_stale && !self.live.is_abandoned)
    }

    #[inline]
    pub(super) fn adopt(&mut self, outline: Outline) {
        if self.tables.has_predicates {
            let charged = outline.matches.iter().filter(|found| found.is_charged);
            self.live.watched =
                charged.map(|found| found.positions.start).chain(self.sentence.inserted()).collect();
            crate::sort::ascending(&mut self.live.watched);
        }
        (self.outline, self.live.is_stale) = (Some(outline), false);
    }
}

impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    /// The parser is about to pass `tokens` tokens, or else it has made a choice.
    #[inline(always)]
    pub(crate) fn watch(&mut self, tokens: usize) {
        if I::IS_REPAIRED
            && let Some(Progress { live, position, .. }) = self.recovery()
            && live.is_stale
            && live.watched.binary_search(&(*position + tokens)).is_ok()
        {
            self.revise_or_abandon(tokens);
        }
    }

    #[cold]
    fn revise_or_abandon(&mut self, tokens: usize) {
        let is_revised = self.revise_outline().is_ok();
        let Some(progress) = self.recovery() else { return };
        let (next_call, position) = (progress.next_call, progress.position + tokens);
        let is_too_late = |outline: &Outline| {
            let mut begun = outline.matches.iter().take_while(|found| found.call < next_call);
            begun.any(|found| found.is_charged && found.positions.end > position)
        };
        progress.live.is_abandoned |= !is_revised || progress.outline.as_ref().is_some_and(is_too_late);
    }

    /// Makes the outline agree with all choices so far.
    pub(super) fn revise_outline(&mut self) -> Result<(), Stop> {
        let language = self.language();
        let (input, trials) = self.input_and_trials();
        let progress = input.recovery().filter(|progress| !progress.live.is_abandoned).ok_or(Stop)?;
        if let ParserTables::Ordered(ordered) = &language.tables().parser
            && progress.live.is_stale
        {
            let search =
                progress.reader.read((language.tables(), ordered), &progress.sentence, &trials.outcomes);
            let trace = search
                .map(|search| Trace::of(&search, ordered))
                .filter(|trace| trace.choices.starts_with(&trials.choices));
            progress.adopt(Outline::new(trace.ok_or(Stop)?, &progress.sentence).ok_or(Stop)?);
        }
        Ok(())
    }

    /// Takes over the outline's choices, up to this many.
    pub(super) fn pass_choices(&mut self, count: usize) {
        let (input, trials) = self.input_and_trials();
        match input.recovery() {
            Some(Progress { tables, outline: Some(outline), .. }) if tables.has_predicates => {
                trials.choices.extend(outline.choices.iter().take(count).skip(trials.choices.len()));
            }
            _ => trials.followed = count,
        }
    }

    /// The next choice, if the outline knows it.
    #[inline(always)]
    pub(crate) fn outlined_choice(&mut self) -> Option<u32> {
        let (input, trials) = self.input_and_trials();
        input.recovery()?.current_outline()?.choices.get(trials.choices.len()).copied()
    }

    /// Notes a way or an outcome.
    #[inline(always)]
    pub(crate) fn push_choice(&mut self, choice: u32) {
        let differs = self.outlined_choice() != Some(choice);
        self.input_and_trials().1.choices.push(choice);
        if let Some(progress) = self.recovery() {
            progress.live.is_stale |= differs;
            self.watch(0);
        }
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// The outcome of a predicate that must not run, as it would see an inserted token.
    #[inline(always)]
    pub fn guess(&mut self) -> Option<bool> {
        let progress = self.recovery()?;
        let is_hidden = progress.live.is_abandoned || progress.sentence.is_inserted(progress.position);
        is_hidden.then(|| self.outlined_choice().is_some_and(|choice| choice != 0))
    }

    /// Notes why the rules have stopped, and forgets what predicates have given since `checkpoint`.
    pub(super) fn take_back_refusal(
        &mut self,
        Checkpoint(choices, outcomes): Checkpoint,
    ) -> Result<(), Stop> {
        self.note_refusal();
        let (input, trials) = self.input_and_trials();
        let progress = input.recovery().filter(|progress| progress.tables.has_predicates).ok_or(Stop)?;
        if trials.is_exhausted || progress.live.refusals.len() == MOST_REFUSALS {
            return Err(Stop);
        }
        progress.live.is_stale = true;
        trials.choices.truncate(choices);
        trials.outcomes.keep(outcomes);
        Ok(())
    }

    /// Explains, once, why the rules have stopped although no action has failed.
    #[cold]
    fn note_refusal(&mut self) {
        let (input, trials) = self.input_and_trials();
        let Some(progress) = input.recovery().filter(|progress| !progress.live.is_refused) else { return };
        progress.live.is_refused = true;
        let (entry, is_abandoned) = (progress.entry, progress.live.is_abandoned);
        let is_exhausted = trials.is_exhausted || progress.reader.is_exhausted;
        let (text, found) = (input.source().as_ref(), input.current().cast().token());
        let error = if is_exhausted {
            Some(Error::too_ambiguous(text, found.span))
        } else {
            let verdict =
                Interpreter::new(entry, Recovery::None).check_knowing(input, trials.outcomes.clone());
            // If nothing explains it, a predicate has failed in a way that was chosen before it could run.
            let plain = || Error::refused(input.language(), input.source(), found);
            verdict.err().into_iter().flatten().next().or_else(|| (!is_abandoned).then(plain))
        };
        input.recovery().into_iter().for_each(|progress| progress.live.refusals.extend(error.clone()));
    }

    /// Adds the errors that only the rules have found. They have `stopped` if there is no value.
    pub(crate) fn add_refusals(&mut self, stopped: bool, errors: &mut Errors) {
        if stopped && !self.has_failure() {
            self.note_refusal();
        }
        for error in self.recovery().into_iter().flat_map(|progress| progress.live.refusals.drain(..)) {
            // An error that a repair has only moved is not a second one.
            if errors.iter().all(|known| known.span().start != error.span().start) {
                errors.insert(error);
            }
        }
    }
}
