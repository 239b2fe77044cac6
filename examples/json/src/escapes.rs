//! Decodes the escapes of a string. The scanner has already checked their form.

/// The length of `\uXXXX`.
const UNIT: usize = 6;

/// `escaped` is what stands between the quotes.
pub(crate) fn decode(escaped: &str) -> Result<String, String> {
    let (mut decoded, mut rest) = (String::with_capacity(escaped.len()), escaped);
    while let Some(backslash) = rest.bytes().position(|byte| byte == b'\\') {
        let (plain, escape) = rest.split_at(backslash);
        let (character, length) = match escape.as_bytes()[1] {
            b'u' => {
                unicode(escape).ok_or_else(|| format!("`{}` is half a surrogate pair", &escape[..UNIT]))?
            }
            b'b' => ('\u{8}', 2),
            b'f' => ('\u{c}', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            itself => (char::from(itself), 2),
        };
        decoded.push_str(plain);
        decoded.push(character);
        rest = &escape[length..];
    }
    decoded.push_str(rest);
    Ok(decoded)
}

/// The character that one `\uXXXX` or a pair of them stands for, and the length of that text.
fn unicode(escape: &str) -> Option<(char, usize)> {
    let unit = |at: usize| u16::from_str_radix(escape.get(at..at + UNIT)?.strip_prefix("\\u")?, 16).ok();
    let character = char::decode_utf16([0, UNIT].into_iter().map_while(unit)).next()?.ok()?;
    Some((character, UNIT * character.len_utf16()))
}
