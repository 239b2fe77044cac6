//! Thompson's construction, over bytes.
//!
//! A pattern is compiled backwards, given the state that follows it, so nothing needs patching but loops.
//! A Unicode class becomes a trie of its UTF-8 sequences whose equal tails are shared.

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Closer, Grammar, LookAhead, Pattern, TokenId, is_lazy};
use descant_runtime::__internal::sort;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use super::dfa::Outcome;
use super::errors;

define_id! {
    /// A state of the NFA.
    NfaState
}

/// An inclusive range of bytes, and where it leads.
pub(crate) type Edge = (u8, u8, NfaState);

#[derive(Debug)]
pub enum NfaStep {
    /// The ranges are sorted and disjoint.
    Bytes(Vec<Edge>),
    /// Goes on to each of these without reading.
    Split(Vec<NfaState>),
    Accept(Outcome),
}

/// The states of one pattern.
#[derive(Debug)]
pub struct Fragment {
    pub outcome: Outcome,
    pub start: NfaState,
    is_opener: bool,
}

/// One look-ahead of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// An index into [`Nfa::look_aheads`], or `None` for the end of input.
    pub look_ahead: Option<usize>,
    pub is_negated: bool,
}

#[derive(Debug, Default)]
pub struct Nfa {
    pub steps: IdVec<NfaState, NfaStep>,
    pub fragments: Vec<Fragment>,
    /// The starts of all that closers need, in the order in which the tables take them.
    pub closer_parts: Vec<NfaState>,
    /// The start of each different look-ahead, and its alternatives.
    pub look_aheads: Vec<(NfaState, Vec<Pattern>)>,
    conditions: Vec<Vec<Test>>,
    /// The index of the fragment that each state belongs to.
    owners: IdVec<NfaState, u32>,
    /// The states at which a lazy repetition goes on or stops, and the steps that such patterns have taken.
    pub(super) lazy_splits: IdSet<NfaState>,
    pub(super) lazy_work: usize,
}

/// The construction has passed its limit.
pub(super) struct TooLarge;

