//! The stack of values behind the `parse_` functions of an LR parser.
//!
//! `V` is a generated enum with a variant for each type of value. A symbol whose value is `()`, or has been taken,
//! holds `None`.

use alloc::vec::Vec;

use super::Reduction;
use super::driver::Semantics;
use crate::language::Language;
use crate::parser::{Actions, Input, LexemeOf, Parser, Stop};
use crate::recovery::Turn;
use crate::tables::ParserTables;

struct Slot<V> {
    value: Option<V>,
    /// Where its first token starts.
    start: u32,
    /// The levels of nesting inside it.
    height: u32,
}

/// What a reduction sees of the stack. Symbols are counted from the top, which is 1.
#[doc(hidden)]
pub struct Handle<V> {
    slots: Vec<Slot<V>>,
    /// Where the next token starts.
    next: u32,
    /// That of the nonterminal in the making, as far as it is known.
    height: u32,
}

impl<V> Handle<V> {
    #[inline(always)]
    fn slot(&mut self, depth: usize) -> &mut Slot<V> {
        let index = self.slots.len() - depth;
        &mut self.slots[index]
    }

    #[inline(always)]
    pub fn take(&mut self, depth: usize) -> Option<V> {
        self.slot(depth).value.take()
    }

    /// Gives back what an action in mid-rule has used.
    #[inline(always)]
    pub fn put(&mut self, depth: usize, value: V) {
        self.slot(depth).value = Some(value);
    }

    /// Where the top `count` symbols start.
    #[inline(always)]
    pub fn start(&mut self, count: usize) -> u32 {
        if count == 0 { self.next } else { self.slot(count).start }
    }

    /// Counts the top `count` symbols as one level deeper than what they are reduced to.
    #[inline(always)]
    pub fn nest(&mut self, count: usize) {
        self.height = self.tallest(count) + 1;
    }

    #[inline(always)]
    fn tallest(&self, count: usize) -> u32 {
        self.slots[self.slots.len() - count..].iter().fold(0, |tallest, slot| tallest.max(slot.height))
    }
}

struct Evaluation<V, T, R> {
    handle: Handle<V>,
    token: T,
    reduce: R,
}

impl<'src, I: Input<'src>, E, V, T, R> Semantics<Parser<I, Actions<E>>> for Evaluation<V, T, R>
where
    T: Fn(LexemeOf<'src, I>) -> V,
    R: FnMut(&mut Parser<I, Actions<E>>, &mut Handle<V>, usize) -> Result<Option<V>, Stop>,
{
    #[inline(always)]
    fn shift(&mut self, parser: &Parser<I, Actions<E>>) {
        let value = Some((self.token)(parser.lexeme()));
        self.handle.slots.push(Slot { value, start: parser.offset(), height: 0 });
    }

    #[inline(always)]
    fn reduce(&mut self, parser: &mut Parser<I, Actions<E>>, reduction: Reduction) -> Result<(), Stop> {
        if I::IS_REPAIRED {
            return self.reduce_repaired(parser, reduction);
        }
        self.act(parser, reduction.production as usize, reduction.length as usize)
    }
}

impl<V, T, R> Evaluation<V, T, R> {
    /// Replaces the top `length` symbols by the value of a production.
    #[inline(always)]
    fn act<'src, I: Input<'src>, E>(
        &mut self,
        parser: &mut Parser<I, Actions<E>>,
        production: usize,
        length: usize,
    ) -> Result<(), Stop>
    where
        R: FnMut(&mut Parser<I, Actions<E>>, &mut Handle<V>, usize) -> Result<Option<V>, Stop>,
    {
        let handle = &mut self.handle;
        (handle.next, handle.height) = (parser.offset(), 0);
        let value = (self.reduce)(parser, handle, production)?;
        let slot =
            Slot { value, start: handle.start(length), height: handle.height.max(handle.tallest(length)) };
        parser.check_nesting(slot.height)?;
        parser.sink().lr.reductions += 1;
        handle.slots.truncate(handle.slots.len() - length);
        handle.slots.push(slot);
        Ok(())
    }

    /// A reduction of `recover_`, which may lie in a match that is passed over.
    fn reduce_repaired<'src, I: Input<'src>, E>(
        &mut self,
        parser: &mut Parser<I, Actions<E>>,
        Reduction { production, length, .. }: Reduction,
    ) -> Result<(), Stop>
    where
        R: FnMut(&mut Parser<I, Actions<E>>, &mut Handle<V>, usize) -> Result<Option<V>, Stop>,
    {
        let (number, length, language) = (parser.sink().lr.reductions, length as usize, parser.language());
        let mut turn = parser.recovery().ok_or(Stop)?.turn(number, production);
        if let Turn::Act = turn {
            let Err(Stop) = self.act(parser, production as usize, length) else { return Ok(()) };
            let ParserTables::Lr(tables) = &language.tables().parser else { return Err(Stop) };
            if !parser.has_action_failed() || !parser.recovery().ok_or(Stop)?.catch(tables, number) {
                return Err(Stop);
            }
            parser.resume(parser.levels_left());
            turn = parser.recovery().ok_or(Stop)?.turn(number, production);
        }
        self.handle.next = parser.offset();
        let start = self.handle.start(length);
        self.handle.slots.truncate(self.handle.slots.len() - length);
        self.handle.slots.push(Slot { value: None, start, height: 0 });
        if let Turn::StandIn(stand_in) = turn {
            return self.act(parser, stand_in, 1);
        }
        parser.sink().lr.reductions += 1;
        Ok(())
    }
}

impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    /// Parses the entry point with this index, and returns its value. `token` makes the value of a token, and
    /// `reduce` that of the production with the given number.
    ///
    /// # Errors
    /// At a syntax error, if an action fails, or at the nesting limit.
    #[inline]
    pub fn evaluate_lr<V>(
        &mut self,
        entry: u32,
        token: impl Fn(LexemeOf<'src, I>) -> V,
        reduce: impl FnMut(&mut Self, &mut Handle<V>, usize) -> Result<Option<V>, Stop>,
    ) -> Result<Option<V>, Stop> {
        let handle = Handle { slots: Vec::with_capacity(32), next: 0, height: 0 };
        let mut evaluation = Evaluation { handle, token, reduce };
        let language = self.language();
        let ParserTables::Lr(tables) = &language.tables().parser else { return Err(Stop) };
        self.sink().lr.entry = entry;
        self.drive(tables, entry, &mut evaluation)?;
        Ok(evaluation.handle.take(1))
    }
}

/// A list with one more item.
#[doc(hidden)]
#[inline]
pub fn appended<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}
