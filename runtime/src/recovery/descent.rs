//! Stand-ins in recursive descent.
//!
//! The calls of `#[recover]` rules are numbered as they begin, by the interpreter for the outline and again by generated
//! code. A call makes one match, and one more for each round of its loop of operators, which holds those before it.

use alloc::vec::Vec;

use super::sentence::Sentence;
use super::{Progress, RecoveryTables};
use crate::interpreter::{Interpreter, Listener, Stack, State};
use crate::language::Language;
use crate::parser::{Actions, Input, Parser, Stop};
use crate::sort;
use crate::tables::ParserTables;

/// Where generated code is in a `#[recover]` rule.
#[doc(hidden)]
pub struct RuleCall {
    number: usize,
    /// The index of the match in the making, among those of this call. `None` before the first.
    round: Option<usize>,
    levels_left: u32,
}

impl RuleCall {
    /// The loop of operators goes round.
    #[inline(always)]
    pub fn next_round(&mut self) {
        self.round = self.round.map(|round| round + 1);
    }
}

#[derive(Clone, Copy)]
struct Match {
    /// Which of the calls of all rules made it.
    call: u32,
    /// How many of those had begun by its end.
    calls_begun: u32,
    /// The position after its last token.
    end: usize,
    is_charged: bool,
}

#[derive(Default)]
pub(super) struct Calls {
    /// By call, and then by round.
    matches: Vec<Match>,
    /// Where each call's matches start, and where the last end. It is empty until the outline is known.
    starts: Vec<usize>,
    /// The number of the next call.
    next: usize,
}

impl Calls {
    /// See [`Progress::charge`].
    pub(super) fn outline(
        &mut self,
        parser: &ParserTables,
        tables: &RecoveryTables,
        entry: usize,
        sentence: &Sentence,
    ) -> bool {
        let is_required = alloc::vec![false; sentence.tokens.len()];
        let (call_starts, matches) = (Vec::new(), Vec::new());
        let mut outliner =
            Outliner { tables, position: 0, instruction: 0, call_starts, matches, is_required };
        Interpreter::follow(parser, entry, &sentence.tokens, &mut outliner);
        let Outliner { call_starts, mut matches, is_required, .. } = outliner;
        let extents = matches.iter().map(|found| call_starts[found.call as usize] as usize..found.end);
        let is_root = matches.last().is_some_and(|last| last.call == 0);
        let Some(charged) = sentence.charge(extents, is_root, &is_required) else { return false };
        for (found, is_charged) in matches.iter_mut().zip(charged) {
            found.is_charged = is_charged;
        }
        sort::by_key(&mut matches, |found| found.call);
        let is_first = |&index: &usize| index == 0 || matches[index - 1].call != matches[index].call;
        self.starts = (0..matches.len()).filter(is_first).chain([matches.len()]).collect();
        self.matches = matches;
        true
    }

    fn matches_of(&self, call: usize) -> &[Match] {
        self.starts.get(call..call + 2).map_or(&[], |bounds| &self.matches[bounds[0]..bounds[1]])
    }

    /// Leaves out the calls that are still to come inside a match. Returns the position after it.
    fn pass(&mut self, call: usize, round: usize) -> Option<usize> {
        let Match { calls_begun, end, .. } = *self.matches_of(call).get(round)?;
        let firsts = &self.starts[..self.starts.len() - 1];
        self.next = firsts.partition_point(|&first| self.matches[first].call < calls_begun);
        Some(end)
    }
}

/// Hears the interpreter parse the sentence.
struct Outliner<'a> {
    tables: &'a RecoveryTables,
    position: usize,
    instruction: u32,
    /// The position of each call of any rule.
    call_starts: Vec<u32>,
    /// In postorder.
    matches: Vec<Match>,
    is_required: Vec<bool>,
}

impl Listener for Outliner<'_> {
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.position = position;
    }

    fn execute(&mut self, instruction: u32) {
        self.instruction = instruction;
    }

    fn mark(&mut self) -> u32 {
        self.call_starts.push(self.position as u32);
        self.call_starts.len() as u32 - 1
    }

    fn shift(&mut self) {
        self.is_required[self.position] = self.tables.required.items.has_sorted(self.instruction);
    }

    fn close(&mut self, _node: u16, mark: impl FnOnce() -> u32) {
        if self.tables.stand_ins.has_sorted(self.instruction) {
            let calls_begun = self.call_starts.len() as u32;
            self.matches.push(Match { call: mark(), calls_begun, end: self.position, is_charged: false });
        }
    }

    fn save(&self) -> [u32; 2] {
        [self.matches.len() as u32, self.position as u32]
    }

    fn restore(&mut self, [matches, position]: [u32; 2]) {
        self.matches.truncate(matches as usize);
        self.position = position as usize;
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// A `#[recover]` rule begins.
    #[inline(always)]
    pub fn begin_call(&mut self) -> RuleCall {
        let number = self.recovery().map_or(0, |Progress { calls, .. }| {
            calls.next += 1;
            calls.next - 1
        });
        RuleCall { number, round: None, levels_left: self.levels_left() }
    }

    /// Runs a part of such a rule: its first match, or its loop of operators. `None` asks for the stand-in, and the
    /// parser is then behind the match that this replaces.
    #[inline(always)]
    pub fn unless_broken<T>(
        &mut self,
        call: &mut RuleCall,
        part: impl FnOnce(&mut Self, &mut RuleCall) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let Some(progress) = self.recovery() else { return part(self, call).map(Some) };
        if call.round.is_none() {
            let charged = progress.calls.matches_of(call.number).iter().rposition(|found| found.is_charged);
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

    #[cold]
    fn catch(&mut self, call: &RuleCall) -> Result<(), Stop> {
        if !self.has_action_failed() {
            return Err(Stop);
        }
        let language = self.language();
        if let Some(progress) = self.recovery().filter(|progress| progress.calls.starts.is_empty()) {
            progress.charge(&language.tables().parser);
        }
        self.pass_match(call)?;
        self.resume(call.levels_left);
        Ok(())
    }

    #[cold]
    fn pass_match(&mut self, call: &RuleCall) -> Result<(), Stop> {
        let progress = self.recovery().ok_or(Stop)?;
        let end = progress.calls.pass(call.number, call.round.unwrap_or(0)).ok_or(Stop)?;
        for _ in progress.position..end {
            self.bump();
        }
        Ok(())
    }
}
