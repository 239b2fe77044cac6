//! A deterministic automaton over classes of bytes.

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::lists::CollectVec;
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
    /// For an opener, or a match that is to be extended: the index of its pattern among all that have a closer.
    pub delimiter: Option<usize>,
    /// For a pattern with look-aheads: what [`Nfa::tests`](super::Nfa::tests) finds them by.
    pub condition: Option<usize>,
}

impl Outcome {
    /// What look-aheads and the parts of closers accept. No pattern has its token.
    pub(super) const AUXILIARY: Self = Self { token: TokenId::ERROR, delimiter: None, condition: None };
}

/// The states in which a DFA is entered.
#[derive(Clone, Debug, Default)]
pub struct Starts {
    pub modes: IdVec<ModeId, DfaState>,
    /// The main mode at the start of input. Always one.
    pub initial: Vec<DfaState>,
    /// Each mode without the keywords that its direct code hashes.
    pub without_keywords: IdVec<ModeId, DfaState>,
    /// For each mode, after a line feed and after a carriage return. Empty if no token has `#[start_of_line]`.
    pub lines: Vec<DfaState>,
    /// For [`Nfa::closer_parts`](super::Nfa::closer_parts).
    pub closer_parts: Vec<DfaState>,
    /// For [`Nfa::look_aheads`](super::Nfa::look_aheads).
    pub look_aheads: Vec<DfaState>,
    /// If context matters: each of its rivals alone, and each mode without them.
    pub rivals: Vec<DfaState>,
    pub plain: Vec<DfaState>,
}

impl Starts {
    pub(super) fn all_mut(&mut self) -> impl Iterator<Item = &mut DfaState> {
        self.modes
            .iter_mut()
            .chain(&mut self.initial)
            .chain(self.without_keywords.iter_mut())
            .chain(&mut self.lines)
            .chain(&mut self.closer_parts)
            .chain(&mut self.look_aheads)
            .chain(&mut self.rivals)
            .chain(&mut self.plain)
    }
}

#[derive(Debug)]
pub struct Dfa {
    /// The class of each byte. The bytes of a class are alike in every state.
    pub classes: [u8; 256],
    pub class_count: usize,
    /// A row of `class_count` successors for each state.
    pub transitions: Vec<DfaState>,
    /// The best outcome that needs no look-ahead.
    pub outcomes: IdVec<DfaState, Option<Outcome>>,
    /// The outcomes that beat it if their look-aheads hold, the best first.
    pub conditional: IdVec<DfaState, Vec<Outcome>>,
    pub starts: Starts,
}

impl Dfa {
    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.transitions[state.index() * self.class_count..][..self.class_count]
    }

    pub fn next(&self, state: DfaState, byte: u8) -> DfaState {
        self.transitions[state.index() * self.class_count + usize::from(self.classes[usize::from(byte)])]
    }

    /// All that a state may accept, the best first.
    pub fn candidates(&self, state: DfaState) -> impl DoubleEndedIterator<Item = Outcome> + '_ {
        self.conditional[state].iter().copied().chain(self.outcomes[state])
    }

    /// Whether a state accepts, at least before some text.
    pub fn may_accept(&self, state: DfaState) -> bool {
        self.outcomes[state].is_some() || !self.conditional[state].is_empty()
    }

    /// The state in which a mode is entered in the first column.
    pub fn line_start(&self, mode: ModeId) -> DfaState {
        self.starts.lines.get(2 * mode.index()).copied().unwrap_or(self.starts.modes[mode])
    }

    /// The plainest bytes come first, so that examples are made of them.
    pub(super) fn one_byte_of_each_class(&self) -> Vec<u8> {
        let mut seen = [false; 256];
        let bytes = b" \n".iter().copied().chain(b'!'..=u8::MAX).chain(0..b' ');
        bytes
            .filter(|&byte| !std::mem::replace(&mut seen[usize::from(self.classes[usize::from(byte)])], true))
            .collect_vec()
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
        let starts = self.starts.modes.iter().chain(&self.starts.initial).chain(&self.starts.lines).copied();
        graph::reachable(&self.graph(), starts.filter(|&start| start != DfaState::DEAD))
    }

    /// The outcome and the length of the longest match, if all look-aheads hold.
    pub fn longest_match(&self, start: DfaState, text: &[u8]) -> Option<(Outcome, usize)> {
        let (mut state, mut found) = (start, None);
        for (index, &byte) in text.iter().enumerate() {
            state = self.next(state, byte);
            found = self.candidates(state).next().map(|outcome| (outcome, index + 1)).or(found);
        }
        found
    }
}
