//! Chooses the hot part of the minimal DFA, which is emitted as code. All else is left to the tables.
//!
//! A state is hot if ASCII leads to it in few steps. Since a `&str` is valid UTF-8, a loop that takes every
//! character beyond ASCII takes every byte beyond it, and needs none of the states in between.

use std::collections::HashMap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::{Closer, Grammar, ModeId, TokenSet};

use super::dfa::{Dfa, DfaState, Outcome};
use super::{Scanner, flow};

/// The most states of a mode that become code. Lua, with all its escapes, needs fewer. Those that take the most steps
/// to reach are left out: they are rare, and their code would only slow the build.
const MOST_STATES: usize = 256;

define_id! {
    /// A state of direct code.
    HotStateId
}

impl HotStateId {
    /// Before the first byte. No edge leads back here.
    pub const START: Self = Self(0);
}

/// A sorted set of bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    /// As inclusive ranges.
    pub fn ranges(&self) -> Vec<(u8, u8)> {
        self.0.chunk_by(|one, next| one + 1 == *next).map(|run| (run[0], run[run.len() - 1])).collect_vec()
    }

    pub fn complement(&self) -> Self {
        Self((0..=u8::MAX).filter(|byte| self.0.binary_search(byte).is_err()).collect_vec())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    State(HotStateId),
    /// The tables scan the token again from its start.
    Tables,
}

/// What a state does when no edge fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The match ended `back` bytes ago.
    Accept {
        outcome: Outcome,
        back: usize,
    },
    /// The outcome of this state of the DFA depends on look-aheads. If none holds, the match may be known to be
    /// `otherwise`, so many bytes ago.
    LookAhead {
        state: DfaState,
        otherwise: Option<(Outcome, usize)>,
    },
    Tables,
}

#[derive(Debug)]
pub struct HotState {
    /// The bytes on which it loops.
    pub run: Bytes,
    pub edges: Vec<(Bytes, Target)>,
    pub exit: Exit,
    /// Its place in reverse postorder. An edge that does not lead to a later place closes a loop.
    pub order: usize,
    pub heads_loop: bool,
    /// Whether its code follows a block that its edges break out of. If not, it stands at its one forward edge.
    pub is_section: bool,
    /// The sections that it immediately dominates, in an order in which edges lead forward.
    pub sections: Vec<HotStateId>,
}

impl HotState {
    pub fn successors(&self) -> impl Iterator<Item = HotStateId> + '_ {
        self.edges
            .iter()
            .filter_map(|&(_, target)| if let Target::State(next) = target { Some(next) } else { None })
    }
}

/// The direct code of one mode.
#[derive(Debug)]
pub struct DirectCode {
    pub states: IdVec<HotStateId, HotState>,
    /// Whether a single space before a token may be stepped over without being scanned.
    pub can_step_over_space: bool,
    /// The bytes that can start a `#[start_of_line]` token. In the first column they are left to the tables.
    pub line_starters: Bytes,
    /// For each edge of the start state.
    pub arms: Vec<Arm>,
}

/// All that lies behind one first byte.
#[derive(Debug)]
pub struct Arm {
    /// The tokens that it can yield.
    pub tokens: TokenSet,
    pub states: usize,
    /// Whether it is one run of trivia.
    pub is_space: bool,
}

impl Scanner {
    pub fn direct_code(&self, grammar: &Grammar, mode: ModeId) -> DirectCode {
        let dfa = &self.minimal;
        let start = dfa.starts.without_keywords[mode];
        let graph = dfa.graph();
        // Beyond ASCII, a keyword that ignores case has spellings that hashing does not know.
        let is_folded_name = |outcome: Outcome| {
            self.keywords[mode].iter().any(|set| set.name == outcome.token && set.hash().folds_case)
        };
        let folded_names = dfa
            .outcomes
            .ids()
            .filter(|&state| !grammar.settings.is_bytes && dfa.outcomes[state].is_some_and(is_folded_name));
        let ascii_only = graph::reachable(&graph::reversed(&graph), folded_names);
        // The search for a pattern needs the memory that keeps it linear, and Rust needs the input as a `str`.
        let needs_tables = |outcome| {
            matches!(self.nfa.closer(grammar, outcome), Some(Closer::Pattern { .. } | Closer::Extension(_)))
        };
        let mut chooser = Chooser {
            cold: dfa.outcomes.ids().filter(|&state| dfa.candidates(state).any(needs_tables)).collect(),
            dfa,
            is_bytes: grammar.settings.is_bytes,
            ascii_only,
            deferring: self.deferring_bytes(grammar, mode),
            chosen: vec![start],
            ids: HashMap::new(),
        };
        let mut states = IdVec::default();
        while let Some(&state) = chooser.chosen.get(states.len()) {
            states.push(chooser.hot_state(state, HotStateId::new(states.len())));
        }
        flow::structure(&mut states);

        let space = dfa.next(start, b' ');
        let is_trivia =
            |outcome: Outcome| grammar.tokens[outcome.token].is_trivia && outcome.delimiter.is_none();
        let line_starters = Bytes(
            (0..=u8::MAX)
                .filter(|&byte| {
                    dfa.next(dfa.line_start(mode), byte) != dfa.next(dfa.starts.modes[mode], byte)
                })
                .collect_vec(),
        );
        let can_step_over_space = dfa.outcomes[space].is_some()
            && !line_starters.0.contains(&b' ')
            && graph::reachable(&graph, [space])
                .iter()
                .all(|state| dfa.outcomes[state].is_none_or(is_trivia) && dfa.conditional[state].is_empty())
            && dfa
                .row(space)
                .iter()
                .zip(dfa.row(dfa.starts.modes[mode]))
                .all(|(after_space, afresh)| [DfaState::DEAD, *afresh].contains(after_space))
            && dfa.next(dfa.starts.modes[mode], b' ') == space;
        DirectCode { arms: self.arms(grammar, mode, &states), states, can_step_over_space, line_starters }
    }

