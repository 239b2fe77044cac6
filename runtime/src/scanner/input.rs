//! A scanner as the input of a parser.

use alloc::vec::Vec;

use super::{Cursor, Scanned, Scanner};
use crate::errors::{Error, Errors};
use crate::hint::cold_path;
use crate::interpreter::{Origin, Tape, TokenList};
use crate::language::{Kind, Language};
use crate::parser::Input;
use crate::partial::is_incomplete;
use crate::token::{ERROR, LONGEST_INPUT, RawToken, USUAL_TOKEN_BYTES};
use crate::tree::Builder;

impl<'src, L: Language> Input<'src> for Scanner<'src, L> {
    type Language = L;
    const ORIGIN: Origin = Origin::Scanner;

    #[inline(always)]
    fn language(&self) -> L {
        self.language
    }

    #[inline(always)]
    fn source(&self) -> &'src L::Source {
        self.source
    }

    #[inline]
    fn validate(&self) -> Result<(), Errors> {
        if self.source.as_ref().len() > LONGEST_INPUT { Err(Error::input_too_long().into()) } else { Ok(()) }
    }

    #[inline]
    fn restarted(&self) -> Self {
        Self::new(self.language, self.source)
    }

    #[inline(always)]
    fn current(&self) -> Scanned<L::TokenKind> {
        self.current
    }

    #[inline(always)]
    fn start(&mut self, entry: usize) {
        if L::IS_CONTEXTUAL && self.has_context() { self.start_in_context(entry) } else { self.advance() }
    }

    #[inline(always)]
    fn advance_among(&mut self, expected: &[u64]) {
        self.advance_in_context(expected);
    }

    #[inline(never)]
    fn advance(&mut self) {
        self.advance_inline();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_expecting<const ARMS: u64>(&mut self) {
        if !L::IS_STATELESS {
            return self.advance();
        }
        let Scanned { mut kind, mut start, mut end } =
            L::scan::<true, ARMS>(self.direct_text, self.current.end, 0);
        if kind.index() == ERROR {
            cold_path();
            self.seek(end);
            self.advance();
            Scanned { kind, start, end } = self.current;
        }
        // With one store after both ways, the next scan gets `end` in a register, and need not wait for memory.
        self.current = Scanned { kind, start, end };
    }

    #[inline]
    fn peek(&mut self, distance: usize) -> L::TokenKind {
        if L::HAS_ONLY_LAYOUT
            && distance == 1
            && self.ahead_count == 0
            && let Some(kind) = self.peek_in_line()
        {
            return kind;
        } else if L::LOOKS_BACK && (self.has_context() || !L::IS_STATELESS) {
            return self.peek_and_return(distance);
        } else if L::IS_CONTEXTUAL && self.has_context() {
            return self.peek_in_any_context(distance);
        } else if L::IS_STATELESS {
            let current = self.current;
            for _ in 0..distance {
                self.advance();
            }
            return core::mem::replace(&mut self.current, current).kind;
        }
        while self.ahead_count < distance {
            let at = self.ahead[..self.ahead_count].last().map_or(self.current.end, |token| token.end);
            let current = self.current;
            self.advance_from(at);
            self.ahead[self.ahead_count] = core::mem::replace(&mut self.current, current).cast();
            self.ahead_count += 1;
        }
        Kind::from_index(self.ahead[distance - 1].kind)
    }

    #[inline(always)]
    fn save_cursor(&mut self, cursor: &mut Cursor) {
        cursor.offset = self.current.end as u32;
        if !L::IS_STATELESS {
            cursor.state = self.general.suspend();
        }
    }

    #[inline]
    fn rewind(&mut self, current: Scanned<u16>, cursor: &Cursor) {
        self.go_back(current, cursor);
    }

    #[inline]
    fn keep_trivia(&mut self) {
        self.trivia = (!L::IS_STATELESS && !L::HAS_ONLY_LAYOUT).then(Vec::new);
    }

    #[inline]
    fn take_trivia(&mut self) -> Option<Vec<RawToken>> {
        let trivia = self.trivia.take()?;
        Some(self.script.take().filter(|_| L::IS_CONTEXTUAL).map_or(trivia, |script| script.into_trivia()))
    }

    fn may_be_mended(&self, entry: usize, misfit: usize) -> bool {
        self.may_be_open_up_to(misfit) && is_incomplete(self.language, self.source, entry, misfit)
    }

    fn all_tokens(&self) -> TokenList {
        self.scan_after(Vec::new())
    }

    #[inline]
    fn tape<'a>(&self, language: &'a L, begun: Option<&Builder>) -> Tape<'a>
    where
        'src: 'a,
    {
        if self.depends_on_parser() {
            return Tape::on_demand::<L>(language.tables(), self.source);
        }
        let capacity = self.source.as_ref().len() / USUAL_TOKEN_BYTES;
        let first_tokens =
            begun.filter(|_| L::IS_STATELESS).map(|begun| begun.tokens(capacity)).unwrap_or_default();
        self.tape_of(language, self.scan_after(first_tokens))
    }
}
