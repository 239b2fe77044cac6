//! How a scanner moves on for generated code, in a grammar with contextual tokens.

use alloc::boxed::Box;

use super::general::Piece;
use super::script::Script;
use super::{ALL_ARMS, ContextTables, Scanned, Scanner};
use crate::gap::Gap;
use crate::interpreter::Recovery;
use crate::language::{Kind, Language};
use crate::parser::Input;
use crate::token::ERROR;

impl<L: Language> Scanner<'_, L> {
    /// Callers test `L::IS_CONTEXTUAL` first, so that other languages compile nothing of this file.
    #[inline(always)]
    pub(super) fn has_context(&self) -> bool {
        self.language.tables().scanner.context.is_some()
    }

    /// Moves to the first token of an entry point.
    pub(super) fn start_in_context(&mut self, entry: usize) {
        self.entry = entry;
        let language = self.language;
        let tables = language.tables();
        let first = tables.scanner.context.as_ref().map_or(&[][..], |context| &context.first_expected);
        match first.chunks((first.len() / tables.roots.len().max(1)).max(1)).nth(entry) {
            Some(expected) => self.advance_in_context(expected),
            None => self.advance_in_any_context(),
        }
    }

    /// Moves on, given the contextual tokens that the parser can take.
    #[inline(never)]
    pub(super) fn advance_in_context(&mut self, expected: &[u64]) {
        let (language, mut at) = (self.language, self.current.end);
        let Some(context) = &language.tables().scanner.context else { return };
        let gap_start = at;
        self.passed += 1;
        if L::IS_STATELESS {
            self.current = if L::LOOKS_BACK && self.peeked_at == at {
                Scanned::new(self.peeked.kind, self.peeked.start, self.peeked.end)
            } else {
                L::scan::<true, ALL_ARMS>(self.direct_text, at, 0)
            };
            at = self.current.start;
            let kind = self.current.kind.index();
            // Where few tokens are contextual, this test is foreseen.
            if !context.provisional.is_empty() && kind != ERROR && !context.is_in_doubt(kind) {
                return;
            }
            let has_gap = language.tables().has_gaps() && context.is_contextual(kind);
            let gap = if has_gap { self.gap_after(gap_start) } else { Gap::Any };
            let is_challenged = context.is_provisional(kind) && self.expects_rival(context, expected);
            if kind != ERROR && context.takes_part(kind, gap, expected) && !is_challenged {
                return;
            }
        }
        self.advance_by_general(gap_start, at, expected);
    }

    /// Whether the parser may take a contextual token that starts like the current one.
    #[inline(always)]
    fn expects_rival(&self, context: &ContextTables, expected: &[u64]) -> bool {
        let first = self.source.as_ref()[self.current.start];
        let mut rivals = context.rivals_of(self.language.tables().scanner.classes[usize::from(first)]);
        rivals.any(|rival| context.takes_part(rival.kind, Gap::Any, expected))
    }

    /// Scans from `at` what direct code has declined, or has found to be a token that does not take part.
    #[inline(never)]
    fn advance_by_general(&mut self, gap_start: usize, mut at: usize, expected: &[u64]) {
        let (language, text) = (self.language, self.source.as_ref());
        let tables = language.tables();
        let Some(context) = &tables.scanner.context else { return };
        if let Some(script) = &self.script {
            self.current = script.token(self.passed - 1).cast();
            return;
        }
        let takes_part = |kind, at| {
            let gap = if tables.has_gaps() { Gap::of(&text[gap_start..at]) } else { Gap::Any };
            context.takes_part(kind, gap, expected)
        };
        if L::IS_STATELESS && self.current.kind.index() != ERROR {
            let can_take = &mut move |kind| takes_part(kind, at);
            let token =
                self.general.winner_among(context, tables, text, at, Some(self.current.cast()), can_take);
            if !self.stop_at(Piece { token, is_trivia: tables.token(token.kind).is_trivia }, &mut at) {
                self.current.kind = Kind::from_index(ERROR);
                self.advance_by_general(gap_start, at, expected);
            }
            return;
        }
        loop {
            let piece = self.general.next_among::<L>(tables, text, at, &mut move |kind| takes_part(kind, at));
            if self.stop_at(piece, &mut at) {
                return;
            }
        }
    }

    /// Moves on with no word from the parser. Where that would matter, the interpreter is asked.
    #[inline(never)]
    pub(super) fn advance_in_any_context(&mut self) {
        let (language, text, mut at) = (self.language, self.source.as_ref(), self.current.end);
        let tables = language.tables();
        let Some(context) = &tables.scanner.context else { return };
        self.passed += 1;
        if L::IS_STATELESS {
            self.current = L::scan::<true, ALL_ARMS>(self.direct_text, at, 0);
            if self.current.kind.index() != ERROR && !context.is_in_doubt(self.current.kind.index()) {
                return;
            }
            at = self.current.start;
        }
        while self.script.is_none() {
            let piece = self.general.next_in_any_context::<L>(context, tables, text, at);
            let piece = piece.or_else(|| {
                (!self.follow_script(Recovery::None)).then(|| self.general.next::<L>(tables, text, at))
            });
            if piece.is_some_and(|piece| self.stop_at(piece, &mut at)) {
                return;
            }
        }
        self.current =
            self.script.as_ref().map_or(self.current, |script| script.token(self.passed - 1).cast());
    }

    pub(super) fn peek_in_any_context(&mut self, distance: usize) -> L::TokenKind {
        let (current, passed, direct_text) = (self.current, self.passed, self.direct_text);
        let (state, trivia) = (self.general.suspend(), self.trivia.take());
        for _ in 0..distance {
            self.advance_in_any_context();
        }
        self.general.resume_only(state);
        (self.passed, self.trivia) = (passed, trivia);
        self.direct_text = if self.script.is_some() { &[] } else { direct_text };
        core::mem::replace(&mut self.current, current).kind
    }

    /// Moves on to the next token or trivia of the script. Returns whether there is a script.
    pub(super) fn advance_in_script(&mut self) -> bool {
        let Some(script) = &self.script else { return false };
        let trivia = script.trivia_before(self.passed, self.current.end);
        self.current = trivia.unwrap_or_else(|| script.token(self.passed)).cast();
        self.passed += usize::from(trivia.is_none());
        true
    }

    /// Takes all further tokens from the interpreter. Returns whether the grammar has a parser to ask.
    pub(super) fn follow_script(&mut self, recovery: Recovery) -> bool {
        self.script = Script::new(self.language, self.source, self.entry, recovery).map(Box::new);
        self.direct_text = &[];
        self.script.is_some()
    }

    /// Makes a token the current one, and returns `true`; or passes trivia.
    #[inline(always)]
    fn stop_at(&mut self, Piece { token, is_trivia }: Piece, at: &mut usize) -> bool {
        *at = token.end;
        if !is_trivia {
            let text = self.source.as_ref();
            self.current = token.cast();
            self.direct_text = if self.general.allows_direct_code(text, token.end) { text } else { &[] };
        } else if let Some(trivia) = &mut self.trivia {
            trivia.push(token.token());
        }
        !is_trivia
    }
}
