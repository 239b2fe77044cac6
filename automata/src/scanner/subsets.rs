//! The subset construction.

use std::collections::HashSet;
use std::rc::Rc;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::{Id, IdVec};
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Grammar, ModeId, TokenId, TokenSet};

use super::context::Context;
use super::dfa::{Dfa, DfaState, Starts};
use super::errors;
use super::keywords::KeywordSet;
use super::nfa::{Closure, Nfa, NfaState, NfaStep};
use crate::hashing::QuickMap;

pub(super) fn determinize(
    grammar: &Grammar,
    nfa: &Nfa,
    keywords: &IdVec<ModeId, Vec<KeywordSet>>,
    context: &Context,
) -> Result<Dfa, Diagnostic> {
    let mut subsets = Subsets::new(nfa);
    let mut starts = subsets.starts(grammar, keywords);
    subsets.add_starts_for_context(grammar, context, &mut starts);
    let (classes, class_count) = byte_classes(nfa, !starts.lines.is_empty());
    let mut dfa = Dfa {
        classes,
        class_count,
        transitions: Vec::new(),
        outcomes: IdVec::default(),
        conditional: IdVec::default(),
        starts,
    };
    let mut targets: Vec<Vec<NfaState>> = vec![Vec::new(); class_count];
    while let Some(set) = subsets.sets.get(dfa.outcomes.len()).cloned() {
        let (winner, conditional) = subsets.closure.winners(grammar, &set);
        dfa.outcomes.push(winner);
        dfa.conditional.push(conditional);
        for &state in &*set {
            let NfaStep::Bytes(edges) = &nfa.steps[state] else { continue };
            for &(low, high, next) in edges {
                for targets in &mut targets
                    [usize::from(classes[usize::from(low)])..=usize::from(classes[usize::from(high)])]
                {
                    targets.push(next);
                }
            }
        }
        for alike in targets.chunk_by(|one, other| one == other) {
            let next = subsets.state(&alike[0]);
            dfa.transitions.resize(dfa.transitions.len() + alike.len(), next);
        }
        targets.iter_mut().for_each(Vec::clear);
        descant_grammar::interrupt::checkpoint();
        if subsets.sets.len() > limits::DFA_STATES {
            return Err(errors::too_large(
                &grammar.tokens[subsets.culprit()],
                limits::DFA_STATES,
                "DFA states",
            ));
        } else if subsets.work > limits::DFA_WORK {
            return Err(errors::too_large(
                &grammar.tokens[subsets.culprit()],
                limits::DFA_WORK,
                "steps of construction",
            ));
        }
    }
    add_starts_after_carriage_return(&mut dfa);
    Ok(dfa)
}

/// A carriage return ends a line, unless a line feed follows. So the state after it is that of the first column,
/// but for its edge on a line feed.
fn add_starts_after_carriage_return(dfa: &mut Dfa) {
    for mode in (0..dfa.starts.lines.len() / 2).map(ModeId::new) {
        let mut row = dfa.row(dfa.line_start(mode)).to_vec();
        row[usize::from(dfa.classes[usize::from(b'\n')])] = dfa.next(dfa.starts.modes[mode], b'\n');
        dfa.transitions.extend(row);
        dfa.conditional.push(Vec::new());
        dfa.starts.lines[2 * mode.index() + 1] = dfa.outcomes.push(None);
    }
}

