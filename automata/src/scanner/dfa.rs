//! A deterministic automaton over classes of bytes.

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::{ModeId, TokenId};

define_id! {
    /// A state of a DFA.
    DfaState
}

impl DfaState {
    /// It has no outcome, and is never left.
    pub const DEAD: Self = Self(0);
}

/// What an accepting state has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outcome {
    pub token: TokenId,
    /// For an opener: the index of its pattern among all that have a closer.
    pub delimiter: Option<usize>,
}

/// The states in which a DFA is entered.
#[derive(Clone, Debug, Default)]
pub struct Starts {
    pub modes: IdVec<ModeId, DfaState>,
    /// The main mode at the start of input. Always one.
    pub initial: Vec<DfaState>,
    /// Each mode without the keywords that its direct code hashes.
    pub without_keywords: IdVec<ModeId, DfaState>,
    /// Three for each opener whose closer repeats a part of it.
    pub opener_parts: Vec<DfaState>,
}

impl Starts {
    pub(super) fn all_mut(&mut self) -> impl Iterator<Item = &mut DfaState> {
        self.modes
            .iter_mut()
            .chain(&mut self.initial)
            .chain(self.without_keywords.iter_mut())
            .chain(&mut self.opener_parts)
    }
}

#[derive(Debug)]
pub struct Dfa {
    /// The class of each byte. The bytes of a class are alike in every state.
    pub classes: [u8; 256],
    pub class_count: usize,
    /// A row of `class_count` successors for each state.
    pub transitions: Vec<DfaState>,
    pub outcomes: IdVec<DfaState, Option<Outcome>>,
    pub starts: Starts,
}

impl Dfa {
    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.transitions[state.index() * self.class_count..][..self.class_count]
    }

    pub fn next(&self, state: DfaState, byte: u8) -> DfaState {
        self.transitions[state.index() * self.class_count + usize::from(self.classes[usize::from(byte)])]
    }

    /// Each state's live successors.
    pub fn graph(&self) -> Graph<DfaState> {
        let successors = |state| {
            let mut row = self.row(state).to_vec();
            row.dedup();
            row.retain(|&next| next != DfaState::DEAD);
            row
        };
        self.outcomes.ids().map(successors).collect()
    }

    /// The states that scanning by the tables can be in: neither the dead one, nor those of the auxiliary starts.
    pub fn live_states(&self) -> IdSet<DfaState> {
        let starts = self.starts.modes.iter().chain(&self.starts.initial).copied();
        graph::reachable(&self.graph(), starts.filter(|&start| start != DfaState::DEAD))
    }

    /// The outcome and the length of the longest match.
    pub fn longest_match(&self, start: DfaState, text: &[u8]) -> Option<(Outcome, usize)> {
        let (mut state, mut found) = (start, None);
        for (index, &byte) in text.iter().enumerate() {
            state = self.next(state, byte);
            found = self.outcomes[state].map(|outcome| (outcome, index + 1)).or(found);
        }
        found
    }
}
