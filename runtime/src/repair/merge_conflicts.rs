//! The markers that a version control system leaves in a file. No language has them, and all are repaired alike: the
//! first side is skipped with its markers, and the second is parsed.
//!
//! ```text
//! <<<<<<< HEAD     ┐
//! y = 2            │ one region
//! =======          ┘
//! y = 3
//! >>>>>>> topic    ] another, whose error is folded into the first
//! ```

use super::Finding;
use super::site::Site;
use crate::text::Span;
use crate::text::lines::{line_before, line_end};

const MARKER_LENGTH: usize = 7;
/// The error lies at most so far into the line of a marker.
const LONGEST_LABEL: usize = 64;
/// The closing marker is sought so far.
const LONGEST_CONFLICT: usize = 1 << 20;

/// The lines of a conflict's first and last marker, and the end of the one between them.
#[derive(Clone, Copy)]
pub(crate) struct MergeConflict {
    pub(crate) opener: Span,
    pub(crate) closer: Span,
    divider_end: u32,
}

fn is_marker(line: &[u8], mark: u8) -> bool {
    line.split_at_checked(MARKER_LENGTH).is_some_and(|(marker, rest)| {
        marker.iter().all(|&byte| byte == mark) && rest.first().is_none_or(|&next| next == b' ')
    })
}

impl Site<'_> {
    /// The conflict that opens on the line of the error.
    pub(crate) fn merge_conflict(&mut self) -> Option<MergeConflict> {
        let (text, found) = (self.text, self.tokens[self.index].span.start as usize);
        let near = found.saturating_sub(LONGEST_LABEL);
        let line_at = |start: usize| Span::new(start as u32, line_end(text, start) as u32);
        let start = found - line_before(&text[near..], found - near).len();
        let opener = text[start..].starts_with(&[b'<'; MARKER_LENGTH]).then(|| line_at(start))?;
        let next = |line: &Span| {
            (line.end as usize + 1 < text.len().min(start + LONGEST_CONFLICT))
                .then(|| line_at(line.end as usize + 1))
        };
        let mut later = core::iter::successors(next(&opener), next)
            .inspect(|_| self.stack.work += 1)
            .take_while(|line| !is_marker(&text[line.range()], b'<'));
        let divider_end = later.find(|line| is_marker(&text[line.range()], b'='))?.end;
        let closer = later.find(|line| is_marker(&text[line.range()], b'>'))?;
        is_marker(&text[opener.range()], b'<').then_some(MergeConflict { opener, closer, divider_end })
    }

    /// Skips the part of a conflict that starts on the line of the error, if one does.
    pub(crate) fn skip_markers(&mut self, conflict: MergeConflict) -> Option<Finding> {
        let found = self.tokens[self.index].span.start;
        let is_on = |line: Span| (line.start..=line.end).contains(&found);
        let end = if is_on(conflict.opener) {
            conflict.divider_end
        } else {
            is_on(conflict.closer).then_some(conflict.closer.end)?
        };
        let start = self.line_start(self.index).unwrap_or_else(|| self.segment.first_editable(0));
        let (edit, region) = self.bare_region(start, end).filter(|(edit, _)| edit.deleted > 0)?;
        Some(Finding { edit, region: Some(region), is_last: None })
    }
}
