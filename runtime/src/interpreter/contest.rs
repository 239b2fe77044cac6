//! Finds, among edits that are entered in order of preference, the one after which parsing goes furthest.
//!
//! Most edits that fit at all soon lead to the same stack, and then have the same future. So each run is compared
//! with the earlier ones at checkpoints, ever further apart, and a horizon as far as the end of input is cheap.

use alloc::vec::Vec;

use super::engine::State;
use super::segment::Edit;
use super::site::{Prefix, Site};

/// Each checkpoint is this many times as far from the error as the one before.
const CHECKPOINT_RATIO: usize = 4;
/// An edit from a later round must get this much further to win: less could be luck.
const MARGIN: usize = 3;

/// An edit, and the index of the first token that does not fit after it.
pub(super) struct Leader {
    pub(super) edit: Edit,
    pub(super) reach: usize,
}

/// A state that a run had before the token `index`.
struct Passage {
    index: usize,
    state: State,
    reach: usize,
}

pub(super) struct Contest {
    pub(super) leader: Option<Leader>,
    /// The reach that takes the lead.
    target: usize,
    /// The reach that wins: that of an edit which makes a sentence of the input, unless the search is to guess.
    pub(super) finish: usize,
    passages: Vec<Passage>,
    /// The contest is over once this much work has been done.
    pub(super) work_limit: u64,
}

impl Contest {
    pub(super) fn new(finish: usize, work_limit: u64) -> Self {
        Self { leader: None, target: 0, finish, passages: Vec::new(), work_limit }
    }

    /// Whether the leader leaves no error.
    pub(super) fn is_won(&self) -> bool {
        self.leader.as_ref().is_some_and(|leader| leader.reach == self.finish)
    }

    pub(super) fn is_over(&self, site: &Site<'_>) -> bool {
        self.target > self.finish || site.stack.work > self.work_limit
    }

    /// The edits from now on are less likely than those before.
    pub(super) fn raise_the_bar(&mut self) {
        if let Some(leader) = &self.leader {
            self.target = (leader.reach + MARGIN).min(self.finish).max(leader.reach + 1);
        }
    }

    /// The next edit is more likely than those before, and wins a tie.
    pub(super) fn lower_the_bar(&mut self) {
        self.target = self.leader.as_ref().map_or(0, |leader| leader.reach);
    }

    /// Whether an edit that has this reach takes the lead, given that it counts only from `least` on.
    pub(super) fn is_best(&self, reach: usize, least: usize) -> bool {
        reach >= self.target && reach >= least.min(self.finish)
    }

    pub(super) fn crown(&mut self, edit: Edit, reach: usize) {
        (self.leader, self.target) = (Some(Leader { edit, reach }), reach + 1);
    }

    /// Enters `edit`, which counts only if parsing goes on up to the index `least`.
    pub(super) fn enter(&mut self, site: &mut Site<'_>, edit: Edit, least: usize) {
        let before = site.prefix(edit.index);
        if let Some(prefix) = site.followed_by(&before, &edit.inserted) {
            let reach = self.reach(site, prefix, edit.end());
            if self.is_best(reach, least) {
                self.crown(edit, reach);
            }
        }
    }

    /// How far parsing goes if the original tokens from `next` on follow `prefix`.
    pub(super) fn reach(&mut self, site: &mut Site<'_>, mut prefix: Prefix, mut next: usize) -> usize {
        let (earlier, mut distance) = (self.passages.len(), 2);
        let reach = loop {
            let index = (site.index + distance).min(self.finish);
            distance *= CHECKPOINT_RATIO;
            if index < next {
                continue;
            }
            match site.read(&mut prefix, next..index) {
                Err(misfit) => break misfit,
                Ok(()) if index == self.finish => break index,
                Ok(()) => next = index,
            }
            if prefix.run.is_settled() {
                let state = prefix.run.state;
                site.stack.work += earlier as u64 / 8;
                let mut here = self.passages[..earlier].iter().filter(|passage| passage.index == index);
                if let Some(same) = here.find(|passage| site.stack.are_equal(passage.state, state)) {
                    break same.reach;
                }
                self.passages.push(Passage { index, state, reach: 0 });
            }
        };
        for passage in &mut self.passages[earlier..] {
            passage.reach = reach;
        }
        reach
    }
}