    fn arms(&self, grammar: &Grammar, mode: ModeId, states: &IdVec<HotStateId, HotState>) -> Vec<Arm> {
        let graph: Graph<HotStateId> = states.iter().map(|state| state.successors().collect_vec()).collect();
        let arm = |&(_, target): &(Bytes, Target)| {
            let behind =
                graph::reachable(&graph, if let Target::State(first) = target { Some(first) } else { None });
            let accepted = |state| match states[state].exit {
                Exit::Accept { outcome, .. } => vec![outcome],
                Exit::LookAhead { state, .. } => self.minimal.candidates(state).collect_vec(),
                Exit::Tables => Vec::new(),
            };
            let mut tokens: TokenSet =
                behind.iter().flat_map(accepted).map(|outcome| outcome.token).collect();
            let is_space = behind.len() == 1 && tokens.iter().any(|token| grammar.tokens[token].is_trivia);
            for set in &self.keywords[mode] {
                if tokens.contains(set.name) {
                    tokens.union_with(&set.keywords.iter().copied().collect());
                }
            }
            Arm { tokens, states: behind.len(), is_space }
        };
        states[HotStateId::START].edges.iter().map(arm).collect_vec()
    }
}

struct Chooser<'a> {
    dfa: &'a Dfa,
    is_bytes: bool,
    ascii_only: IdSet<DfaState>,
    /// The states whose tokens direct code cannot finish.
    cold: IdSet<DfaState>,
    /// Where some first bytes lead without the contextual tokens.
    deferring: Vec<(u8, DfaState)>,
    /// By hot state.
    chosen: Vec<DfaState>,
    ids: HashMap<DfaState, HotStateId>,
}

impl Chooser<'_> {
    fn hot_state(&mut self, state: DfaState, id: HotStateId) -> HotState {
        let beyond_ascii = self.beyond_ascii(state);
        let mut edges: Vec<(Bytes, Option<DfaState>)> = Vec::new();
        for byte in 0..=u8::MAX {
            let deferred =
                self.deferring.iter().find(|&&(first, _)| id == HotStateId::START && first == byte);
            let next = if let Some(&(_, plain)) = deferred {
                Some(plain)
            } else if byte.is_ascii() || self.is_bytes {
                Some(self.dfa.next(state, byte))
            } else {
                beyond_ascii
            };
            match edges.iter_mut().find(|edge| edge.1 == next) {
                Some((bytes, _)) => bytes.0.push(byte),
                None => edges.push((Bytes(vec![byte]), next)),
            }
        }
        let outcome = self.dfa.outcomes[state];
        let exit = if self.dfa.conditional[state].is_empty() {
            outcome.map_or(Exit::Tables, |outcome| Exit::Accept { outcome, back: 0 })
        } else {
            Exit::LookAhead { state, otherwise: outcome.map(|outcome| (outcome, 0)) }
        };
        let mut hot = HotState {
            run: Bytes::default(),
            edges: Vec::new(),
            exit,
            order: 0,
            heads_loop: false,
            is_section: false,
            sections: Vec::new(),
        };
        for (bytes, next) in edges {
            match next {
                Some(DfaState::DEAD) => {}
                Some(next) if next == state && id != HotStateId::START => hot.run = bytes,
                // With bytes for input, the states inside a Unicode class are cold too.
                Some(next)
                    if bytes.0[0].is_ascii()
                        || self.ids.contains_key(&next)
                        || self.dfa.may_accept(next)
                        || !self.is_bytes =>
                {
                    hot.edges.push((bytes, self.choose(next)));
                }
                _ => hot.edges.push((bytes, Target::Tables)),
            }
        }
        hot
    }

    fn choose(&mut self, state: DfaState) -> Target {
        if !self.ids.contains_key(&state) && !self.cold.contains(state) && self.chosen.len() < MOST_STATES {
            self.ids.insert(state, HotStateId::new(self.chosen.len()));
            self.chosen.push(state);
        }
        self.ids.get(&state).map_or(Target::Tables, |&id| Target::State(id))
    }

    /// Where every byte beyond ASCII may be said to lead, if anywhere.
    fn beyond_ascii(&self, state: DfaState) -> Option<DfaState> {
        if self.is_bytes || self.ascii_only.contains(state) {
            return None;
        }
        self.after_any_character(state).filter(|&next| {
            next == state || next == DfaState::DEAD || self.after_any_character(next) == Some(next)
        })
    }

    /// The state that all characters beyond ASCII lead to, if they agree.
    fn after_any_character(&self, state: DfaState) -> Option<DfaState> {
        let mut common = None;
        for sequence in regex_syntax::utf8::Utf8Sequences::new('\u{80}', char::MAX) {
            let mut reached = state;
            for range in sequence.as_slice() {
                let next = self.dfa.next(reached, range.start);
                // The DFA is minimal, so bytes that are alike lead to the very same state.
                if (range.start..=range.end).any(|byte| self.dfa.next(reached, byte) != next) {
                    return None;
                }
                reached = next;
            }
            if *common.get_or_insert(reached) != reached {
                return None;
            }
        }
        common
    }
}
