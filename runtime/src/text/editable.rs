//! What streams and documents do to their text, alike for `str` and `[u8]`.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use core::str::Utf8Error;

/// Ranges must lie in the text, and not split a character.
#[doc(hidden)]
#[allow(clippy::missing_errors_doc)]
#[allow(unreachable_pub, reason = "it is a supertrait of `Source`")]
pub trait Editable: ToOwned<Owned: Clone + Send + Sync> {
    fn from_text(text: &str) -> &Self;
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Utf8Error>;
    fn range(&self, range: Range<usize>) -> &Self;
    /// The last place between two characters, or at either end, that is not after `offset`.
    fn floor_boundary(&self, offset: usize) -> usize;
    fn push(owned: &mut Self::Owned, text: &Self);
    fn replace(owned: &mut Self::Owned, range: Range<usize>, text: &Self);
}

impl Editable for str {
    #[inline]
    fn from_text(text: &str) -> &Self {
        text
    }

    #[inline]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Utf8Error> {
        Self::from_utf8(bytes)
    }

    #[inline]
    fn range(&self, range: Range<usize>) -> &Self {
        &self[range]
    }

    #[inline]
    fn floor_boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.len())).rfind(|&at| self.is_char_boundary(at)).unwrap_or(0)
    }

    #[inline]
    fn push(owned: &mut String, text: &Self) {
        owned.push_str(text);
    }

    #[inline]
    fn replace(owned: &mut String, range: Range<usize>, text: &Self) {
        owned.replace_range(range, text);
    }
}

impl Editable for [u8] {
    #[inline]
    fn from_text(text: &str) -> &Self {
        text.as_bytes()
    }

    #[inline]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Utf8Error> {
        Ok(bytes)
    }

    #[inline]
    fn range(&self, range: Range<usize>) -> &Self {
        &self[range]
    }

    #[inline]
    fn floor_boundary(&self, offset: usize) -> usize {
        offset.min(self.len())
    }

    #[inline]
    fn push(owned: &mut Vec<u8>, text: &Self) {
        owned.extend_from_slice(text);
    }

    #[inline]
    fn replace(owned: &mut Vec<u8>, range: Range<usize>, text: &Self) {
        owned.splice(range, text.iter().copied());
    }
}
