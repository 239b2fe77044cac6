//! Finds an edit of the tokens after which parsing can go on, and words the error.
//!
//! Edits are tried in rounds, the likeliest first, and ranked by their *reach*: how far parsing then gets.
//!
//! ```text
//! index    0  1  2  3  4  5  6  7
//! tokens   f  (  a  b  ,  c  )  END        the error is at 3
//!
//! edit                  reads on as        reach
//! insert "," at 3       f ( a , b , c )    8, past the end: this wins at once
//! insert ")" at 3       f ( a ) b          3
//! delete 3              f ( a , c )        8, but deleting a name is less likely, so it is never tried
//! ```
//!
//! `search` has the rounds, `likelihood` the order and `ranking` the comparison. The edits come from `short_edits`,
//! `long_edits`, `missing_closers`, `regions` and `merge_conflicts`, and from the `escape` route when all else fails.
//! Unless `folding` finds that the error follows from an earlier one, `report` makes it, and asks `operators`,
//! `plausibility`, `misreadings`, `opener` and `chains` what to say.

mod chains;
mod escape;
mod expected;
mod folding;
mod likelihood;
mod likeness;
mod long_edits;
mod merge_conflicts;
mod misreadings;
mod missing_closers;
mod opener;
mod operators;
mod plausibility;
mod ranking;
mod regions;
mod report;
mod search;
mod short_edits;
mod site;

use alloc::vec::Vec;

pub(crate) use expected::Expected;
pub(crate) use folding::LastMistake;
use search::Allowance;
pub(crate) use search::{Certainty, Finding};
pub(crate) use site::Site;

use crate::interpreter::{Edit, Recovery};

/// The tokens after an error that the search needs: those that a long edit may delete, and a few to look at.
pub(crate) const LOOKAHEAD_FOR_REPAIR: usize = long_edits::MOST_SKIPPED + 16;

/// An amount of work: so much, and so much more for each token. Such limits keep time linear on any input.
struct Budget {
    base: u64,
    per_token: u64,
}

impl Budget {
    fn after(&self, tokens: usize) -> u64 {
        self.base + self.per_token * tokens as u64
    }
}

/// The search earns its work as parsing goes on, so that a bad start does not starve later errors. The bases are some
/// hundredths of a second in a release build.
const FAR_SEARCH: Budget = Budget { base: 2_000_000, per_token: 8 };
const NEAR_SEARCH: Budget = Budget { base: 4_000_000, per_token: 16 };
/// Past this, even the escape route is given up. It is enough for an error at every token.
const RECOVERY: Budget = Budget { base: 30_000_000, per_token: 300 };

impl Site<'_> {
    /// The edit to go on with.
    pub(crate) fn repair(&mut self, recovery: Recovery, certainty: Certainty) -> Option<Finding> {
        self.find_route();
        if self.gives_up(recovery) {
            return None;
        }
        let (before, index) = (self.prefix(self.index), self.index);
        if self.stack.readings.is_some() && self.trial_of_one_token(&before, index, 0, &[]).is_some() {
            // Only a predicate has refused the token, and from now on predicates may be either.
            return Some(Finding {
                edit: Edit { index, deleted: 0, inserted: Vec::new() },
                region: None,
                is_last: None,
            });
        }
        let allowance = Allowance { far: FAR_SEARCH.after(self.index), near: NEAR_SEARCH.after(self.index) };
        let may_search = recovery == Recovery::Best && self.stack.work < allowance.near;
        let found = if may_search { self.search(allowance, certainty) } else { None };
        found.or_else(|| self.escape().map(|edit| Finding { edit, region: None, is_last: None }))
    }

    /// Whether `repair` may find an edit once more tokens are scanned.
    pub(crate) fn needs_more_tokens(&self, recovery: Recovery) -> bool {
        !self.scanned.is_complete() && !self.gives_up(recovery)
    }

    fn gives_up(&self, recovery: Recovery) -> bool {
        recovery == Recovery::None || self.stack.work > RECOVERY.after(self.finish)
    }
}
