//! Scanning on demand.
//!
//! A language's direct code scans the common tokens. Whatever it declines goes to the general scanner.

mod by_lines;
mod closer;
mod context;
mod cursor;
pub(crate) mod damage;
mod delimiter;
mod dfa;
mod examination;
mod extension;
mod first_bytes;
mod general;
mod guided;
mod in_context;
mod input;
mod iterators;
#[doc(hidden)]
pub mod keywords;
mod look_ahead;
mod modes;
mod off_side;
mod pieces;
mod rewind;
mod script;
mod stack;
#[cfg(test)]
mod steps;
mod words;

use alloc::boxed::Box;
use alloc::vec::Vec;

use by_lines::Unjudged;
pub use closer::{CloserPart, PatternCloser};
pub(crate) use context::CanTake;
pub use context::{Anchor, ContextTables, Expected, Rival};
pub use cursor::Cursor;
pub(crate) use cursor::{CursorScanner, Surroundings};
pub use delimiter::{Closer, Delimiter};
pub use dfa::{ScannerTables, starts_line};
pub use first_bytes::FirstBytes;
pub(crate) use general::Nesting;
use general::{General, Piece};
pub use guided::{scan_guided, scan_one};
pub use iterators::{Tokens, TokensWithTrivia};
pub use look_ahead::Trial;
pub use modes::ModeChange;
pub(crate) use modes::ModeHistory;
pub use off_side::Layout;
pub(crate) use off_side::column_of;
pub(crate) use pieces::{Next, PieceScanner};
use script::Script;

use crate::interpreter::{Tape, TokenList};
use crate::language::{Kind, Language};
use crate::parser::Input;

use crate::text::Span;
use crate::token::{END, ERROR, RawToken, Token, USUAL_TOKEN_BYTES};

/// Direct code for every token.
const ALL_ARMS: u64 = u64::MAX;
/// The most tokens that a parser can look at beyond the current one.
const MOST_AHEAD: usize = 7;

/// A token whose offsets are as wide as an index, for the scanner's own use.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Scanned<K> {
    pub kind: K,
    pub start: usize,
    pub end: usize,
}

impl<K: Kind> Scanned<K> {
    #[inline(always)]
    pub fn new(kind: K, start: usize, end: usize) -> Self {
        Self { kind, start, end }
    }

    #[inline(always)]
    pub(crate) fn span(self) -> Span {
        Span::new(self.start as u32, self.end as u32)
    }

    #[inline(always)]
    pub(crate) fn token(self) -> Token<K> {
        Token::new(self.kind, self.span())
    }

    #[inline(always)]
    pub(crate) fn cast<Other: Kind>(self) -> Scanned<Other> {
        Scanned { kind: Other::from_index(self.kind.index()), start: self.start, end: self.end }
    }
}

/// A language's scanner at work on one input.
#[doc(hidden)]
pub struct Scanner<'src, L: Language> {
    current: Scanned<L::TokenKind>,
    /// The input as direct code sees it. While the general scanner must do the work it is empty, which costs
    /// direct code no test of its own.
    direct_text: &'src [u8],
    source: &'src L::Source,
    language: L,
    general: General<'src>,
    /// Tokens that were peeked at, in a language whose scanner cannot go back.
    ahead: [Scanned<u16>; MOST_AHEAD],
    ahead_count: usize,
    /// What direct code has last found for a peek in a stateless language, and from which offset.
    peeked: Scanned<L::TokenKind>,
    peeked_at: usize,
    unjudged: Unjudged,
    /// The trivia so far, where a tree wants it and could not find it again.
    trivia: Option<Vec<RawToken>>,
    /// With contextual tokens: the entry point, the tokens that were passed, and the list that the others come from.
    entry: usize,
    passed: usize,
    script: Option<Box<Script>>,
}

impl<L: Language> Clone for Scanner<'_, L> {
    fn clone(&self) -> Self {
        Self {
            general: self.general.clone(),
            trivia: self.trivia.clone(),
            script: self.script.clone(),
            ..*self
        }
    }
}

impl<'src, L: Language> Scanner<'src, L> {
    /// A scanner before its first token.
    #[inline]
    pub fn new(language: L, source: &'src L::Source) -> Self {
        let before = Scanned { kind: END, start: 0, end: 0 };
        let (general, ahead) = (General::new::<L>(source), [before; MOST_AHEAD]);
        Self {
            current: before.cast(),
            direct_text: &[],
            source,
            language,
            general,
            ahead,
            ahead_count: 0,
            peeked: before.cast(),
            peeked_at: usize::MAX,
            unjudged: Unjudged::NONE,
            trivia: None,
            entry: 0,
            passed: 0,
            script: None,
        }
    }

