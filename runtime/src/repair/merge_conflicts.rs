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
/// The error lies at most so far into the line of a marker, whose label is the name of a branch.
const LONGEST_LABEL: usize = 64;
/// The closing marker is sought so many bytes on, which keeps a lone marker cheap.
const LONGEST_CONFLICT: usize = 1 << 20;

/// The lines of a conflict's first and last marker, and the end of the one between them.
#[derive(Clone, Copy)]
pub(crate) struct MergeConflict {
    pub(crate) opener: Span,
    pub(crate) closer: Span,
    divider_end: u32,
}

fn is_marker(line: &[u8], mark: u8) -> bool {
    line.starts_with(&[mark; MARKER_LENGTH]) && matches!(line.get(MARKER_LENGTH), None | Some(b' '))
}

impl Site<'_> {
    /// The conflict that opens on the line of the error.
    pub(crate) fn merge_conflict(&mut self) -> Option<MergeConflict> {
        let (text, found) = (self.text, self.tokens[self.index].span.start as usize);
        let near = found.saturating_sub(LONGEST_LABEL);
        let line_at = |start: usize| Span::new(start as u32, line_end(text, start) as u32);
        let start = found - line_before(&text[near..], found - near).len();
        let opener = text[start..].starts_with(&[b'<'; MARKER_LENGTH]).then(|| line_at(start))?;
        let (mut line, mut divider_end) = (opener, None);
        while line.end as usize + 1 < text.len().min(start + LONGEST_CONFLICT) {
            line = line_at(line.end as usize + 1);
            self.stack.work += 1;
            let is_marked = |line: Span, mark: u8| is_marker(&text[line.range()], mark);
            match divider_end {
                _ if is_marked(line, b'<') => break,
                None if is_marked(line, b'=') => divider_end = Some(line.end),
                Some(divider_end) if is_marked(line, b'>') => {
                    return is_marked(opener, b'<').then_some(MergeConflict {
                        opener,
                        closer: line,
                        divider_end,
                    });
                }
                _ => {}
            }
        }
        None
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
