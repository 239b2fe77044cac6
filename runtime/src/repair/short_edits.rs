//! Edits of one token.

use alloc::vec::Vec;
use core::iter::Rev;
use core::ops::Range;

use super::likelihood::Likelihood;
use super::likeness::{Likeness, Typed, is_operator_byte};
use super::ranking::Ranking;
use super::site::Site;
use crate::interpreter::Edit;
use crate::interpreter::{Prefix, Trial};
use crate::token::{END, ERROR};

/// The tokens that must fit after a short edit, from the error on. Almost any edit makes one fit.
const LEAST_RUN: usize = 2;
/// What was typed as one token may have been scanned as so many, as `!==` is without a token for it.
const MOST_PIECES: usize = 3;

struct Candidate {
    likelihood: Likelihood,
    index: usize,
    deleted: usize,
    inserted: Option<u16>,
    /// With the edit, and the token after it.
    trial: Trial,
}

impl Site<'_> {
    /// Enters the edits at the error, and at up to `most_back` tokens before it.
    pub(super) fn try_near_edits(&mut self, ranking: &mut Ranking, most_back: usize) {
        let expected = self.find_expected();
        let mut candidates = Vec::with_capacity(2 * expected.kinds.len());
        self.collect(
            self.index,
            expected.kinds.strip_prefix(&[END]).unwrap_or(&expected.kinds),
            &mut candidates,
        );
        self.expected = Some(expected);

        // Few kinds make a likely edit before the error. The others wait until all likely edits have failed.
        let earlier = self.indices(1..most_back + 1);
        self.collect_likely(earlier.clone(), &mut candidates);
        self.collect_joined(&mut candidates);
        self.enter_all(ranking, &mut candidates, Likelihood::InsertKeyword);

        candidates.retain(|candidate| candidate.index == self.index);
        self.collect_all(ranking, earlier, &mut candidates);
        self.enter_all(ranking, &mut candidates, Likelihood::InventValue);
    }

    /// Enters the edits at the tokens that lie these distances before the error.
    pub(super) fn try_far_edits(&mut self, ranking: &mut Ranking, distances: Range<usize>) {
        let mut candidates = Vec::new();
        self.collect_all(ranking, self.indices(distances), &mut candidates);
        self.enter_all(ranking, &mut candidates, Likelihood::InventValue);
    }

    /// The tokens since the last repair that lie these distances before the error, the nearest first.
    fn indices(&self, distances: Range<usize>) -> Rev<Range<usize>> {
        let first = self.segment.first_editable((self.index + 1).saturating_sub(distances.end));
        (first..(self.index + 1).saturating_sub(distances.start)).rev()
    }

    /// Adds the edits at `indices` that delete, or that put in a name, an owed token or a corrected spelling.
    fn collect_likely(&mut self, indices: Rev<Range<usize>>, candidates: &mut Vec<Candidate>) {
        let mut is_owed = alloc::vec![false; self.tables.tokens.len()];
        for &kind in &self.route {
            is_owed[usize::from(kind)] = true;
        }
        let mut kinds = Vec::with_capacity(is_owed.len());
        for index in indices {
            let typed = Typed::new(self.written(index));
            kinds.clear();
            for &kind in self.insertable {
                let literal = self.tables.token(kind).literal.as_bytes();
                if literal.is_empty() || is_owed[usize::from(kind)] || typed.likeness(literal).is_some() {
                    kinds.push(kind);
                }
            }
            self.collect(index, &kinds, candidates);
        }
    }

    /// Adds the edits that put one literal in place of several tokens at the error, which together look like it.
    fn collect_joined(&mut self, candidates: &mut Vec<Candidate>) {
        for index in self.indices(0..MOST_PIECES) {
            for end in (index + 2).max(self.index + 1)..(index + MOST_PIECES + 1).min(self.tokens.len()) {
                let Some((joined, is_spaced)) = self.joined(index..end) else { continue };
                let typed = Typed::new(&joined);
                for &kind in self.insertable {
                    let literal = self.tables.token(kind).literal.as_bytes();
                    let Some(likeness) = typed.likeness(literal) else { continue };
                    // To keep one of the pieces is to delete the others. Pieces that stand apart must make the whole.
                    if likeness != Likeness::Synonym && (index..end).any(|at| self.written(at) == literal)
                        || is_spaced && (literal.first(), literal.last()) != (joined.first(), joined.last())
                    {
                        continue;
                    }
                    let (before, deleted) = (self.prefix(index), end - index);
                    if let Some(prefix) = self.shift(&before, kind)
                        && let Some(trial) = self.trial_of_one_token(&prefix, index, deleted, &[kind])
                    {
                        let likelihood = Likelihood::from(likeness).min(Likelihood::CorrectSpelling);
                        candidates.push(Candidate {
                            likelihood,
                            index,
                            deleted,
                            inserted: Some(kind),
                            trial,
                        });
                    }
                }
            }
        }
    }

    /// The texts of tokens on one line that are all marks or all keywords, and whether anything stands between them.
    fn joined(&self, indices: Range<usize>) -> Option<(Vec<u8>, bool)> {
        let is_mark = |at| matches!(self.written(at), text @ [_, ..] if text.iter().all(|&byte| is_operator_byte(byte)));
        let is_keyword = |at: usize| self.tables.token(self.tokens[at].kind).is_keyword();
        if !indices.clone().all(is_mark) && !indices.clone().all(is_keyword)
            || (indices.start + 1..indices.end).any(|at| self.starts_line(at))
        {
            return None;
        }
        let span = self.tokens[indices.start].span.to(self.tokens[indices.end - 1].span);
        let joined = self.written_together(indices);
        let is_spaced = joined.len() < span.range().len();
        Some((joined, is_spaced))
    }

    fn collect_all(
        &mut self,
        ranking: &Ranking,
        indices: Rev<Range<usize>>,
        candidates: &mut Vec<Candidate>,
    ) {
        for index in indices {
            if ranking.is_over(self) {
                break;
            }
            self.collect(index, self.insertable, candidates);
        }
    }

    /// Enters and removes the candidates that are at least as likely as `least_likely`, the likeliest first.
    fn enter_all(
        &mut self,
        ranking: &mut Ranking,
        candidates: &mut Vec<Candidate>,
        least_likely: Likelihood,
    ) {
        // One of the first few mostly wins, so the others are not even sorted.
        let mut next = Some(Likelihood::ReplaceBySynonym);
        while let Some(likelihood) = next.take().filter(|&next| next <= least_likely) {
            for candidate in &*candidates {
                if candidate.likelihood > likelihood && next.is_none_or(|next| candidate.likelihood < next) {
                    next = Some(candidate.likelihood);
                } else if candidate.likelihood == likelihood {
                    if ranking.is_over(self) {
                        return candidates.clear();
                    }
                    let Candidate { index, deleted, inserted, ref trial, .. } = *candidate;
                    let reach = ranking.reach(self, trial.clone());
                    if ranking.is_best(reach, self.least_reach(candidate)) {
                        ranking
                            .set_best(Edit { index, deleted, inserted: inserted.as_slice().to_vec() }, reach);
                    }
                }
            }
        }
        candidates.retain(|candidate| candidate.likelihood > least_likely);
    }

    /// Adds the edits at `index` that insert none or one of `kinds`, and after which the next token fits.
    fn collect(&mut self, index: usize, kinds: &[u16], candidates: &mut Vec<Candidate>) {
        let (before, first, present) = (self.prefix(index), candidates.len(), self.tokens[index].kind);
        let typed = Typed::new(self.written(index));
        let mut add = |site: &mut Self, prefix: &Prefix, deleted: usize, inserted: Option<u16>| {
            // Indents and dedents come in pairs.
            if inserted.is_some_and(|kind| site.is_block_boundary(kind))
                || deleted > 0 && (inserted == Some(present) || site.is_block_boundary(present))
            {
                return;
            }
            if let Some(trial) = site.trial_of_one_token(prefix, index, deleted, inserted.as_slice()) {
                let likelihood = site.likelihood(index, &typed, deleted, inserted);
                candidates.push(Candidate { likelihood, index, deleted, inserted, trial });
            }
        };
        add(self, &before, 1, None);
        for &kind in kinds {
            if let Some(prefix) = self.shift(&before, kind) {
                add(self, &prefix, 0, Some(kind));
                add(self, &prefix, 1, Some(kind));
            }
        }
        self.demote_invented_values(&mut candidates[first..]);
    }

    /// A literal is a value if a name in its place leads to the same stack.
    fn demote_invented_values(&mut self, candidates: &mut [Candidate]) {
        for name in 0..candidates.len() {
            let Candidate { likelihood, deleted, ref trial, .. } = candidates[name];
            if !matches!(likelihood, Likelihood::InsertName | Likelihood::ReplaceByName) {
                continue;
            }
            let state = trial.prefix.state();
            for other in &mut *candidates {
                if other.deleted == deleted
                    && other.likelihood > Likelihood::CorrectSpelling
                    && other.inserted.is_some_and(|kind| !self.is_name(kind))
                    && self.stack.are_equal(other.trial.prefix.state(), state)
                {
                    other.likelihood = Likelihood::InventValue;
                }
            }
        }
    }

    /// The reach from which on the next error is a mistake of its own, and no sign that the edit was wrong.
    fn least_reach(&self, candidate: &Candidate) -> usize {
        let next = self.index.max(candidate.index + candidate.deleted);
        let is_in_list = self.route.first().is_some_and(|&closer| self.opening_bracket(closer).is_some());
        let is_plain = match candidate.likelihood {
            Likelihood::DeleteStray | Likelihood::CorrectSpelling | Likelihood::ReplaceBySynonym => true,
            _ if candidate.deleted > 0 && self.tokens[candidate.index].kind == ERROR => true,
            Likelihood::EndLine | Likelihood::InsertSeparator => is_in_list && candidate.index == self.index,
            _ => false,
        };
        let ends_line = self.tokens[next].kind != END && self.starts_line(next + 1);
        next + if is_plain || ends_line { 1 } else { LEAST_RUN }
    }
}
