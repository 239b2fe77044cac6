//! Messages from a stream of bytes.
//!
//! The reader of `lsp_server` ends at the first malformed message. This one says what is wrong, and goes on.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

use super::{Refusal, uri};

pub(super) enum Incoming {
    Message(Message),
    /// With the `id` that the complaint must have, which may be null.
    Malformed(Value, Refusal),
}

/// The next message, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    Ok(read_body(input)?.map(|body| decode(&body)))
}

/// Passes over all that comes before a `Content-Length`, and so finds the next message after one without it.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line) = (None, Vec::new());
    let length = loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            break length;
        }
    };
    let mut body = Vec::new();
    Ok((input.take(length).read_to_end(&mut body)? as u64 == length).then_some(body))
}

fn decode(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))));
    let mut value: Value = match parsed {
        Ok(value) => value,
        Err(cause) => return Incoming::Malformed(Value::Null, Refusal::new(ErrorCode::ParseError, cause)),
    };
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = uri::escaped(uri);
    }
    let id = value.get("id").cloned();
    let is_response = value.get("result").or(value.get("error")).is_some();
    let message = match id {
        _ if !value.is_object() => Err(serde::de::Error::custom("a message must be an object")),
        Some(_) if is_response => serde_json::from_value(value).map(Message::Response),
        Some(_) => serde_json::from_value(value).map(Message::Request),
        None => serde_json::from_value(value).map(Message::Notification),
    };
    message.map_or_else(
        |cause| Incoming::Malformed(id.unwrap_or_default(), Refusal::new(ErrorCode::InvalidRequest, cause)),
        Incoming::Message,
    )
}

/// An editor whose strings are UTF-16 can hold half a character. U+FFFD takes as many units, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(backslash) = rest.find('\\') {
        mended.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (length, replacement) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE, None),
            (Some(0xD800..=0xDFFF), _) => (ESCAPE, Some("\u{FFFD}")),
            _ => (1 + usize::from(rest[1..].starts_with('\\')), None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}
