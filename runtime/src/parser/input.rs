//! Where a parser gets its tokens: from its scanner, or from the caller.

use alloc::vec::Vec;

use crate::errors::{Error, Errors};
use crate::gap::{Gap, with_gap};
use crate::interpreter::{Origin, Tape, TokenList};
use crate::language::{Kind, Language};
use crate::ordered::Reread;
use crate::recovery::Progress;
use crate::scanner::{CanTake, Cursor, Scanned};
use crate::text::{Span, is_continuation};
use crate::token::{END, GAP, LONGEST_INPUT, RawToken, Token};
use crate::tree::Builder;

/// Tokens without trivia, one at a time, and then the end of input for ever.
#[doc(hidden)]
pub trait Input<'src>: Reread {
    type Language: Language;
    const ORIGIN: Origin;
    /// Whether it has a `recovery`. Code behind a false constant is not compiled, even in a debug build.
    const IS_REPAIRED: bool = false;

    fn language(&self) -> Self::Language;
    fn source(&self) -> &'src <Self::Language as Language>::Source;

    /// # Errors
    /// If the input cannot be parsed at all.
    fn validate(&self) -> Result<(), Errors>;

    /// The same input, before its `start`.
    #[must_use]
    fn restarted(&self) -> Self;

    /// Meaningless before `start`.
    fn current(&self) -> Scanned<<Self::Language as Language>::TokenKind>;
    fn advance(&mut self);

    /// Moves to the first token, for the entry point with this index.
    #[inline(always)]
    fn start(&mut self, _entry: usize) {
        self.advance();
    }

    /// Like `advance`, given the contextual tokens that the parser can take next.
    #[inline(always)]
    fn advance_among(&mut self, _expected: &[u64]) {
        self.advance();
    }

    /// Like `advance`, with the direct code for the likely tokens inlined, so that the optimiser can join it with
    /// the parser's next decision.
    #[inline(always)]
    fn advance_expecting<const ARMS: u64>(&mut self) {
        self.advance();
    }

    /// The kind of the token that is `distance`, at least 1, after the current one.
    fn peek(&mut self, distance: usize) -> <Self::Language as Language>::TokenKind;

    /// What lies between the end of the last token and the current one.
    #[inline(always)]
    fn gap_after(&self, previous_end: usize) -> Gap {
        Gap::of(self.source().as_ref().get(previous_end..self.current().start).unwrap_or_default())
    }

    /// Sets `cursor` to the place after the current token.
    fn save_cursor(&mut self, cursor: &mut Cursor);
    /// Goes back to a token, and the cursor that was saved at it. It must be called after `reread`, too.
    fn rewind(&mut self, current: Scanned<u16>, cursor: &Cursor);

    /// Announces, before `start`, that `take_trivia` will be called.
    fn keep_trivia(&mut self) {}
    /// The trivia that was passed, unless scanning can find it again.
    fn take_trivia(&mut self) -> Option<Vec<RawToken>>;

    /// Whether more text could mend the first error of the entry point, which is at the offset `misfit`, before the end.
    fn may_be_mended(&self, _entry: usize, _misfit: usize) -> bool {
        false
    }

    /// The whole input from its start, as it is scanned without a parser.
    fn all_tokens(&self) -> TokenList;

    /// The whole input from its start, for the interpreter. Its first tokens may be in a tree that was `begun`.
    fn tape<'a>(&self, _language: &'a Self::Language, _begun: Option<&Builder>) -> Tape<'a>
    where
        'src: 'a,
    {
        self.all_tokens().into()
    }

    /// Only the input of `recover_` has this, so other parsers lose all code that asks for it.
    #[inline(always)]
    fn recovery(&mut self) -> Option<&mut Progress> {
        None
    }
}

/// The caller's own tokens.
#[doc(hidden)]
pub struct Given<'src, 't, L: Language> {
    current: Scanned<L::TokenKind>,
    rest: core::slice::Iter<'t, Token<L::TokenKind>>,
    tokens: &'t [Token<L::TokenKind>],
    source: &'src L::Source,
    language: L,
}

impl<'src, 't, L: Language> Given<'src, 't, L> {
    #[inline]
    pub fn new(language: L, source: &'src L::Source, tokens: &'t [Token<L::TokenKind>]) -> Self {
        let end = source.as_ref().len();
        Self {
            current: Scanned { kind: END, start: end, end }.cast(),
            rest: tokens.iter(),
            tokens,
            source,
            language,
        }
    }