/// Cuts the bytes at every end of a range.
fn byte_classes(nfa: &Nfa, isolates_line_feed: bool) -> ([u8; 256], usize) {
    let mut starts_class = [false; 257];
    starts_class[usize::from(b'\n')..][..2].fill(isolates_line_feed);
    for step in nfa.steps.iter() {
        if let NfaStep::Bytes(edges) = step {
            for &(low, high, _) in edges {
                (starts_class[usize::from(low)], starts_class[usize::from(high) + 1]) = (true, true);
            }
        }
    }
    let mut classes = [0; 256];
    for byte in 1..256 {
        classes[byte] = classes[byte - 1] + u8::from(starts_class[byte]);
    }
    (classes, usize::from(classes[255]) + 1)
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    closure: Closure<'a>,
    sets: IdVec<DfaState, Rc<[NfaState]>>,
    ids: QuickMap<Rc<[NfaState]>, DfaState>,
    /// The closure of one NFA state, which is all that most edges inside a Unicode class lead to.
    of_single: IdVec<NfaState, Option<DfaState>>,
    work: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let (sets, of_single) = (vec![Rc::from([])].into(), IdVec::filled(None, nfa.steps.len()));
        Self {
            nfa,
            closure: Closure::new(nfa),
            sets,
            ids: QuickMap::from_iter([(Rc::from([]), DfaState::DEAD)]),
            of_single,
            work: 0,
        }
    }

    fn starts(&mut self, grammar: &Grammar, keywords: &IdVec<ModeId, Vec<KeywordSet>>) -> Starts {
        let nfa = self.nfa;
        let is_in = |mode, token: TokenId| grammar.tokens[token].modes.contains(&mode);
        let is_on_lines_in = |mode, token: TokenId| is_in(mode, token) && !grammar.tokens[token].is_initial;
        let is_anywhere_in =
            |mode, token: TokenId| is_on_lines_in(mode, token) && !grammar.tokens[token].starts_line;
        let has_lines = grammar.tokens.iter().any(|token| token.starts_line);
        let mut starts = Starts::default();
        for mode in grammar.modes.ids() {
            let hashed: TokenSet =
                keywords[mode].iter().flat_map(|set| set.keywords.iter().copied()).collect();
            starts.modes.push(self.state(&nfa.starts(|token| is_anywhere_in(mode, token))));
            if has_lines {
                starts.lines.push_all([self.state(&nfa.starts(|token| is_on_lines_in(mode, token))); 2]);
            }
            starts.without_keywords.push(
                self.state(&nfa.starts(|token| is_anywhere_in(mode, token) && !hashed.contains(token))),
            );
        }
        starts.initial.push(self.state(&nfa.starts(|token| is_in(ModeId::MAIN, token))));
        starts.closer_parts = nfa.closer_parts.iter().map(|&part| self.state(&[part])).collect_vec();
        starts.look_aheads =
            nfa.look_aheads.iter().map(|look_ahead| self.state(&[look_ahead.0])).collect_vec();
        starts
    }

    fn add_starts_for_context(&mut self, grammar: &Grammar, context: &Context, starts: &mut Starts) {
        let (nfa, rivals) = (self.nfa, context.rivals.iter().copied().collect::<TokenSet>());
        starts.rivals =
            context.rivals.iter().map(|&rival| self.state(&nfa.starts(|token| token == rival))).collect_vec();
        for mode in grammar.modes.ids().filter(|_| !context.is_empty()) {
            let is_plain = |token| grammar.tokens[token].modes.contains(&mode) && !rivals.contains(token);
            starts.plain.push(self.state(&nfa.starts(is_plain)));
        }
    }

    /// The state for the closure of `targets`.
    fn state(&mut self, targets: &[NfaState]) -> DfaState {
        match *targets {
            [] => DfaState::DEAD,
            [only] => {
                let state = self.of_single[only].unwrap_or_else(|| self.intern(targets));
                *self.of_single[only].insert(state)
            }
            _ => self.intern(targets),
        }
    }

    fn intern(&mut self, targets: &[NfaState]) -> DfaState {
        let set = self.closure.of(targets.to_vec());
        self.work += set.len() + targets.len();
        self.ids.get(set.as_slice()).copied().unwrap_or_else(|| {
            let set: Rc<[NfaState]> = set.into();
            self.ids.insert(set.clone(), DfaState::new(self.sets.len()));
            self.sets.push(set)
        })
    }

    /// The token whose own states occur in the most different combinations, among the latest sets.
    fn culprit(&self) -> TokenId {
        let mut combinations: SortedMap<TokenId, HashSet<&[NfaState]>> = SortedMap::default();
        for set in self.sets.iter().rev().take(1000) {
            for own in set.chunk_by(|&one, &other| self.nfa.outcome(one) == self.nfa.outcome(other)) {
                combinations.get_or_default(self.nfa.outcome(own[0]).token).insert(own);
            }
        }
        combinations
            .entries()
            .iter()
            .max_by_key(|(_, seen)| seen.len())
            .map_or(TokenId::ERROR, |(token, _)| *token)
    }
}
