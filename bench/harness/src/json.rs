//! The Rust type that every side of the job `values` builds, and the conversions that they share.

use std::borrow::Cow;

#[derive(Debug)]
pub enum Value<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'src, str>),
    Array(Vec<Value<'src>>),
    Object(Vec<Member<'src>>),
}

pub type Member<'src> = (Cow<'src, str>, Value<'src>);

/// The value of a number token.
#[inline]
pub fn number(token: &str) -> Value<'static> {
    Value::Number(token.parse().unwrap_or(f64::NAN))
}

/// The text of a string token.
#[inline]
pub fn string(token: &str) -> Cow<'_, str> {
    let inside = &token[1..token.len() - 1];
    if inside.contains('\\') { Cow::Owned(unescape(inside)) } else { Cow::Borrowed(inside) }
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (character, length) = match rest.as_bytes()[1] {
            b'b' => ('\u{8}', 2),
            b'f' => ('\u{c}', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            b'u' => {
                let unit =
                    |at: usize| u16::from_str_radix(rest.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
                let decoded = char::decode_utf16([0, 6].into_iter().map_while(unit)).next();
                let character = decoded.and_then(Result::ok).unwrap_or(char::REPLACEMENT_CHARACTER);
                (character, 6 * character.len_utf16())
            }
            itself => (char::from(itself), 2),
        };
        text.push(character);
        rest = &rest[length..];
    }
    text + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_decoded() {
        assert_eq!(super::string(r#""a\n\"\u00e9\ud83d\ude00\ud83d\u0041z""#), "a\n\"é😀\u{fffd}Az");
    }
}
