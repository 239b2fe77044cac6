//! The search for a repair: rounds of ever less likely edits, until one leaves no error or the work is used up.

use alloc::vec::Vec;

use super::ranking::{Best, Ranking};
use super::site::Site;
use crate::interpreter::{Edit, Region};
use crate::token::{END, ERROR};

/// The rounds of short edits cover the tokens up to so many before the error. Nearly all mistakes lie within two,
/// and each further round costs about three times the one before.
const NEAR: usize = 2;
const FAR: [usize; 3] = [8, 24, 64];
/// An edit after which this many tokens fit is not challenged by long edits: they would join two mistakes.
pub(super) const CONVINCING_RUN: usize = 6;
/// A guess is an edit after which this many tokens fit: a few lines, which a wrong edit seldom survives.
const GUESS_HORIZON: usize = 32;

/// The totals of work at which parts of the search end.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// For what seldom pays, such as looking far back.
    pub(super) far: u64,
    pub(super) near: u64,
}

/// How sure a search has to be that an edit leaves no error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// It may take a likely edit after which parsing goes on for a while.
    Guess,
    Proof,
}

/// What a search finds.
pub(crate) struct Finding {
    pub(crate) edit: Edit,
    /// Present if the edit skips text, and not just tokens.
    pub(crate) region: Option<Region>,
    /// `None` if there may be more errors.
    pub(crate) is_last: Option<Certainty>,
}

impl Site<'_> {
    pub(super) fn search(&mut self, allowance: Allowance, certainty: Certainty) -> Option<Finding> {
        let mut ranking = Ranking::new(self.finish, allowance.near);
        self.try_rounds(&mut ranking, allowance, certainty);
        let certainty = if ranking.finish == self.finish { Certainty::Proof } else { Certainty::Guess };
        let is_last = ranking.is_solved().then_some(certainty);
        ranking.best.map(|Best { edit, region, .. }| Finding { edit, region, is_last })
    }

    fn try_rounds(&mut self, ranking: &mut Ranking, allowance: Allowance, certainty: Certainty) {
        if self.tokens[self.index].kind == END {
            // What stops early is completed, not changed.
            let Some(completion) = self.escape() else { return };
            ranking.set_best(completion, self.finish);
            self.try_closers_by_indentation(ranking);
            return;
        }
        if self.block_change(self.tokens[self.index].kind) > 0 {
            // A stray indent goes alone, and the scanner then leaves out its dedent.
            let deletion = Edit { index: self.index, deleted: 1, inserted: Vec::new() };
            ranking.enter(self, deletion, self.index + 2);
            ranking.require_margin();
        }
        if self.tokens[self.index].kind == ERROR {
            // What is never closed has taken the rest of the input, which is worth having back.
            self.try_cut_tokens(ranking, self.suspects(0));
        }
        self.try_mending_token(ranking);
        if ranking.best.is_none() {
            self.try_typographic_quotes(ranking, allowance.far);
            self.try_cut_tokens(ranking, self.suspects(NEAR));
        }
        if ranking.best.is_none() {
            self.try_shifted_quotes(ranking, allowance.far);
        }
        if certainty == Certainty::Guess && ranking.best.is_none() {
            ranking.finish = ranking.finish.min(self.index + GUESS_HORIZON);
        }
        self.try_near_edits(ranking, NEAR);
        self.try_closers_by_indentation(ranking);
        if ranking.is_solved() {
            return;
        }
        ranking.finish = self.finish;

        ranking.require_margin();
        self.try_other_levels(ranking);
        self.try_cut_tokens(ranking, self.suspects(FAR[FAR.len() - 1]));

        ranking.work_limit = allowance.far;
        let mut near = NEAR;
        for &far in &FAR {
            ranking.require_margin();
            self.try_far_edits(ranking, near + 1..far + 1);
            near = far;
        }

        ranking.work_limit = allowance.near;
        if !ranking.best.as_ref().is_some_and(|best| self.is_convincing(best)) {
            self.try_long_edits(ranking, 0, allowance.far);
        }
        // Where only the input's end is left to mend, a region would hide that by closing what is open.
        let stops_early = |best: &Best| {
            let is_at_end =
                self.tokens.get(best.reach).is_some_and(|next| next.span.start as usize == self.text.len());
            is_at_end && !self.opens_construct(&best.edit)
        };
        if !ranking.is_over(self) && !ranking.best.as_ref().is_some_and(stops_early) {
            self.try_lines(ranking);
        }
    }

    fn is_convincing(&self, best: &Best) -> bool {
        best.reach >= self.index + CONVINCING_RUN && !self.opens_construct(&best.edit)
    }

    /// Whether the error after the best edit is so near that the edit has more likely caused it than the writer.
    pub(super) fn causes_next_error(&self, best: &Best) -> bool {
        best.reach < self.index + CONVINCING_RUN && self.opens_construct(&best.edit)
    }

    /// Such an edit may fit for long, and then cause an error where the construct should close.
    pub(super) fn opens_construct(&self, edit: &Edit) -> bool {
        let may_open = |kind: &u16| {
            let token = self.tables.token(*kind);
            (token.is_keyword() || token.literal.bytes().any(|byte| b"([{".contains(&byte)))
                && !self.route.contains(kind)
        };
        edit.deleted == 0 && edit.inserted.iter().any(may_open)
    }
}
