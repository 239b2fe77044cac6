//! How a message names the token that was found, and why it is not the one that its text suggests.

use alloc::format;
use alloc::string::{String, ToString};

use super::messages::quote;

use crate::tables::Tables;
use crate::token::{END, ERROR, RawToken};

/// A text resembles a token if so many more characters would make it one, as `.0` makes a fraction of `1`.
const MOST_APPENDED: usize = 2;
/// The characters that are tried at the end of a text, one of each sort that names and numbers are made of.
const ENDINGS: &[u8] = b"axAX01_-.";
/// And those that are tried before it.
const SIGNS: &[u8] = b"-+";

/// The token at an error.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) token: RawToken,
    /// The mode in which it was scanned.
    pub(crate) mode: u16,
    /// Whether its text would fit as two tokens.
    pub(crate) is_joined: bool,
    /// Whether it is a line end that the scanner has added to input that stops inside brackets.
    pub(crate) stands_for_end: bool,
}

impl Found {
    pub(super) fn describe(self, tables: &Tables, text: &[u8], expected: &[u16]) -> String {
        let (token, written) = (tables.token(self.token.kind), &text[self.token.span.range()]);
        if self.stands_for_end {
            return tables.token(END).description.to_string();
        }
        let what = describe_token(tables, text, self.token);
        if written.trim_ascii().is_empty() || token.is_mistake {
            what
        } else if expected.iter().any(|&kind| tables.token(kind).literal.as_bytes() == written) {
            let reading = if self.token.kind == ERROR { "no token" } else { &token.name };
            let place = if tables.scanner.starts.len() > 1 { "in this mode" } else { "here" };
            format!("{what}, which is {reading} {place}")
        } else if self.is_joined {
            format!("{what}, which is scanned as one token")
        } else if self.token.kind == ERROR
            || token.is_punctuation()
            || resembled_kind(tables, self.mode, written, expected).is_none()
        {
            what
        } else if token.is_keyword() {
            format!("the keyword {what}")
        } else {
            format!("{what}, which is scanned as {}", token.description)
        }
    }
}

pub(super) fn describe_token(tables: &Tables, text: &[u8], found: RawToken) -> String {
    let text = &text[found.span.range()];
    if found.kind != ERROR && text.trim_ascii().is_empty() {
        tables.token(found.kind).description.to_string()
    } else if let Some(space) = str::from_utf8(text).ok().and_then(|text| text.parse::<char>().ok())
        && space.is_whitespace()
        && !space.is_ascii()
    {
        format!("the white space U+{:04X}", u32::from(space))
    } else if tables.token(found.kind).is_mistake {
        format!("{} {}", tables.token(found.kind).description, quote(text))
    } else {
        quote(text)
    }
}

/// One of `kinds` that has many spellings, of which `written` may well be one.
///
/// The DFA knows only the winner for each text. A loser shows itself on texts that are a little longer.
pub(crate) fn resembled_kind(tables: &Tables, mode: u16, written: &[u8], kinds: &[u16]) -> Option<u16> {
    let scanner = &tables.scanner;
    let start = scanner.starts[usize::from(mode)];
    let wanted = |state: u16| {
        scanner.outcome(state).filter(|kind| kinds.contains(kind) && tables.token(*kind).literal.is_empty())
    };
    let mut states = scanner.after(start, written).as_slice().to_vec();
    for _ in 0..MOST_APPENDED {
        for state in &core::mem::take(&mut states) {
            for &byte in ENDINGS {
                let Some(next) = scanner.next(*state, byte).filter(|next| states.last() != Some(next)) else {
                    continue;
                };
                if let Some(kind) = wanted(next) {
                    return Some(kind);
                }
                states.push(next);
            }
        }
    }
    SIGNS.iter().find_map(|&sign| wanted(scanner.after(scanner.next(start, sign)?, written)?))
}
