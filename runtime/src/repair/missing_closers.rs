//! Takes indentation as a hint for where a missing closer belongs.
//!
//! A missing closer shows late, since each construct takes the closer of the one around it. The first construct to
//! do so is the one whose closer stands further left than it does. It was meant to end before the first line that
//! is indented no deeper than its own.

use alloc::vec::Vec;

use super::ranking::Ranking;
use super::site::Site;
use crate::interpreter::Edit;
use crate::scanner::column_of;

/// The lines before which a closer is tried. The first is mostly right, and each may be read to the end of input.
const MOST_PLACES: usize = 8;
/// The kinds of closer that are tried, the innermost first. Each takes a search for its openers.
const MOST_CLOSERS: usize = 3;

/// The first token of a line, and its column.
#[derive(Clone, Copy)]
struct Line {
    index: usize,
    indentation: usize,
}

impl Site<'_> {
    pub(super) fn try_closers_by_indentation(&mut self, ranking: &mut Ranking) {
        let inserted = ranking.best.as_ref().map(|best| &best.edit).filter(|edit| edit.deleted == 0);
        let mut closers = match inserted.map(|edit| &edit.inserted[..]) {
            Some(&[kind]) if self.route.contains(&kind) => alloc::vec![kind],
            _ if ranking.is_solved() => return,
            _ => self.route.clone(),
        };
        let mut last = None;
        closers.retain(|&kind| last.replace(kind) != Some(kind) && self.may_close(kind));
        closers.truncate(MOST_CLOSERS);
        for &closer in &closers {
            if self.stack.work > ranking.work_limit {
                break;
            }
            for &index in &self.places(closer, ranking.work_limit).unwrap_or_default() {
                ranking.allow_tie();
                ranking.enter(
                    self,
                    Edit { index, deleted: 0, inserted: alloc::vec![closer] },
                    self.index + 2,
                );
                ranking.require_margin();
                if ranking.best.as_ref().is_some_and(|best| best.edit.index == index) {
                    return;
                }
            }
        }
    }

    /// The indices of the tokens before which `closer` may have been left out, in order.
    fn places(&mut self, closer: u16, work_limit: u64) -> Option<Vec<usize>> {
        let outermost = self.opener(closer, self.index)?;
        let lines = self.lines_from(outermost);
        let line_of = |index: usize| lines.partition_point(|line| line.index <= index).saturating_sub(1);
        let (mut first, mut last) = (0, lines.len() - 1);
        for number in 1..lines.len() {
            let line = lines[number];
            if self.stack.work > work_limit {
                return None;
            } else if self.tokens[line.index].kind != closer || line.index >= self.index {
                continue;
            }
            let opener = self.opener(closer, line.index).unwrap_or(0);
            let (own, next) = (line_of(opener), line_of(opener) + 1);
            // The last line of a long heading is often indented, and says nothing about the construct.
            let ends_heading = next < number
                && lines[next].index == opener + 1
                && lines[next].indentation <= lines[own].indentation;
            if line.indentation < lines[own].indentation
                && !ends_heading
                && self.segment.is_editable(line.index)
            {
                (first, last) = (own, number);
                break;
            }
        }
        if lines.iter().all(|line| line.indentation == 0) {
            return None;
        }
        let mut places = Vec::new();
        for &Line { index, indentation } in &lines[first + 1..=last] {
            if places.len() >= MOST_PLACES {
                break;
            } else if indentation <= lines[first].indentation && self.segment.is_editable(index) {
                places.push(index);
                // A separator at the end of the line before may belong after the closer.
                if self.tables.token(self.tokens[index - 1].kind).is_punctuation()
                    && places.len() < MOST_PLACES
                    && self.segment.is_editable(index - 1)
                {
                    places.push(index - 1);
                }
            }
        }
        Some(places)
    }

    /// The lines from the one that holds the token `index` to the one that holds the error.
    fn lines_from(&mut self, index: usize) -> Vec<Line> {
        let first = (0..=index).rfind(|&at| self.starts_line(at)).unwrap_or(0);
        let mut lines = Vec::new();
        for index in first..=self.index {
            if self.starts_line(index) {
                lines.push(Line {
                    index,
                    indentation: column_of(self.text, self.tokens[index].span.start as usize),
                });
            }
        }
        self.stack.work += (self.index - first) as u64;
        lines
    }
}
