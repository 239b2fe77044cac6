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
use crate::token::{END, RawToken};
use crate::tree::{Builder, ERROR_NODE};

/// A token of the repaired input.
#[derive(Clone, Copy)]
struct Slot {
    kind: u16,
    is_missing: bool,
    /// The original token that it is, or that it precedes.
    index: u32,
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
        let mut listener =
            TreeListener { builder, tokens, slots: &slots, skips, placed: Vec::new(), position: 0 };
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
        range.map(|index| Slot { kind: tokens[index].kind, is_missing: false, index: index as u32 })
    };
    let (mut slots, mut skips, mut next) = (Vec::with_capacity(tokens.len()), Vec::new(), 0);
    for edit in &diagnosis.edits {
        slots.extend(originals(next..edit.index));
        next = edit.index + edit.deleted;
        skips.push(Skip { position: slots.len(), tokens: edit.index..next });
        slots.extend(edit.inserted.iter().map(|&kind| Slot { kind, is_missing: true, index: next as u32 }));
    }
    let end = diagnosis.abandoned_at.unwrap_or(tokens.len());
    slots.extend(originals(next..end));
    skips.push(Skip { position: usize::MAX, tokens: end..tokens.len() - 1 });
    skips.retain(|skip| !skip.tokens.is_empty());
    (slots, skips)
}

impl TreeListener<'_> {
    #[inline]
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
    }
}

impl Listener for TreeListener<'_> {
    #[inline]
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.position = position;
    }

    #[inline]
    fn mark(&mut self) -> u32 {
        if self.slots[self.position].kind != END {
            self.place_skips();
        }
        self.builder.mark()
    }

    #[inline]
    fn shift(&mut self) {
        let Slot { kind, is_missing, index } = self.slots[self.position];
        if kind == END {
            return;
        }
        self.place_skips();
        if is_missing {
            self.builder
                .missing(kind, self.tokens[..index as usize].last().map_or(0, |before| before.span.end));
        } else {
            let span = self.tokens[index as usize].span;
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
        self.placed.truncate(self.placed.partition_point(|&placed| placed < mark));
    }
}
