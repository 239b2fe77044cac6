//! Tells keywords from names by a perfect hash, without a branch.
//!
//! A DFA would spend a state, and so a hard-to-predict branch, on each letter of a keyword. Direct code scans the
//! whole word instead and asks here. The generator finds the [`Hash`]; the table is laid out at compile time.

/// Longer keywords stay in the DFA.
pub const LONGEST: usize = 16;

/// The bit in which the two cases of an ASCII letter differ, in each byte.
const CASE_BITS: u64 = 0x2020_2020_2020_2020;

/// `MASKS[n]` keeps the first `n` bytes of two words.
const MASKS: [[u64; 2]; LONGEST + 1] = {
    let (mut masks, mut length) = ([[0; 2]; LONGEST + 1], 1);
    while length <= LONGEST {
        masks[length] = split(u128::MAX >> (128 - 8 * length));
        length += 1;
    }
    masks
};

const fn split(bytes: u128) -> [u64; 2] {
    [bytes as u64, (bytes >> 64) as u64]
}

/// The first bytes of `text`, padded with zeros.
#[must_use]
pub const fn words(text: &[u8]) -> [u64; 2] {
    let (mut bytes, mut index) = ([0; LONGEST], 0);
    while index < text.len() && index < LONGEST {
        bytes[index] = text[index];
        index += 1;
    }
    split(u128::from_le_bytes(bytes))
}

/// Multiplies and keeps the top bits. A large set also needs a displacement for each bucket.
#[derive(Clone, Copy)]
pub struct Hash<'a> {
    pub multiplier: u64,
    /// The table has `1 << bits` slots.
    pub bits: u32,
    /// Empty, or a power of two in length.
    pub displacements: &'a [u16],
    /// Whether any keyword is longer than one word.
    pub is_wide: bool,
    /// Whether any keyword ignores case.
    pub folds_case: bool,
}

impl Hash<'_> {
    /// The slot before displacement, and bits that choose the bucket.
    #[inline(always)]
    #[must_use]
    pub const fn mix(&self, [low, high]: [u64; 2]) -> (usize, usize) {
        let case = if self.folds_case { CASE_BITS } else { 0 };
        let key = if self.is_wide {
            (low | case) ^ (high | case).wrapping_mul(self.multiplier).rotate_left(29)
        } else {
            low | case
        };
        let product = key.wrapping_mul(self.multiplier);
        ((product >> (64 - self.bits)) as usize, (product >> (50 - self.bits)) as usize)
    }

    #[inline(always)]
    const fn slot(&self, words: [u64; 2]) -> usize {
        let (slot, bucket) = self.mix(words);
        if self.displacements.is_empty() {
            slot
        } else {
            slot ^ self.displacements[bucket & (self.displacements.len() - 1)] as usize
        }
    }
}

#[derive(Clone, Copy)]
struct Slot<K> {
    words: [u64; 2],
    /// The bits that make a letter lower case, where case is ignored.
    case: [u64; 2],
    length: u32,
    kind: K,
}

/// The keywords that a token of the kind `name` might be.
pub struct Keywords<K, const SLOTS: usize> {
    slots: [Slot<K>; SLOTS],
}

impl<K: Copy, const SLOTS: usize> Keywords<K, SLOTS> {
    /// Those in `any_case` are written in lower case.
    pub const fn new(hash: Hash<'_>, name: K, exact: &[(&[u8], K)], any_case: &[(&[u8], K)]) -> Self {
        let mut slots = [Slot { words: [0; 2], case: [0; 2], length: 0, kind: name }; SLOTS];
        let mut index = 0;
        while index < exact.len() + any_case.len() {
            let (text, kind) = if index < exact.len() { exact[index] } else { any_case[index - exact.len()] };
            let (mut case, mut at) = ([0; LONGEST], 0);
            while index >= exact.len() && at < text.len() {
                case[at] = if text[at].is_ascii_lowercase() { 0x20 } else { 0 };
                at += 1;
            }
            slots[hash.slot(words(text))] =
                Slot { words: words(text), case: words(&case), length: text.len() as u32, kind };
            index += 1;
        }
        Self { slots }
    }

    /// The kind of `text[start..end]`.
    #[inline(always)]
    pub fn find(&self, hash: Hash<'_>, name: K, text: &[u8], start: usize, end: usize) -> K {
        let loaded = match text.get(start..start.wrapping_add(LONGEST)).and_then(<[u8]>::first_chunk) {
            Some(chunk) => split(u128::from_le_bytes(*chunk)),
            None => words_near_end(text, start),
        };
        let length = end - start;
        let mask = MASKS[length.min(LONGEST)];
        let words = [loaded[0] & mask[0], loaded[1] & mask[1]];
        let slot = &self.slots[hash.slot(words) % SLOTS];
        let differs = |word: usize| {
            (words[word] | if hash.folds_case { slot.case[word] } else { 0 }) ^ slot.words[word]
        };
        let difference =
            differs(0) | if hash.is_wide { differs(1) } else { 0 } | (length as u64 ^ u64::from(slot.length));
        core::hint::select_unpredictable(difference == 0, slot.kind, name)
    }
}

#[cold]
#[inline(never)]
fn words_near_end(text: &[u8], start: usize) -> [u64; 2] {
    words(&text[start..])
}