impl Nfa {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let mut nfa = Self::default();
        let mut delimiters = 0..;
        for (id, token) in grammar.tokens.entries() {
            for pattern in &token.patterns {
                let delimiter = pattern.closer.as_ref().and_then(|_| delimiters.next());
                nfa.add_fragment(Outcome { token: id, delimiter, condition: None }, pattern, &token.patterns)
                    .map_err(|TooLarge| errors::too_large(token, limits::NFA_STATES, "NFA states"))?;
            }
        }
        Ok(nfa)
    }

    /// The outcome that a state can lead to.
    pub fn outcome(&self, state: NfaState) -> Outcome {
        self.fragments[self.owners[state] as usize].outcome
    }

    pub(super) fn is_opener(&self, outcome: Outcome) -> bool {
        outcome.delimiter.is_some()
            && self.fragments.iter().any(|fragment| fragment.is_opener && fragment.outcome == outcome)
    }

    fn is_in_opener(&self, state: NfaState) -> bool {
        self.fragments[self.owners[state] as usize].is_opener
    }

    /// The starts of the patterns of the chosen tokens.
    pub fn starts(&self, is_chosen: impl Fn(TokenId) -> bool) -> Vec<NfaState> {
        self.fragments
            .iter()
            .filter(|fragment| is_chosen(fragment.outcome.token))
            .map(|fragment| fragment.start)
            .collect_vec()
    }

    /// How the token goes on after an outcome.
    pub fn closer<'g>(&self, grammar: &'g Grammar, outcome: Outcome) -> Option<&'g Closer> {
        let delimiter = Some(outcome.delimiter?);
        let first = self.fragments.partition_point(|fragment| fragment.outcome.token < outcome.token);
        let index =
            self.fragments[first..].iter().position(|fragment| fragment.outcome.delimiter == delimiter)?;
        grammar.tokens[outcome.token].patterns[index].closer.as_ref()
    }

    /// The look-aheads that must hold for an outcome.
    pub fn tests(&self, outcome: Outcome) -> &[Test] {
        outcome.condition.map_or(&[], |index| &self.conditions[index])
    }

    fn add_fragment(&mut self, outcome: Outcome, pattern: &Pattern, all: &[Pattern]) -> Result<(), TooLarge> {
        let (outcome, start) = self.pattern(outcome, pattern, all)?;
        match &pattern.closer {
            Some(Closer::BackReference { parts, .. }) => self.regular_parts(parts.iter())?,
            Some(Closer::Pattern { ways, labels, escape }) => {
                for way in ways {
                    self.regular_parts(way.labelled.iter().map(|part| &part.0))?;
                    let last = self.auxiliary(&way.last)?;
                    self.closer_parts.push(last);
                }
                self.regular_parts(labels.iter().flatten())?;
                let escape = self.auxiliary(escape)?;
                self.closer_parts.push(escape);
            }
            _ => {}
        }
        self.fragments.push(Fragment { outcome, start, is_opener: pattern.is_opener() });
        Ok(())
    }

    /// The outcome with the pattern's look-aheads, and the state that leads to it. It is one of `all`.
    fn pattern(
        &mut self,
        mut outcome: Outcome,
        pattern: &Pattern,
        all: &[Pattern],
    ) -> Result<(Outcome, NfaState), TooLarge> {
        let tests = pattern
            .look_aheads
            .iter()
            .map(|look_ahead| self.test(look_ahead))
            .collect::<Result<Vec<_>, _>>()?;
        if !tests.is_empty() {
            outcome.condition =
                Some(self.conditions.iter().position(|known| *known == tests).unwrap_or_else(|| {
                    self.conditions.push(tests);
                    self.conditions.len() - 1
                }));
        }
        let accept = self.add(NfaStep::Accept(outcome))?;
        let start = if is_lazy(&pattern.regex) {
            let regular = all.iter().find(|other| other.is_regular()).map(|other| &other.regex);
            self.lazy_pattern(&pattern.regex, outcome.condition.is_some(), regular, accept)
        } else {
            self.compile(&pattern.regex, accept)
        };
        Ok((outcome, start?))
    }

    /// Equal look-aheads share their states, since every keyword may have the same large one.
    fn test(&mut self, look_ahead: &LookAhead) -> Result<Test, TooLarge> {
        let LookAhead::Text { is_negated, patterns } = look_ahead else {
            return Ok(Test { look_ahead: None, is_negated: false });
        };
        let mut index = self.look_aheads.iter().position(|known| known.1 == *patterns);
        if index.is_none() {
            let start = self.auxiliary(patterns)?;
            index = Some(self.look_aheads.len());
            self.look_aheads.push((start, patterns.clone()));
        }
        Ok(Test { look_ahead: index, is_negated: *is_negated })
    }

    /// The start of alternatives that make no token.
    fn auxiliary(&mut self, patterns: &[Pattern]) -> Result<NfaState, TooLarge> {
        let starts =
            patterns.iter().map(|pattern| Ok(self.pattern(Outcome::AUXILIARY, pattern, patterns)?.1));
        let starts = starts.collect::<Result<_, _>>()?;
        self.add(NfaStep::Split(starts))
    }

    fn regular_parts<'h>(&mut self, parts: impl Iterator<Item = &'h Hir>) -> Result<(), TooLarge> {
        let accept = self.add(NfaStep::Accept(Outcome::AUXILIARY))?;
        for part in parts {
            let start = self.compile(part, accept)?;
            self.closer_parts.push(start);
        }
        Ok(())
    }

    pub(super) fn add(&mut self, step: NfaStep) -> Result<NfaState, TooLarge> {
        if self.steps.len() == limits::NFA_STATES {
            return Err(TooLarge);
        }
        self.owners.push(self.fragments.len() as u32);
        Ok(self.steps.push(step))
    }

    /// The state from which `regex` leads to `next`.
    pub(super) fn compile(&mut self, regex: &Hir, next: NfaState) -> Result<NfaState, TooLarge> {
        match regex.kind() {
            HirKind::Empty | HirKind::Look(_) => self.add(NfaStep::Split(vec![next])),
            HirKind::Literal(literal) => literal
                .0
                .iter()
                .try_rfold(next, |next, &byte| self.add(NfaStep::Bytes(vec![(byte, byte, next)]))),
            HirKind::Class(Class::Bytes(class)) => self.add(NfaStep::Bytes(
                class.iter().map(|range| (range.start(), range.end(), next)).collect_vec(),
            )),
            HirKind::Class(Class::Unicode(class)) => self.unicode_class(class, next),
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => parts.iter().try_rfold(next, |next, part| self.compile(part, next)),
            HirKind::Alternation(choices) => {
                let starts =
                    choices.iter().map(|choice| self.compile(choice, next)).collect::<Result<_, _>>()?;
                self.add(NfaStep::Split(starts))
            }
        }
    }

    fn repetition(
        &mut self,
        Repetition { min, max, sub: body, greedy }: &Repetition,
        next: NfaState,
    ) -> Result<NfaState, TooLarge> {
        let split = |nfa: &mut Self, state, copy| {
            nfa.steps[state] = NfaStep::Split(if *greedy { vec![copy, next] } else { vec![next, copy] });
            if !greedy {
                nfa.lazy_splits.insert(state);
            }
            state
        };
        let (start, copies_left) = if let Some(max) = max {
            let optional_copies = (*min..*max).try_fold(next, |later, _| {
                let copy = self.compile(body, later)?;
                self.add(NfaStep::Split(Vec::new())).map(|state| split(self, state, copy))
            })?;
            (optional_copies, *min)
        } else {
            let again = self.add(NfaStep::Split(Vec::new()))?;
            let copy = self.compile(body, again)?;
            split(self, again, copy);
            if *min == 0 { (again, 0) } else { (copy, min - 1) }
        };
        (0..copies_left).try_fold(start, |next, _| self.compile(body, next))
    }

    fn unicode_class(&mut self, class: &ClassUnicode, next: NfaState) -> Result<NfaState, TooLarge> {
        let sequences =
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).collect_vec();
        self.trie(&sequences, 0, next, &mut HashMap::new())
    }

    /// The state for sorted sequences that agree in their first `depth` ranges.
    fn trie(
        &mut self,
        sequences: &[Utf8Sequence],
        depth: usize,
        next: NfaState,
        shared: &mut HashMap<Vec<Edge>, NfaState>,
    ) -> Result<NfaState, TooLarge> {
        let mut edges = Vec::new();
        for group in sequences.chunk_by(|one, other| one.as_slice()[depth] == other.as_slice()[depth]) {
            let target =
                if group[0].len() == depth + 1 { next } else { self.trie(group, depth + 1, next, shared)? };
            let range = group[0].as_slice()[depth];
            edges.push((range.start, range.end, target));
        }
        if let Some(&known) = shared.get(&edges) {
            return Ok(known);
        }
        let state = self.add(NfaStep::Bytes(edges.clone()))?;
        shared.insert(edges, state);
        Ok(state)
    }
}

