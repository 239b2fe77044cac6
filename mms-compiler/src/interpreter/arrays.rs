//! The arrays of all activations. None outlives its block, so they form a stack and need no collector.

use std::hint::black_box;

use super::{MEMORY, Result, Stop, Word};
use crate::fault::{Fault, LARGEST_ARRAY};
use crate::ir::Declaration;
use crate::language::Scalar;

#[derive(Default)]
pub(super) struct Arrays {
    stack: Vec<Array>,
    /// The size of all their elements.
    bytes: u64,
}

#[derive(Default)]
struct Array {
    bounds: Vec<[i32; 2]>,
    elements: Elements,
    bytes: u64,
}

#[derive(Default)]
enum Elements {
    #[default]
    Released,
    Integers(Vec<i32>),
    Reals(Vec<f64>),
    Booleans(Vec<bool>),
}

impl Arrays {
    /// Gives an array variable new elements. If its block has run before, it keeps its handle.
    pub(super) fn allocate(
        &mut self,
        cell: &mut Word,
        array: &Declaration,
        bounds: Vec<[i32; 2]>,
        line: u32,
    ) -> Result<()> {
        let extent =
            |&[low, high]: &[i32; 2]| u64::try_from(i64::from(high) - i64::from(low) + 1).unwrap_or(0);
        let length = bounds.iter().map(extent).fold(1, u64::saturating_mul);
        if length > LARGEST_ARRAY as u64 {
            return Err(Stop::at(line, Fault::ArrayTooLarge, &[&array.name, &LARGEST_ARRAY]));
        }
        if cell.handle().is_none() {
            *cell = Word::from_handle(self.stack.len());
            self.stack.push(Array::default());
        }
        self.release(*cell);

        let before = self.bytes;
        let elements = match array.ty.element() {
            Scalar::Integer => self.zeros(length as usize).map(Elements::Integers),
            Scalar::Real => self.zeros(length as usize).map(Elements::Reals),
            Scalar::Boolean => self.zeros(length as usize).map(Elements::Booleans),
        };
        let elements = elements.ok_or_else(|| Stop::at(line, Fault::OutOfMemory, &[]))?;
        self.stack[index(*cell)] = Array { bounds, elements, bytes: self.bytes - before };
        Ok(())
    }

    fn zeros<T: Copy + Default>(&mut self, length: usize) -> Option<Vec<T>> {
        self.bytes += (length * size_of::<T>()) as u64;
        // `vec!` gets zeroed pages without touching them, but aborts if there are none. So a trial allocation
        // comes first, which `black_box` keeps from being optimised away.
        let available =
            self.bytes <= MEMORY && black_box(&mut Vec::<T>::new()).try_reserve_exact(length).is_ok();
        available.then(|| vec![T::default(); length])
    }

    pub(super) fn release(&mut self, array: Word) {
        self.bytes -= std::mem::take(&mut self.stack[index(array)]).bytes;
    }

    pub(super) fn count(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.bytes -= self.stack.drain(count..).map(|array| array.bytes).sum::<u64>();
    }

    pub(super) fn bounds(&self, array: Word, dimension: usize) -> [i32; 2] {
        self.stack[index(array)].bounds[dimension]
    }

    pub(super) fn get(&self, array: Word, offset: Word) -> Word {
        match &self.stack[index(array)].elements {
            Elements::Integers(elements) => elements[offset.offset()].into(),
            Elements::Reals(elements) => elements[offset.offset()].into(),
            Elements::Booleans(elements) => elements[offset.offset()].into(),
            Elements::Released => unreachable!("an array is out of scope once it is released"),
        }
    }

    pub(super) fn set(&mut self, array: Word, offset: Word, value: Word) {
        match &mut self.stack[index(array)].elements {
            Elements::Integers(elements) => elements[offset.offset()] = value.integer(),
            Elements::Reals(elements) => elements[offset.offset()] = value.real(),
            Elements::Booleans(elements) => elements[offset.offset()] = value.boolean(),
            Elements::Released => unreachable!("an array is out of scope once it is released"),
        }
    }
}

fn index(array: Word) -> usize {
    array.handle().expect("an array is allocated on entry to its block")
}
