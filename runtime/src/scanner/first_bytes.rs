//! Tells the most common tokens of source code by their first byte, with one look-up.
//!
//! A `match` on the byte jumps to one of dozens of places, and the processor seldom guesses which. Here it has only to
//! guess among three cases: a word, a token of one byte, and anything else.

/// A kind for each byte. The table is laid out at compile time.
#[doc(hidden)]
pub struct FirstBytes<K>([K; 256]);

impl<K: Copy> FirstBytes<K> {
    /// Each of `entries` has the bytes that tell a kind. All others get `unknown`.
    pub const fn new(unknown: K, mut entries: &[(&[u8], K)]) -> Self {
        let mut kinds = [unknown; 256];
        while let [(bytes, kind), rest @ ..] = entries {
            let mut index = 0;
            while index < bytes.len() {
                kinds[bytes[index] as usize] = *kind;
                index += 1;
            }
            entries = rest;
        }
        Self(kinds)
    }

    #[inline(always)]
    pub fn kind(&self, byte: u8) -> K {
        self.0[byte as usize]
    }
}