    /// Trivia is skipped, and so is an end-of-input token.
    #[inline]
    fn counts(language: L) -> impl Fn(&&Token<L::TokenKind>) -> bool {
        move |token| token.kind.index() != END && !language.tables().token(token.kind.index()).is_trivia
    }

    #[inline]
    fn end(&self) -> Scanned<L::TokenKind> {
        let end = self.source.as_ref().len();
        Scanned { kind: END, start: end, end }.cast()
    }

    /// The caller's trivia, and the text that no token covers.
    fn trivia(&self) -> Vec<RawToken> {
        let (mut trivia, mut reached) = (Vec::new(), 0);
        for token in self.tokens.iter().filter(|token| token.kind.index() != END).chain([&self.end().token()])
        {
            trivia.push(Token::new(GAP, Span::new(reached, token.span.start)));
            if !Self::counts(self.language)(&token) {
                trivia.push(Token::new(token.kind.index(), token.span));
            }
            reached = token.span.end;
        }
        trivia.retain(|token| !token.span.is_empty());
        trivia
    }
}

impl<'src, L: Language> Input<'src> for Given<'src, '_, L> {
    type Language = L;
    const ORIGIN: Origin = Origin::Caller;

    #[inline(always)]
    fn language(&self) -> L {
        self.language
    }

    #[inline(always)]
    fn source(&self) -> &'src L::Source {
        self.source
    }

    fn validate(&self) -> Result<(), Errors> {
        let text = self.source.as_ref();
        if text.len() > LONGEST_INPUT {
            return Err(Error::input_too_long().into());
        }
        let is_bytes = self.language.tables().scanner.is_bytes;
        let splits_character =
            |offset: usize| !is_bytes && text.get(offset).is_some_and(|&byte| is_continuation(byte));
        let mut reached = 0;
        for (index, token) in self.tokens.iter().enumerate().filter(|(_, token)| token.kind.index() != END) {
            let span = token.span.range();
            let problem = if span.start > span.end || span.end > text.len() {
                "is not a range of the input"
            } else if span.start < reached {
                "starts before the end of the token before it"
            } else if splits_character(span.start) || splits_character(span.end) {
                "splits a character"
            } else {
                reached = span.end;
                continue;
            };
            return Err(Error::invalid_token(text, reached, index, token.span, problem).into());
        }
        Ok(())
    }

    fn restarted(&self) -> Self {
        Self::new(self.language, self.source, self.tokens)
    }

    #[inline(always)]
    fn current(&self) -> Scanned<L::TokenKind> {
        self.current
    }

    #[inline]
    fn advance(&mut self) {
        self.current = match self.rest.find(Self::counts(self.language)) {
            Some(token) => {
                Scanned { kind: token.kind, start: token.span.start as usize, end: token.span.end as usize }
            }
            None => self.end(),
        };
    }

    fn peek(&mut self, distance: usize) -> L::TokenKind {
        self.rest
            .clone()
            .filter(Self::counts(self.language))
            .nth(distance - 1)
            .map_or(self.end().kind, |token| token.kind)
    }

    #[inline]
    fn save_cursor(&mut self, cursor: &mut Cursor) {
        cursor.offset = (self.tokens.len() - self.rest.len()) as u32;
    }

    #[inline]
    fn rewind(&mut self, current: Scanned<u16>, cursor: &Cursor) {
        (self.current, self.rest) = (current.cast(), self.tokens[cursor.offset as usize..].iter());
    }

    fn take_trivia(&mut self) -> Option<Vec<RawToken>> {
        Some(self.trivia())
    }

    fn all_tokens(&self) -> TokenList {
        let tokens =
            self.tokens.iter().filter(Self::counts(self.language)).copied().chain([self.end().token()]);
        TokenList {
            tokens: tokens.map(|token| Token::new(token.kind.index(), token.span)).collect(),
            trivia: Some(self.trivia()),
            origin: Self::ORIGIN,
        }
    }
}

/// The offset of a cursor is an index.
impl<L: Language> Reread for Given<'_, '_, L> {
    fn reread(&mut self, cursor: &mut Cursor, _: CanTake<'_>) -> RawToken {
        let (passed, rest) = self.tokens.split_at(cursor.offset as usize);
        self.rest = rest.iter();
        self.advance();
        self.save_cursor(cursor);
        let (token, previous) =
            (self.current.cast().token(), passed.iter().rfind(Self::counts(self.language)));
        if !self.language.tables().has_gaps() {
            return token;
        }
        with_gap(self.source.as_ref(), previous.map_or(0, |previous| previous.span.end), token)
    }
}
