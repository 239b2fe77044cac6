//! The scanner as an iterator.

use core::fmt;
use core::iter::FusedIterator;

use super::Scanner;
use crate::interpreter::Recovery;
use crate::language::{Kind, Language, Source};
use crate::text::Span;
use crate::token::{END, ERROR, LONGEST_INPUT, Token};

/// The tokens of an input, without trivia.
///
/// Adjacent characters that start no token are one token of the error kind. An input past the size limit is
/// one empty such token. Contextual tokens are those that the first entry point sees, so a grammar that has them is
/// parsed, and repaired, before the first token is given.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// use lists::TokenKind::{Error, LBracket, Name, Space};
///
/// let kinds: Vec<_> = lists::tokens("[ a?!").map(|token| token.kind).collect();
/// assert_eq!(kinds, [LBracket, Name, Error]);
/// assert_eq!(lists::tokens("[ a").with_trivia().nth(1).unwrap().kind, Space);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Tokens<'src, L: Language> {
    scanner: Scanner<'src, L>,
    is_too_long: bool,
}

impl<'src, L: Language> Tokens<'src, L> {
    #[doc(hidden)]
    #[inline]
    pub fn new(language: L, source: &'src L::Source) -> Self {
        let is_too_long = source.as_ref().len() > LONGEST_INPUT;
        let mut scanner =
            Scanner::new(language, if is_too_long { source.slice(Span::default()) } else { source });
        if L::IS_CONTEXTUAL && scanner.has_context() {
            scanner.follow_script(Recovery::Best);
        }
        Self { scanner, is_too_long }
    }

    /// Goes on with trivia included, so that the tokens cover the rest of the input.
    #[inline]
    pub fn with_trivia(self) -> TokensWithTrivia<'src, L> {
        TokensWithTrivia(self)
    }

    #[inline(always)]
    fn current(&mut self) -> Option<Token<L::TokenKind>> {
        if self.scanner.current.kind.index() == END {
            return core::mem::take(&mut self.is_too_long)
                .then(|| Token::new(Kind::from_index(ERROR), Span::default()));
        }
        Some(self.scanner.current.token())
    }
}

impl<L: Language> Iterator for Tokens<'_, L> {
    type Item = Token<L::TokenKind>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.scanner.advance_inline();
        self.current()
    }
}

impl<L: Language> FusedIterator for Tokens<'_, L> {}

impl<L: Language> fmt::Debug for Tokens<'_, L> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

/// The tokens of an input, trivia included.
#[derive(Clone)]
#[must_use]
pub struct TokensWithTrivia<'src, L: Language>(Tokens<'src, L>);

impl<L: Language> Iterator for TokensWithTrivia<'_, L> {
    type Item = Token<L::TokenKind>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let scanner = &mut self.0.scanner;
        if !(L::IS_CONTEXTUAL && scanner.has_context()) {
            scanner.advance_to_piece();
        } else if !scanner.advance_in_script() {
            let (tables, text) = (scanner.language.tables(), scanner.source.as_ref());
            scanner.current = scanner.general.next::<L>(tables, text, scanner.current.end).token.cast();
        }
        self.0.current()
    }
}

impl<L: Language> FusedIterator for TokensWithTrivia<'_, L> {}

impl<L: Language> fmt::Debug for TokensWithTrivia<'_, L> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}
