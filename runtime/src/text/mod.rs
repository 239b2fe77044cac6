//! Source text: spans, lines, encodings and excerpts.

#[doc(hidden)]
pub mod decode;
#[cfg(feature = "excerpts")]
mod diagnostic;
mod editable;
#[cfg(feature = "excerpts")]
#[doc(hidden)]
pub mod excerpt;
mod json;
mod line_index;
#[doc(hidden)]
pub mod lines;
mod span;

use alloc::string::String;
use core::fmt::Write;

#[cfg(feature = "excerpts")]
pub use diagnostic::Diagnostic;
pub(crate) use editable::Editable;
pub use json::JsonString;
pub use line_index::{ColumnUnit, LineColumn, LineIndex};
pub use span::Span;

/// The byte-order mark, in UTF-8.
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Appends `bytes` in a form that cannot steer a terminal or hide itself.
pub(crate) fn push_visible(output: &mut String, bytes: &[u8]) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_invisible(character) {
                let _ = write!(output, "{}", character.escape_default());
            } else {
                output.push(character);
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(output, "\\x{byte:02X}");
        }
    }
}

/// Control characters, and those that reorder text or take no room.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Whether `byte` continues a UTF-8 character rather than starting one.
#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The first offset from `offset` on whose byte does not continue a character.
pub(crate) fn next_boundary(text: &[u8], mut offset: usize) -> usize {
    while offset < text.len() && is_continuation(text[offset]) {
        offset += 1;
    }
    offset
}

/// Whether `byte` may be part of a name, a keyword or a number.
pub(crate) fn may_be_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}
