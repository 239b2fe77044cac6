//! Tokens that the interpreter has scanned, for where generated code cannot say which contextual tokens take part.
//!
//! That is so while recursive descent looks ahead, in an LR parser, and in `tokens`. The first token that two
//! contexts would scan differently then has the whole input scanned once, and all later tokens come from that list.

use alloc::vec::Vec;

use super::{Scanned, Scanner};
use crate::interpreter::{Interpreter, Recovery, TokenList};
use crate::language::Language;
use crate::token::{RawToken, count_before};

#[derive(Clone)]
pub(super) struct Script {
    tokens: Vec<RawToken>,
    trivia: Vec<RawToken>,
}

impl Script {
    /// `None` if the grammar has no parser to ask.
    #[cold]
    #[inline(never)]
    pub(super) fn new<L: Language>(
        language: L,
        source: &L::Source,
        entry: usize,
        recovery: Recovery,
    ) -> Option<Self> {
        language.tables().has_parser().then(|| {
            let TokenList { tokens, trivia, .. } =
                Interpreter::new(entry, recovery).tokens(&Scanner::new(language, source));
            Self { tokens, trivia: trivia.unwrap_or_default() }
        })
    }

    pub(super) fn token(&self, index: usize) -> Scanned<u16> {
        scanned(self.tokens[index.min(self.tokens.len() - 1)])
    }

    /// The trivia at `offset`, if that lies before the token with this index.
    pub(super) fn trivia_before(&self, index: usize, offset: usize) -> Option<Scanned<u16>> {
        let next = self.trivia.get(count_before(&self.trivia, offset as u32))?;
        ((next.span.start as usize) < self.token(index).start).then(|| scanned(*next))
    }

    pub(super) fn into_trivia(self) -> Vec<RawToken> {
        self.trivia
    }
}

fn scanned(token: RawToken) -> Scanned<u16> {
    Scanned { kind: token.kind, start: token.span.start as usize, end: token.span.end as usize }
}
