//! The second pass: builds the tree of the repaired input.
//!
//! Skipped tokens wait until a node opens or a token is shifted, so they land in the innermost node that goes on
//! after them, and the nodes before and after keep their spans.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Interpreter;
use super::diagnose::Diagnosis;
use super::engine::{Listener, Probe, Stack, State};
use super::precedent::Precedent;
use super::run::{Kinds, Run};
use crate::gap::kind_of;
use crate::ordered::{Derivation, Event};
use crate::parser::Sink;
use crate::tables::Tables;
use crate::text::Span;
use crate::token::{END, RawToken, append};
use crate::tree::{Builder, ERROR_NODE};

/// Room for what the repairs of most inputs insert.
const SPARE_TOKENS: usize = 16;

/// Original tokens that are left out, before a position of the repaired input.
struct Skip {
    position: usize,
    tokens: Range<usize>,
}

/// The repaired input, from some original token on.
pub(super) struct Sentence<'a> {
    pub(super) tokens: Cow<'a, [RawToken]>,
    /// The positions of those that were inserted.
    missing: Vec<usize>,
    skips: Vec<Skip>,
}

struct TreeListener<'a> {
    builder: &'a mut Builder,
    originals: &'a [RawToken],
    sentence: &'a Sentence<'a>,
    /// Those of the sentence, which spares each token a step.
    tokens: &'a [RawToken],
    /// The mark of each skip that is in the tree.
    placed: Vec<u32>,
    /// The position of the first skip that is not.
    next_skip: usize,
    position: usize,
}

impl Interpreter {
    /// Completes the tree that `builder` has begun. If the diagnosis proves to be a wrong guess, this returns
    /// `false` and leaves only what it had kept.
    pub(super) fn build(
        self,
        tables: &Tables,
        originals: &[RawToken],
        diagnosis: &mut Diagnosis,
        builder: &mut Builder,
    ) -> bool {
        self.build_by(tables, originals, diagnosis, builder, |start, listener| {
            listener.sentence.parse(tables, start, listener)
        })
    }

    /// Like `build`, but takes the rest of the tree from a `precedent` as soon as it can.
    pub(super) fn build_after(
        self,
        precedent: &mut impl Precedent,
        tables: &Tables,
        originals: &[RawToken],
        diagnosis: &mut Diagnosis,
        builder: &mut Builder,
    ) -> bool {
        // Once a token after the last edit is shifted, all that was skipped is in the tree.
        let after_edits = diagnosis.edits.last().filter(|_| diagnosis.abandoned_at.is_none());
        let mut earliest = after_edits.map_or(u32::MAX, |edit| originals[edit.end()].span.end);
        self.build_by(tables, originals, diagnosis, builder, |(mut stack, state), listener| {
            let (tokens, mut run) = (&listener.sentence.tokens, Run::new(state));
            while let Some(junction) = precedent.next_junction(earliest) {
                let count = tokens.partition_point(|token| token.span.end <= junction && token.kind != END);
                let passed = &tokens[..count];
                if run.advance(Kinds::of_tokens(passed), &tables.parser, &mut stack, listener).is_err() {
                    return false;
                }
                let is_there =
                    passed.last().is_some_and(|last| last.span.end == junction && !last.span.is_empty());
                if is_there
                    && run.is_settled()
                    && precedent.join(junction, run.state, &stack, listener.builder)
                {
                    return true;
                }
                earliest = junction + 1;
            }
            run.advance(Kinds::of_tokens(tokens), &tables.parser, &mut stack, listener).is_ok()
        })
    }

