//! What `core::hint` has only in later versions of Rust than the oldest that this crate supports.

/// Has the optimiser move the branch that calls it out of the way.
#[cold]
#[inline]
pub(crate) fn cold_path() {}
