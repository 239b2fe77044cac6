//! The escapes in ANTLR's literals and sets, and the characters that a set matches.

use std::fmt::Write;
use std::iter::Peekable;
use std::str::Chars;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Place;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::errors;

/// A set as it is written. ANTLR's code points include the surrogates, which no text holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Set {
    pub(super) ranges: Vec<(u32, u32)>,
    /// As a regex writes them.
    pub(super) properties: Vec<String>,
    pub(super) is_negated: bool,
    pub(super) ignores_case: bool,
}

/// The code points of a literal with its quotes.
pub(super) fn code_points(quoted: &str, place: Place) -> Result<Vec<u32>, Diagnostic> {
    let (mut rest, mut points) = (quoted[1..quoted.len() - 1].chars().peekable(), Vec::<u32>::new());
    while let Some(first) = rest.next() {
        let point = if first == '\\' { escape(&mut rest, place)? } else { first.into() };
        match points.last_mut() {
            Some(high @ 0xD800..0xDC00) if (0xDC00..0xE000).contains(&point) => {
                *high = 0x1_0000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    if points.is_empty() { Err(errors::empty("literal", place)) } else { Ok(points) }
}

/// What follows a backslash.
fn escape(rest: &mut Peekable<Chars<'_>>, place: Place) -> Result<u32, Diagnostic> {
    Ok(match rest.next().unwrap_or('\\') {
        'n' => 0xA,
        'r' => 0xD,
        't' => 0x9,
        'b' => 0x8,
        'f' => 0xC,
        'u' => {
            let digits =
                braced(rest).or_else(|| Some(rest.take(4).collect()).filter(|it: &String| it.len() == 4));
            let point = digits.and_then(|digits| u32::from_str_radix(&digits, 16).ok());
            point.filter(|&point| point <= char::MAX.into()).ok_or_else(|| errors::bad_escape('u', place))?
        }
        other if other.is_alphanumeric() => return Err(errors::bad_escape(other, place)),
        other => other.into(),
    })
}

fn braced(rest: &mut Peekable<Chars<'_>>) -> Option<String> {
    rest.next_if_eq(&'{').map(|_| rest.take_while(|&next| next != '}').collect())
}

impl Set {
    pub(super) fn of(ranges: Vec<(u32, u32)>) -> Self {
        Self { ranges, ..Self::default() }
    }

    /// Reads a set with its brackets.
    pub(super) fn read(text: &str, place: Place) -> Result<Self, Diagnostic> {
        let (mut rest, mut set) = (text[1..text.len() - 1].chars().peekable(), Self::default());
        let (mut can_start_range, mut is_in_range) = (false, false);
        while let Some(first) = rest.next() {
            if first == '-' && can_start_range && rest.peek().is_some() {
                (can_start_range, is_in_range) = (false, true);
            } else if let Some(letter) = rest.next_if(|next| first == '\\' && matches!(next, 'p' | 'P')) {
                let name = braced(&mut rest).ok_or_else(|| errors::bad_escape(letter, place))?;
                let property = property(&name).ok_or_else(|| errors::unknown_property(&name, place))?;
                set.properties.push(if letter == 'p' { property } else { negated(&property) });
                (can_start_range, is_in_range) = (false, false);
            } else {
                let point = if first == '\\' { escape(&mut rest, place)? } else { first.into() };
                match set.ranges.last_mut().filter(|_| is_in_range) {
                    Some(range) if point < range.0 => return Err(crate::errors::backwards("range", place)),
                    Some(range) => range.1 = point,
                    None => set.ranges.push((point, point)),
                }
                (can_start_range, is_in_range) = (!is_in_range, false);
            }
        }
        if set == Self::default() { Err(errors::empty("set", place)) } else { Ok(set) }
    }

    /// The characters that ANTLR matches.
    pub(super) fn class(&self) -> ClassUnicode {
        let mut class = ClassUnicode::new(characters(&self.cased_ranges()));
        for property in &self.properties {
            class.union(&class_of(property).unwrap_or_else(ClassUnicode::empty));
        }
        if self.is_negated {
            class.negate();
        }
        class
    }

    /// ANTLR maps just the ends of a range to the other case, and only if that keeps its length.
    fn cased_ranges(&self) -> Vec<(u32, u32)> {
        let mut ranges = self.ranges.clone();
        for &(first, last) in self.ranges.iter().filter(|_| self.ignores_case) {
            let ([lower, upper], [lower_last, upper_last]) = (cases(first), cases(last));
            let is_even = lower_last.wrapping_sub(lower) == upper_last.wrapping_sub(upper);
            if (lower == first) == (lower_last == last) && is_even && lower <= lower_last {
                let both = [(lower, lower_last), (upper, upper_last)];
                ranges.extend(both.into_iter().filter(|range| !self.ranges.contains(range)));
            }
        }
        ranges
    }

    /// A regex for it, in a grammar that does or does not ignore case.
    pub(super) fn regex(&self, is_folded: bool) -> String {
        if !is_folded {
            return self.brackets(&self.cased_ranges());
        }
        let written = self.brackets(&self.ranges);
        let mut difference = class_of(&format!("(?i:{written})")).unwrap_or_else(ClassUnicode::empty);
        difference.symmetric_difference(&self.class());
        // Folding adds the long s and the Kelvin sign to every alphabet.
        if difference.iter().all(|range| range.len() == 1 && matches!(range.start(), 'ſ' | '\u{212A}')) {
            written
        } else {
            format!("(?-i:{})", self.brackets(&self.cased_ranges()))
        }
    }

    fn brackets(&self, ranges: &[(u32, u32)]) -> String {
        let mut members = String::new();
        for range in characters(ranges) {
            let [first, last] = [range.start(), range.end()].map(|end| escaped(end, r"\[]^-"));
            let _ =
                if first == last { write!(members, "{first}") } else { write!(members, "{first}-{last}") };
        }
        // Doubled, these are operators on classes.
        members = members.replace("&&", r"&\&").replace("~~", r"~\~") + &self.properties.concat();
        match (members.is_empty(), self.is_negated) {
            (true, true) => "(?s:.)".to_owned(),
            (true, false) => r"[^\s\S]".to_owned(),
            (false, true) => format!("[^{members}]"),
            (false, false) => format!("[{members}]"),
        }
    }
}

/// The ranges without their surrogates.
fn characters(ranges: &[(u32, u32)]) -> impl Iterator<Item = ClassUnicodeRange> {
    ranges.iter().filter_map(|&(first, last)| {
        let (first, last) =
            (char::from_u32(first).unwrap_or('\u{E000}'), char::from_u32(last).unwrap_or('\u{D7FF}'));
        (first <= last).then(|| ClassUnicodeRange::new(first, last))
    })
}

/// The lower and the upper case of a code point.
pub(super) fn cases(point: u32) -> [u32; 2] {
    let Some(character) = char::from_u32(point) else { return [point; 2] };
    let single = |text: String| text.parse::<char>().map_or(point, u32::from);
    [single(character.to_lowercase().collect()), single(character.to_uppercase().collect())]
}

/// A character in a regex, where `special` ones need a backslash.
pub(super) fn escaped(character: char, special: &str) -> String {
    match character {
        '\t' | '\n' | '\r' => character.escape_default().to_string(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        ..='\u{FF}' => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}

fn class_of(regex: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(regex).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let only = std::str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        _ => None,
    }
}

fn negated(property: &str) -> String {
    property.strip_prefix(r"\p").map_or_else(|| format!("[^{property}]"), |rest| format!(r"\P{rest}"))
}

/// The regex for `\p{name}`. A few names are ANTLR's own.
fn property(name: &str) -> Option<String> {
    const KEYCAPS_AND_FLAGS: &str = r"[\p{Regional_Indicator}*#0-9\xA9\xAE\u{2122}\u{3030}\u{303D}]";
    let regex = match name.to_lowercase().replace(['-', '_'], "").as_str() {
        "emojirk" => KEYCAPS_AND_FLAGS.to_owned(),
        "emojinrk" => format!(r"[\p{{Emoji}}--{KEYCAPS_AND_FLAGS}]"),
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        _ => format!(r"\p{{{name}}}"),
    };
    class_of(&regex).map(|_| regex)
}
