//! Finds a text that scans to a given row of tokens.
//!
//! Modes and indentation are worked out from left to right. The texts are then chosen from right to left, since
//! whether a token ends where it should depends on all that follows it.

use std::collections::{HashMap, VecDeque};

use descant_automata::scanner::{DfaState, Scanner};
use descant_grammar::{Grammar, ModeChange, ModeId, TokenId, TokenSet};
use descant_runtime::__internal::{Tables, scan_one};

use super::gaps::Gap;
use super::lexemes;
use super::suffix::Suffix;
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

/// All that a scan depends on, but for the text from there on.
#[derive(Clone, Copy)]
struct Setting<'c> {
    mode: ModeId,
    /// What is taken to precede: nothing at the start of the input, a line end in the first column, or else a space.
    before: &'static [u8],
    /// The tokens that can come. Without them, all take part.
    expected: Option<&'c TokenSet>,
}

/// A token that needs a text.
struct Slot<'c> {
    token: TokenId,
    setting: Setting<'c>,
    /// What is wanted before it.
    gap: Gap,
    /// The mode after it.
    next_mode: ModeId,
    /// Its depth of indentation, if it starts a line under the off-side rule.
    depth: Option<usize>,
}

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    scanner: &'a Scanner,
    tables: &'a Tables,
    trivia: Vec<TokenId>,
    /// By start state, once it has been needed.
    shortest: HashMap<DfaState, HashMap<TokenId, Vec<u8>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(grammar: &'a Grammar, scanner: &'a Scanner, tables: &'a Tables) -> Self {
        let trivia =
            grammar.tokens.entries().filter(|(_, token)| token.is_trivia && !token.patterns.is_empty());
        Self {
            grammar,
            scanner,
            tables,
            trivia: trivia.map(|(id, _)| id).collect(),
            shortest: HashMap::new(),
        }
    }

    /// Tokens have the `gaps` before them that are wanted, wherever those are trivia, and so has the end of input.
    /// `contexts` has what can come in the place of each, if known.
    pub(super) fn spell(
        &mut self,
        tokens: &[TokenId],
        gaps: &[Gap],
        contexts: &[TokenSet],
        variety: Variety,
        random: &mut Random,
    ) -> Option<Vec<u8>> {
        let slots = self.slots(tokens, gaps, contexts)?;
        let newline = self.grammar.indentation.as_ref().map(|indentation| indentation.newline);
        let (mut text, nothing) = (Suffix::default(), TokenSet::default());
        for (index, slot) in slots.iter().enumerate().rev() {
            let next = slots.get(index + 1);
            let expected = next.map_or(Some(&nothing), |next| next.setting.expected);
            let after = Setting { mode: slot.next_mode, before: b" ", expected };
            let must_end_line = next.is_some_and(|next| self.grammar.tokens[next.token].starts_line);
            let wants_space = !must_end_line
                && next.is_some_and(|next| next.depth.is_none() && Some(next.token) != newline);
            let variety = if Some(slot.token) == newline { Variety::Plain } else { variety };
            let space = (wants_space && self.is_gap(b" ", after, &mut text)).then(|| b" ".to_vec());
            let unusual = match next.map_or(gaps[tokens.len()], |next| next.gap) {
                Gap::Space => None,
                Gap::Nothing => Some(Vec::new()),
                Gap::LineEnd => self.is_gap(b"\n", after, &mut text).then(|| b"\n".to_vec()),
            };
            let before_gap = |this: &mut Self, gap: Vec<u8>, text: &mut Suffix, random: &mut Random| {
                let own =
                    text.after(&gap, |rest| this.text_of(slot.token, slot.setting, rest, variety, random))?;
                Some([own, gap].concat()).filter(|both| !must_end_line || both.ends_with(b"\n"))
            };
            // What is wanted is tried first, then a space, then no gap, and then any other trivia.
            let mut found = unusual
                .into_iter()
                .chain(space)
                .chain([Vec::new()])
                .find_map(|gap| before_gap(self, gap, &mut text, random));
            if found.is_none() {
                let gaps = self.other_gaps(after, &mut text, random);
                found = gaps.into_iter().find_map(|gap| before_gap(self, gap, &mut text, random));
            }
            text.prepend(&found?);
            text.prepend(&INDENT.repeat(slot.depth.unwrap_or(0)));
        }
        let start = Setting { mode: ModeId::MAIN, before: b"", expected: contexts.first() };
        if gaps[0] == Gap::LineEnd && self.is_gap(b"\n", start, &mut text) {
            text.prepend(b"\n");
        }
        Some(text.text().to_vec())
    }

    /// The shortest text of a token by itself.
    pub(super) fn alone(&mut self, token: TokenId) -> Option<Vec<u8>> {
        let setting =
            Setting { mode: *self.grammar.tokens[token].modes.first()?, before: b" ", expected: None };
        self.text_of(token, setting, &mut Suffix::default(), Variety::Plain, &mut Random(0))
    }

    fn slots<'c>(&self, tokens: &[TokenId], gaps: &[Gap], contexts: &'c [TokenSet]) -> Option<Vec<Slot<'c>>> {
        let (mut slots, mut modes, mut depth, mut starts_line) =
            (Vec::new(), vec![ModeId::MAIN], 0_usize, true);
        let indentation = self.grammar.indentation.as_ref();
        for (index, &token) in tokens.iter().enumerate() {
            match indentation {
                Some(indentation) if token == indentation.indent => depth += 1,
                Some(indentation) if token == indentation.dedent => depth = depth.checked_sub(1)?,
                _ => {
                    for token in self.detour(&modes, token)?.into_iter().chain([token]) {
                        let before: &[u8] = match (slots.is_empty(), self.grammar.tokens[token].starts_line) {
                            (true, _) => b"",
                            (false, true) => b"\n",
                            (false, false) => b" ",
                        };
                        let setting = Setting { mode: *modes.last()?, before, expected: contexts.get(index) };
                        self.apply(token, &mut modes);
                        let depth = (indentation.is_some() && starts_line).then_some(depth);
                        slots.push(Slot {
                            token,
                            setting,
                            gap: gaps[index],
                            next_mode: *modes.last()?,
                            depth,
                        });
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

    /// The token that is scanned as exactly `text` when `rest` follows.
    fn scan(&self, text: &[u8], setting: Setting<'_>, rest: &mut Suffix) -> Option<TokenId> {
        let Setting { mode, before, expected } = setting;
        let mut can_take =
            |kind: u16| expected.is_none_or(|expected| expected.contains(TokenId(kind.into())));
        let found = rest.after(&[before, text].concat(), |whole| {
            scan_one(self.tables, whole.text(), before.len(), mode.0 as u16, &mut can_take)
        });
        (found.span.range().len() == text.len()).then_some(TokenId(found.kind.into()))
    }

    fn is_plain_trivia(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].is_trivia && self.grammar.tokens[token].mode_changes.is_empty()
    }

    fn is_gap(&self, text: &[u8], setting: Setting<'_>, rest: &mut Suffix) -> bool {
        self.scan(text, setting, rest).is_some_and(|token| self.is_plain_trivia(token))
    }

    /// A text for each kind of trivia that can stand before `rest`, and a line end if it can.
    fn other_gaps(&mut self, setting: Setting<'_>, rest: &mut Suffix, random: &mut Random) -> Vec<Vec<u8>> {
        let tokens: Vec<TokenId> =
            self.trivia.iter().copied().filter(|&token| self.is_plain_trivia(token)).collect();
        let line_end = self.is_gap(b"\n", setting, rest).then(|| b"\n".to_vec());
        tokens
            .into_iter()
            .filter_map(|token| self.text_of(token, setting, rest, Variety::Plain, random))
            .chain(line_end)
            .collect()
    }

    /// The shortest texts with which `token` wins: among all tokens, and in the best of contexts.
    fn shortest_texts(&mut self, token: TokenId, Setting { mode, before, .. }: Setting<'_>) -> Vec<Vec<u8>> {
        if let Some(literal) = &self.grammar.tokens[token].literal {
            return vec![literal.clone()];
        }
        let dfa = &self.scanner.minimal;
        let of_all = match before {
            b"" if mode == ModeId::MAIN => dfa.starts.initial[0],
            b" " => dfa.starts.modes[mode],
            _ => dfa.line_start(mode),
        };
        let alone =
            self.scanner.context.rival_starts(dfa).find(|rival| rival.0 == token).map(|rival| rival.1);
        let starts = [Some(of_all), alone, dfa.starts.plain.get(mode.0 as usize).copied()];
        let text = |start: DfaState| {
            self.shortest
                .entry(start)
                .or_insert_with(|| lexemes::shortest_texts(dfa, start))
                .get(&token)
                .cloned()
        };
        let mut texts: Vec<Vec<u8>> = starts.into_iter().flatten().filter_map(text).collect();
        texts.sort_by_key(Vec::len);
        texts
    }

    /// A text that is scanned as `token` when `rest` follows.
    fn text_of(
        &mut self,
        token: TokenId,
        setting: Setting<'_>,
        rest: &mut Suffix,
        variety: Variety,
        random: &mut Random,
    ) -> Option<Vec<u8>> {
        let shortest = self.shortest_texts(token, setting);
        let mut fits = |text: &Vec<u8>| self.scan(text, setting, rest) == Some(token);
        let shortest = shortest.into_iter().find(&mut fits);
        let patterns = &self.grammar.tokens[token].patterns;
        let mut drawn = || {
            (0..TRIES)
                .filter_map(|_| Some(lexemes::random_text(random.pick(patterns)?, random)))
                .find(&mut fits)
        };
        match variety {
            // A sentence stays on one line where it can.
            Variety::Random => {
                let is_one_line = |text: &Vec<u8>| !text.contains(&b'\n') && !text.contains(&b'\r');
                drawn().filter(is_one_line).or(shortest).or_else(drawn)
            }
            Variety::Plain => shortest.or_else(drawn),
        }
    }
}
