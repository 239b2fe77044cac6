//! Finds the tokens whose scan depends on context, and writes the tables by which the runtime tries them one by one.
//!
//! Only tokens that can start with the same byte can compete. A contextual token that shares its first bytes with no
//! other is scanned like any token, and costs nothing.

use std::cmp::Reverse;
use std::collections::HashSet;

use descant_grammar::graph;
use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{Grammar, ModeId, Token, TokenId, TokenSet};
use descant_runtime::__internal as runtime;
use descant_runtime::__internal::sort;

use super::dfa::{Dfa, DfaState, Outcome};
use super::nfa::{Closure, Nfa, NfaStep, rank};

/// What context changes in a scanner. All is empty if it changes nothing.
#[derive(Default)]
pub struct Context {
    /// The contextual tokens that compete with another. Their bits in the parser's sets count from 1, in this order.
    pub contextual: TokenSet,
    /// Those, and the tokens that they compete with.
    pub contested: TokenSet,
    /// The tokens that get a start state of their own, in each of their modes.
    pub(super) rivals: Vec<TokenId>,
    /// Whether a token has a bit for each gap before it.
    pub has_gaps: bool,
}

impl Context {
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa) -> Self {
        let mut context = Self::default();
        if !grammar.tokens.iter().any(|token| token.is_contextual) {
            return context;
        }
        context.has_gaps = grammar.has_gap_guards();
        for starting in by_first_byte(nfa) {
            for mode in grammar.modes.ids() {
                let here: TokenSet =
                    starting.iter().filter(|&token| grammar.tokens[token].modes.contains(&mode)).collect();
                let contextual: TokenSet =
                    here.iter().filter(|&token| grammar.tokens[token].is_contextual).collect();
                if here.len() > 1 && !contextual.is_empty() {
                    context.contextual.union_with(&contextual);
                    context.contested.union_with(&here);
                }
            }
        }
        let is_rival = |&id: &TokenId| {
            let token = &grammar.tokens[id];
            !token.patterns.is_empty()
                && (context.contextual.contains(id)
                    || anchor(token) != runtime::Anchor::Anywhere
                    || context.contested.contains(id) && may_split_word(token))
        };
        context.rivals =
            grammar.tokens.ids().filter(|_| !context.contextual.is_empty()).filter(is_rival).collect_vec();
        context
    }

    pub fn is_empty(&self) -> bool {
        self.contextual.is_empty()
    }

    /// Each token that is tried by itself, with its start state.
    pub fn rival_starts<'a>(&'a self, dfa: &'a Dfa) -> impl Iterator<Item = (TokenId, DfaState)> + 'a {
        self.rivals.iter().copied().zip(dfa.starts.rivals.iter().copied())
    }

    /// The 64-bit words of a set of contextual tokens.
    pub fn words(&self) -> usize {
        ((self.contextual.len() + 1) * self.bits_per_token()).div_ceil(64)
    }

    fn bits_per_token(&self) -> usize {
        if self.has_gaps { runtime::Gap::EVERY.count_ones() as usize } else { 1 }
    }

    /// The tokens with their first bits.
    pub fn bits(&self) -> impl Iterator<Item = (TokenId, usize)> + '_ {
        self.contextual.iter().zip((1..).map(|number| number * self.bits_per_token()))
    }

    /// The words for the contextual ones among some tokens: one set of them, or one for each gap.
    pub fn encode(&self, by_gap: &[TokenSet]) -> Vec<u64> {
        let mut words = vec![0; self.words()];
        for (tokens, gap) in by_gap.iter().zip(runtime::Gap::ALL) {
            let bits = if self.has_gaps { runtime::Gap::Any.bit() | gap.bit() } else { 1 };
            for (_, bit) in self.bits().filter(|&(token, _)| tokens.contains(token)) {
                words[bit / 64] |= u64::from(bits) << (bit % 64);
            }
        }
        words
    }

    /// The tokens that win where no other contextual token takes part. Look-aheads get the benefit of the doubt.
    pub(super) fn winners(&self, grammar: &Grammar, nfa: &Nfa, dfa: &Dfa) -> TokenSet {
        if self.is_empty() {
            return TokenSet::default();
        }
        let plain_states = graph::reachable(&dfa.graph(), dfa.starts.plain.iter().copied());
        let plain = plain_states.iter().flat_map(|state| dfa.candidates(state)).map(|outcome| outcome.token);
        let can_win = |&(&rival, &start): &(&TokenId, &DfaState)| {
            grammar.tokens[rival]
                .modes
                .iter()
                .any(|mode| can_beat(grammar, nfa, dfa, start, dfa.starts.plain[mode.0 as usize]))
        };
        plain
            .chain(self.rivals.iter().zip(&dfa.starts.rivals).filter(can_win).map(|(&rival, _)| rival))
            .collect()
    }

    pub(super) fn tables(
        &self,
        grammar: &Grammar,
        dfa: &Dfa,
        provisional: impl FnOnce() -> TokenSet,
    ) -> Option<runtime::ContextTables> {
        let mut bits = IdVec::filled(0, grammar.tokens.len());
        self.contextual.iter().next()?;
        self.bits().for_each(|(token, bit)| bits[token] = bit as u16);
        let mut order = grammar.tokens.ids().collect_vec();
        sort::by_key(&mut order, |&token| rank(grammar, token));
        let mut ranks = IdVec::filled(0, grammar.tokens.len());
        (0..).zip(order).for_each(|(rank, token)| ranks[token] = rank);
        let mut rivals = Vec::new();
        for (&id, start) in self.rivals.iter().zip(&dfa.starts.rivals) {
            let token = &grammar.tokens[id];
            let rival = |mode: &ModeId| runtime::Rival {
                kind: id.0 as u16,
                mode: mode.0 as u16,
                start: start.0 as u16,
                anchor: anchor(token),
            };
            rivals.extend(token.modes.iter().map(rival));
        }
        let (mut starts, mut items) = (vec![0], Vec::new());
        for class in 0..dfa.class_count {
            let can_start =
                |rival: &runtime::Rival| dfa.row(DfaState(rival.start.into()))[class] != DfaState::DEAD;
            items.push_all((0..).zip(&rivals).filter(|(_, rival)| can_start(rival)).map(|(index, _)| index));
            starts.push(items.len() as u32);
        }
        let provisional = provisional();
        let kinds = grammar.tokens.ids().filter(|_| !provisional.is_empty());
        Some(runtime::ContextTables {
            provisional: kinds.map(|token| u8::from(provisional.contains(token))).collect(),
            bits: bits.to_vec().into(),
            ranks: ranks.to_vec().into(),
            plain_starts: dfa.starts.plain.iter().map(|start| start.0 as u16).collect(),
            rivals: rivals.into(),
            rivals_by_class: runtime::Lists {
                starts: runtime::Table::pack(&starts),
                items: runtime::Table::pack(&items),
            },
            first_expected: Vec::new().into(),
        })
    }
}

