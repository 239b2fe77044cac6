//! Tells whether an error only follows from an earlier mistake. It is then repaired too, but not reported.
//!
//! One mistake may need two edits that lie far apart, as braces around a block do in a language without them. Or it
//! needs many that lie close together, as a paragraph of prose does.

use super::Finding;
use super::merge_conflicts::MergeConflict;
use super::search::CONVINCING_RUN;
use super::site::Site;
use crate::interpreter::Edit;
use crate::scanner::damage::Damage;
use crate::text::lines::line_end;
use crate::token::count_before;

/// The opener of a bracket is sought so many tokens back, which is more than a long block has.
const FURTHEST_OPENER: usize = 4096;
/// An error is close to an edit if at most so many tokens, and starts of lines, lie between them: a short paragraph.
const CLOSE_TOKENS: usize = 32;
const CLOSE_LINES: usize = 3;

/// An edit that skips so many tokens has found no slip, but text that is not in the language.
const HEAVY_EDIT: usize = 3;

/// What is known of the last mistake.
#[derive(Default)]
pub(crate) struct LastMistake {
    pub(crate) conflict: Option<MergeConflict>,
    /// Whether it has needed a heavy edit, or several.
    is_garbled: bool,
    /// Whether its error was at a token that is not closed on its line.
    is_unclosed: bool,
    /// Whether a help has explained it, so that it needs no further edit.
    pub(crate) is_explained: bool,
}

impl Site<'_> {
    /// Whether the error that `finding` repairs belongs to the last mistake. If not, it becomes the last.
    pub(crate) fn fold(
        &mut self,
        finding: Option<&Finding>,
        earlier: &[Edit],
        last: &mut LastMistake,
    ) -> bool {
        let (Some(finding), found) = (finding, self.tokens[self.index].span.start) else { return false };
        if let Some(MergeConflict { opener, closer, .. }) = last.conflict
            && [opener, closer].iter().any(|line| (line.start..=line.end).contains(&found))
        {
            (last.is_garbled, last.is_unclosed) = (false, false);
            return found >= closer.start;
        }
        let skipped = &self.tokens[finding.edit.index..finding.edit.end()];
        let is_heavy = skipped.iter().filter(|token| !token.span.is_empty()).count() >= HEAVY_EDIT;
        let index = self.index;
        let is_past_omission = |edit: &Edit| edit.deleted == 0 && index >= edit.end() + CONVINCING_RUN;
        let is_in_cluster = match earlier.last().and_then(|edit| self.lines_since(edit)) {
            Some(0) => last.is_garbled || is_heavy || !earlier.last().is_some_and(is_past_omission),
            Some(lines) => {
                is_heavy && !last.is_explained
                    || last.is_garbled
                    || lines == 1 && last.is_unclosed && self.has_unclosed_token()
            }
            None => false,
        };
        (last.is_garbled, last.is_unclosed) = (is_heavy || is_in_cluster, self.is_unclosed(self.index));
        is_in_cluster
            || !earlier.is_empty() && self.written_opener().is_some_and(|opener| is_deleted(earlier, opener))
    }

    /// How many lines have started since an edit, if the error is close to it and the input is laid out in lines.
    fn lines_since(&mut self, edit: &Edit) -> Option<usize> {
        let between = edit.end()..self.index + 1;
        if between.len() > CLOSE_TOKENS || self.stack.work > super::NEAR_SEARCH.after(self.index) {
            return None;
        }
        let (mut lines, mut last_start) = (0, None);
        for at in between {
            // Indents and dedents start a line together with its first word.
            let start = self.tokens[at].span.start;
            lines += usize::from(self.starts_line(at) && last_start.replace(start) != Some(start));
        }
        (lines <= CLOSE_LINES && self.is_one_of_many_lines()).then_some(lines)
    }

    /// Whether the rest of the error's line has a token that is not closed, such as the other half of a wrapped string.
    fn has_unclosed_token(&self) -> bool {
        let end = line_end(self.text, self.tokens[self.index].span.start as usize) as u32;
        (self.index..count_before(self.tokens, end)).any(|at| self.is_unclosed(at))
    }

    fn is_unclosed(&self, index: usize) -> bool {
        matches!(self.damage(self.tokens[index]), Some(Damage::Unclosed { .. }))
    }

    /// The index of the bracket that the token at the error closes, by the brackets as they are written.
    fn written_opener(&mut self) -> Option<usize> {
        let (opening, closing) = match *self.written(self.index) {
            [b')'] => (b"(", b")"),
            [b']'] => (b"[", b"]"),
            [b'}'] => (b"{", b"}"),
            _ => return None,
        };
        let may_search = self.stack.work <= super::NEAR_SEARCH.after(self.index);
        let (first, mut depth) = (may_search.then(|| self.index.saturating_sub(FURTHEST_OPENER))?, 1);
        let opener = (first..self.index).rfind(|&at| {
            let written = self.written(at);
            depth += i32::from(written == closing) - i32::from(written == opening);
            depth == 0
        });
        self.stack.work += (self.index - opener.unwrap_or(first)) as u64;
        opener
    }
}

fn is_deleted(edits: &[Edit], index: usize) -> bool {
    edits.get(edits.partition_point(|edit| edit.end() <= index)).is_some_and(|edit| edit.index <= index)
}
