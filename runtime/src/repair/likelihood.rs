//! How likely an edit of one token is to be what the author meant.

use super::likeness::{Likeness, Typed};
use super::site::Site;
use crate::token::ERROR;

/// The sorts of short edit, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    ReplaceBySynonym,
    CorrectSpelling,
    DeleteStray,
    /// A separator or an owed token, after the last token of a line.
    EndLine,
    InsertSeparator,
    /// A token that a shortest completion has too.
    InsertOwed,
    DeletePunctuation,
    InsertPunctuation,
    DeleteWord,
    ReplaceBySimilar,
    ReplaceByOwed,
    InsertKeyword,
    InsertEarlier,
    DeleteEarlier,
    ReplaceByLiteral,
    InsertName,
    ReplaceByName,
    /// A literal where a name would do as well, such as `null` for a missing value.
    InventValue,
}

impl From<Likeness> for Likelihood {
    fn from(likeness: Likeness) -> Self {
        match likeness {
            Likeness::Synonym => Self::ReplaceBySynonym,
            Likeness::Slip => Self::CorrectSpelling,
            Likeness::Loose => Self::ReplaceBySimilar,
        }
    }
}

impl Site<'_> {
    /// `typed` is the text of the token at `index`.
    pub(super) fn likelihood(
        &self,
        index: usize,
        typed: &Typed<'_>,
        deleted: usize,
        inserted: Option<u16>,
    ) -> Likelihood {
        let (present, is_at_error) = (self.tokens[index], index == self.index);
        let Some(kind) = inserted else {
            let is_doubled = index > 0 && self.tokens[index - 1].kind == present.kind;
            return match self.is_punctuation(present.kind) {
                _ if present.kind == ERROR || self.tables.token(present.kind).is_mistake => {
                    Likelihood::DeleteStray
                }
                _ if !is_at_error => Likelihood::DeleteEarlier,
                true if is_doubled => Likelihood::DeleteStray,
                true => Likelihood::DeletePunctuation,
                false => Likelihood::DeleteWord,
            };
        };
        if self.is_name(kind) {
            return if deleted == 0 { Likelihood::InsertName } else { Likelihood::ReplaceByName };
        }
        let literal = self.tables.token(kind).literal.as_bytes();
        let (is_owed, is_separator) = (self.route.contains(&kind), self.tables.token(kind).is_separator());
        match deleted {
            0 if (is_owed || is_separator) && index > 0 && self.starts_line(index) => Likelihood::EndLine,
            0 if is_at_error && is_separator => Likelihood::InsertSeparator,
            0 if is_owed && (is_at_error || is_separator || self.may_close(kind)) => Likelihood::InsertOwed,
            0 if !is_at_error => Likelihood::InsertEarlier,
            0 if self.is_punctuation(kind) => Likelihood::InsertPunctuation,
            0 => Likelihood::InsertKeyword,

            _ => match typed.likeness(literal) {
                Some(likeness) => likeness.into(),
                None if is_at_error && (is_owed || is_separator) => Likelihood::ReplaceByOwed,
                None => Likelihood::ReplaceByLiteral,
            },
        }
    }

    /// Whether inserting a token of this kind makes up text.
    pub(super) fn is_name(&self, kind: u16) -> bool {
        self.tables.token(kind).literal.is_empty() && !self.is_layout(kind)
    }

    fn is_punctuation(&self, kind: u16) -> bool {
        self.tables.token(kind).is_punctuation() || self.is_layout(kind)
    }

    pub(super) fn is_layout(&self, kind: u16) -> bool {
        let layout = self.tables.scanner.layout.as_ref();
        layout.is_some_and(|layout| [layout.newline, layout.indent, layout.dedent].contains(&kind))
    }

    /// One for an indent, minus one for a dedent.
    pub(super) fn block_change(&self, kind: u16) -> isize {
        self.tables.scanner.layout.as_ref().map_or(0, |layout| layout.block_change(kind))
    }

    pub(super) fn is_block_boundary(&self, kind: u16) -> bool {
        self.block_change(kind) != 0
    }
}
