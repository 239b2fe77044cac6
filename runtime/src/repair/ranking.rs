//! Finds, among edits that are entered in order of preference, the one after which parsing goes furthest.
//!
//! Most edits that fit at all soon lead to the same configuration, and then have the same future. So each trial is
//! compared with the earlier ones at checkpoints, ever further apart, and a horizon as far as the end of input is cheap.

use alloc::vec::Vec;

use super::site::Site;
use crate::interpreter::{Edit, Region, State, Trial};
use crate::scanner::Cursor;

/// Each checkpoint is this many times as far from the error as the one before. A trial then reads at most four times
/// as far as it must, and has few checkpoints.
const CHECKPOINT_RATIO: usize = 4;
/// An edit from a later round must get this much further to win: less could be luck.
const MARGIN: usize = 3;

/// An edit, and the index of the first token that does not fit after it.
pub(super) struct Best {
    pub(super) edit: Edit,
    pub(super) region: Option<Region>,
    pub(super) reach: usize,
}

/// The configuration that a trial had before the token `index`.
struct Checkpoint {
    index: usize,
    state: State,
    cursor: Cursor,
    reach: usize,
}

pub(super) struct Ranking {
    pub(super) best: Option<Best>,
    /// The reach that makes an edit the best.
    threshold: usize,
    /// The reach that ends the search: that of an edit which makes a sentence of the input, unless it is to guess.
    pub(super) finish: usize,
    checkpoints: Vec<Checkpoint>,
    /// The search ends once this much work has been done.
    pub(super) work_limit: u64,
}

impl Ranking {
    pub(super) fn new(finish: usize, work_limit: u64) -> Self {
        Self { best: None, threshold: 0, finish, checkpoints: Vec::new(), work_limit }
    }

    /// Whether the best edit leaves no error.
    pub(super) fn is_solved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.reach == self.finish)
    }

    pub(super) fn is_over(&self, site: &Site<'_>) -> bool {
        self.threshold > self.finish || site.stack.work > self.work_limit
    }

    /// The edits from now on are less likely than those before.
    pub(super) fn require_margin(&mut self) {
        if let Some(best) = &self.best {
            self.threshold = (best.reach + MARGIN).min(self.finish).max(best.reach + 1);
        }
    }

    /// The next edit is more likely than those before, and wins a tie.
    pub(super) fn allow_tie(&mut self) {
        self.threshold = self.best.as_ref().map_or(0, |best| best.reach);
    }

    /// Whether an edit that has this reach is the best so far, given that it counts only from `least` on.
    pub(super) fn is_best(&self, reach: usize, least: usize) -> bool {
        reach >= self.threshold && reach >= least.min(self.finish)
    }

    pub(super) fn set_best(&mut self, edit: Edit, reach: usize) {
        (self.best, self.threshold) = (Some(Best { edit, region: None, reach }), reach + 1);
    }

    pub(super) fn set_best_region(&mut self, edit: Edit, region: Region, reach: usize) {
        (self.best, self.threshold) = (Some(Best { edit, region: Some(region), reach }), reach + 1);
    }

    /// Enters `edit`, which counts only if parsing goes on up to the index `least`.
    pub(super) fn enter(&mut self, site: &mut Site<'_>, edit: Edit, least: usize) {
        let before = site.prefix(edit.index);
        if let Some(prefix) = site.followed_by(&before, &edit.inserted) {
            let trial = site.trial(prefix, edit.index, edit.deleted, &edit.inserted);
            let reach = self.reach(site, trial);
            if self.is_best(reach, least) {
                self.set_best(edit, reach);
            }
        }
    }

    /// How far parsing goes from a trial on.
    pub(super) fn reach(&mut self, site: &mut Site<'_>, mut trial: Trial) -> usize {
        let (earlier, mut distance) = (self.checkpoints.len(), 2);
        let reach = loop {
            let index = (site.index + distance).min(self.finish);
            distance *= CHECKPOINT_RATIO;
            if index < trial.next && index < self.finish {
                continue;
            }
            match site.read(&mut trial, index) {
                Err(misfit) => break misfit,
                Ok(()) if index == self.finish => break index,
                Ok(()) => {}
            }
            if trial.prefix.unsettled() == 0 {
                let (state, cursor) = (trial.prefix.state(), trial.cursor);
                site.stack.work += earlier as u64 / 8;
                if let Some(same) = self.checkpoints[..earlier].iter().find(|passed| {
                    passed.index == index
                        && site.scans_alike(passed.cursor, cursor)
                        && site.stack.are_equal(passed.state, state)
                }) {
                    break same.reach;
                }
                self.checkpoints.push(Checkpoint { index, state, cursor, reach: 0 });
            }
        };
        for checkpoint in &mut self.checkpoints[earlier..] {
            checkpoint.reach = reach;
        }
        reach
    }
}
