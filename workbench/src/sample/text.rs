//! Finds a text that scans to a given row of tokens.
//!
//! Modes and indentation are worked out from left to right. The texts are then chosen from right to left, since
//! whether a token ends where it should depends on all that follows it.

use std::collections::{HashMap, VecDeque};

use descant_automata::scanner::{Dfa, DfaState};
use descant_grammar::{Grammar, ModeChange, ModeId, TokenId};

use super::lexemes;
use crate::random::Random;

/// Random texts that are tried for a token, beside its shortest. One fails only if it scans as something else, such as
/// a keyword.
const TRIES: usize = 8;
/// Rows of mode-changing trivia that are tried in order to reach a token's mode. Modes nest, so there is no end to
/// them.
const MOST_DETOURS: usize = 200;
const INDENT: &[u8] = b"    ";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variety {
    /// Each token has its shortest text where that fits.
    Plain,
    Random,
}

/// A token that needs a text, in its setting.
struct Slot {
    token: TokenId,
    mode: ModeId,
    /// The mode after it.
    next_mode: ModeId,
    /// Its depth of indentation, if it starts a line under the off-side rule.
    depth: Option<usize>,
}

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    dfa: &'a Dfa,
    trivia: Vec<TokenId>,
    /// By start state, once it has been needed.
    shortest: HashMap<DfaState, HashMap<TokenId, Vec<u8>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(grammar: &'a Grammar, dfa: &'a Dfa) -> Self {
        let trivia =
            grammar.tokens.entries().filter(|(_, token)| token.is_trivia && !token.patterns.is_empty());
        Self { grammar, dfa, trivia: trivia.map(|(id, _)| id).collect(), shortest: HashMap::new() }
    }

    /// Tokens are a space apart wherever a space is trivia.
    pub(super) fn spell(
        &mut self,
        tokens: &[TokenId],
        variety: Variety,
        random: &mut Random,
    ) -> Option<Vec<u8>> {
        let slots = self.slots(tokens)?;
        let newline = self.grammar.indentation.as_ref().map(|indentation| indentation.newline);
        let mut text = VecDeque::new();
        for (index, slot) in slots.iter().enumerate().rev() {
            let is_first = index == 0 && slot.mode == ModeId::MAIN;
            let start = if is_first { self.dfa.starts.initial[0] } else { self.dfa.starts.modes[slot.mode] };
            let wants_space =
                slots.get(index + 1).is_some_and(|next| next.depth.is_none() && Some(next.token) != newline);
            let variety = if Some(slot.token) == newline { Variety::Plain } else { variety };
            let space = wants_space.then(|| self.space(slot.next_mode, &text)).flatten();
            let before_gap = |this: &mut Self, gap: Vec<u8>, text: &mut VecDeque<u8>, random: &mut Random| {
                prepend(text, &gap);
                let own = this.text_of(slot.token, start, text, variety, random);
                text.drain(..gap.len());
                own.map(|own| [own, gap].concat())
            };
            // A space is tried first, then no gap, and then any other trivia.
            let mut found = space
                .into_iter()
                .chain([Vec::new()])
                .find_map(|gap| before_gap(self, gap, &mut text, random));
            if found.is_none() {
                let gaps = self.other_gaps(slot.next_mode, &text, random);
                found = gaps.into_iter().find_map(|gap| before_gap(self, gap, &mut text, random));
            }
            prepend(&mut text, &found?);
            prepend(&mut text, &INDENT.repeat(slot.depth.unwrap_or(0)));
        }
        Some(text.into())
    }

    /// The shortest text of a token by itself.
    pub(super) fn alone(&mut self, token: TokenId) -> Option<Vec<u8>> {
        let start = self.dfa.starts.modes[*self.grammar.tokens[token].modes.first()?];
        self.text_of(token, start, &VecDeque::new(), Variety::Plain, &mut Random(0))
    }

    fn slots(&self, tokens: &[TokenId]) -> Option<Vec<Slot>> {
        let (mut slots, mut modes, mut depth, mut starts_line) =
            (Vec::new(), vec![ModeId::MAIN], 0_usize, true);
        let indentation = self.grammar.indentation.as_ref();
        for &token in tokens {
            match indentation {
                Some(indentation) if token == indentation.indent => depth += 1,
                Some(indentation) if token == indentation.dedent => depth = depth.checked_sub(1)?,
                _ => {
                    for token in self.detour(&modes, token)?.into_iter().chain([token]) {
                        let mode = *modes.last()?;
                        self.apply(token, &mut modes);
                        let depth = (indentation.is_some() && starts_line).then_some(depth);
                        slots.push(Slot { token, mode, next_mode: *modes.last()?, depth });
                        starts_line = indentation.is_some_and(|indentation| token == indentation.newline);
                    }
                }
            }
        }
        Some(slots)
    }

    fn apply(&self, token: TokenId, modes: &mut Vec<ModeId>) {
        for &change in &self.grammar.tokens[token].mode_changes {
            match change {
                ModeChange::Push(mode) => modes.push(mode),
                ModeChange::Switch(mode) => drop(modes.splice(modes.len() - 1.., [mode])),
                ModeChange::Pop => {
                    modes.pop();
                    modes.extend(modes.is_empty().then_some(ModeId::MAIN));
                }
            }
        }
    }

    /// The fewest trivia after which the scanner is in one of the modes of `wanted`.
    fn detour(&self, modes: &[ModeId], wanted: TokenId) -> Option<Vec<TokenId>> {
        let is_in = |token: TokenId, modes: &[ModeId]| {
            modes.last().is_some_and(|mode| self.grammar.tokens[token].modes.contains(mode))
        };
        if is_in(wanted, modes) {
            return Some(Vec::new());
        }
        let mut queue = VecDeque::from([(modes.to_vec(), Vec::new())]);
        for _ in 0..MOST_DETOURS {
            let (modes, way) = queue.pop_front()?;
            for &token in self
                .trivia
                .iter()
                .filter(|&&token| !self.grammar.tokens[token].mode_changes.is_empty() && is_in(token, &modes))
            {
                let (mut modes, way) = (modes.clone(), [&way[..], &[token]].concat());
                self.apply(token, &mut modes);
                if is_in(wanted, &modes) {
                    return Some(way);
                }
                queue.push_back((modes, way));
            }
        }
        None
    }

    /// The token and the length of the longest match in `text` followed by `rest`.
    fn scan(&self, start: DfaState, text: &[u8], rest: &VecDeque<u8>) -> Option<(TokenId, usize)> {
        let states = text.iter().chain(rest).scan(start, |state, &byte| {
            *state = self.dfa.next(*state, byte);
            (*state != DfaState::DEAD).then_some(*state)
        });
        states.zip(1..).filter_map(|(state, length)| Some((self.dfa.outcomes[state]?.token, length))).last()
    }

    fn is_plain_trivia(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].is_trivia && self.grammar.tokens[token].mode_changes.is_empty()
    }

    fn space(&self, mode: ModeId, rest: &VecDeque<u8>) -> Option<Vec<u8>> {
        let (token, length) = self.scan(self.dfa.starts.modes[mode], b" ", rest)?;
        (length == 1 && self.is_plain_trivia(token)).then(|| b" ".to_vec())
    }

    /// A text for each kind of trivia that can stand before `rest`.
    fn other_gaps(&mut self, mode: ModeId, rest: &VecDeque<u8>, random: &mut Random) -> Vec<Vec<u8>> {
        let tokens: Vec<TokenId> =
            self.trivia.iter().copied().filter(|&token| self.is_plain_trivia(token)).collect();
        tokens
            .into_iter()
            .filter_map(|token| {
                self.text_of(token, self.dfa.starts.modes[mode], rest, Variety::Plain, random)
            })
            .collect()
    }

    /// A text that is scanned as `token` when `rest` follows.
    fn text_of(
        &mut self,
        token: TokenId,
        start: DfaState,
        rest: &VecDeque<u8>,
        variety: Variety,
        random: &mut Random,
    ) -> Option<Vec<u8>> {
        let own = &self.grammar.tokens[token];
        let shortest = self
            .shortest
            .entry(start)
            .or_insert_with(|| lexemes::shortest_texts(self.dfa, start))
            .get(&token);
        let shortest = own.literal.as_ref().or(shortest).map(|text| (text.clone(), text.len()));
        let fits =
            |(text, scanned): &(Vec<u8>, usize)| self.scan(start, text, rest) == Some((token, *scanned));
        let mut drawn = || {
            (0..TRIES)
                .filter_map(|_| Some(lexemes::random_text(random.pick(&own.patterns)?, random)))
                .find(fits)
        };
        let found = match variety {
            // A sentence stays on one line where it can.
            Variety::Random => {
                let is_one_line =
                    |(text, _): &(Vec<u8>, usize)| !text.contains(&b'\n') && !text.contains(&b'\r');
                drawn().filter(is_one_line).or(shortest.filter(fits)).or_else(drawn)
            }
            Variety::Plain => shortest.filter(fits).or_else(drawn),
        };
        found.map(|(text, _)| text)
    }
}

fn prepend(text: &mut VecDeque<u8>, bytes: &[u8]) {
    bytes.iter().rev().for_each(|&byte| text.push_front(byte));
}
