//! Fills vectors from iterators with little machine code.
//!
//! A user's first build compiles the generator unoptimised, and each chain of iterators is a type of its own. For each,
//! `collect` and `extend` instantiate about ten functions that estimate sizes and specialise; these instantiate one.
//! That is an eighth of the machine code of the crates that a build script needs.

pub trait CollectVec: Iterator + Sized {
    /// `collect::<Vec<_>>()`.
    #[expect(clippy::while_let_on_iterator, reason = "`for` would instantiate `into_iter` too")]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait PushAll<T> {
    /// `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