/// Whether some text is a better match from the state `ours` than from `theirs`.
fn can_beat(grammar: &Grammar, nfa: &Nfa, dfa: &Dfa, ours: DfaState, theirs: DfaState) -> bool {
    let merit = |outcome: Outcome| (nfa.is_opener(outcome), Reverse(rank(grammar, outcome.token)));
    let (mut pending, mut seen) = (vec![(ours, theirs)], HashSet::new());
    while let Some((ours, theirs)) = pending.pop() {
        if dfa.candidates(ours).next().map(merit) > dfa.outcomes[theirs].map(merit) {
            return true;
        }
        let pairs = dfa.row(ours).iter().copied().zip(dfa.row(theirs).iter().copied());
        pending.push_all(pairs.filter(|&pair| pair.0 != DfaState::DEAD && seen.insert(pair)));
    }
    false
}

fn anchor(token: &Token) -> runtime::Anchor {
    match (token.is_initial, token.starts_line) {
        (true, _) => runtime::Anchor::StartOfInput,
        (false, true) => runtime::Anchor::StartOfLine,
        (false, false) => runtime::Anchor::Anywhere,
    }
}

/// Whether it is a literal that may end in a letter, a digit or `_`.
fn may_split_word(token: &Token) -> bool {
    let last = token.literal.as_ref().and_then(|literal| literal.last());
    !token.is_trivia
        && last.is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii())
}

/// For each byte, the tokens that can start with it.
fn by_first_byte(nfa: &Nfa) -> Vec<TokenSet> {
    let (mut starting, mut closure) = (vec![TokenSet::default(); 256], Closure::new(nfa));
    for fragment in &nfa.fragments {
        for state in closure.of(vec![fragment.start]) {
            let NfaStep::Bytes(edges) = &nfa.steps[state] else { continue };
            for byte in edges.iter().flat_map(|&(low, high, _)| low..=high) {
                starting[usize::from(byte)].insert(fragment.outcome.token);
            }
        }
    }
    starting.dedup();
    starting
}
