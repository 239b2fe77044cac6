//! The repaired input: its tokens, its faults, and how a parser reads it.

use alloc::vec::Vec;
use core::ops::Range;

use super::Progress;
use crate::errors::Errors;
use crate::gap::{Gap, kind_of};
use crate::interpreter::{Changes, Origin, TokenList};
use crate::language::Language;
use crate::ordered::Reread;
use crate::parser::Input;
use crate::scanner::{CanTake, Cursor, Scanned};
use crate::text::Span;
use crate::token::{ERROR, RawToken};

#[derive(Clone)]
pub(super) struct Sentence {
    /// With the end of input last. Their kinds are symbols, which also tell the gap before them.
    pub(super) tokens: Vec<RawToken>,
    /// In the order of the input.
    changes: Vec<Change>,
}

/// What a repair did at a position of the sentence.
#[derive(Clone, Copy)]
enum Change {
    Inserted(usize),
    /// This token was inserted in place of others.
    Replaced(usize),
    DeletedBefore(usize),
}

impl Change {
    #[inline]
    fn position(self) -> usize {
        let (Self::Inserted(position) | Self::Replaced(position) | Self::DeletedBefore(position)) = self;
        position
    }

    #[inline]
    fn is_insertion(self) -> bool {
        !matches!(self, Self::DeletedBefore(_))
    }
}

impl Sentence {
    #[inline]
    pub(super) fn new(Changes { tokens: originals, edits, .. }: Changes) -> Self {
        if edits.is_empty() {
            return Self { tokens: originals, changes: Vec::new() };
        }
        let (mut tokens, mut changes, mut next) = (Vec::with_capacity(originals.len()), Vec::new(), 0);
        for edit in &edits {
            tokens.extend_from_slice(&originals[next..edit.index]);
            next = edit.end();
            let mut deleted = originals[edit.index..next].iter().map(|token| token.span).reduce(Span::to);
            // Spans then have no trivia at either end, and that of a stand-in covers the text that was replaced.
            let nothing = Span::new(originals[next].span.start, originals[next].span.start);
            for &kind in &edit.inserted {
                let change = if deleted.is_some() { Change::Replaced } else { Change::Inserted };
                changes.push(change(tokens.len()));
                tokens.push(RawToken::new(kind, deleted.take().unwrap_or(nothing)));
            }
            changes.extend(deleted.map(|_| Change::DeletedBefore(tokens.len())));
        }
        tokens.extend_from_slice(&originals[next..]);
        Self { tokens, changes }
    }

    /// The positions of the tokens that were made up.
    #[inline]
    pub(super) fn inserted(&self) -> impl Iterator<Item = usize> {
        self.changes.iter().filter(|change| change.is_insertion()).map(|change| change.position())
    }

    #[inline]
    pub(super) fn is_inserted(&self, position: usize) -> bool {
        let until = &self.changes[..self.changes.partition_point(|change| change.position() <= position)];
        until.last().is_some_and(|change| change.position() == position && change.is_insertion())
    }

    #[inline]
    fn at(&self, position: usize) -> RawToken {
        self.tokens[position.min(self.tokens.len() - 1)]
    }

    /// Whether each of `matches` is charged with a fault, or `None` if some fault lies in none of them.
    ///
    /// They are ranges of positions, in postorder. If the last `is_root`, it also holds what was deleted around it.
    /// `is_required` tells by position whether a token is a literal that its rule requires.
    #[inline]
    pub(super) fn charge(
        &self,
        matches: impl Iterator<Item = Range<usize>>,
        is_root: bool,
        is_required: &[bool],
    ) -> Option<Vec<bool>> {
        // A fault needs a match that starts before one position, and ends after another.
        let needs = |&change: &Change| match change {
            Change::Inserted(position) if is_required[position] => None,
            Change::Inserted(position) | Change::Replaced(position) => Some((position + 1, position)),
            Change::DeletedBefore(position) => Some((position, position)),
        };
        let mut ahead = self.changes.iter().filter_map(needs).peekable();
        let (mut passed, mut charged) = (Vec::new(), Vec::new());
        for Range { start, end } in matches {
            while let Some((latest_start, _)) = ahead.next_if(|&(_, last)| last < end) {
                passed.push(latest_start);
            }
            let count = passed.len();
            while passed.pop_if(|latest_start| start < *latest_start).is_some() {}
            charged.push(passed.len() < count);
        }
        if !passed.is_empty() || ahead.next().is_some() {
            *charged.last_mut().filter(|_| is_root)? = true;
        }
        Some(charged)
    }
}

/// A sentence as the input of a parser.
#[doc(hidden)]
pub struct Repaired<'src, L: Language> {
    language: L,
    source: &'src L::Source,
    progress: Progress,
}

impl<'src, L: Language> Repaired<'src, L> {
    pub(super) fn new(language: L, source: &'src L::Source, progress: Progress) -> Self {
        Self { language, source, progress }
    }

    #[inline]
    fn token(&self, position: usize) -> Scanned<L::TokenKind> {
        let RawToken { kind, span } = self.progress.sentence.at(position);
        let kind = if self.progress.live.is_abandoned { ERROR } else { kind_of(kind) };
        Scanned { kind, start: span.start as usize, end: span.end as usize }.cast()
    }
}

impl<'src, L: Language> Input<'src> for Repaired<'src, L> {
    type Language = L;
    const ORIGIN: Origin = Origin::Caller;
    const IS_REPAIRED: bool = true;

    #[inline(always)]
    fn language(&self) -> L {
        self.language
    }

    #[inline(always)]
    fn source(&self) -> &'src L::Source {
        self.source
    }

    fn validate(&self) -> Result<(), Errors> {
        Ok(())
    }

    #[inline]
    fn current(&self) -> Scanned<L::TokenKind> {
        self.token(self.progress.position)
    }

    #[inline]
    fn advance(&mut self) {
        self.progress.position = self.progress.position.wrapping_add(1);
    }

    fn start(&mut self, _entry: usize) {}

    fn peek(&mut self, distance: usize) -> L::TokenKind {
        self.token(self.progress.position + distance).kind
    }

    fn gap_after(&self, _previous_end: usize) -> Gap {
        Gap::in_symbol(self.progress.sentence.at(self.progress.position).kind)
    }

    fn restarted(&self) -> Self {
        let Progress { tables, entry, ref sentence, .. } = self.progress;
        Self::new(self.language, self.source, Progress::new(tables, entry, sentence.clone()))
    }

    fn save_cursor(&mut self, cursor: &mut Cursor) {
        cursor.offset = self.progress.position as u32 + 1;
    }

    fn rewind(&mut self, _: Scanned<u16>, cursor: &Cursor) {
        self.progress.position = (cursor.offset as usize).wrapping_sub(1);
    }

    fn take_trivia(&mut self) -> Option<Vec<RawToken>> {
        None
    }

    fn all_tokens(&self) -> TokenList {
        let tokens =
            self.progress.sentence.tokens.iter().map(|token| RawToken::new(kind_of(token.kind), token.span));
        TokenList { tokens: tokens.collect(), trivia: None, origin: Self::ORIGIN }
    }

    #[inline(always)]
    fn recovery(&mut self) -> Option<&mut Progress> {
        Some(&mut self.progress)
    }
}

impl<L: Language> Reread for Repaired<'_, L> {
    fn reread(&mut self, cursor: &mut Cursor, can_take: CanTake<'_>) -> RawToken {
        self.progress.sentence.tokens.as_slice().reread(cursor, can_take)
    }
}
