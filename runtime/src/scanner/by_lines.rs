//! The quick way through a language whose only state is the off-side rule.
//!
//! There the text at an offset always scans alike, and the state only decides what a line end or a line's first token
//! becomes. So direct code passes over trivia, a tree finds it again, and a token that was peeked at is scanned once.

use super::general::Piece;
use super::{Scanned, Scanner};
use crate::language::{Kind, Language};

/// The last token that was scanned, before the off-side rule judged it.
#[derive(Clone, Copy)]
pub(super) struct Unjudged {
    /// Where the scan began, which may be at trivia before the token.
    from: usize,
    token: Scanned<u16>,
}

impl Unjudged {
    pub(super) const NONE: Self =
        Self { from: usize::MAX, token: Scanned { kind: 0, start: usize::MAX, end: usize::MAX } };
}

impl<L: Language> Scanner<'_, L> {
    /// Moves on to the first token from `at` on that is not trivia.
    #[inline(always)]
    pub(super) fn advance_by_lines(&mut self, mut at: usize) {
        loop {
            let token = self.unjudged_from(at);
            let Piece { token, is_trivia } =
                self.general.pass(self.language.tables(), self.source.as_ref(), token);
            if !is_trivia {
                self.current = token.cast();
                return;
            }
            at = token.end;
        }
    }

    /// The kind of the next token, if the off-side rule will leave it as it is.
    #[inline(always)]
    pub(super) fn peek_in_line(&mut self) -> Option<L::TokenKind> {
        let kind = self.unjudged_from(self.current.end).kind;
        self.general.keeps(self.language.tables(), kind).then(|| Kind::from_index(kind))
    }

    #[inline(always)]
    fn unjudged_from(&mut self, at: usize) -> Scanned<u16> {
        // After an indent or a dedent, scanning goes on at the token that has caused it.
        if at != self.unjudged.from && at != self.unjudged.token.start {
            self.scan_unjudged(at);
        }
        self.unjudged.token
    }

    /// All callers share this copy of the direct code.
    #[inline(never)]
    fn scan_unjudged(&mut self, from: usize) {
        let token = self.general.scan_directly::<L, true>(self.language.tables(), self.source.as_ref(), from);
        self.unjudged = Unjudged { from, token };
    }
}
