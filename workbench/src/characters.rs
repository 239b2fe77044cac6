//! Sets of characters, or of bytes, and how a regex writes them as a class.

use regex_syntax::hir::ClassUnicode;

/// How many ranges of a large class there is room for.
pub const RANGES_IN_A_PICTURE: usize = 6;
pub const RANGES_IN_A_TABLE: usize = 16;

/// Inclusive, in ascending order, and not adjacent.
pub type Ranges = Vec<(u32, u32)>;

pub fn contains(class: &ClassUnicode, character: char) -> bool {
    class.ranges().iter().any(|range| (range.start()..=range.end()).contains(&character))
}

/// `a`, `[0-9a-f]` or `[^"]`. A class of over three times `most` ranges shows `most`, and counts the rest.
pub fn class(ranges: &[(u32, u32)], is_bytes: bool, most: usize) -> String {
    let last = if is_bytes { 0xFF } else { char::MAX as u32 };
    let starts = std::iter::once(0).chain(ranges.iter().map(|range| range.1 + 1));
    let ends = ranges.iter().map(|range| range.0).chain([last + 1]);
    // The surrogates are no characters, so their absence is no gap.
    let gaps = starts.zip(ends).filter(|&(start, end)| start < end && (start, end) != (0xD800, 0xE000));
    let others: Ranges = gaps.map(|(start, end)| (start, end - 1)).collect();
    let members = |ranges: &[(u32, u32)]| {
        let spell = |code: u32| match char::from_u32(code) {
            Some(special @ ('[' | ']' | '^' | '-')) => format!("\\{special}"),
            _ => character(code, is_bytes),
        };
        let range = |&(first, last): &(u32, u32)| match last - first {
            0 => spell(first),
            1 => spell(first) + &spell(last),
            _ => format!("{}-{}", spell(first), spell(last)),
        };
        let most = if ranges.len() > 3 * most { most } else { ranges.len() };
        let more = (ranges.len() > most).then(|| format!(" and {} more ranges", ranges.len() - most));
        ranges.iter().take(most).map(range).chain(more).collect::<String>()
    };
    match (ranges, &others[..]) {
        ([(only, same)], _) if only == same && *only != u32::from(b' ') => character(*only, is_bytes),
        (_, []) => "any".to_owned(),
        ([.., (_, end)], _) if *end == last && others.len() <= ranges.len() => {
            format!("[^{}]", members(&others))
        }
        _ => format!("[{}]", members(ranges)),
    }
}

fn character(code: u32, is_bytes: bool) -> String {
    match char::from_u32(code) {
        Some(escaped @ ('\t' | '\n' | '\r' | '\\')) => escaped.escape_default().to_string(),
        Some(plain @ ' '..='~') => plain.to_string(),
        // Latin, Greek and Cyrillic letters are in every font, and one column wide.
        Some(letter) if !is_bytes && letter.is_alphabetic() && code < 0x500 => letter.to_string(),
        _ if code <= 0xFF => format!("\\x{code:02X}"),
        _ => format!("\\u{{{code:X}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_is_written_in_its_shorter_form() {
        assert_eq!(class(&[(0x30, 0x39), (0x5D, 0x5E)], false, 9), r"[0-9\]\^]");
        assert_eq!(class(&[(0, 0x21), (0x23, 0xD7FF), (0xE000, 0x10_FFFF)], false, 9), r#"[^"]"#);
        assert_eq!(class(&[(0, 0xFF)], true, 9), "any");
        assert_eq!(
            class(&[(0x61, 0x61), (0x63, 0x63), (0x65, 0x65), (0xE4, 0xE4)], false, 1),
            "[a and 3 more ranges]"
        );
    }
}
