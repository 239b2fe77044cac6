//! Edits of several tokens, which make one error of what would else be a cascade.

use alloc::vec::Vec;

use super::ranking::{Best, Ranking};
use super::site::Site;
use crate::interpreter::Edit;
use crate::interpreter::Prefix;
use crate::scanner::damage::{Damage, swallowed};
use crate::sort;
use crate::token::ERROR;

/// The tokens that must fit after a long edit.
const LEAST_RUN: usize = 3;
/// Any pair of tokens may replace up to this many.
const MOST_REPLACED: usize = 3;
/// A part of the escape route may replace up to this many.
pub(super) const MOST_SKIPPED: usize = 256;
/// Once an edit works, those that skip up to this many more tokens still get their chance.
const GRACE: usize = 8;
/// A quote that touches a word is sought this many tokens from the error on.
const NEARBY: usize = 12;
const TYPOGRAPHIC_QUOTES: [[&str; 2]; 4] = [["“", "”"], ["‘", "’"], ["„", "“"], ["«", "»"]];

/// Tokens to insert at the error, and the prefix that they make.
struct Insertion {
    kinds: Vec<u16>,
    prefix: Prefix,
}

impl Site<'_> {
    /// Enters the edits that delete `fewest` or more tokens from the error on, and insert others. Arbitrary pairs of
    /// tokens are many, and are inserted only while the work is below `limit_for_pairs`.
    pub(super) fn try_long_edits(&mut self, ranking: &mut Ranking, fewest: usize, limit_for_pairs: u64) {
        if ranking.is_over(self) {
            return;
        }
        // An edit that reached up to the best one's next error would hide that.
        let bound = |best: &Best| best.reach + usize::from(self.causes_next_error(best));
        let left = ranking.best.as_ref().map_or(usize::MAX, bound).min(self.tokens.len()) - self.index;
        let (along_route, free) = self.insertions(limit_for_pairs);
        let (mut first_success, mut blocks_entered) = (None, 0);
        for deleted in fewest..left.min(fewest + MOST_SKIPPED) {
            ranking.require_margin();
            let next = self.index + deleted;
            blocks_entered +=
                self.tokens[self.index..next].last().map_or(0, |token| self.block_change(token.kind));
            let free = if deleted <= fewest + MOST_REPLACED { &free[..] } else { &[] };
            for Insertion { kinds, prefix } in along_route.iter().chain(free) {
                if ranking.is_over(self) || first_success.is_some_and(|first| deleted > first + GRACE) {
                    return;
                }
                // Indents and dedents come in pairs, and what parts a pair only puts the error off.
                if kinds.iter().map(|&kind| self.block_change(kind)).sum::<isize>() != blocks_entered {
                    continue;
                }
                let Some(trial) = self.trial_of_one_token(prefix, self.index, deleted, kinds) else {
                    continue;
                };
                let reach = ranking.reach(self, trial);
                if ranking.is_best(reach, next + LEAST_RUN) {
                    ranking.set_best(Edit { index: self.index, deleted, inserted: kinds.clone() }, reach);
                    first_success.get_or_insert(deleted);
                }
            }
        }
    }

    /// The starts of the escape route; and those with one more token, and all pairs, the least invented first.
    fn insertions(&mut self, limit_for_pairs: u64) -> (Vec<Insertion>, Vec<Insertion>) {
        let stations = self.stations().into_iter().enumerate();
        let along_route: Vec<_> = stations
            .map(|(length, prefix)| Insertion { kinds: self.route[..length].to_vec(), prefix })
            .collect();
        let mut free = Vec::new();
        for station in along_route.iter().take(GRACE) {
            free.append(&mut self.one_longer(station));
        }
        let singles = free.partition_point(|insertion| insertion.kinds.len() == 1);
        for single in 0..singles {
            if self.stack.work > limit_for_pairs {
                break;
            }
            let mut pairs = self.one_longer(&free[single]);
            free.append(&mut pairs);
        }
        sort::by_key(&mut free, |Insertion { kinds, .. }| {
            (kinds.len(), kinds.iter().filter(|&&kind| self.tables.token(kind).is_keyword()).count())
        });
        (along_route, free)
    }

    fn one_longer(&mut self, Insertion { kinds, prefix }: &Insertion) -> Vec<Insertion> {
        let all: Vec<u16> = self.insertable_kinds().filter(|&kind| !self.is_block_boundary(kind)).collect();
        let continuations = self.continuations(prefix, &all).into_iter();
        continuations
            .map(|(kind, prefix)| Insertion { kinds: [kinds, &[kind][..]].concat(), prefix })
            .collect()
    }

    /// Enters the edits that put a whole token in the place of a damaged one. If it is unclosed, they also put
    /// back the tokens that it has swallowed, from each point on at which it may have been meant to end.
    pub(super) fn try_mending_token(&mut self, ranking: &mut Ranking) {
        let (index, token) = (self.index, self.tokens[self.index]);
        let Some(damage) = self.damage(token) else { return };
        let whole = Some(damage.kind()).filter(|&kind| !self.tables.token(kind).is_trivia);
        let mut rest = Vec::new();
        if let Damage::Unclosed { opener, .. } = damage {
            rest.extend(
                swallowed(self.tables, self.text, opener, token.span.end).iter().map(|token| token.kind),
            );
        }
        let endings =
            (0..=rest.len()).rev().map(|start| &rest[start..]).take_while(|kinds| !kinds.contains(&ERROR));
        let mended = endings.map(|ending| whole.iter().chain(ending).copied().collect());
        // Last, the opener may be a stray.
        for inserted in mended.chain([rest.clone()]) {
            if ranking.is_over(self) {
                break;
            }
            ranking.enter(self, Edit { index, deleted: 1, inserted }, index + 2);
        }
    }

    /// In `f("a, "b")` the error shows at `b`, and the rest of the line is inside out: its strings touch words, and
    /// a quote is left over. One edit must take all of that.
    pub(super) fn try_shifted_quotes(&mut self, ranking: &mut Ranking, limit_for_pairs: u64) {
        let (index, end) = (self.index, self.tokens.len() - 1);
        let mut nearby =
            (index..end.min(index + NEARBY)).take_while(|&at| at == index || !self.starts_line(at));
        let Some(quote) = nearby.find_map(|at| self.quote_against_word(at)) else { return };
        let is_left_over = |at: usize| {
            self.tokens[at].kind == ERROR && self.text[self.tokens[at].span.range()].ends_with(&[quote])
        };
        let last = (index..end).find(|&at| is_left_over(at) || at + 1 == end || self.starts_line(at + 1));
        let Some(last) = last else { return };
        // What an unclosed string seems to hold is the true end of the line.
        let ending = match self.damage(self.tokens[last]) {
            Some(Damage::Unclosed { closer, opener, .. }) if closer.ends_with(&[quote]) => {
                Some(swallowed(self.tables, self.text, opener, self.tokens[last].span.end))
            }
            _ => is_left_over(last).then(Vec::new),
        };
        self.stack.work += (last - index) as u64;
        let Some(ending) = ending else { return };
        for length in 0..=self.route.len().min(GRACE) {
            let inserted = self.route[..length].iter().copied().chain(ending.iter().map(|token| token.kind));
            ranking.enter(
                self,
                Edit { index, deleted: last + 1 - index, inserted: inserted.collect() },
                last + 2,
            );
        }
        if ranking.best.is_none() {
            self.try_long_edits(ranking, last + 1 - index, limit_for_pairs);
        }
    }

    /// In `f(“a b”)` both quotes are errors, and the words between them are no code. One edit must take them all.
    pub(super) fn try_typographic_quotes(&mut self, ranking: &mut Ranking, limit_for_pairs: u64) {
        let written = |at: usize| &self.text[self.tokens[at].span.range()];
        let Some([_, closer]) =
            TYPOGRAPHIC_QUOTES.into_iter().find(|pair| written(self.index).starts_with(pair[0].as_bytes()))
        else {
            return;
        };
        let later = (self.index + 1..self.tokens.len()).take(MOST_SKIPPED);
        let last = later
            .take_while(|&at| !self.starts_line(at))
            .find(|&at| written(at).ends_with(closer.as_bytes()));
        if let Some(last) = last.filter(|&last| self.tokens[last].kind == ERROR) {
            self.try_long_edits(ranking, last + 1 - self.index, limit_for_pairs);
        }
    }

    /// The quote, if this token starts between one and a word.
    fn quote_against_word(&self, index: usize) -> Option<u8> {
        let start = self.tokens[index].span.start as usize;
        let pair = [*self.text[..start].last()?, *self.text.get(start)?];
        let quote = pair.into_iter().find(|byte| b"\"'`".contains(byte));
        quote.filter(|_| pair.iter().any(u8::is_ascii_alphanumeric))
    }
}
