//! Sixteen bytes at once on x86.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86")]
pub(super) use core::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
pub(super) use core::arch::x86_64 as arch;

use arch::{
    _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_or_si128,
    _mm_set1_epi8, _mm_setzero_si128,
};

use super::{ByteSet, Chunk};

/// The index of the first byte of `chunk` that is not in `set`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn first_outside<const N: usize>(set: &ByteSet<N>, chunk: &Chunk) -> Option<usize> {
    let in_ranges = in_ranges(set, chunk);
    let outside = if set.is_complement { in_ranges } else { in_ranges ^ 0xFFFF };
    if outside == 0 { None } else { Some(outside.trailing_zeros() as usize) }
}

/// A bit for each byte of `chunk`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn in_ranges<const N: usize>(set: &ByteSet<N>, chunk: &Chunk) -> i32 {
    #[cfg(target_feature = "ssse3")]
    if let Some(shuffle) = &set.shuffle {
        return shuffle.in_ranges(chunk);
    }
    // SAFETY: this module is compiled only with SSE2. The one load is unaligned, and reads exactly `chunk`.
    unsafe {
        let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
        let (mut in_ranges, mut index) = (_mm_setzero_si128(), 0);
        while index < N {
            let (low, high) = set.ranges[index];
            let in_range = if low == high {
                _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low.cast_signed()))
            } else {
                // Moves the range to the bottom of the signed bytes, where one comparison tests both ends.
                let moved = _mm_add_epi8(bytes, _mm_set1_epi8(0x80u8.wrapping_sub(low).cast_signed()));
                _mm_cmplt_epi8(moved, _mm_set1_epi8((high - low).wrapping_add(0x81).cast_signed()))
            };
            in_ranges = _mm_or_si128(in_ranges, in_range);
            index += 1;
        }
        _mm_movemask_epi8(in_ranges)
    }
}
