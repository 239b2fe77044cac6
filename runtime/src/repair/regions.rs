//! Edits of the text itself, for mistakes that are no wrong tokens: a foreign line, a lost quote, a wrong indent.
//!
//! A *region* starts at a token and ends at a line end, even if that lies inside a token. Scanning resumes there in the
//! state that it had before the region, so open blocks and brackets are what they would be without it.
//!
//! ```text
//! a = "x;        the string takes in `;`, the line end and `b = `, and the error is at `y`
//! b = "y";       region: from that string to the end of its first line, replaced by a string and `;`
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::long_edits::{Insertion, LEAST_RUN};
use super::ranking::{Best, Ranking};
use super::search::CONVINCING_RUN;
use super::site::Site;
use crate::interpreter::{Edit, Prefix, Region, Resumption, Trial};
use crate::scanner::column_of;
use crate::text::lines::{has_line_end, line_before, line_end};
use crate::token::{ERROR, count_before};

/// A region may start on so many lines before that of the error, since a foreign line may fit for a while.
const LINES_BACK: usize = 3;
/// It may end on so many lines from that of the error on: about a screen of pasted text.
/// A token that spans lines may be cut at as many.
const LINES_AHEAD: usize = 48;
/// Several errors on a line of up to so many bytes are taken for one mistake. Longer lines are not written by hand.
const LONGEST_LINE: usize = 240;
/// So many tokens that span lines are suspected, before the error and after it. Each costs a trial for each line.
const MOST_SUSPECTS: usize = 3;
/// The tokens of the escape route that may stand in for a region: enough to close what one line opens.
const MOST_INSERTED: usize = 6;

/// The levels by which a line may be meant to lie further in than the line before it, the likeliest first.
const LEVEL_CHANGES: &[isize] = &[0, 1, -1, -2, -3, -4];
/// Other levels are tried for so many lines, within so many tokens before the error: about a long function. A wrong level
/// shows at the latest where its function ends.
const MOST_REALIGNED: usize = 8;
const REALIGNED_TOKENS: usize = 2000;

/// Where regions start, and what may be put there.
struct Origin {
    index: usize,
    /// Whether the first token that is put there stands for the one at `index`, which is cut short.
    keeps_token: bool,
    insertions: Vec<Insertion>,
}

