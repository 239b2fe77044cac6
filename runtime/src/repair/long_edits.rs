//! Edits of several tokens, which make one error of what would else be a cascade.

use alloc::vec::Vec;

use super::ranking::{Best, Ranking};
use super::site::Site;
use crate::interpreter::Edit;
use crate::interpreter::Prefix;
use crate::scanner::damage::{Damage, swallowed};
use crate::sort;
use crate::token::{ERROR, kinds_of};

/// The tokens that must fit after a long edit or a region. Among so many edits, some make two fit by chance.
pub(super) const LEAST_RUN: usize = 3;
/// Any pair of tokens may replace up to this many. Pairs are many, and each is tried at each of these lengths.
const MOST_REPLACED: usize = 3;
/// A part of the escape route may replace up to this many. Longer stretches are left to regions, which go by lines.
pub(super) const MOST_SKIPPED: usize = 256;
/// Once an edit works, those that skip up to this many more tokens are still tried, as they may get to the end of the line.
const FURTHER_SKIPPED: usize = 8;
/// A free token may follow so many of the route. More would close what lies far outside the line of the error.
const MOST_CLOSED: usize = 8;
/// A quote that touches a word is sought this many tokens from the error on: the words of a short string.
const NEARBY: usize = 12;
const TYPOGRAPHIC_QUOTES: [[&str; 2]; 4] = [["“", "”"], ["‘", "’"], ["„", "“"], ["«", "»"]];

