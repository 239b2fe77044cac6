//! Scans by asking `regex-automata` for all matches at each position, and applying the manual's rules to them.

use std::cmp::Reverse;
use std::ops::Range;

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::nfa::thompson;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use crate::models::tokens::{Change, Pattern, Token, TokenSet};

/// The name of a token's kind, and its place.
pub(crate) type Piece = (String, Range<usize>);

const MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(crate) struct Judge<'a> {
    set: &'a TokenSet,
    automaton: DFA,
    cache: Cache,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(set: &'a TokenSet) -> Self {
        let escape = |text: &str| regex_syntax::escape(text);
        let regex = |token: &Token| {
            let regex = match &token.pattern {
                // Even among bytes, a letter beyond ASCII has its cases.
                Pattern::Literal(text) => escape(text).replace('é', "(?u:é)"),
                Pattern::Regex(regex) => regex.clone(),
                Pattern::Until(opener, _) => (*opener).to_owned(),
                Pattern::Echo { open, mark, .. } => format!("{0}{1}*{0}", escape(open), escape(mark)),
                Pattern::Nested(open, _) => escape(open),
            };
            format!("(?{}:{regex})", if token.ignores_case { "i" } else { "" })
        };
        let automaton = DFA::builder()
            .configure(DFA::config().match_kind(MatchKind::All))
            .syntax(syntax::Config::new().unicode(!set.is_bytes).utf8(false))
            .thompson(thompson::Config::new().utf8(false))
            .build_many(&set.tokens.iter().map(regex).collect::<Vec<_>>())
            .unwrap();
        Self { set, cache: automaton.create_cache(), automaton }
    }

    /// All tokens and trivia.
    pub(crate) fn scan(&mut self, text: &[u8]) -> Vec<Piece> {
        let (mut pieces, mut modes, mut at) = (Vec::<Piece>::new(), vec!["main"], 0);
        let mut is_in_error = false;
        while at < text.len() {
            let winner = self.winner(text, at, modes.last().unwrap_or(&"main"));
            let (name, end) = match winner {
                Some((index, end)) => {
                    let token = &self.set.tokens[index];
                    if matches!(token.change, Some(Change::Pop | Change::Switch(_))) {
                        modes.pop();
                    }
                    if let Some(Change::Push(mode) | Change::Switch(mode)) = token.change {
                        modes.push(mode);
                    }
                    let end = self.close(token, text, at..end);
                    end.map_or(("ERROR".to_owned(), text.len()), |end| (format!("T{index}"), end))
                }
                None if at == 0 && text.starts_with(MARK) => ("GAP".to_owned(), MARK.len()),
                None => {
                    let start = if is_in_error { pieces.pop().unwrap().1.start } else { at };
                    at += self.first_unit(&text[at..]).1;
                    pieces.push(("ERROR".to_owned(), start..at));
                    is_in_error = true;
                    continue;
                }
            };
            pieces.push((name, at..end));
            (at, is_in_error) = (end, false);
        }
        pieces
    }

    pub(crate) fn is_trivia(&self, name: &str) -> bool {
        name == "GAP"
            || name
                .strip_prefix('T')
                .is_some_and(|index| self.set.tokens[index.parse::<usize>().unwrap()].is_trivia)
    }

    /// The index of the token that wins at `at`, and the end of its match or its opener.
    fn winner(&mut self, text: &[u8], at: usize, mode: &str) -> Option<(usize, usize)> {
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        let mut state = OverlappingState::start();
        let matches = std::iter::from_fn(|| {
            self.automaton.try_search_overlapping_fwd(&mut self.cache, &input, &mut state).unwrap();
            state.get_match().map(|found| (found.pattern().as_usize(), found.offset()))
        });
        let is_start = (at == 0 || &text[..at] == MARK) && mode == "main";
        let tokens = &self.set.tokens;
        matches
            .filter(|&(index, _)| {
                tokens[index].modes.contains(&mode) && (is_start || !tokens[index].is_initial)
            })
            .max_by_key(|&(index, end)| {
                let is_opener = !matches!(tokens[index].pattern, Pattern::Literal(_) | Pattern::Regex(_));
                let is_literal = matches!(tokens[index].pattern, Pattern::Literal(_));
                (is_opener, end, tokens[index].is_initial, is_literal, Reverse(index))
            })
    }

    /// The end of the token whose regular part is `matched`.
    fn close(&self, token: &Token, text: &[u8], matched: Range<usize>) -> Option<usize> {
        let (open, close) = match token.pattern {
            Pattern::Literal(_) | Pattern::Regex(_) => return Some(matched.end),
            Pattern::Until(_, close) => (None, close.to_owned()),
            Pattern::Echo { mark, close, .. } => {
                (None, [close, &mark.repeat(matched.len() - 2), close].concat())
            }
            Pattern::Nested(open, close) => (Some(open), close.to_owned()),
        };
        let (mut depth, mut at) = (1, matched.end);
        while depth > 0 && at < text.len() {
            if let Some(length) = self.prefix(token, &text[at..], &close) {
                (depth, at) = (depth - 1, at + length);
            } else if let Some(length) = open.and_then(|open| self.prefix(token, &text[at..], open)) {
                (depth, at) = (depth + 1, at + length);
            } else {
                at += self.first_unit(&text[at..]).1;
            }
        }
        (depth == 0).then_some(at)
    }

    /// The length of `wanted` at the start of `text`.
    fn prefix(&self, token: &Token, text: &[u8], wanted: &str) -> Option<usize> {
        if !token.ignores_case {
            return text.starts_with(wanted.as_bytes()).then_some(wanted.len());
        }
        let (mut length, mut wanted) = (0, wanted.as_bytes());
        while !wanted.is_empty() && length < text.len() {
            let (ours, theirs) = (self.first_unit(wanted), self.first_unit(&text[length..]));
            (ours.0 == theirs.0).then_some(())?;
            (wanted, length) = (&wanted[ours.1..], length + theirs.1);
        }
        wanted.is_empty().then_some(length)
    }

    /// The first byte or character, with its case folded, and its length.
    fn first_unit(&self, text: &[u8]) -> (char, usize) {
        if self.set.is_bytes {
            return (text[0].to_ascii_lowercase().into(), 1);
        }
        let chunk = text[..text.len().min(4)].utf8_chunks().next().unwrap();
        let character = chunk.valid().chars().next().unwrap();
        (if character == 'ſ' { 's' } else { character.to_lowercase().next().unwrap() }, character.len_utf8())
    }
}