impl Site<'_> {
    /// Enters the regions that cut a token short where it has lost its closer, the nearest token first.
    pub(super) fn try_cut_tokens(&mut self, ranking: &mut Ranking, indices: Range<usize>) {
        for &index in &self.spanning_lines(&mut indices.rev()) {
            ranking.require_margin();
            let (span, origin) = (self.tokens[index].span, self.origin(index, true));
            for &end in &line_ends(self.text, span.start, span.end - 1) {
                self.enter_region(ranking, &origin, end);
            }
        }
    }

    /// The tokens near the error that may be cut.
    pub(super) fn suspects(&self, most_back: usize) -> Range<usize> {
        self.segment.first_editable(self.index.saturating_sub(most_back))..self.index + 1
    }

    /// Enters the regions of whole lines and of the rest of a line, the smallest first.
    pub(super) fn try_lines(&mut self, ranking: &mut Ranking) {
        let found = self.tokens[self.index].span.start;
        let own_end = line_end(self.text, found as usize) as u32;
        // A region must not hide another mistake, unless it is inside out, as the text after a lost quote is.
        let bound =
            if self.is_one_of_many_lines() { self.furthest_end(ranking.best.as_ref(), own_end) } else { 0 };
        let mut later = self.index..self.tokens.len().min(self.index + super::LOOKAHEAD_FOR_REPAIR);
        let mut inside_out = Vec::new();
        for &at in &self.spanning_lines(&mut later) {
            inside_out.push(line_end(self.text, self.tokens[at].span.start as usize) as u32);
        }

        let mut origins = alloc::vec![self.origin(self.index, false)];
        let (error, mut next_line) = (self.index, self.index + 1);
        for _ in 0..=LINES_BACK {
            let Some(start) = next_line.checked_sub(1).and_then(|last| self.line_start(last)) else { break };
            // A line that opens a block is better completed from its first word on than dropped.
            let first = (start..next_line).find(|&at| !self.tokens[at].span.is_empty());
            if start < error {
                origins.push(self.origin(start, false));
            }
            if let Some(first) = first
                && first + 1 < error
            {
                origins.push(self.origin(first + 1, false));
            }
            next_line = start;
        }
        for &end in &line_ends(self.text, found, bound.max(inside_out.last().copied().unwrap_or(0))) {
            if end > bound && !inside_out.contains(&end) {
                continue;
            }
            for origin in &origins {
                ranking.require_margin();
                self.enter_region(ranking, origin, end);
            }
        }
    }

    /// How far a region may go, given the `best` edit so far and the end of the error's line.
    fn furthest_end(&self, best: Option<&Best>, own_end: u32) -> u32 {
        let Some((best, next_error)) =
            best.and_then(|best| Some((best, self.tokens.get(best.reach)?.span.start)))
        else {
            return u32::MAX;
        };
        let is_omission =
            best.region.is_none() && best.edit.deleted == 0 && !self.opens_construct(&best.edit);
        match (is_omission, best.reach >= self.index + CONVINCING_RUN) {
            // The mistake may well go on up to the next error.
            (false, false) => next_error.max(own_end),
            // The line has several slips, which are better mended one by one.
            (true, true) if next_error < own_end => 0,
            _ => own_end,
        }
    }

    /// Whether the error's line is a unit that one mistake may spoil. The only line of an input is not, nor an endless one.
    pub(super) fn is_one_of_many_lines(&mut self) -> bool {
        let found = self.tokens[self.index].span.start as usize;
        let line = found - line_before(self.text, found).len()..line_end(self.text, found);
        self.charge_bytes(line.len());
        let is_alone = self.text[..line.start].trim_ascii_end().is_empty()
            && self.text[line.end..].trim_ascii_start().is_empty();
        line.len() <= LONGEST_LINE && !is_alone
    }

    /// Enters the edits that give a line another level than its indentation says, the nearest line first.
    pub(super) fn try_other_levels(&mut self, ranking: &mut Ranking) {
        let Some(layout) = &self.tables.scanner.layout else { return };
        let (mut last, mut tried) = (Some(self.index), 0);
        while let Some(start) = last.and_then(|last| self.line_start(last))
            && tried < MOST_REALIGNED
            && self.index - start < REALIGNED_TOKENS
        {
            last = start.checked_sub(1);
            let first = (start..self.tokens.len()).find(|&at| !self.tokens[at].span.is_empty());
            let Some(first) = first.filter(|&first| first > start || tried < 2) else { continue };
            let (end, before) = (self.tokens[first].span.start, self.prefix(start));
            let next_column = self.next_column(first);
            tried += 1;
            for &change in LEVEL_CHANGES {
                let inserted = alloc::vec![if change > 0 { layout.indent } else { layout.dedent }; change.unsigned_abs()];
                if let Some(prefix) = self.followed_by(&before, &inserted).filter(|_| !ranking.is_over(self))
                {
                    let resumption = Resumption::AtLevel { change, next_column };
                    let edit = Edit { index: start, deleted: first - start, inserted };
                    self.enter_rescanned(ranking, edit, prefix, end, resumption);
                }
            }
        }
    }

    /// The region from the token `index` to `end` that nothing replaces, whatever comes after it.
    pub(super) fn bare_region(&mut self, index: usize, end: u32) -> Option<(Edit, Region)> {
        let edit = Edit { index, deleted: self.tokens_before(index, end), inserted: Vec::new() };
        let region = self.region(&edit, end, Resumption::BeforeToken)?;
        Some((edit, region))
    }

    fn origin(&mut self, index: usize, keeps_token: bool) -> Origin {
        let own = Some(self.tokens[index].kind).filter(|&kind| keeps_token && kind != ERROR);
        let (before, mut insertions) = (self.prefix(index), Vec::new());
        if let Some(prefix) = self.followed_by(&before, own.as_slice()) {
            let route = self.route_from(prefix.state(), MOST_INSERTED);
            // The scanner gives the end of the line, and the blocks after it.
            let length = route.iter().position(|&kind| self.is_layout(kind)).unwrap_or(route.len());
            insertions =
                self.insertions_along(Insertion { kinds: own.as_slice().to_vec(), prefix }, &route[..length]);
        }
        Origin { index, keeps_token, insertions }
    }

    fn enter_region(&mut self, ranking: &mut Ranking, origin: &Origin, end: u32) {
        let (index, deleted) = (origin.index, self.tokens_before(origin.index, end));
        self.charge_bytes(end.saturating_sub(self.tokens[index].span.start) as usize);
        if deleted == 0 {
            return;
        }
        for Insertion { kinds: inserted, prefix } in &origin.insertions {
            // Whole tokens of a list are simply deleted, which serves the caller's own tokens too.
            if self.is_list() && self.tokens[index + deleted - 1].span.end <= end && !ranking.is_over(self) {
                let least = (index + deleted).max(self.index) + LEAST_RUN;
                ranking.enter(self, Edit { index, deleted, inserted: inserted.clone() }, least);
                continue;
            }
            let resumptions: &[Resumption] = match inserted.is_empty() {
                _ if origin.keeps_token => &[Resumption::AfterToken],
                true if self.tables.scanner.layout.is_some() && self.line_start(index) == Some(index) => {
                    &[Resumption::BeforeToken, Resumption::WithoutHeading]
                }
                _ => &[Resumption::BeforeToken],
            };
            for &resumption in resumptions {
                if ranking.is_over(self) {
                    return;
                }
                let edit = Edit { index, deleted, inserted: inserted.clone() };
                self.enter_rescanned(ranking, edit, prefix.clone(), end, resumption);
            }
        }
    }

    fn enter_rescanned(
        &mut self,
        ranking: &mut Ranking,
        edit: Edit,
        prefix: Prefix,
        end: u32,
        resumption: Resumption,
    ) {
        let Some(region) = self.region(&edit, end, resumption) else { return };
        let trial = Trial { prefix, next: edit.end(), cursor: region.cursor };
        let reach = self.with_rescanning(|site| ranking.reach(site, trial));
        if ranking.is_best(reach, edit.end().max(self.index) + LEAST_RUN) {
            ranking.set_best_region(edit, region, reach);
        }
    }

    /// Looking for the ends of lines counts as work, or else one endless line with many errors would take quadratic time.
    fn charge_bytes(&mut self, bytes: usize) {
        const BYTES_PER_STEP: usize = 16;
        self.stack.work += (bytes / BYTES_PER_STEP) as u64;
    }

    /// How many tokens from `index` on start before `end`.
    fn tokens_before(&self, index: usize, end: u32) -> usize {
        let later = &self.tokens[index..];
        count_before(later, end).min(later.len() - usize::from(self.scanned.is_complete()))
    }

    /// The first few of these tokens that span lines.
    fn spanning_lines(&self, indices: &mut dyn Iterator<Item = usize>) -> Vec<usize> {
        let mut suspects = Vec::new();
        while suspects.len() < MOST_SUSPECTS
            && let Some(index) = indices.next()
        {
            if has_line_end(self.written(index).trim_ascii()) {
                suspects.push(index);
            }
        }
        suspects
    }

    /// The first token of the line that holds this one, indents and dedents included, unless a repair lies between.
    pub(super) fn line_start(&mut self, index: usize) -> Option<usize> {
        let offset = self.tokens[index].span.start as usize;
        let start = (offset - line_before(self.text, offset).len()) as u32;
        self.charge_bytes(offset - start as usize);
        let first = count_before(&self.tokens[..index], start);
        self.segment.is_editable(first).then_some(first)
    }

    /// The column of the first token on a later line than this one.
    fn next_column(&self, index: usize) -> u32 {
        let end = line_end(self.text, self.tokens[index].span.start as usize) as u32;
        let later = &self.tokens[index..];
        let next = later.get(count_before(later, end.saturating_add(1)));
        next.map_or(0, |token| column_of(self.text, token.span.start as usize) as u32)
    }
}

/// The ends of the line that holds `offset` and of the next ones that are not blank, up to the offset `last`.
fn line_ends(text: &[u8], offset: u32, last: u32) -> Vec<u32> {
    let (mut ends, mut end) = (Vec::new(), line_end(text, offset as usize));
    while end <= last as usize && ends.len() < LINES_AHEAD {
        ends.push(end as u32);
        let rest = text[end..].trim_ascii_start();
        if rest.is_empty() {
            break;
        }
        end = line_end(text, text.len() - rest.len());
    }
    ends
}
