//! Reads files as people save them: UTF-8 with or without a byte-order mark, or UTF-16 with one.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::Span;
use super::lines::position;

/// Why a file's bytes are not text. It displays the line, the likely encoding and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    line: usize,
    problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Problem {
    NotUtf8(u8),
    BrokenUtf16,
    UnmarkedUtf16,
    Utf32,
}

impl DecodeError {
    /// The line of the first bad byte, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line;
        match self.problem {
            Problem::NotUtf8(byte) => write!(
                formatter,
                "line {line} is not valid UTF-8 (byte 0x{byte:02X}), so the encoding may be Latin-1 or another code page"
            ),
            Problem::BrokenUtf16 => {
                write!(formatter, "line {line} is not valid UTF-16, the encoding that the file's mark states")
            }
            Problem::UnmarkedUtf16 => {
                write!(
                    formatter,
                    "line {line} has zero bytes, so the encoding may be UTF-16 without a byte-order mark"
                )
            }
            Problem::Utf32 => {
                write!(formatter, "line {line} starts with the byte-order mark of the UTF-32 encoding")
            }
        }?;
        formatter.write_str("; save the file as UTF-8")
    }
}

impl core::error::Error for DecodeError {}

/// A text in which bytes that are not UTF-8 were read as Latin-1.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The offset in `text` of each such byte, and the byte.
    latin1: Vec<(usize, u8)>,
}

impl Decoded {
    /// Whether any byte was read as Latin-1.
    #[must_use]
    pub fn has_latin1(&self) -> bool {
        !self.latin1.is_empty()
    }

    /// Checks that Latin-1 occurs only at offsets where it is harmless, such as inside comments.
    ///
    /// # Errors
    /// Names the first other place.
    pub fn allow_latin1(&self, mut is_harmless: impl FnMut(usize) -> bool) -> Result<(), DecodeError> {
        match self.latin1.iter().find(|&&(offset, _)| !is_harmless(offset)) {
            Some(&(offset, byte)) => Err(error_after(&self.text[..offset], Problem::NotUtf8(byte))),
            None => Ok(()),
        }
    }
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark.
///
/// The mark of a UTF-8 file stays, so that offsets in the text are offsets in the file. Generated scanners skip it.
///
/// ```
/// use descant_runtime::decode_text;
///
/// assert_eq!(decode_text(b"\xFF\xFEo\0k\0".to_vec()).unwrap(), "ok");
/// assert_eq!(decode_text(b"one\ntw\xF6".to_vec()).unwrap_err().line(), 2);
/// ```
///
/// # Errors
/// If the bytes are in another encoding.
#[inline]
pub fn decode_text(bytes: Vec<u8>) -> Result<String, DecodeError> {
    decode_text_allowing_latin1(bytes, |_| Vec::new())
}

/// Like [`decode_text`], but reads a byte that is not UTF-8 as Latin-1 where a wrong guess does no harm.
///
/// If there are such bytes, `harmless` gets the text and returns those places, which are usually the comments.
/// Each such byte takes two in the text.
///
/// ```
/// use descant_runtime::{Span, decode_text_allowing_latin1};
///
/// let comment = |text: &str| text.find('#').map(|at| Span::new(at as u32, text.len() as u32));
/// assert_eq!(decode_text_allowing_latin1(b"a # \xE4".to_vec(), comment).unwrap(), "a # ä");
/// assert!(decode_text_allowing_latin1(b"\xE4 # a".to_vec(), comment).is_err());
/// ```
///
/// # Errors
/// If the bytes are in another encoding, or one that is not UTF-8 lies outside those places.
pub fn decode_text_allowing_latin1<Spans: IntoIterator<Item = Span>>(
    bytes: Vec<u8>,
    harmless: impl FnOnce(&str) -> Spans,
) -> Result<String, DecodeError> {
    let decoded = lenient(bytes)?;
    if decoded.has_latin1() {
        let mut is_harmless = alloc::vec![false; decoded.text.len()];
        for span in harmless(&decoded.text) {
            is_harmless
                .iter_mut()
                .take(span.end as usize)
                .skip(span.start as usize)
                .for_each(|byte| *byte = true);
        }
        decoded.allow_latin1(|offset| is_harmless[offset])?;
    }
    Ok(decoded.text)
}

/// Like [`decode_text`], but leaves it to the caller to judge bytes that are not UTF-8.
///
/// # Errors
/// If the bytes are UTF-32, or UTF-16 that is unmarked or broken.
pub fn lenient(bytes: Vec<u8>) -> Result<Decoded, DecodeError> {
    match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(error_after("", Problem::Utf32)),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            Err(error_after("", Problem::UnmarkedUtf16))
        }
        _ => Ok(match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, latin1: Vec::new() },
            Err(error) => utf8_with_latin1(error.as_bytes()),
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Decoded, DecodeError> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| error_after(&text, Problem::BrokenUtf16))?);
    }
    if odd.is_empty() {
        Ok(Decoded { text, latin1: Vec::new() })
    } else {
        Err(error_after(&text, Problem::BrokenUtf16))
    }
}

fn utf8_with_latin1(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded { text: String::with_capacity(bytes.len()), latin1: Vec::new() };
    for chunk in bytes.utf8_chunks() {
        decoded.text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            decoded.latin1.push((decoded.text.len(), byte));
            decoded.text.push(char::from(byte));
        }
    }
    decoded
}

fn error_after(text: &str, problem: Problem) -> DecodeError {
    DecodeError { line: position(text.as_bytes(), text.len()).line, problem }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn utf16_is_read_in_both_byte_orders() {
        let units = || "\u{FEFF}ä😀\r\n".encode_utf16();
        assert_eq!(decode_text(units().flat_map(u16::to_le_bytes).collect()).unwrap(), "ä😀\r\n");
        assert_eq!(decode_text(units().flat_map(u16::to_be_bytes).collect()).unwrap(), "ä😀\r\n");
    }

    #[test]
    fn other_encodings_are_named_with_their_line() {
        let message = |bytes: &[u8]| decode_text(bytes.to_vec()).unwrap_err().to_string();
        assert!(message(b"a\r\nGr\xF6\xDFe").starts_with("line 2 is not valid UTF-8 (byte 0xF6)"));
        assert!(message(b"a\0b\0").contains("UTF-16 without"));
        assert!(message(b"\xFF\xFEa\0\n\0\0\xD8").starts_with("line 2 is not valid UTF-16"));
        assert!(message(b"\xFF\xFE\0\0a\0\0\0").contains("UTF-32"));
    }

    #[test]
    fn latin1_passes_where_the_caller_allows_it() {
        let decoded = lenient(b"#\xE4\n\xF6".to_vec()).unwrap();
        assert_eq!(decoded.text, "#ä\nö");
        assert_eq!(decoded.allow_latin1(|offset| offset < 3).unwrap_err().line, 2);
        assert!(decoded.allow_latin1(|_| true).is_ok());
    }
}
