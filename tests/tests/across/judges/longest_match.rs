//! Scans by asking `regex-automata` for all matches at each position, and applying the manual's rules to them.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::nfa::thompson;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use crate::models::tokens::{Change, LABELLED_OPENER, LookAhead, Pattern, Token, TokenSet, Way};

/// The name of a token's kind, and its place.
pub(crate) type Piece = (String, Range<usize>);

const MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(crate) struct Judge<'a> {
    set: &'a TokenSet,
    automaton: DFA,
    cache: Cache,
    /// For look-aheads and closers, by regex.
    others: HashMap<String, (DFA, Cache)>,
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
                Pattern::BackReference { open, mark, .. } => {
                    format!("{0}{1}*{0}", escape(open), escape(mark))
                }
                Pattern::Nested(open, _) => escape(open),
                Pattern::Closed { .. } => LABELLED_OPENER.to_owned(),
            };
            with_case(token, &regex)
        };
        let automaton = automaton(set, &set.tokens.iter().map(regex).collect::<Vec<_>>());
        Self { set, cache: automaton.create_cache(), automaton, others: HashMap::new() }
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
        let matches = all_matches(&self.automaton, &mut self.cache, text, at);
        let (before, after) = text.split_at(at);
        let starts_line = at == 0
            || before == MARK
            || before.ends_with(b"\n")
            || before.ends_with(b"\r") && !after.starts_with(b"\n");
        let is_start = (at == 0 || &text[..at] == MARK) && mode == "main";
        let tokens = &self.set.tokens;
        matches
            .into_iter()
            .filter(|&(index, end)| {
                tokens[index].modes.contains(&mode)
                    && (is_start || !tokens[index].is_initial)
                    && (starts_line || !tokens[index].starts_line)
                    && self.hold(&tokens[index], &tokens[index].look_aheads, text, end)
            })
            .max_by_key(|&(index, end)| {
                let is_opener = !matches!(tokens[index].pattern, Pattern::Literal(_) | Pattern::Regex(_));
                let is_literal = matches!(tokens[index].pattern, Pattern::Literal(_));
                (
                    is_opener,
                    end,
                    tokens[index].is_initial || tokens[index].starts_line,
                    is_literal,
                    Reverse(index),
                )
            })
    }

    /// The end of the token whose regular part is `matched`.
    fn close(&mut self, token: &Token, text: &[u8], matched: Range<usize>) -> Option<usize> {
        let (open, close) = match token.pattern {
            Pattern::Literal(_) | Pattern::Regex(_) => return Some(matched.end),
            Pattern::Closed { ref ways, escape } => {
                return self.close_by_pattern(token, ways, escape, text, matched);
            }
            Pattern::Until(_, close) => (None, close.to_owned()),
            Pattern::BackReference { mark, close, .. } => {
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

    /// Tries each way from each place that is not escaped. The one whose last part starts first closes the token.
    fn close_by_pattern(
        &mut self,
        token: &Token,
        ways: &[Way],
        escape: Option<&str>,
        text: &[u8],
        opener: Range<usize>,
    ) -> Option<usize> {
        let labels: Vec<&str> = str::from_utf8(&text[opener.clone()]).unwrap().split('0').skip(1).collect();
        let (mut at, mut found) = (opener.end, Vec::new());
        while found.iter().all(|&(start, _)| start >= at) {
            if let Some(end) = escape.and_then(|escape| self.ends(token, escape, text, at).pop()) {
                at = end;
                continue;
            }
            for way in ways {
                let mut places = vec![at];
                for &(regex, label) in &way.labelled {
                    let ends: Vec<usize> =
                        places.iter().flat_map(|&at| self.ends(token, regex, text, at)).collect();
                    places = ends
                        .iter()
                        .filter_map(|&at| Some(at + self.prefix(token, &text[at..], labels[label])?))
                        .collect();
                    places.sort_unstable();
                    places.dedup();
                }
                for start in places {
                    let ends = self.ends(token, way.last, text, start).into_iter();
                    found.extend(
                        ends.filter(|&end| self.hold(token, &way.look_aheads, text, end))
                            .map(|end| (start, Reverse(end))),
                    );
                }
            }
            if at == text.len() {
                break;
            }
            at += self.first_unit(&text[at..]).1;
        }
        found.iter().min().map(|&(_, Reverse(end))| end)
    }

    fn hold(&mut self, token: &Token, look_aheads: &[LookAhead], text: &[u8], at: usize) -> bool {
        look_aheads.iter().all(|LookAhead { is_negated, regex, inner, or_end }| {
            let matches =
                self.ends(token, regex, text, at).into_iter().any(|end| self.hold(token, inner, text, end));
            (matches || *or_end && at == text.len()) != *is_negated
        })
    }

    /// The ends of all matches at `at` of a regex in the pattern of `token`, in rising order.
    fn ends(&mut self, token: &Token, regex: &str, text: &[u8], at: usize) -> Vec<usize> {
        let (automaton, cache) = self.others.entry(with_case(token, regex)).or_insert_with_key(|regex| {
            let automaton = automaton(self.set, std::slice::from_ref(regex));
            let cache = automaton.create_cache();
            (automaton, cache)
        });
        all_matches(automaton, cache, text, at).into_iter().map(|(_, end)| end).collect()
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

fn with_case(token: &Token, regex: &str) -> String {
    format!("(?{}:{regex})", if token.ignores_case { "i" } else { "" })
}

fn automaton(set: &TokenSet, regexes: &[String]) -> DFA {
    DFA::builder()
        .configure(DFA::config().match_kind(MatchKind::All))
        .syntax(syntax::Config::new().unicode(!set.is_bytes).utf8(false))
        .thompson(thompson::Config::new().utf8(false))
        .build_many(regexes)
        .unwrap()
}

/// The index of the regex and the end, for each match at `at`.
fn all_matches(automaton: &DFA, cache: &mut Cache, text: &[u8], at: usize) -> Vec<(usize, usize)> {
    let (input, mut state) =
        (Input::new(text).range(at..).anchored(Anchored::Yes), OverlappingState::start());
    let next = || {
        automaton.try_search_overlapping_fwd(cache, &input, &mut state).unwrap();
        state.get_match().map(|found| (found.pattern().as_usize(), found.offset()))
    };
    std::iter::from_fn(next).collect()
}
