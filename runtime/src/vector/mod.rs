//! Runs of bytes, sixteen at a time. The modules for vector instructions are the only ones with `unsafe` code.

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[allow(dead_code, reason = "where there are vector instructions, only their tests call it")]
mod portable;
#[cfg(target_feature = "sse2")]
mod sse2;
#[cfg(target_feature = "ssse3")]
mod ssse3;

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use neon::first_outside;
#[cfg(not(any(
    target_feature = "sse2",
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
use portable::first_outside;
#[cfg(target_feature = "sse2")]
use sse2::first_outside;

use crate::hint::cold_path;

/// The bytes in a vector.
const WIDTH: usize = 16;

type Chunk = [u8; WIDTH];

/// The bytes that a scanner state loops on. Generated code makes these as constants, so the loop over `ranges`
/// folds into a few instructions.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct ByteSet<const N: usize> {
    /// Inclusive, and ascending. None covers all 256 bytes.
    ranges: [(u8, u8); N],
    is_complement: bool,
    #[cfg(target_feature = "ssse3")]
    shuffle: Option<ssse3::Shuffle>,
}

impl<const N: usize> ByteSet<N> {
    #[must_use]
    pub const fn of(ranges: [(u8, u8); N]) -> Self {
        Self::new(ranges, false)
    }

    #[must_use]
    pub const fn all_but(ranges: [(u8, u8); N]) -> Self {
        Self::new(ranges, true)
    }

    #[inline(always)]
    const fn new(ranges: [(u8, u8); N], is_complement: bool) -> Self {
        Self {
            ranges,
            is_complement,
            #[cfg(target_feature = "ssse3")]
            shuffle: ssse3::Shuffle::new(&ranges),
        }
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
            if let Some(length) = first_outside(self, chunk) {
                return at + length;
            }
            at += WIDTH;
            while let Some(chunk) = chunk_at(text, at) {
                if let Some(length) = first_outside(self, chunk) {
                    return at + length;
                }
                at += WIDTH;
            }
        }
        cold_path();
        self.skip_bytewise(text, at)
    }

    /// Like `skip`, for runs that are often over before they begin. A branch can be predicted, whereas all that
    /// follows a vector has to wait for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn skip_if_any(&self, text: &[u8], at: usize) -> usize {
        if text.get(at).is_some_and(|&byte| self.contains(byte)) { self.skip(text, at + 1) } else { at }
    }

    /// Like `skip`, for what may lie before a token of a data format: mostly nothing, one space, or an indentation.
    /// The first two cost one comparison for each byte. The set must hold `' '`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn skip_spacing(&self, text: &[u8], at: usize) -> usize {
        let highest = match self.ranges.last() {
            Some(&(_, high)) if !self.is_complement => high,
            _ => u8::MAX,
        };
        match text.get(at) {
            Some(&byte) if byte > highest => at,
            Some(b' ') if text.get(at + 1).is_some_and(|&next| next > highest) => at + 1,
            _ => self.skip(text, at),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_bytewise(&self, text: &[u8], mut at: usize) -> usize {
        while at < text.len() && self.contains(text[at]) {
            at += 1;
        }
        at
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn chunk_at(text: &[u8], at: usize) -> Option<&Chunk> {
    text.get(at..at.wrapping_add(WIDTH))?.first_chunk()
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
                    assert_eq!(first_outside(&set, &chunk), expected);
                    assert_eq!(portable::first_outside(&set, &chunk), expected);
                }
            }
        }
    }

    /// Most of these sets can be shuffled.
    #[test]
    fn vectors_agree_with_the_safe_twin_on_sets_of_few_bytes() {
        for (low, byte) in (0..=0x90).flat_map(|low| (0..=255).map(move |byte| (low, byte))) {
            let ranges = [(low, low + 1), (low + 4, low + 4), (low + 0x17 - low % 5, low + 0x17)];
            for (set, filler) in [(ByteSet::of(ranges), low), (ByteSet::all_but(ranges), low + 2)] {
                let mut chunk = [filler; WIDTH];
                chunk[usize::from(low) % WIDTH] = byte;
                assert_eq!(first_outside(&set, &chunk), portable::first_outside(&set, &chunk));
            }
        }
    }

    #[test]
    fn spacing_ends_where_any_run_does() {
        fn compare<const N: usize>(set: ByteSet<N>) {
            let bytes = *b"\0\t !,a";
            for number in 0..bytes.len().pow(3) {
                let text = [0, 1, 2].map(|place| bytes[number / bytes.len().pow(place) % bytes.len()]);
                for at in 0..=text.len() {
                    assert_eq!(set.skip_spacing(&text, at), set.skip_bytewise(&text, at), "{text:?}");
                }
            }
        }
        compare(ByteSet::of([(b'\t', b'\n'), (b' ', b' ')]));
        compare(ByteSet::of([(b' ', b' '), (b',', b',')]));
        compare(ByteSet::all_but([(b'!', b'!')]));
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
