//! The tokens that the interpreter reads: a fixed list, or what the scanner gives on demand.
//!
//! With modes, the off-side rule or contextual tokens, a repair changes how the rest of the input is scanned. Tokens are
//! then scanned from a *configuration*: a [`Prefix`] and a [`Cursor`]. Other inputs scan alike from any configuration, so
//! a list serves them, until a repair skips a [`Region`](super::Region).

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::engine::Stack;
use super::prefix::Prefix;
use super::region::Resumption;
use super::segment::{Edit, Segment};
use crate::ordered::{Outcomes, Reread};
use crate::scanner::{Cursor, Surroundings};
use crate::tables::Tables;
use crate::token::{END, GAP, RawToken, USUAL_TOKEN_BYTES};

/// A whole input, scanned.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct TokenList {
    /// Without trivia, and with the end of input last.
    pub tokens: Vec<RawToken>,
    /// `None` if scanning can find it again.
    pub trivia: Option<Vec<RawToken>>,
    pub origin: Origin,
}

/// Who makes the tokens of an input, and so which kinds it can have.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Scanner,
    Caller,
}

impl Origin {
    /// The kinds that a rule may take from it, other than the end of input.
    pub(crate) fn kinds(self, tables: &Tables) -> Vec<u16> {
        let mut kinds = Vec::with_capacity(tables.tokens.len());
        for kind in GAP + 1..tables.tokens.len() as u16 {
            let token = tables.token(kind);
            if !token.is_trivia && !token.is_mistake && (self == Self::Caller || !token.is_external) {
                kinds.push(kind);
            }
        }
        kinds
    }
}

#[doc(hidden)]
pub struct Tape<'a> {
    pub(crate) scanned: Scanned,
    pub(crate) origin: Origin,
    /// The kinds that a repair may insert. Empty up to the first error.
    pub(crate) insertable: Vec<u16>,
    /// Whether a tree must store the trivia.
    pub(super) has_trivia: bool,
    pub(crate) scanner: Option<Box<dyn Rescan + 'a>>,
    /// For a list: what takes over once a repair has skipped a region of the text.
    pub(crate) spare_scanner: Option<Box<dyn Rescan + 'a>>,
    pub(super) outcomes: Outcomes,
}

/// The tokens so far. After an error there follow some that were scanned without the parser's help, for repairs to
/// delete and to measure their success by.
#[derive(Default)]
pub(crate) struct Scanned {
    pub(crate) tokens: Vec<RawToken>,
    /// Where guards ask for gaps: the same tokens, with symbols for their kinds.
    pub(super) symbols: Option<Vec<RawToken>>,
    /// The kinds that a reading has scanned the first tokens as, where other readings might differ.
    pub(super) pinned: Vec<u16>,
    /// On demand: the cursor before each token, and after the last.
    pub(super) cursors: Vec<Cursor>,
    pub(crate) around: Surroundings,
}

/// A configuration after an edit, from which the rest of the input is tried.
#[derive(Clone)]
pub(crate) struct Trial {
    pub(crate) prefix: Prefix,
    /// The index of the next token in a list; on demand, the one that it has been read up to.
    pub(crate) next: usize,
    pub(crate) cursor: Cursor,
}

/// What takes scanning on demand. Indices are those of [`Scanned::index_of`].
pub(crate) trait Rescan: Reread {
    /// Scans and parses to the end of input, or else returns the index of the first token that cannot be shifted.
    fn parse(&mut self, scanned: &mut Scanned, segment: &mut Segment, stack: &mut Stack)
    -> Result<(), usize>;

    /// Scans up to `count` more tokens without the parser.
    fn scan_ahead(&mut self, scanned: &mut Scanned, count: usize, stack: &mut Stack);

    fn cursor_after(&mut self, scanned: &Scanned, index: usize, deleted: usize, inserted: &[u16]) -> Cursor;

    /// The cursor at the `end` of the region of an edit.
    fn cursor_at(&mut self, scanned: &Scanned, edit: &Edit, end: u32, resumption: Resumption) -> Cursor;

    /// Reads at least one token, and all before `end`; or else returns the index of the first that does not fit.
    fn read(
        &mut self,
        scanned: &Scanned,
        trial: &mut Trial,
        end: usize,
        stack: &mut Stack,
    ) -> Result<(), usize>;
}

impl From<TokenList> for Tape<'_> {
    fn from(TokenList { tokens, trivia, origin }: TokenList) -> Self {
        let has_trivia = trivia.is_some();
        let around = Surroundings { trivia: trivia.unwrap_or_default(), ..Surroundings::default() };
        let scanned = Scanned { tokens, around, ..Scanned::default() };
        Self {
            scanned,
            origin,
            insertable: Vec::new(),
            has_trivia,
            scanner: None,
            spare_scanner: None,
            outcomes: Outcomes::default(),
        }
    }
}

impl Tape<'_> {
    pub(super) fn into_list(self) -> TokenList {
        let Scanned { tokens, around, .. } = self.scanned;
        TokenList { tokens, trivia: self.has_trivia.then_some(around.trivia), origin: self.origin }
    }

    /// Makes the tokens after `edit` those that the repaired input has.
    pub(super) fn apply(&mut self, edit: &Edit) {
        if let Some(scanner) = &mut self.scanner {
            let cursor = scanner.cursor_after(&self.scanned, edit.index, edit.deleted, &edit.inserted);
            self.scanned.truncate(edit.end(), cursor);
            self.scanned.pinned.clear();
        }
    }
}

impl Scanned {
    /// The tokens as an engine reads them.
    #[inline]
    pub(crate) fn symbols(&self) -> &[RawToken] {
        self.symbols.as_ref().unwrap_or(&self.tokens)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.kind == END)
    }

    /// Adds a token, which an engine reads as `symbol`, and the cursor after it.
    pub(super) fn push(&mut self, token: RawToken, symbol: RawToken, cursor: Cursor) {
        self.tokens.push(token);
        if let Some(symbols) = &mut self.symbols {
            symbols.push(symbol);
        }
        self.cursors.push(cursor);
    }

    /// Forgets the tokens from `index` on, which are to be scanned from `cursor`.
    pub(super) fn truncate(&mut self, index: usize, cursor: Cursor) {
        self.tokens.truncate(index);
        if let Some(symbols) = &mut self.symbols {
            symbols.truncate(index);
        }
        self.cursors.truncate(index);
        self.cursors.push(cursor);
        while self.around.trivia.pop_if(|piece| piece.span.start >= cursor.offset).is_some() {}
    }

    /// The index of the token that stands where `token`, from another scan, does. Beyond the known ones it is a guess.
    pub(super) fn index_of(&self, token: RawToken) -> usize {
        let known = self.tokens.partition_point(|other| order(*other) < order(token));
        let beyond = self.tokens.last().map_or(0, |last| token.span.start.saturating_sub(last.span.end));
        known + beyond as usize / USUAL_TOKEN_BYTES
    }

    /// The index after the end of a text of this length: the reach of an edit that leaves no error.
    pub(crate) fn finish(&self, length: usize) -> usize {
        if self.is_complete() {
            return self.tokens.len();
        }
        self.index_of(RawToken::new(END, crate::Span::new(length as u32, length as u32))) + 1
    }
}

/// Tokens without text come before the token, or the end of input, at their offset.
pub(super) fn order(token: RawToken) -> (u32, bool) {
    (token.span.start, !token.span.is_empty() || token.kind == END)
}
