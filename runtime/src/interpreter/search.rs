//! The search for a repair: rounds of ever less likely edits, until one leaves no error or the work is used up.

use alloc::vec::Vec;

use super::contest::{Contest, Leader};
use super::segment::Edit;
use super::site::Site;
use crate::token::END;

/// The rounds of short edits cover the tokens up to so many before the error.
const NEAR: usize = 2;
const FAR: [usize; 3] = [8, 24, 64];
/// A leader after which this many tokens fit is not challenged by long edits: they would join two mistakes.
const CONVINCING_RUN: usize = 6;
/// A guess is an edit after which this many tokens fit.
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
pub(super) enum Certainty {
    /// It may take a likely edit after which parsing goes on for a while.
    Guess,
    Proof,
}

/// What a search finds.
pub(super) struct Finding {
    pub(super) edit: Edit,
    /// `None` if there may be more errors.
    pub(super) is_last: Option<Certainty>,
}

impl Site<'_> {
    pub(super) fn search(&mut self, allowance: Allowance, certainty: Certainty) -> Option<Finding> {
        let mut contest = Contest::new(self.tokens.len(), allowance.near);
        self.hold(&mut contest, allowance, certainty);
        let certainty = if contest.finish == self.tokens.len() { Certainty::Proof } else { Certainty::Guess };
        let is_last = contest.is_won().then_some(certainty);
        contest.leader.map(|Leader { edit, .. }| Finding { edit, is_last })
    }

    fn hold(&mut self, contest: &mut Contest, allowance: Allowance, certainty: Certainty) {
        if self.tokens[self.index].kind == END {
            // What stops early is completed, not changed.
            let Some(completion) = self.escape() else { return };
            contest.crown(completion, self.tokens.len());
            self.try_closers_by_indentation(contest);
            return;
        }
        if self.block_change(self.tokens[self.index].kind) > 0 {
            // Its dedent goes once all errors are known, and till then no edit can get far.
            let deletion = Edit { index: self.index, deleted: 1, inserted: Vec::new() };
            contest.enter(self, deletion, self.index + 2);
            if contest.leader.is_some() {
                return;
            }
        }
        self.try_mending_token(contest);
        if contest.leader.is_none() {
            self.try_shifted_quotes(contest, allowance.far);
        }
        if certainty == Certainty::Guess && contest.leader.is_none() {
            contest.finish = contest.finish.min(self.index + GUESS_HORIZON);
        }
        self.try_near_edits(contest, NEAR);
        self.try_closers_by_indentation(contest);
        if contest.is_won() {
            return;
        }
        contest.finish = self.tokens.len();

        contest.work_limit = allowance.far;
        for (near, far) in [NEAR].into_iter().chain(FAR).zip(FAR) {
            contest.raise_the_bar();
            self.try_far_edits(contest, near + 1..far + 1);
        }

        contest.work_limit = allowance.near;
        if !contest.leader.as_ref().is_some_and(|leader| self.is_convincing(leader)) {
            self.try_long_edits(contest, 0, allowance.far);
        }
    }

    /// An edit that opens a construct may fit for long, and then cause an error where that should close.
    fn is_convincing(&self, leader: &Leader) -> bool {
        let may_open = |kind: &u16| {
            let token = self.tables.token(*kind);
            (token.is_keyword() || token.literal.contains(['(', '[', '{'])) && !self.route.contains(kind)
        };
        let is_new_opener = leader.edit.deleted == 0 && leader.edit.inserted.iter().any(may_open);
        leader.reach >= self.index + CONVINCING_RUN && !is_new_opener
    }
}
