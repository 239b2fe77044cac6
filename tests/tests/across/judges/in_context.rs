//! Scans as the manual defines it: at each position it asks Earley's recogniser what can come, and tries each pattern.

use std::cmp::Reverse;
use std::ops::Range;

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};

use super::earley::Earley;
use crate::models::contextual::Contextual;
use crate::models::grammars::TOKENS;

/// The name of a token, and its place.
pub(crate) type Piece = (String, Range<usize>);

pub(crate) struct Judge<'a> {
    model: &'a Contextual,
    earley: Earley,
    /// Those of the tokens, and then of the trivia.
    regexes: Vec<Regex>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(model: &'a Contextual) -> Self {
        let longest = |regex| {
            Regex::builder().configure(Regex::config().match_kind(MatchKind::All)).build(regex).unwrap()
        };
        let regexes =
            model.regexes.iter().map(String::as_str).chain(["[ \n]+", "#[^\n]*"]).map(longest).collect();
        Self { model, earley: Earley::new(&model.grammar), regexes }
    }

    /// The tokens of a sentence, or else the offset of the first error.
    pub(crate) fn scan(&self, text: &str) -> Result<Vec<Piece>, usize> {
        let (mut tokens, mut pieces, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() {
            let (token, end) = self.winner(&tokens, text, at).ok_or(at)?;
            if token < TOKENS.len() {
                self.can_come(&tokens, token).then_some(()).ok_or(at)?;
                tokens.push(token);
                pieces.push((Contextual::name(token), at..end));
            }
            at = end;
        }
        self.is_sentence(&pieces).then_some(pieces).ok_or(at)
    }

    pub(crate) fn is_sentence(&self, pieces: &[Piece]) -> bool {
        let token =
            |piece: &Piece| (0..TOKENS.len()).find(|&token| Contextual::name(token) == piece.0).unwrap();
        self.earley.recognize(&pieces.iter().map(token).collect::<Vec<_>>()).is_ok()
    }

    fn can_come(&self, before: &[usize], token: usize) -> bool {
        self.earley
            .recognize(&[before, &[token]].concat())
            .err()
            .is_none_or(|error| error.index > before.len())
    }

    fn winner(&self, before: &[usize], text: &str, at: usize) -> Option<(usize, usize)> {
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        let all: Vec<(usize, usize)> = self
            .regexes
            .iter()
            .enumerate()
            .filter_map(|(token, regex)| Some((token, regex.search_half(&input)?.offset())))
            .collect();
        let is_literal = |token: usize| (2..TOKENS.len()).contains(&token);
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let takes_part = |&&(token, end): &&(usize, usize)| {
            let splits_word = is_literal(token)
                && text[..end].ends_with(is_word)
                && text[end..].starts_with(is_word)
                && all.iter().any(|other| other.1 > end);
            !splits_word
                && (self.model.needs_context.get(token) != Some(&true) || self.can_come(before, token))
        };
        let merit = |&&(token, end): &&(usize, usize)| (end, is_literal(token), Reverse(token));
        all.iter().filter(takes_part).max_by_key(merit).or_else(|| all.iter().max_by_key(merit)).copied()
    }
}
