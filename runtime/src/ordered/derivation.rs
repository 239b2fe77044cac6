//! What a reading has done, in lists that readings and remembered calls share.

use alloc::vec::Vec;

use super::OrderedTables;
use super::lattice::NONE;
use crate::gap::Gap;
use crate::ll::Instruction;

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// A rule begins.
    Enter,
    Leave,
    /// The token with this edge in the lattice.
    Shift(u32),
    /// All since the rule began is a node.
    Close(u16),
    /// A decision takes the way that begins at this instruction.
    Way(u32),
    /// Whether a predicate holds.
    Outcome(bool),
    /// For `recover_`: an instruction with this role comes next.
    Role(u32),
    /// The next token was inserted, and is taken to have this gap before it rather than none.
    Gap(Gap),
}

impl Event {
    /// What generated code needs to be told of it.
    pub(crate) fn choice(self, tables: &OrderedTables) -> Option<u32> {
        match self {
            Self::Way(position) => match tables.instruction(position) {
                Instruction::Way { number, .. } => Some(number),
                _ => None,
            },
            Self::Outcome(holds) => Some(holds.into()),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
enum Entry {
    Event(Event),
    /// The trail of a call.
    Call(u32),
}

/// The events of one call of a rule, by the last of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Trail(u32);

impl Trail {
    pub(super) const EMPTY: Self = Self(NONE);
}

/// All trails: each entry with the trail before it.
#[derive(Default)]
pub(super) struct Trails(Vec<(Trail, Entry)>);

impl Trails {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn with_event(&mut self, trail: Trail, event: Event) -> Trail {
        self.0.push((trail, Entry::Event(event)));
        Trail(self.0.len() as u32 - 1)
    }

    /// A rule that begins with a call begins where that does, so a long chain of such rules needs no entry.
    #[inline]
    pub(super) fn with_call(&mut self, trail: Trail, call: Trail) -> Trail {
        match (trail, call) {
            (Trail::EMPTY, only) | (only, Trail::EMPTY) => only,
            _ => {
                self.0.push((trail, Entry::Call(call.0)));
                Trail(self.0.len() as u32 - 1)
            }
        }
    }
}

/// The events of a reading, in order.
pub(crate) struct Derivation<'a> {
    trails: &'a Trails,
    /// The next is last.
    pending: Vec<Entry>,
}

impl<'a> Derivation<'a> {
    pub(super) fn new(trails: &'a Trails, trail: Trail) -> Self {
        Self { trails, pending: alloc::vec![Entry::Call(trail.0)] }
    }
}

impl Iterator for Derivation<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let mut trail = match self.pending.pop()? {
            Entry::Event(event) => return Some(event),
            Entry::Call(trail) => trail,
        };
        self.pending.push(Entry::Event(Event::Leave));
        while let Some(&(before, entry)) = self.trails.0.get(trail as usize) {
            self.pending.push(entry);
            trail = before.0;
        }
        Some(Event::Enter)
    }
}
