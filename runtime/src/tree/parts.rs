//! A tree without its text, which a document keeps beside the text and changes in place.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Tree;
use super::storage::Storage;
use crate::errors::Errors;
use crate::language::{Language, Source};
use crate::text::Span;
use crate::token::{RawToken, count_before};

pub(crate) struct Parts {
    pub(crate) storage: Storage<'static>,
    pub(crate) trivia: Option<Vec<RawToken>>,
    pub(crate) errors: Errors,
}

impl Clone for Parts {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            storage: self.storage.copy_for_splicing(),
            trivia: self.trivia.clone(),
            errors: self.errors.clone(),
        }
    }
}

impl Parts {
    pub(crate) fn of<L: Language>(Tree { storage, trivia, errors, .. }: Tree<'_, L>) -> Self {
        Self {
            storage: storage.into_owned(),
            trivia: trivia.map(Cow::into_owned),
            errors: errors.into_owned(),
        }
    }

    pub(crate) fn lend<'t, L: Language>(&'t self, language: L, source: &'t L::Source) -> Tree<'t, L> {
        Tree {
            language,
            source: source.slice(Span::new(0, self.storage.input_length)),
            storage: self.storage.lend(),
            trivia: self.trivia.as_deref().map(Cow::Borrowed),
            errors: Cow::Borrowed(&self.errors),
        }
    }
}

/// Replaces the trivia that starts in a range of the text, and moves the later trivia by `growth`.
#[inline]
pub(crate) fn splice_trivia(
    trivia: &mut Vec<RawToken>,
    text: Range<u32>,
    pieces: Vec<RawToken>,
    growth: u32,
) {
    let (start, end) = (count_before(trivia, text.start), count_before(trivia, text.end));
    for RawToken { span, .. } in &mut trivia[end..] {
        *span = Span::new(span.start.wrapping_add(growth), span.end.wrapping_add(growth));
    }
    trivia.splice(start..end, pieces);
}
