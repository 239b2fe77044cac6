//! Undoes what one mistake does to the tokens of the off-side rule, which the scanner derives with no parser's help.
//!
//! An unclosed bracket hides all later line ends, a missing opener exposes some, and a stray indent brings a stray
//! dedent. No edit in one place mends these, so the tokens are derived again, and the input is diagnosed again.

use alloc::vec::Vec;

use super::TokenList;
use super::line_ends::{Cut, LineEnds, Written};
use super::recover::Diagnosis;
use super::segment::Edit;
use crate::scanner::Layout;
use crate::token::ERROR;

/// Improves on the `diagnosis` of `input`. Returns the tokens that it is now about, if they are others.
pub(super) fn mend(
    layout: &Layout,
    text: &[u8],
    input: &TokenList,
    diagnosis: &mut Diagnosis,
    diagnose: &dyn Fn(&TokenList) -> Diagnosis,
) -> Option<TokenList> {
    let mut best = Best { diagnosis, tokens: None, diagnose };
    if let Some(written) = Written::new(layout, text, input) {
        let mut line_ends = LineEnds::default();
        best.cut_open_brackets(&written, &mut line_ends);
        best.join_lines(&written, input, &mut line_ends);
    }
    if let Some(tokens) =
        drop_stray_dedents(layout, best.tokens.as_ref().unwrap_or(input), &best.diagnosis.edits)
    {
        best.consider(tokens, has_no_more_errors);
    }
    best.tokens
}

/// The best reading of the input so far.
struct Best<'a> {
    diagnosis: &'a mut Diagnosis,
    tokens: Option<TokenList>,
    diagnose: &'a dyn Fn(&TokenList) -> Diagnosis,
}

impl Best<'_> {
    /// Takes `tokens` if their diagnosis `beats` the present one, and says whether it did.
    fn consider(&mut self, tokens: TokenList, beats: fn(&Diagnosis, &Diagnosis) -> bool) -> bool {
        let other = (self.diagnose)(&tokens);
        let is_better = other.error_count() > 0 && beats(&other, self.diagnosis);
        if is_better {
            (*self.diagnosis, self.tokens) = (other, Some(tokens));
        }
        is_better
    }

    fn error_offsets(&self) -> Vec<u32> {
        self.diagnosis.errors.iter().map(|error| error.span().start).collect()
    }

    fn cut_open_brackets(&mut self, written: &Written<'_>, line_ends: &mut LineEnds) {
        if !written.has_unclosed_bracket() {
            return;
        }
        let mut tried = Vec::new();
        // The indentation cannot tell the rest of a block's heading from its body, hence the others.
        for cut in [Cut::ByIndentation, Cut::AfterError, Cut::BeforeError, Cut::AtOnce, Cut::AtOutdent] {
            let other = LineEnds { cuts: written.cuts(cut, &self.error_offsets()), joins: Vec::new() };
            let beats = if tried.is_empty() { has_no_more_errors } else { is_cheaper };
            if !tried.contains(&other.cuts) {
                tried.push(other.cuts.clone());
                if self.consider(written.derive(&other), beats) {
                    *line_ends = other;
                }
            }
            if cost(self.diagnosis) == (1, 1) {
                break;
            }
        }
    }

    fn join_lines(&mut self, written: &Written<'_>, input: &TokenList, line_ends: &mut LineEnds) {
        if self.diagnosis.error_count() == 1 {
            return;
        }
        line_ends.joins = written.joins(&self.tokens.as_ref().unwrap_or(input).tokens, &self.error_offsets());
        if !line_ends.joins.is_empty() && self.consider(written.derive(line_ends), has_fewer_errors) {
            // Only an opener on the first line would really join the lines.
            self.diagnosis.errors.withdraw_advice(&line_ends.joins);
        }
    }
}

/// The errors, and the tokens that their repairs change.
fn cost(diagnosis: &Diagnosis) -> (usize, usize) {
    let changes = diagnosis.edits.iter().map(|edit| edit.deleted.max(edit.inserted.len()));
    (diagnosis.error_count(), changes.sum())
}

fn is_cheaper(one: &Diagnosis, other: &Diagnosis) -> bool {
    cost(one) < cost(other)
}

fn has_fewer_errors(one: &Diagnosis, other: &Diagnosis) -> bool {
    one.error_count() < other.error_count()
}

fn has_no_more_errors(one: &Diagnosis, other: &Diagnosis) -> bool {
    one.error_count() <= other.error_count()
}

/// The tokens without the dedent of each indent that an edit deletes alone. `None` if there is none.
fn drop_stray_dedents(layout: &Layout, input: &TokenList, edits: &[Edit]) -> Option<TokenList> {
    let deletes_one = |edit: &&Edit| edit.deleted == 1 && edit.inserted.is_empty();
    let mut deleted = edits.iter().filter(deletes_one).map(|edit| edit.index).peekable();
    let (mut strays, mut tokens) = (Vec::new(), Vec::with_capacity(input.tokens.len()));
    for (index, &token) in input.tokens.iter().enumerate() {
        let is_deleted = deleted.next_if_eq(&index).is_some();
        if token.kind == layout.indent {
            strays.push(is_deleted);
        }
        // A line that matches no block, inside a stray one, is part of the same mistake.
        let is_stray = match token.kind {
            kind if kind == layout.dedent => strays.pop() == Some(true),
            ERROR => strays.last() == Some(&true),
            _ => false,
        };
        if !(is_stray && token.span.is_empty()) {
            tokens.push(token);
        }
    }
    (tokens.len() < input.tokens.len()).then(|| TokenList {
        tokens,
        trivia: input.trivia.clone(),
        origin: input.origin,
    })
}
