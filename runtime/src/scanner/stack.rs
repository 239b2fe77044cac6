//! A stack that allocates only when it is unusually deep.

use alloc::vec::Vec;

const INLINE: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct ShallowStack<T> {
    bottom: [T; INLINE],
    above: Vec<T>,
    len: usize,
}

impl<T: Copy> ShallowStack<T> {
    pub(super) fn push(&mut self, item: T) {
        match self.bottom.get_mut(self.len) {
            Some(slot) => *slot = item,
            None => self.above.push(item),
        }
        self.len += 1;
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let top = self.top()?;
        self.above.pop();
        self.len -= 1;
        Some(top)
    }

    pub(super) fn top(&self) -> Option<T> {
        self.above.last().or_else(|| self.bottom.get(self.len.checked_sub(1)?)).copied()
    }
}