/// Tokens to insert, and the prefix that they make.
pub(super) struct Insertion {
    pub(super) kinds: Vec<u16>,
    pub(super) prefix: Prefix,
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
        let (insertions, along_route) = self.insertions(limit_for_pairs);
        let (mut first_success, mut blocks_entered) = (None, 0);
        for deleted in fewest..left.min(fewest + MOST_SKIPPED) {
            ranking.require_margin();
            let next = self.index + deleted;
            blocks_entered +=
                self.tokens[self.index..next].last().map_or(0, |token| self.block_change(token.kind));
            let count = if deleted <= fewest + MOST_REPLACED { insertions.len() } else { along_route };
            for Insertion { kinds, prefix } in &insertions[..count] {
                if ranking.is_over(self)
                    || first_success.is_some_and(|first| deleted > first + FURTHER_SKIPPED)
                {
                    return;
                }
                // Indents and dedents come in pairs, and what parts a pair only puts the error off.
                if self
                    .tables
                    .scanner
                    .layout
                    .as_ref()
                    .is_some_and(|layout| layout.blocks_opened(kinds) != blocks_entered)
                {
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

    /// The starts of the escape route, and how many they are. After them come those with one more token, and all pairs,
    /// the least invented first.
    fn insertions(&mut self, limit_for_pairs: u64) -> (Vec<Insertion>, usize) {
        let (before, route) = (self.prefix(self.index), self.route.clone());
        let mut insertions = self.insertions_along(Insertion { kinds: Vec::new(), prefix: before }, &route);
        let along_route = insertions.len();
        self.add_longer(&mut insertions, 0);
        let singles = along_route..insertions.len();
        for length in 1..along_route.min(MOST_CLOSED) {
            self.add_longer(&mut insertions, length);
        }
        for single in singles {
            if self.stack.work > limit_for_pairs {
                break;
            }
            self.add_longer(&mut insertions, single);
        }
        sort::by_key(&mut insertions[along_route..], |Insertion { kinds, .. }| {
            (kinds.len(), kinds.iter().filter(|&&kind| self.tables.token(kind).is_keyword()).count())
        });
        (insertions, along_route)
    }

    /// `first`, and then that with one, two and so on of the tokens of `route`, as far as they fit.
    pub(super) fn insertions_along(&mut self, first: Insertion, route: &[u16]) -> Vec<Insertion> {
        let mut insertions = alloc::vec![first];
        for &kind in route {
            let Some(longer) = self.lengthened(&insertions[insertions.len() - 1], kind) else { break };
            insertions.push(longer);
        }
        insertions
    }

    /// Adds all that have one more token than the one with this index.
    fn add_longer(&mut self, insertions: &mut Vec<Insertion>, index: usize) {
        for &kind in self.insertable {
            if !self.is_block_boundary(kind)
                && let Some(longer) = self.lengthened(&insertions[index], kind)
            {
                insertions.push(longer);
            }
        }
    }

    fn lengthened(&mut self, Insertion { kinds, prefix }: &Insertion, kind: u16) -> Option<Insertion> {
        Some(Insertion { prefix: self.shift(prefix, kind)?, kinds: [kinds, &[kind][..]].concat() })
    }

    /// Enters the edits that put a whole token in the place of a damaged one. If it is unclosed, they also put
    /// back the tokens that it has swallowed, from each point on at which it may have been meant to end.
    pub(super) fn try_mending_token(&mut self, ranking: &mut Ranking) {
        let (index, token) = (self.index, self.tokens[self.index]);
        let Some(damage) = self.damage(token) else { return };
        let whole = Some(damage.kind()).filter(|&kind| !self.tables.token(kind).is_trivia);
        let rest = match damage {
            Damage::Unclosed { opener, .. } => {
                kinds_of(&swallowed(self.tables, self.text, opener, token.span.end))
            }
            Damage::Flawed { .. } => Vec::new(),
        };
        let mut enter = |inserted: Vec<u16>| {
            if !ranking.is_over(self) {
                ranking.enter(self, Edit { index, deleted: 1, inserted }, index + 2);
            }
        };
        for start in (0..=rest.len()).rev() {
            if rest.get(start) == Some(&ERROR) {
                break;
            }
            enter([whole.as_slice(), &rest[start..]].concat());
        }
        // Last, the opener may be a stray.
        enter(rest);
    }

    /// In `f("a, "b")` the error shows at `b`, and the rest of the line is inside out: its strings touch words, and
    /// a quote is left over. One edit must take all of that.
    pub(super) fn try_shifted_quotes(&mut self, ranking: &mut Ranking, limit_for_pairs: u64) {
        let (index, end) = (self.index, self.tokens.len() - 1);
        let Some(quote) = self.nearby_quote() else { return };
        let is_left_over = |at: usize| self.tokens[at].kind == ERROR && self.written(at).ends_with(&[quote]);
        let last = (index..end).find(|&at| is_left_over(at) || at + 1 == end || self.starts_line(at + 1));
        let Some(last) = last else { return };
        // What an unclosed string seems to hold is the true end of the line.
        let ending = match self.damage(self.tokens[last]) {
            Some(Damage::Unclosed { closer, opener, .. }) if closer.ends_with(&[quote]) => {
                Some(kinds_of(&swallowed(self.tables, self.text, opener, self.tokens[last].span.end)))
            }
            _ => is_left_over(last).then(Vec::new),
        };
        self.stack.work += (last - index) as u64;
        let Some(ending) = ending else { return };
        for length in 0..=self.route.len().min(MOST_CLOSED) {
            let inserted = [&self.route[..length], &ending].concat();
            ranking.enter(self, Edit { index, deleted: last + 1 - index, inserted }, last + 2);
        }
        if ranking.best.is_none() {
            self.try_long_edits(ranking, last + 1 - index, limit_for_pairs);
        }
    }

    /// In `f(“a b”)` both quotes are errors, and the words between them are no code. One edit must take them all.
    pub(super) fn try_typographic_quotes(&mut self, ranking: &mut Ranking, limit_for_pairs: u64) {
        let first = self.written(self.index);
        let Some([_, closer]) = TYPOGRAPHIC_QUOTES.iter().find(|pair| first.starts_with(pair[0].as_bytes()))
        else {
            return;
        };
        let mut later = self.index + 1..self.tokens.len().min(self.index + 1 + MOST_SKIPPED);
        if let Some(last) =
            later.find(|&at| self.starts_line(at) || self.written(at).ends_with(closer.as_bytes()))
            && !self.starts_line(last)
            && self.tokens[last].kind == ERROR
        {
            self.try_long_edits(ranking, last + 1 - self.index, limit_for_pairs);
        }
    }

    /// A quote that touches a word, at the start of a token soon after the error and on its line.
    fn nearby_quote(&self) -> Option<u8> {
        for index in self.index..(self.tokens.len() - 1).min(self.index + NEARBY) {
            if index > self.index && self.starts_line(index) {
                break;
            }
            let start = self.tokens[index].span.start as usize;
            match self.text.get(start.wrapping_sub(1)..=start) {
                Some(&([quote @ (b'"' | b'\'' | b'`'), other] | [other, quote @ (b'"' | b'\'' | b'`')]))
                    if other.is_ascii_alphanumeric() =>
                {
                    return Some(quote);
                }
                _ => {}
            }
        }
        None
    }
}