/// Computes epsilon closures, reusing its marks.
pub(crate) struct Closure<'a> {
    nfa: &'a Nfa,
    seen_in_round: Vec<u32>,
    round: u32,
}

impl<'a> Closure<'a> {
    pub(crate) fn new(nfa: &'a Nfa) -> Self {
        Self { nfa, seen_in_round: vec![0; nfa.steps.len()], round: 0 }
    }

    /// The reading and accepting states that `pending` lead to, sorted.
    /// Once an opener has matched, only other openers stay in the race.
    pub(crate) fn of(&mut self, mut pending: Vec<NfaState>) -> Vec<NfaState> {
        self.round += 1;
        let (mut states, mut has_opener) = (Vec::new(), false);
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut self.seen_in_round[state.index()], self.round) == self.round {
                continue;
            }
            match &self.nfa.steps[state] {
                NfaStep::Split(targets) => pending.extend_from_slice(targets),
                NfaStep::Bytes(_) => states.push(state),
                NfaStep::Accept(outcome) => {
                    has_opener |= outcome.delimiter.is_some() && self.nfa.is_in_opener(state);
                    states.push(state);
                }
            }
        }
        if has_opener {
            states.retain(|&state| self.nfa.is_in_opener(state));
        }
        sort::ascending(&mut states);
        states
    }

    /// The closure after reading `byte` in each of `states`.
    pub(crate) fn after(&mut self, states: &[NfaState], byte: u8) -> Vec<NfaState> {
        let target = |&state: &NfaState| match &self.nfa.steps[state] {
            NfaStep::Bytes(edges) => {
                edges.iter().find(|edge| (edge.0..=edge.1).contains(&byte)).map(|edge| edge.2)
            }
            _ => None,
        };
        self.of(states.iter().filter_map(target).collect_vec())
    }

    /// The best outcome that a closure accepts without a look-ahead, and those with one that beat it, the best first.
    pub(crate) fn winners(&self, grammar: &Grammar, states: &[NfaState]) -> (Option<Outcome>, Vec<Outcome>) {
        let accepted = states.iter().filter_map(|&state| {
            if let NfaStep::Accept(outcome) = self.nfa.steps[state] { Some(outcome) } else { None }
        });
        let key = |outcome: &Outcome| (rank(grammar, outcome.token), *outcome);
        let (mut conditional, plain): (Vec<_>, Vec<_>) =
            accepted.partition(|outcome| outcome.condition.is_some());
        let winner = plain.into_iter().min_by_key(key);
        conditional.retain(|outcome| winner.is_none_or(|winner| key(outcome) < key(&winner)));
        sort::by_key(&mut conditional, key);
        conditional.dedup();
        (winner, conditional)
    }
}

/// Among matches of equal length the least rank wins: a token that is tied to the start of the input or of a line,
/// then a literal, then the token declared first.
pub(crate) fn rank(grammar: &Grammar, id: TokenId) -> (bool, bool, TokenId) {
    let token = &grammar.tokens[id];
    (!token.is_initial && !token.starts_line, token.literal.is_none() && !token.is_conditional_literal, id)
}
