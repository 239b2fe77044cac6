//! Sixteen bytes at once on little-endian 64-bit ARM.

#![allow(unsafe_code)]

use core::arch::aarch64::{
    vceqq_u8, vcleq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8, vreinterpret_u64_u8,
    vreinterpretq_u16_u8, vshrn_n_u16, vsubq_u8,
};

use super::{ByteSet, Chunk};

/// The index of the first byte of `chunk` that is not in `set`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn first_outside<const N: usize>(set: &ByteSet<N>, chunk: &Chunk) -> Option<usize> {
    // SAFETY: this module is compiled only with NEON. The one load needs no alignment, and reads exactly `chunk`.
    let in_ranges = unsafe {
        let bytes = vld1q_u8(chunk.as_ptr());
        let (mut in_ranges, mut index) = (vdupq_n_u8(0), 0);
        while index < N {
            let (low, high) = set.ranges[index];
            let in_range = if low == high {
                vceqq_u8(bytes, vdupq_n_u8(low))
            } else {
                vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low))
            };
            in_ranges = vorrq_u8(in_ranges, in_range);
            index += 1;
        }
        // No instruction gathers one bit of each byte. The middle eight bits of each pair of bytes give four of each.
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(in_ranges))))
    };
    let outside = if set.is_complement { in_ranges } else { !in_ranges };
    if outside == 0 { None } else { Some(outside.trailing_zeros() as usize / 4) }
}
