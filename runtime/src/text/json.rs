//! Token text as listings write it.

use core::fmt::{self, Write};

/// Displays as a JSON string that escapes only what JSON requires. A byte that is not UTF-8 becomes U+FFFD.
#[doc(hidden)]
pub struct JsonString<'a>(pub &'a [u8]);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            let mut rest = chunk.valid();
            while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | 0..0x20)) {
                formatter.write_str(&rest[..at])?;
                match rest.as_bytes()[at] {
                    b'\x08' => formatter.write_str("\\b"),
                    b'\x0C' => formatter.write_str("\\f"),
                    byte @ (b'"' | b'\\' | b'\n' | b'\r' | b'\t') => {
                        write!(formatter, "{}", byte.escape_ascii())
                    }
                    byte => write!(formatter, "\\u{byte:04x}"),
                }?;
                rest = &rest[at + 1..];
            }
            formatter.write_str(rest)?;
            for _ in chunk.invalid() {
                formatter.write_char(char::REPLACEMENT_CHARACTER)?;
            }
        }
        formatter.write_char('"')
    }
}
