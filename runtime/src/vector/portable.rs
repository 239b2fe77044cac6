//! Sixteen bytes at once on any target: the safe twin of the vector instructions.

use super::{ByteSet, Chunk};

/// The index of the first byte of `chunk` that is not in `set`. No branch depends on a single byte, so that the
/// optimiser can use whatever vectors the target has.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn first_outside<const N: usize>(set: &ByteSet<N>, chunk: &Chunk) -> Option<usize> {
    let outside = u128::from_le_bytes(chunk.map(|byte| u8::from(!set.contains(byte))));
    if outside == 0 { None } else { Some(outside.trailing_zeros() as usize / 8) }
}
