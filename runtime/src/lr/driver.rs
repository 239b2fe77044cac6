//! The fast path of generated LR parsers. Like that of recursive descent, it only succeeds or stops.

use alloc::vec::Vec;

use super::{LrAction, LrTables, Reduction};
use crate::language::{Kind, Language};
use crate::parser::{Input, Parser, Sink, Stop};
use crate::tables::ParserTables;
use crate::token::END;

/// The frames that fit before the stack moves to the heap. Usual inputs nest less, and so allocate nothing; more would
/// take longer to clear for each parse.
const INLINE_FRAMES: usize = 128;

/// An automaton in either of its forms.
pub(super) trait Transitions {
    fn start(&self, entry: u32) -> u32;
    fn action(&self, state: u32, kind: u16) -> LrAction;
    /// `None` for a state.
    fn reduction(&self, position: u32) -> Option<Reduction>;
    fn goto(&self, state: u32, head: u32) -> u32;
}

impl Transitions for LrTables {
    #[inline(always)]
    fn start(&self, entry: u32) -> u32 {
        entry
    }

    #[inline(always)]
    fn action(&self, state: u32, kind: u16) -> LrAction {
        self.action(state, kind)
    }

    #[inline(always)]
    fn reduction(&self, position: u32) -> Option<Reduction> {
        self.reduction(position)
    }

    #[inline(always)]
    fn goto(&self, state: u32, head: u32) -> u32 {
        self.goto(state, head)
    }
}

/// What a parse computes beside what its sink hears.
pub(super) trait Semantics<P> {
    /// The parser is about to take its current token.
    #[inline(always)]
    fn shift(&mut self, _parser: &P) {}

    #[inline(always)]
    fn reduce(&mut self, _parser: &mut P, _reduction: Reduction) -> Result<(), Stop> {
        Ok(())
    }
}

impl<P> Semantics<P> for () {}

#[derive(Clone, Copy, Default)]
struct Frame {
    /// The state before the symbol.
    state: u32,
    mark: u32,
}

impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    /// Parses the entry point with this index, up to the end of input.
    ///
    /// # Errors
    /// At a syntax error.
    #[inline]
    pub fn run_lr(&mut self, entry: u32) -> Result<(), Stop> {
        let language = self.language();
        let ParserTables::Lr(tables) = &language.tables().parser else { return Err(Stop) };
        if tables.dense.cells.bytes.is_empty() {
            self.drive(tables, entry, &mut ())
        } else {
            self.drive(&tables.dense, entry, &mut ())
        }
    }

    /// This is always inlined, which makes constants of the widths and addresses of the tables.
    #[inline(always)]
    pub(super) fn drive(
        &mut self,
        tables: &impl Transitions,
        entry: u32,
        semantics: &mut impl Semantics<Self>,
    ) -> Result<(), Stop> {
        let mut inline = [Frame::default(); INLINE_FRAMES];
        let mut heap;
        let (mut frames, mut depth, mut position) = (inline.as_mut_slice(), 0, tables.start(entry));
        loop {
            if depth >= frames.len() {
                let doubled = doubled(frames);
                heap = doubled;
                frames = &mut heap;
            }
            // Only a token or an empty production keeps this frame.
            frames[depth] = Frame { state: position, mark: self.mark() };
            position = match tables.action(position, self.kind().index()) {
                LrAction::Shift(target) => {
                    depth += 1;
                    semantics.shift(self);
                    if !(I::Language::HAS_END_IN_RULES && self.kind().index() == END) {
                        self.bump();
                    }
                    target
                }
                LrAction::Reduce(target) => target,
                LrAction::Accept => return Ok(()),
                LrAction::Fail => return Err(Stop),
            };
            while let Some(reduction) = tables.reduction(position) {
                depth -= reduction.length as usize;
                let first = frames[depth];
                depth += 1;
                semantics.reduce(self, reduction)?;
                if reduction.node != 0 {
                    self.sink().close(reduction.node as u16, first.mark);
                }
                position = tables.goto(first.state, reduction.head);
            }
        }
    }
}

#[cold]
fn doubled(frames: &[Frame]) -> Vec<Frame> {
    frames.repeat(2)
}
