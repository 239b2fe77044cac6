//! Stand-ins in recursive descent: what the function of a `#[recover]` rule calls.

use super::outline::{Match, Outline, Trace};
use super::predicates::Checkpoint;
use crate::language::Language;
use crate::parser::{Actions, Input, Parser, Stop};

/// Where generated code is in a function that has stand-ins.
#[doc(hidden)]
pub struct RuleCall {
    number: usize,
    /// The index of the match in the making, among those of this call. `None` before the first.
    round: Option<usize>,
    /// The rule whose stand-in is due, by its number among those of the function.
    member: usize,
    levels_left: u32,
    checkpoint: Checkpoint,
}

impl RuleCall {
    /// A match is complete, and the function goes on.
    #[inline(always)]
    pub fn next_round(&mut self) {
        self.round = self.round.map(|round| round + 1);
    }

    #[inline(always)]
    #[must_use]
    pub fn member(&self) -> usize {
        self.member
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// A function that has stand-ins begins.
    #[inline(always)]
    pub fn begin_call(&mut self) -> RuleCall {
        let number = self.recovery().map_or(0, |progress| {
            progress.next_call += 1;
            progress.next_call - 1
        });
        RuleCall {
            number,
            round: None,
            member: 0,
            levels_left: self.levels_left(),
            checkpoint: Checkpoint::of(self),
        }
    }

    /// Runs a part of such a function: its first match, or its loop. `None` asks for a stand-in, and the parser is then
    /// behind the match that this replaces.
    #[inline(always)]
    pub fn unless_broken<T>(
        &mut self,
        call: &mut RuleCall,
        part: impl FnOnce(&mut Self, &mut RuleCall) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        if !I::IS_REPAIRED {
            return part(self, call).map(Some);
        }
        let progress = self.recovery().ok_or(Stop)?;
        if call.round.is_none() {
            let matches =
                progress.current_outline().map_or(&[][..], |outline| outline.matches_of(call.number));
            let charged = matches.iter().rposition(|found| found.is_charged);
            call.round = charged.or(Some(0));
            if charged.is_some() {
                return self.pass_match(call).map(|()| None);
            }
        }
        match part(self, call) {
            Ok(value) => Ok(Some(value)),
            Err(Stop) => self.catch(call).map(|()| None),
        }
    }

    /// Whether guards still have to be looked at. The interpreter has seen that they hold in a repaired input, where they
    /// could not scan for themselves.
    #[inline(always)]
    pub fn checks_guards(&mut self) -> bool {
        self.recovery().is_none_or(|progress| progress.tables.has_predicates)
    }

    #[cold]
    fn catch(&mut self, call: &mut RuleCall) -> Result<(), Stop> {
        let (is_refused, language) = (!self.has_failure(), self.language());
        if is_refused {
            self.take_back_refusal(call.checkpoint)?;
        } else if !self.has_action_failed() {
            return Err(Stop);
        }
        let progress = self.recovery().ok_or(Stop)?;
        if progress.outline.is_none() {
            let trace = Trace::new(
                &language.tables().parser,
                &progress.tables.roles,
                progress.entry,
                &progress.sentence,
            );
            progress.outline = Outline::new(trace, &progress.sentence);
        }
        self.revise_outline()?;
        if is_refused {
            // The interpreter may have read all of this call otherwise.
            let outline = self.recovery().and_then(|progress| progress.current_outline()).ok_or(Stop)?;
            call.round = outline.matches_of(call.number).len().checked_sub(1);
        }
        self.pass_match(call)
    }

    #[cold]
    fn pass_match(&mut self, call: &mut RuleCall) -> Result<(), Stop> {
        let progress = self.recovery().ok_or(Stop)?;
        let (position, matches) =
            (progress.position, progress.current_outline().ok_or(Stop)?.matches_of(call.number));
        let found =
            call.round.and_then(|round| matches.get(round)).filter(|found| found.positions.end >= position);
        let Match { member, positions, calls, choices, .. } = found.ok_or(Stop)?.clone();
        (call.member, progress.next_call, progress.live.is_refused) = (member, calls, false);
        self.pass_choices(choices);
        self.resume(call.levels_left);
        for _ in position..positions.end {
            self.bump();
        }
        Ok(())
    }
}
