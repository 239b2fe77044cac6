//! How generated code goes back on a guess: it parses a stretch of the input again, with that guess revised.
//!
//! Recursive descent cannot go back into a function that has returned. So it keeps a list of the *forks* that it has
//! passed, which are the decisions with several ways left. After a failure it returns to a checkpoint before the last fork
//! that has an untried way, and follows the list up to there. That is a depth-first search, and finds the first reading.
//!
//! ```text
//! column = (Name ".")? Name "." Name;
//!
//! t . a =     forks: [enter the option]    fails at `=`
//! t . a =     forks: [skip the option]     fits
//! ```
//!
//! Each fork is a checkpoint while it is being parsed, and so is each round of a repetition.

use alloc::vec::Vec;

use super::trials::At;
use super::{Input, Parser, Sink, Stop};
use crate::language::Language;
use crate::scanner::{Cursor, Scanned};

/// Failures may cost so many bytes of reading, and so many times more as the parser has come. Nested ones could take
/// exponential time, which the interpreter does not.
const WASTED_BYTES: usize = 1 << 16;
const WASTED_PASSES: usize = 16;
/// Going back costs as much as reading so many bytes.
const BYTES_PER_FAILURE: usize = 4;
/// After so many revisions that have got no further, the interpreter is asked. It costs about as much as they did.
const FRUITLESS_REVISIONS: u32 = 12;

#[derive(Clone, Copy)]
struct Fork {
    /// The place of the chosen way among those that the tokens ahead have left.
    taken: u32,
    last: u32,
}

#[derive(Default)]
pub(super) struct Guesses {
    /// In the order in which they have begun.
    forks: Vec<Fork>,
    /// How many of them the parser has come to. It follows the others, and then adds new ones.
    passed: usize,
    wasted_bytes: usize,
    furthest_failure: usize,
}

/// A place to parse again from.
pub(super) struct Checkpoint {
    pub(super) current: Scanned<u16>,
    /// Before and after the current token.
    pub(super) cursors: [Cursor; 2],
    gap_start: usize,
    mark: u32,
    forks: usize,
    /// The furthest failure since, and how many have followed it.
    reach: usize,
    fruitless: u32,
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    /// Runs `parse`, and again for as long as it fails with a guess that can be revised.
    #[inline(always)]
    pub fn revising(&mut self, mut parse: impl FnMut(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        if !I::Language::LOOKS_BACK {
            return parse(self);
        }
        let mut start = self.checkpoint();
        while parse(self).is_err() {
            self.revise(&mut start, None)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        let mut after = Cursor::default();
        self.input.save_cursor(&mut after);
        Checkpoint {
            current: self.input.current().cast(),
            cursors: [self.trials.before, after],
            gap_start: self.trials.gap_start,
            mark: self.sink.mark(),
            forks: self.trials.guesses.passed,
            reach: 0,
            fruitless: 0,
        }
    }

    /// The one of several ways that is to be tried now.
    #[inline(always)]
    pub(super) fn fork(&mut self, ways: &[u32]) -> u32 {
        let Guesses { forks, passed, .. } = &mut self.trials.guesses;
        *passed += 1;
        if let Some(fork) = forks.get(*passed - 1) {
            return ways[fork.taken as usize];
        }
        forks.push(Fork { taken: 0, last: ways.len() as u32 - 1 });
        ways[0]
    }

    /// After a failure, returns to `start` and revises the last guess since, if there is one.
    /// `tried` is the decision that begins there, with the way that has failed.
    #[inline(never)]
    pub(super) fn revise(
        &mut self,
        start: &mut Checkpoint,
        tried: Option<(At<'_>, u32)>,
    ) -> Result<(), Stop> {
        let (reach, guesses) = (self.input.current().end, &mut self.trials.guesses);
        while guesses.forks.len() > start.forks && guesses.forks.pop_if(|it| it.taken == it.last).is_some() {}
        if self.trials.has_given_up || guesses.forks.len() == start.forks {
            return Err(Stop);
        }
        guesses.passed = start.forks;
        guesses.furthest_failure = guesses.furthest_failure.max(reach);
        guesses.wasted_bytes += reach.saturating_sub(start.current.start) + BYTES_PER_FAILURE;
        if guesses.wasted_bytes > WASTED_BYTES + WASTED_PASSES.saturating_mul(guesses.furthest_failure) {
            return Err(self.give_up());
        }
        let is_next_way = tried.is_some() && guesses.forks.len() == start.forks + 1;
        (start.reach, start.fruitless) =
            if is_next_way || reach > start.reach { (reach, 0) } else { (start.reach, start.fruitless + 1) };
        (self.trials.before, self.trials.gap_start) = (start.cursors[0], start.gap_start);
        self.input.rewind(start.current, &start.cursors[1]);
        self.sink.rewind(start.mark);
        if start.fruitless == FRUITLESS_REVISIONS {
            let Some((decision, way)) = tried else { return Err(self.give_up()) };
            if !self.has_reading(decision, way)? {
                self.trials.guesses.forks.truncate(start.forks + 1);
                start.fruitless = 0;
            }
        }
        let fork = self.trials.guesses.forks.last_mut().filter(|fork| fork.taken < fork.last).ok_or(Stop)?;
        fork.taken += 1;
        Ok(())
    }
}
