//! Finds the trivia between two tokens of a tree.

use super::Tree;
use crate::language::Language;
use crate::parser::Input;
use crate::scanner::Scanner;
use crate::text::Span;
use crate::token::RawToken;

/// The trivia in a gap.
#[derive(Clone)]
pub(super) struct Trivia<'t, L: Language> {
    tree: &'t Tree<'t, L>,
    /// What is left of it.
    pub(super) gap: Span,
    /// Moves only forwards, so that it can keep what it has learnt of failed attempts.
    scanner: Scanner<'t, L>,
}

impl<'t, L: Language> Trivia<'t, L> {
    pub(super) fn new(tree: &'t Tree<'t, L>, gap: Span) -> Self {
        Self { tree, gap, scanner: Scanner::new(tree.language, tree.source) }
    }
}

impl<L: Language> Iterator for Trivia<'_, L> {
    type Item = RawToken;

    #[inline]
    fn next(&mut self) -> Option<RawToken> {
        if self.gap.is_empty() {
            return None;
        }
        let trivia = if let Some(stored) = &self.tree.trivia {
            *stored.get(stored.partition_point(|trivia| trivia.span.start < self.gap.start))?
        } else {
            self.scanner.seek(self.gap.start as usize);
            self.scanner.advance_to_trivia();
            self.scanner.current().cast().token()
        };
        self.gap.start = trivia.span.end;
        Some(trivia)
    }
}
