//! Runs of bytes, sixteen at a time. This is the only module with `unsafe` code.

#![allow(unsafe_code)]

/// The bytes that a scanner state loops on. Generated code makes these as constants, so the loop over `ranges`
/// folds into a few instructions.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct ByteSet<const N: usize> {
    /// Inclusive. None covers all 256 bytes.
    ranges: [(u8, u8); N],
    is_complement: bool,
}

impl<const N: usize> ByteSet<N> {
    #[must_use]
    pub const fn of(ranges: [(u8, u8); N]) -> Self {
        Self { ranges, is_complement: false }
    }

    #[must_use]
    pub const fn all_but(ranges: [(u8, u8); N]) -> Self {
        Self { ranges, is_complement: true }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn contains(&self, byte: u8) -> bool {
        let (mut is_inside, mut index) = (false, 0);
        while index < N {
            let (low, high) = self.ranges[index];
            is_inside |= byte.wrapping_sub(low) <= high - low;
            index += 1;
        }
        is_inside != self.is_complement
    }

    /// The offset of the first byte from `at` on that is not in the set, or else of the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn skip(&self, text: &[u8], mut at: usize) -> usize {
        // Most runs end in the first vector. Outside the loop, that is spared the loop's preparations.
        if let Some(chunk) = chunk_at(text, at) {
            let outside = self.outside(chunk);
            if outside != 0 {
                return at + outside.trailing_zeros() as usize;
            }
            at += 16;
            while let Some(chunk) = chunk_at(text, at) {
                let outside = self.outside(chunk);
                if outside != 0 {
                    return at + outside.trailing_zeros() as usize;
                }
                at += 16;
            }
        }
        self.skip_bytewise(text, at)
    }

    /// Like `skip`, for runs that are often over before they begin. A branch can be predicted, whereas all that
    /// follows a vector has to wait for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn skip_if_any(&self, text: &[u8], at: usize) -> usize {
        if text.get(at).is_some_and(|&byte| self.contains(byte)) { self.skip(text, at + 1) } else { at }
    }

    #[cold]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_bytewise(&self, text: &[u8], mut at: usize) -> usize {
        while at < text.len() && self.contains(text[at]) {
            at += 1;
        }
        at
    }

    /// Zero if all of `chunk` is in the set. Otherwise the lowest bit stands for the first byte that is not.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn outside(&self, chunk: &[u8; 16]) -> u32 {
        use core::arch::x86_64::{
            _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_or_si128,
            _mm_set1_epi8, _mm_setzero_si128,
        };
        // SAFETY: the `cfg` above guarantees SSE2. The one load is unaligned, and reads exactly the 16 bytes of `chunk`.
        let inside = unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            let (mut inside, mut index) = (_mm_setzero_si128(), 0);
            while index < N {
                let (low, high) = self.ranges[index];
                let in_range = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low.cast_signed()))
                } else {
                    // Moves the range to the bottom of the signed bytes, where one comparison tests both ends.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(0x80u8.wrapping_sub(low).cast_signed()));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8((high - low).wrapping_add(0x81).cast_signed()))
                };
                inside = _mm_or_si128(inside, in_range);
                index += 1;
            }
            _mm_movemask_epi8(inside).cast_unsigned()
        };
        if self.is_complement { inside } else { inside ^ 0xFFFF }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn outside(&self, chunk: &[u8; 16]) -> u32 {
        self.outside_portable(chunk)
    }

    /// The safe twin of `outside`. It is free of branches, so that other targets can vectorise it too.
    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn outside_portable(&self, chunk: &[u8; 16]) -> u32 {
        let flags = u128::from_le_bytes(chunk.map(|byte| u8::from(!self.contains(byte))));
        (1 << (flags.trailing_zeros() / 8)) & 0xFFFF
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn chunk_at(text: &[u8], at: usize) -> Option<&[u8; 16]> {
    text.get(at..at.wrapping_add(16))?.first_chunk()
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;

    #[test]
    fn vectors_agree_with_the_safe_twin_on_every_range_and_byte() {
        for (low, high) in (0..=255).flat_map(|low| (low..=255).step_by(3).map(move |high| (low, high))) {
            if (low, high) == (0, 255) {
                continue;
            }
            for set in [ByteSet::of([(low, high), (7, 7)]), ByteSet::all_but([(low, high), (7, 7)])] {
                for byte in [low.wrapping_sub(1), low, high, high.wrapping_add(1), 0, 0x7F, 0x80, 0xFF] {
                    let mut chunk = [if set.is_complement { high.wrapping_add(1) } else { low }; 16];
                    chunk[usize::from(low % 16)] = byte;
                    let expected = chunk
                        .iter()
                        .position(|&byte| ((low..=high).contains(&byte) || byte == 7) == set.is_complement);
                    for outside in [set.outside(&chunk), set.outside_portable(&chunk)] {
                        assert_eq!((outside != 0).then(|| outside.trailing_zeros() as usize), expected);
                    }
                }
            }
        }
    }

    #[test]
    fn a_run_ends_at_every_offset_and_at_the_end_of_input() {
        let letters = ByteSet::of([(b'a', b'z')]);
        for length in 0..52 {
            for start in 0..=length {
                for stop in start..=length {
                    let mut text = vec![b'a'; length + 1];
                    text[stop] = if stop < length { b'!' } else { b'a' };
                    assert_eq!(letters.skip(&text[..length], start), stop);
                    assert_eq!(letters.skip_if_any(&text[..length], start), stop);
                }
            }
        }
    }
}
