//! How a scanner goes back, for generated code that tries several ways.

use super::general::Piece;
use super::{ALL_ARMS, CanTake, Cursor, Scanned, Scanner};
use crate::gap::{Gap, with_gap};
use crate::language::{Kind, Language};
use crate::ordered::Reread;
use crate::parser::Input;
use crate::token::{ERROR, RawToken};

impl<L: Language> Scanner<'_, L> {
    #[inline]
    pub(super) fn go_back(&mut self, current: Scanned<u16>, cursor: &Cursor) {
        let text = self.source.as_ref();
        self.current = current.cast();
        self.direct_text = if self.general.allows_direct_code(text, current.end) { text } else { &[] };
        if !L::IS_STATELESS {
            self.general.resume(cursor.state);
            if let Some(trivia) = &mut self.trivia {
                while trivia.pop_if(|piece| piece.span.start as usize >= current.end).is_some() {}
            }
        }
    }

    /// The kind of a later token, or the error kind if it may depend on context.
    #[inline]
    pub(super) fn peek_and_return(&mut self, distance: usize) -> L::TokenKind {
        let language = self.language;
        let context = language.tables().scanner.context.as_ref();
        let unless_contextual = |kind: L::TokenKind| match context {
            Some(context) if context.is_in_doubt(kind.index()) => Kind::from_index(ERROR),
            _ => kind,
        };
        if L::IS_STATELESS && distance == 1 {
            if self.peeked_at != self.current.end {
                self.scan_ahead();
            }
            return unless_contextual(self.peeked.kind);
        }
        let (current, mut cursor, trivia) = (self.current, Cursor::default(), self.trivia.take());
        self.save_cursor(&mut cursor);
        for _ in 0..distance {
            self.advance_from(self.current.end);
        }
        let kind = unless_contextual(self.current.kind);
        self.general.resume(cursor.state);
        (self.current, self.trivia) = (current, trivia);
        kind
    }

    /// Keeps the next token, as several decisions may look at it before the parser moves on to it.
    #[inline(never)]
    fn scan_ahead(&mut self) {
        self.peeked_at = self.current.end;
        self.peeked = L::scan::<true, ALL_ARMS>(self.direct_text, self.current.end, 0);
    }
}

impl<L: Language> Reread for Scanner<'_, L> {
    fn reread(&mut self, cursor: &mut Cursor, can_take: CanTake<'_>) -> RawToken {
        let (language, text, gap_start) = (self.language, self.source.as_ref(), cursor.offset);
        let tables = language.tables();
        self.general.resume(cursor.state);
        loop {
            let at = cursor.offset as usize;
            let gap = || if tables.has_gaps() { Gap::of(&text[gap_start as usize..at]) } else { Gap::Any };
            let Piece { token, is_trivia } =
                self.general.next_among::<L>(tables, text, at, &mut |kind| can_take(gap().before(kind)));
            cursor.offset = token.end as u32;
            if !is_trivia {
                cursor.state = self.general.suspend();
                return if tables.has_gaps() {
                    with_gap(text, gap_start, token.token())
                } else {
                    token.token()
                };
            }
        }
    }

    fn reads_alike(&self, one: Cursor, other: Cursor) -> bool {
        self.general.are_equal(one.state, other.state)
    }
}
