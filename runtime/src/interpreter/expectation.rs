//! Tells the scanner whether the parser can take a contextual token, by trying it.
//!
//! Trying a token may leave one unfinished rule after another, down a whole right-recursive list. Asked at each item,
//! that would take quadratic time. So the answers are remembered for the deep states that a trial passes.

use alloc::vec::Vec;

use super::engine::{Listener, Probe, Stack, State};
use super::prefix::Prefix;
use crate::number_map::NumberMap;
use crate::tables::ParserTables;

/// A trial leaves so many rules before it remembers anything. Few leave more.
const SHALLOW: usize = 24;

#[derive(Default)]
pub(super) struct Expectations {
    /// By frame, position and kind.
    answers: NumberMap,
    /// The frames below this index are never freed, so their indices name them for good.
    pub(super) lasting_frames: u32,
}

impl Expectations {
    pub(super) fn can_take(
        &mut self,
        prefix: &Prefix,
        kind: u16,
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> bool {
        let (height, work) = (stack.protect(), stack.work);
        let last = prefix.unsettled();
        let mut trial = Trial {
            known: self,
            kind,
            last,
            is_at_last: false,
            depth: 0,
            passed: Vec::new(),
            is_taken: false,
        };
        let is_taken =
            prefix.probed(kind, engine, stack, Probe::telling(&mut trial)).is_some() || trial.is_taken;
        trial.remember(is_taken);
        stack.release(height);
        stack.charge_by_tokens(work, 0);
        is_taken
    }
}

struct Trial<'a> {
    known: &'a mut Expectations,
    kind: u16,
    /// The position of the token that is tried, after those that may be taken again.
    last: usize,
    is_at_last: bool,
    depth: usize,
    /// The deep states since the last fork.
    passed: Vec<State>,
    is_taken: bool,
}

impl Trial<'_> {
    fn remember(&mut self, answer: bool) {
        for &State { position, frame } in &self.passed {
            self.known.answers.set([frame, position, self.kind.into()], answer.into());
        }
    }
}

impl Listener for Trial<'_> {
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.is_at_last = position == self.last;
    }

    fn is_answered_at(&mut self, state: State) -> bool {
        self.depth += 1;
        if self.depth < SHALLOW || !self.is_at_last || state.frame >= self.known.lasting_frames {
            return false;
        }
        let answer =
            self.known.answers.get([state.frame, state.position, self.kind.into()]).map(|it| it != 0);
        self.is_taken |= answer == Some(true);
        self.passed.push(state);
        answer.is_some()
    }

    /// Generated code does not know of this refusal when it scans, and the error then names the operator.
    fn refuse_chain(&mut self) {
        self.is_taken |= self.is_at_last;
    }

    fn save(&self) -> [u32; 2] {
        [self.is_at_last.into(), 0]
    }

    /// The way that has failed may be only one of several that the states on it lead to.
    fn restore(&mut self, [is_at_last, _]: [u32; 2]) {
        self.passed.clear();
        self.is_at_last = is_at_last == 1;
    }
}
