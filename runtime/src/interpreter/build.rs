//! The second pass: builds the tree of the repaired input.
//!
//! Skipped tokens wait until a node opens or a token is shifted, so they land in the innermost node that goes on
//! after them, and the nodes before and after keep their spans.

use alloc::vec::Vec;
use core::ops::Range;

use super::Interpreter;
use super::engine::{Engine, Listener, Stack, State};
use super::recover::Diagnosis;
use super::run::Run;
use crate::parser::Sink;
use crate::tables::Tables;
use crate::text::Span;
use crate::token::{END, RawToken};
use crate::tree::{Builder, ERROR_NODE};

/// A token of the repaired input.
#[derive(Clone, Copy)]
struct Slot {
    kind: u16,
    is_missing: bool,
    span: Span,
}

/// Original tokens that are left out, before a position of the repaired input.
struct Skip {
    position: usize,
    tokens: Range<usize>,
}

struct TreeListener<'a> {
    builder: Builder,
    tokens: &'a [RawToken],
    slots: &'a [Slot],
    skips: Vec<Skip>,
    /// The mark of each skip that is in the tree.
    placed: Vec<u32>,
    /// The position of the first skip that is not.
    next_skip: usize,
    position: usize,
}

impl Interpreter {
    pub(super) fn build(
        self,
        engine: &impl Engine,
        tables: &Tables,
        tokens: &[RawToken],
        diagnosis: &Diagnosis,
    ) -> Builder {
        let (slots, skips) = repaired(tokens, diagnosis);
        let builder = Builder::new(tokens.last().map_or(0, |end| end.span.end as usize));
        let mut listener = TreeListener {
            builder,
            tokens,
            slots: &slots,
            skips,
            placed: Vec::new(),
            next_skip: 0,
            position: 0,
        };
        let mut stack = Stack::new();
        let mut run = Run::new(engine.start(self.entry, &mut stack));
        let result = run.advance_to(slots.len(), |at| slots[at].kind, engine, &mut stack, &mut listener);
        debug_assert!(result.is_ok(), "the first pass accepted these tokens");
        // The root holds everything, skipped tokens at either end included.
        let root = if diagnosis.abandoned_at.is_none() { listener.builder.reopen() } else { None };
        listener.position = usize::MAX;
        listener.place_skips();
        listener.builder.close(root.unwrap_or(tables.roots[self.entry]), 0);
        listener.builder
    }
}

fn repaired(tokens: &[RawToken], diagnosis: &Diagnosis) -> (Vec<Slot>, Vec<Skip>) {
    let originals = |range: Range<usize>| {
        tokens[range].iter().map(|token| Slot { kind: token.kind, is_missing: false, span: token.span })
    };
    let inserted: usize = diagnosis.edits.iter().map(|edit| edit.inserted.len()).sum();
    let (mut slots, mut skips, mut next) = (Vec::with_capacity(tokens.len() + inserted), Vec::new(), 0);
    for edit in &diagnosis.edits {
        slots.extend(originals(next..edit.index));
        next = edit.end();
        let offset = tokens[..next].last().map_or(0, |before| before.span.end);
        skips.push(Skip { position: slots.len(), tokens: edit.index..next });
        slots.extend(edit.inserted.iter().map(|&kind| Slot {
            kind,
            is_missing: true,
            span: Span::new(offset, offset),
        }));
    }
    let end = diagnosis.abandoned_at.unwrap_or(tokens.len());
    slots.extend(originals(next..end));
    skips.push(Skip { position: usize::MAX, tokens: end..tokens.len() - 1 });
    skips.retain(|skip| !skip.tokens.is_empty());
    (slots, skips)
}

impl TreeListener<'_> {
    #[cold]
    fn place_skips(&mut self) {
        while let Some(skip) = self.skips.get(self.placed.len()).filter(|skip| skip.position <= self.position)
        {
            let mark = self.builder.mark();
            for token in &self.tokens[skip.tokens.clone()] {
                self.builder.token(token.kind, token.span.start as usize, token.span.end as usize);
            }
            self.builder.close(ERROR_NODE, mark);
            self.placed.push(mark);
        }
        self.next_skip = self.skips.get(self.placed.len()).map_or(usize::MAX, |skip| skip.position);
    }
}

impl Listener for TreeListener<'_> {
    #[inline]
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.position = position;
    }

    #[inline]
    fn mark(&mut self) -> u32 {
        if self.position >= self.next_skip && self.slots[self.position].kind != END {
            self.place_skips();
        }
        self.builder.mark()
    }

    #[inline(always)]
    fn shift(&mut self) {
        let Slot { kind, is_missing, span } = self.slots[self.position];
        if kind == END {
            return;
        } else if self.position >= self.next_skip {
            self.place_skips();
        }
        if is_missing {
            self.builder.missing(kind, span.start);
        } else {
            self.builder.token(kind, span.start as usize, span.end as usize);
        }
    }

    #[inline]
    fn close(&mut self, node: u16, mark: u32) {
        self.builder.close(node, mark);
    }

    fn save(&self) -> [u32; 2] {
        [self.builder.mark(), self.position as u32]
    }

    fn restore(&mut self, [mark, position]: [u32; 2]) {
        self.builder.truncate(mark);
        self.position = position as usize;
        while self.placed.pop_if(|placed| *placed >= mark).is_some() {
            self.next_skip = 0;
        }
    }
}