    /// [`Input::advance`], for callers that want the direct code inlined.
    #[inline(always)]
    fn advance_inline(&mut self) {
        if L::IS_CONTEXTUAL && self.has_context() {
            self.advance_in_any_context();
        } else if L::IS_STATELESS {
            // As in `advance_expecting`, the token is stored in one place.
            let (mut kind, mut start);
            let mut end = self.current.end;
            loop {
                Scanned { kind, start, end } = L::scan::<true, ALL_ARMS>(self.direct_text, end, 0);
                if kind.index() != ERROR {
                    break;
                }
                self.current.start = start;
                let is_token = self.advance_by_tables();
                Scanned { kind, start, end } = self.current;
                if is_token {
                    break;
                }
            }
            self.current = Scanned { kind, start, end };
        } else if self.ahead_count > 0 {
            self.current = self.ahead[0].cast();
            self.ahead.rotate_left(1);
            self.ahead_count -= 1;
        } else {
            self.advance_from(self.current.end);
        }
    }

    /// Scans what direct code has declined. Returns whether that is a token, and not trivia.
    #[cold]
    #[inline(never)]
    fn advance_by_tables(&mut self) -> bool {
        let text = self.source.as_ref();
        let Piece { token, is_trivia } =
            self.general.next_by_tables(self.language.tables(), text, self.current.start);
        self.current = token.cast();
        self.direct_text = if self.general.allows_direct_code(text, self.current.end) { text } else { &[] };
        !is_trivia
    }

    /// Moves on to the first token from `at` on that is not trivia, in a language that is not stateless.
    /// All callers share this copy of the direct code.
    #[inline(never)]
    fn advance_from(&mut self, mut at: usize) {
        if L::HAS_ONLY_LAYOUT {
            return self.advance_by_lines(at);
        }
        loop {
            let Piece { token, is_trivia } =
                self.general.next::<L>(self.language.tables(), self.source.as_ref(), at);
            if !is_trivia {
                self.current = token.cast();
                return;
            }
            if let Some(trivia) = &mut self.trivia {
                trivia.push(token.token());
            }
            at = token.end;
        }
    }

    /// Makes the next token of a language without modes start at `offset`.
    #[inline]
    pub(crate) fn seek(&mut self, offset: usize) {
        self.current.end = offset;
    }

    /// Moves on to the next token or trivia, with no contextual token taking part unless nothing else matches.
    /// That finds trivia as the parser did.
    #[inline(never)]
    pub(crate) fn advance_to_piece(&mut self) {
        let (tables, text, at) = (self.language.tables(), self.source.as_ref(), self.current.end);
        let piece = if L::IS_CONTEXTUAL && self.has_context() {
            self.general.next_among::<L>(tables, text, at, &mut |_| false)
        } else {
            self.general.next::<L>(tables, text, at)
        };
        self.current = piece.token.cast();
    }

    /// Like `advance_to_piece`, between two tokens of a tree. The off-side rule has no say there.
    #[inline]
    pub(crate) fn advance_to_trivia(&mut self) {
        if L::HAS_ONLY_LAYOUT {
            let (tables, text) = (self.language.tables(), self.source.as_ref());
            self.current = self.general.scan_directly::<L, false>(tables, text, self.current.end).cast();
        } else {
            self.advance_to_piece();
        }
    }

    /// All tokens of the input, given its first `tokens`, with no help from a parser. A damaged one is kept in one piece.
    #[cold]
    fn scan_after(&self, mut tokens: Vec<RawToken>) -> TokenList {
        let mut scanner = Self::new(self.language, self.source);
        let trivia = scanner.scan_until(&mut tokens, |_| false);
        TokenList { tokens, trivia, origin: Self::ORIGIN }
    }

    /// Lets a new scanner add to `tokens`, up to one that `is_last` or to the end of input. Returns the trivia that it
    /// has passed, if a tree must store that.
    #[inline]
    pub(crate) fn scan_until(
        &mut self,
        tokens: &mut Vec<RawToken>,
        mut is_last: impl FnMut(RawToken) -> bool,
    ) -> Option<Vec<RawToken>> {
        let (text, mut extents) = (self.source.as_ref(), damage::Extents::default());
        self.keep_trivia();
        self.seek(tokens.last().map_or(0, |last| last.span.end as usize));
        tokens.reserve((text.len() / USUAL_TOKEN_BYTES).saturating_sub(tokens.len()));
        loop {
            if L::IS_CONTEXTUAL && self.has_context() {
                self.advance_from(self.current.end);
            } else {
                self.advance();
            }
            if self.current.kind.index() == ERROR {
                let (tables, mode) = (&self.language.tables().scanner, self.general.mode());
                self.current.end = extents.end_of(tables, mode, text, self.current.span());
            }
            let token = self.current.cast().token();
            tokens.push(token);
            if token.kind == END || is_last(token) {
                return self.trivia.take();
            }
        }
    }

    /// A tape with these tokens of the input, which does not [depend on the parser](Self::depends_on_parser).
    #[inline]
    pub(crate) fn tape_of<'a>(&self, language: &'a L, list: TokenList) -> Tape<'a>
    where
        'src: 'a,
    {
        let mut tape = Tape::from(list);
        tape.spare_scanner = Tape::on_demand::<L>(language.tables(), self.source).scanner;
        tape
    }

    /// Whether the parser, or a repair, can change how the rest of the input is scanned.
    #[inline(always)]
    pub(crate) fn depends_on_parser(&self) -> bool {
        let tables = &self.language.tables().scanner;
        self.has_context() || !L::IS_STATELESS && (tables.layout.is_some() || !tables.mode_changes.is_empty())
    }
}