    /// `parse` feeds the repaired input to the listener, and returns whether it fits.
    fn build_by(
        self,
        tables: &Tables,
        originals: &[RawToken],
        diagnosis: &mut Diagnosis,
        builder: &mut Builder,
        parse: impl FnOnce((Stack, State), &mut TreeListener<'_>) -> bool,
    ) -> bool {
        let kept = builder.keep_tokens(diagnosis.last_settled());
        let start = diagnosis.resume_at(kept);
        let (sentence, kept_elements) = (&Sentence::new(originals, kept, diagnosis), builder.mark());
        let mut listener = TreeListener::new(builder, originals, sentence);
        let fits = parse(start, &mut listener);
        debug_assert!(fits || diagnosis.is_guess, "the first pass accepted these tokens");
        if !fits && diagnosis.is_guess {
            builder.truncate(kept_elements);
            return false;
        }
        listener.finish(tables.roots[self.entry], diagnosis);
        true
    }

    /// Builds the whole tree from a `derivation` of the repaired input, or of a start of it.
    pub(super) fn build_derivation(
        self,
        tables: &Tables,
        originals: &[RawToken],
        diagnosis: &Diagnosis,
        derivation: Derivation<'_>,
        builder: &mut Builder,
    ) {
        builder.truncate(0);
        let (sentence, mut marks) = (&Sentence::new(originals, 0, diagnosis), Vec::new());
        let mut listener = TreeListener::new(builder, originals, sentence);
        for event in derivation {
            match event {
                _ if listener.position == sentence.tokens.len() => break,
                Event::Enter => marks.push(listener.mark()),
                Event::Leave => _ = marks.pop(),
                Event::Close(node) => listener.close(node, || marks.last().copied().unwrap_or(0)),
                Event::Shift(_) => listener.shift_next(),
                Event::Way(_) | Event::Outcome(_) | Event::Role(_) | Event::Gap(_) => {}
            }
        }
        while listener.position < sentence.tokens.len() {
            listener.shift_next();
        }
        listener.finish(tables.roots[self.entry], diagnosis);
    }
}

impl Diagnosis {
    /// Whether the edits make a sentence of the tokens.
    pub(super) fn holds(&mut self, tables: &Tables, originals: &[RawToken]) -> bool {
        let first = self.last_settled();
        !self.is_guess
            || Sentence::new(originals, first, self).parse(
                tables,
                self.resume_at(first),
                &mut Probe::default(),
            )
    }
}

impl<'a> Sentence<'a> {
    pub(super) fn new(originals: &'a [RawToken], start: usize, diagnosis: &Diagnosis) -> Self {
        if diagnosis.errors.is_empty() {
            return Self { tokens: originals[start..].into(), missing: Vec::new(), skips: Vec::new() };
        }
        let mut tokens = Vec::with_capacity(originals.len() - start + SPARE_TOKENS);
        let (mut missing, mut skips, mut next) = (Vec::new(), Vec::new(), start);
        for edit in &diagnosis.edits {
            append(&mut tokens, &originals[next..edit.index]);
            next = edit.end();
            if edit.deleted > 0 {
                skips.push(Skip { position: tokens.len(), tokens: edit.index..next });
            }
            let offset = originals[..next].last().map_or(0, |before| before.span.end);
            for &kind in &edit.inserted {
                missing.push(tokens.len());
                tokens.push(RawToken::new(kind, Span::new(offset, offset)));
            }
        }
        let end = diagnosis.abandoned_at.unwrap_or(originals.len());
        append(&mut tokens, &originals[next..end]);
        if end + 1 < originals.len() {
            skips.push(Skip { position: usize::MAX, tokens: end..originals.len() - 1 });
        }
        Self { tokens: tokens.into(), missing, skips }
    }

    /// Returns whether all tokens fit.
    fn parse(
        &self,
        tables: &Tables,
        (mut stack, state): (Stack, State),
        listener: &mut impl Listener,
    ) -> bool {
        Run::new(state).advance(Kinds::of_tokens(&self.tokens), &tables.parser, &mut stack, listener).is_ok()
    }
}

impl<'a> TreeListener<'a> {
    fn new(builder: &'a mut Builder, originals: &'a [RawToken], sentence: &'a Sentence<'a>) -> Self {
        Self {
            builder,
            originals,
            sentence,
            tokens: &sentence.tokens,
            placed: Vec::new(),
            next_skip: 0,
            position: 0,
        }
    }

    fn shift_next(&mut self) {
        self.shift();
        self.position += 1;
    }

    /// The root holds everything, skipped tokens at either end included.
    fn finish(mut self, default_root: u16, diagnosis: &Diagnosis) {
        let root = if diagnosis.abandoned_at.is_none() { self.builder.reopen() } else { None };
        self.position = usize::MAX;
        self.place_skips();
        self.builder.close(root.unwrap_or(default_root), 0);
    }

    #[cold]
    fn shift_unusual(&mut self, kind: u16, span: Span) {
        if kind == END {
            return;
        }
        self.place_skips();
        if self.sentence.missing.binary_search(&self.position).is_ok() {
            self.builder.missing(kind, span.start);
        } else {
            self.builder.token(kind, span.start as usize, span.end as usize);
        }
    }

    #[cold]
    fn place_skips(&mut self) {
        while let Some(skip) =
            self.sentence.skips.get(self.placed.len()).filter(|skip| skip.position <= self.position)
        {
            let mark = self.builder.mark();
            for token in &self.originals[skip.tokens.clone()] {
                self.builder.token(kind_of(token.kind), token.span.start as usize, token.span.end as usize);
            }
            self.builder.close(ERROR_NODE, mark);
            self.placed.push(mark);
        }
        self.next_skip = self.sentence.skips.get(self.placed.len()).map_or(usize::MAX, |skip| skip.position);
    }
}

impl Listener for TreeListener<'_> {
    #[inline]
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.position = position;
    }

    #[inline]
    fn mark(&mut self) -> u32 {
        if self.position >= self.next_skip && kind_of(self.tokens[self.position].kind) != END {
            self.place_skips();
        }
        self.builder.mark()
    }

    #[inline]
    fn shift(&mut self) {
        let RawToken { kind, span } = self.tokens[self.position];
        let kind = kind_of(kind);
        if span.is_empty() || self.position >= self.next_skip {
            self.shift_unusual(kind, span);
        } else {
            self.builder.token(kind, span.start as usize, span.end as usize);
        }
    }

    #[inline]
    fn close(&mut self, node: u16, mark: impl FnOnce() -> u32) {
        if node != 0 {
            self.builder.close(node, mark());
        }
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
