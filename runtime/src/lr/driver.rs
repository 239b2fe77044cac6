//! The fast path of generated LR parsers. Like that of recursive descent, it only succeeds or stops.

use alloc::vec::Vec;

use super::{LrAction, LrTables};
use crate::language::{Kind, Language};
use crate::parser::{Input, Parser, Sink, Stop};
use crate::tables::ParserTables;

/// The frames that fit before the stack moves to the heap.
const INLINE_FRAMES: usize = 128;

/// What a parse computes beside what its sink hears.
pub(super) trait Semantics<P> {
    /// The parser is about to take its current token.
    #[inline(always)]
    fn shift(&mut self, _parser: &P) {}

    #[inline(always)]
    fn reduce(&mut self, _parser: &mut P, _production: usize, _length: usize) -> Result<(), Stop> {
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
        self.drive(entry, &mut ())
    }

    /// Each language gets its own copy of this, in which the widths and addresses of the tables are constants.
    #[inline]
    pub(super) fn drive(&mut self, entry: u32, semantics: &mut impl Semantics<Self>) -> Result<(), Stop> {
        let language = self.language();
        let ParserTables::Lr(tables) = &language.tables().parser else { return Err(Stop) };
        let mut inline = [Frame::default(); INLINE_FRAMES];
        let mut heap;
        let (mut frames, mut depth, mut position) = (inline.as_mut_slice(), 0, entry);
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
                    self.bump();
                    target
                }
                LrAction::Reduce(target) => target,
                LrAction::Accept => return Ok(()),
                LrAction::Fail => return Err(Stop),
            };
            while position >= tables.states {
                let production = tables.production(position);
                let length = tables.lengths.get(production) as usize;
                let first = frames[depth - length];
                depth = depth - length + 1;
                semantics.reduce(self, production, length)?;
                self.close_node(tables, production, first.mark);
                position = tables.goto(first.state, tables.heads.get(production));
            }
        }
    }

    #[inline(always)]
    fn close_node(&mut self, tables: &LrTables, production: usize, mark: u32) {
        let node = tables.nodes.get(production);
        if node != 0 {
            self.sink().close(node as u16, mark);
        }
    }
}

#[cold]
fn doubled(frames: &[Frame]) -> Vec<Frame> {
    frames.repeat(2)
}
