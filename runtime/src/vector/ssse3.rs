//! Tests for a small set, such as the white space, with one byte shuffle, where the build enables SSSE3.
//!
//! Each byte looks up, by its low four bits, the only member that it could be, and is compared with that.

#![allow(unsafe_code)]

use super::sse2::arch::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_shuffle_epi8};
use super::{Chunk, WIDTH};

/// Fewer ranges are tested as quickly one by one.
const FEWEST_RANGES: usize = 3;
/// No ASCII byte equals this, and any other byte looks up zero.
const NO_MEMBER: u8 = 0x80;

/// The members of a set, by their low four bits.
#[derive(Clone, Copy)]
pub(super) struct Shuffle(Chunk);

impl Shuffle {
    /// The bytes of `ranges` must be ASCII, and differ in their low four bits.
    #[inline(always)]
    pub(super) const fn new(mut ranges: &[(u8, u8)]) -> Option<Self> {
        if ranges.len() < FEWEST_RANGES {
            return None;
        }
        let mut members = [NO_MEMBER; WIDTH];
        while let [(low, high), rest @ ..] = ranges {
            let mut byte = *low;
            while byte <= *high {
                let slot = &mut members[byte as usize % WIDTH];
                if !byte.is_ascii() || *slot != NO_MEMBER {
                    return None;
                }
                *slot = byte;
                byte += 1;
            }
            ranges = rest;
        }
        Some(Self(members))
    }

    /// A bit for each byte of `chunk`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn in_ranges(&self, chunk: &Chunk) -> i32 {
        // SAFETY: this module is compiled only with SSSE3. Both loads are unaligned, and read exactly one `Chunk`.
        unsafe {
            let members = _mm_loadu_si128(self.0.as_ptr().cast());
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_shuffle_epi8(members, bytes), bytes))
        }
    }
}
