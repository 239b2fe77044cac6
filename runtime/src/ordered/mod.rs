//! Interprets a recursive-descent plan that has guards, predicates, or decisions that no fixed lookahead settles.
//!
//! An input may have several *readings* then, and two algorithms share the work:
//!
//! - `first_reading` finds the one that counts, by backtracking with remembered results. It reads a `lattice` of
//!   tokens, and gives a `derivation`. Trees and actions follow that.
//! - `all_readings` follows them all at once, a token at a time. It is the engine for errors and repairs.
//!
//! Generated code needs neither for most inputs. `parser/trials.rs` says when it does.

mod all_readings;
mod derivation;
mod first_reading;
mod lattice;
mod outcomes;
mod readings;

use alloc::borrow::Cow;
use core::ops::ControlFlow;

pub(crate) use all_readings::Worklists;
pub(crate) use derivation::{Derivation, Event};
pub use first_reading::{Branch, Explanation, explain};
pub(crate) use first_reading::{Search, Start, Verdict};
pub use lattice::Reread;
pub(crate) use outcomes::Outcomes;

use crate::gap::Gap;
use crate::interpreter::{self, Diagnosis, Engine, Job, Listener, Stack, State, Step};
use crate::ll::{Instruction, LlTables};
use crate::tables::Table;

/// A search may take so many steps, and so many more for each token. The base is about a second in a release build,
/// and a token of JavaScript takes about a hundred.
const STEPS: u64 = 100_000_000;
const STEPS_PER_TOKEN: u64 = 2000;

/// A search has used up its steps or its memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct OrderedTables {
    pub plan: LlTables,
    /// Whether any guard asks for a [`Gap`].
    pub has_gaps: bool,
    /// Three numbers for each decision that is made at run time: its first [`Instruction::Way`], which the others
    /// follow; and where the rows of `follows` start for what can come after its construct, and after its rule.
    pub decisions: Table,
    /// Rows with a set of gaps for each kind.
    pub follows: Table,
    /// With contextual tokens: by instruction, the number of a pair in `expected_sets`.
    pub expectations: Table,
    /// Pairs of the words of an `Expected`: what can come next inside the rule, and with what it can be left.
    pub expected_sets: Cow<'static, [u64]>,
    /// The words of one `Expected`.
    pub words: usize,
    pub algorithms: Algorithms,
}

/// The ways into this module. Programs whose tables do not hold them do not link it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Algorithms {
    advance: fn(&OrderedTables, State, u16, &mut Stack, &mut dyn Listener) -> Step,
    complete: fn(&OrderedTables, State, &mut Stack, Visit<'_>),
    interpret: fn(&OrderedTables, Job<'_, '_>) -> Diagnosis,
}

type Visit<'a> = &'a mut dyn FnMut(u16) -> ControlFlow<()>;

impl Algorithms {
    pub const LINKED: Self = Self {
        advance: all_readings::advance,
        complete: readings::complete,
        interpret: interpreter::interpret_ordered,
    };
}

impl Engine for OrderedTables {
    fn lookahead(&self) -> usize {
        1
    }

    fn start(&self, entry: usize) -> State {
        self.plan.start(entry)
    }

    #[inline]
    fn advance(&self, state: State, token: u16, stack: &mut Stack, listener: &mut impl Listener) -> Step {
        (self.algorithms.advance)(self, state, token, stack, listener)
    }

    fn complete(&self, state: State, stack: &mut Stack, visit: Visit<'_>) {
        (self.algorithms.complete)(self, state, stack, visit);
    }
}

impl OrderedTables {
    pub(crate) fn interpret(&self, job: Job<'_, '_>) -> Diagnosis {
        (self.algorithms.interpret)(self, job)
    }

    #[inline(always)]
    pub(crate) fn instruction(&self, position: u32) -> Instruction {
        Instruction::decode(&self.plan.code.as_chunks().0[position as usize])
    }

    /// The instruction that begins one way of a decision.
    #[inline]
    pub(crate) fn way(&self, decision: usize, way: u32) -> u32 {
        self.decisions.get(3 * decision) + way
    }

    /// The gaps after which a token of this kind can follow the construct of a decision, in some context.
    #[inline(always)]
    pub(crate) fn gaps_after_construct(&self, decision: usize, kind: u16) -> u8 {
        self.follows.get(self.decisions.get(3 * decision + 1) as usize + usize::from(kind)) as u8
    }

    fn can_follow_rule(&self, decision: usize, kind: u16, gap: Gap) -> bool {
        self.follows.get(self.decisions.get(3 * decision + 2) as usize + usize::from(kind)) as u8 & gap.bit()
            != 0
    }

    /// The words for the contextual tokens that can come at `position`, given those that can `follow` its rule.
    pub(crate) fn expected<'a>(&'a self, position: u32, follow: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
        let start = 2 * self.words * self.expectations.get(position as usize) as usize;
        let (inside, passing) = self.expected_sets[start..][..2 * self.words].split_at(self.words);
        (0..self.words).map(move |word| inside[word] | passing[word] & follow.get(word).unwrap_or(&0))
    }

    /// Where [`Instruction::ByGap`] leads after a real gap.
    fn after_gap(&self, row: u32, gap: Gap) -> u32 {
        self.plan.rows.get(row as usize + gap as usize - 1)
    }

    /// Where it leads after each of [`Gap::ALL`].
    fn after_each_gap(&self, row: u32) -> [u32; 3] {
        [
            self.after_gap(row, Gap::Adjacent),
            self.after_gap(row, Gap::Spaced),
            self.after_gap(row, Gap::NewLine),
        ]
    }
}
