//! Finds a text that scans to a given row of tokens.
//!
//! Modes and indentation are worked out from left to right. The texts are then chosen from right to left, since
//! whether a token ends where it should depends on all that follows it.

use std::collections::{HashMap, VecDeque};

use descant_automata::scanner::{Dfa, DfaState, Nfa, Outcome, Scanner};
use descant_grammar::{Grammar, LookAhead, ModeChange, ModeId, TokenId};

use super::lexemes::{self, Candidate};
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
    nfa: &'a Nfa,
    trivia: Vec<TokenId>,
    /// By start state, once it has been needed.
    shortest: HashMap<DfaState, HashMap<TokenId, Vec<u8>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(grammar: &'a Grammar, scanner: &'a Scanner) -> Self {
        let trivia =
            grammar.tokens.entries().filter(|(_, token)| token.is_trivia && !token.patterns.is_empty());
        Self {
            grammar,
            dfa: &scanner.minimal,
            nfa: &scanner.nfa,
            trivia: trivia.map(|(id, _)| id).collect(),
            shortest: HashMap::new(),
        }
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
            let start = if is_first { self.dfa.starts.initial[0] } else { self.start(slot.token, slot.mode) };
            let ends_line =
                slots.get(index + 1).is_some_and(|next| self.grammar.tokens[next.token].starts_line);
            let wants_space =
                slots.get(index + 1).is_some_and(|next| next.depth.is_none() && Some(next.token) != newline);
            let variety = if Some(slot.token) == newline { Variety::Plain } else { variety };
            let space = if ends_line { b"\n" } else { b" " };
            let space =
                (wants_space || ends_line).then(|| self.space(space, slot.next_mode, &text)).flatten();
            let before_gap = |this: &mut Self, gap: Vec<u8>, text: &mut VecDeque<u8>, random: &mut Random| {
                prepend(text, &gap);
                let own = this.text_of(slot.token, start, text, variety, random);
                text.drain(..gap.len());
                own.map(|own| [own, gap].concat()).filter(|both| !ends_line || both.ends_with(b"\n"))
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
        let start = self.start(token, *self.grammar.tokens[token].modes.first()?);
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
        let byte = |at: usize| text.get(at).or_else(|| rest.get(at - text.len())).copied();
        self.matches(start, &byte, 0).last().map(|(outcome, end)| (outcome.token, end))
    }

    /// The winning outcome at each end of a match from `at`, in the text that `byte` reads.
    fn matches<'s>(
        &'s self,
        start: DfaState,
        byte: &'s dyn Fn(usize) -> Option<u8>,
        at: usize,
    ) -> Box<dyn Iterator<Item = (Outcome, usize)> + 's> {
        let next = move |&(state, at): &(DfaState, usize)| Some((self.dfa.next(state, byte(at)?), at + 1));
        let steps =
            std::iter::successors(Some((start, at)), next).take_while(|step| step.0 != DfaState::DEAD);
        Box::new(steps.filter_map(move |(state, at)| {
            let holds = |outcome: &Outcome| {
                self.nfa
                    .tests(*outcome)
                    .iter()
                    .all(|test| self.looks_at(test.look_ahead, byte, at) != test.is_negated)
            };
            Some((self.dfa.candidates(state).find(holds)?, at))
        }))
    }

    /// Whether a look-ahead matches at `at`. `None` is the end of input.
    fn looks_at(&self, look_ahead: Option<usize>, byte: &dyn Fn(usize) -> Option<u8>, at: usize) -> bool {
        look_ahead.map_or(byte(at).is_none(), |index| {
            self.matches(self.dfa.starts.look_aheads[index], byte, at).next().is_some()
        })
    }

    fn holds(&self, look_ahead: &LookAhead, rest: &VecDeque<u8>) -> bool {
        let LookAhead::Text { is_negated, patterns } = look_ahead else { return rest.is_empty() };
        let index = self.nfa.look_aheads.iter().position(|known| known.1 == *patterns);
        self.looks_at(index, &|at| rest.get(at).copied(), 0) != *is_negated
    }

    fn start(&self, token: TokenId, mode: ModeId) -> DfaState {
        if self.grammar.tokens[token].starts_line {
            self.dfa.line_start(mode)
        } else {
            self.dfa.starts.modes[mode]
        }
    }

    fn is_plain_trivia(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].is_trivia && self.grammar.tokens[token].mode_changes.is_empty()
    }

    fn space(&self, space: &[u8], mode: ModeId, rest: &VecDeque<u8>) -> Option<Vec<u8>> {
        let (token, length) = self.scan(self.dfa.starts.modes[mode], space, rest)?;
        (length == 1 && self.is_plain_trivia(token)).then(|| space.to_vec())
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
            .collect::<Vec<_>>()
            .into_iter()
            .chain(self.space(b"\n", mode, rest))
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
        let shortest = own.literal.as_ref().or(shortest).map(|text| Candidate {
            text: text.clone(),
            scanned: text.len(),
            look_aheads: &[],
        });
        let fits = |Candidate { text, scanned, look_aheads }: &Candidate<'_>| {
            self.scan(start, text, rest) == Some((token, *scanned))
                && look_aheads.iter().all(|look_ahead| self.holds(look_ahead, rest))
        };
        let mut drawn = || {
            (0..TRIES)
                .filter_map(|_| Some(lexemes::random_text(random.pick(&own.patterns)?, random)))
                .find(fits)
        };
        let found = match variety {
            // A sentence stays on one line where it can.
            Variety::Random => {
                let is_one_line =
                    |Candidate { text, .. }: &Candidate<'_>| !text.contains(&b'\n') && !text.contains(&b'\r');
                drawn().filter(is_one_line).or(shortest.filter(fits)).or_else(drawn)
            }
            Variety::Plain => shortest.filter(fits).or_else(drawn),
        };
        found.map(|found| found.text)
    }
}

fn prepend(text: &mut VecDeque<u8>, bytes: &[u8]) {
    bytes.iter().rev().for_each(|&byte| text.push_front(byte));
}
