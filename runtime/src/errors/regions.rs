//! What an error says if its repair skips a region of the text.

use alloc::borrow::ToOwned;
use alloc::format;

use super::advice::Context;
use super::{Error, Repair};
use crate::interpreter::Edit;
use crate::tables::Tables;
use crate::text::{Span, lines};
use crate::token::{ERROR, RawToken};

impl Error {
    /// `first` is the token at which the region starts, as it was before that may have cut it.
    pub(crate) fn add_region(
        &mut self,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
        edit: &Edit,
        first: RawToken,
    ) {
        let repair = Repair::new(tables, text, tokens, edit);
        let is_earlier = |span: Span| lines::line_end(text, span.start as usize) < self.span.start as usize;
        if edit.deleted > 0
            && first.kind != ERROR
            && (first.span.start + 1..first.span.end).contains(&repair.span().end)
        {
            let label =
                format!("{} starts here, and may have lost its end", tables.token(first.kind).description);
            self.context = Some(Context {
                span: Span::new(first.span.start, lines::line_end(text, first.span.start as usize) as u32),
                label,
            });
        } else if is_earlier(first.span) {
            let start = first.span.start.max(repair.span().start);
            let span = Span::new(start, lines::line_end(text, start as usize) as u32);
            let is_level = tokens[edit.index..edit.end()].iter().all(|token| token.span.is_empty());
            let label =
                if is_level { "this line may be indented wrongly" } else { "the mistake may start here" };
            self.context = Some(Context { span, label: label.to_owned() });
        }
        self.repairs.push(repair);
    }

    /// Rewords the error on the first marker of a merge conflict.
    pub(crate) fn blame_merge(&mut self, text: &[u8], opener: Span, closer: Span) {
        (self.span, self.position) = (opener, lines::position(text, opener.start as usize));
        "unresolved merge conflict".clone_into(&mut self.message);
        "keep one of the two versions, and remove the markers".clone_into(&mut self.label);
        self.context = Some(Context { span: closer, label: "the conflict ends here".to_owned() });
        self.suggestion = None;
    }
}
