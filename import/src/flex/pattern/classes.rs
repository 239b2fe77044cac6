//! Parses the classes in flex's patterns: ranges, POSIX names, and the operators on them.

use descant_grammar::diagnostic::Diagnostic;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Flags, Parser};
use crate::errors;
use crate::flex::regex::{Regex, Unit};

/// Each POSIX class, as pairs of a first and a last character.
const POSIX_CLASSES: [(&str, &[u8]); 12] = [
    ("alnum", b"09AZaz"),
    ("alpha", b"AZaz"),
    ("blank", b"\t\t  "),
    ("cntrl", b"\0\x1F\x7F\x7F"),
    ("digit", b"09"),
    ("graph", b"!~"),
    ("lower", b"az"),
    ("print", b" ~"),
    ("punct", b"!/:@[`{~"),
    ("space", b"\t\r  "),
    ("upper", b"AZ"),
    ("xdigit", b"09AFaf"),
];

impl Parser<'_> {
    /// A class, with any that `{-}` and `{+}` apply to it.
    pub(super) fn classes(&mut self, flags: Flags) -> Result<Regex, Diagnostic> {
        let mut is_negated = self.rest().starts_with("[^");
        let mut class = self.class(flags)?;
        loop {
            if self.eat("{-}") {
                is_negated = false;
                class.difference(&self.class(flags)?);
            } else if self.eat("{+}") {
                if std::mem::take(&mut is_negated) || self.rest().starts_with("[^") {
                    self.doubts.push(errors::negation_in_union());
                }
                class.union(&self.class(flags)?);
            } else {
                return Ok(match class.ranges() {
                    [only] if only.start() == only.end() => Regex::text(only.start()),
                    _ => Regex::Class(class),
                });
            }
        }
    }

    fn class(&mut self, flags: Flags) -> Result<ClassUnicode, Diagnostic> {
        let start = self.offset;
        if !self.eat("[") {
            return Err(errors::expected("a class", self.since(start)));
        }
        let is_negated = self.eat("^");
        let (mut ranges, mut bytes) = (Vec::new(), ClassUnicode::empty());
        let first_member = self.offset;
        while self.offset == first_member || !self.eat("]") {
            if let Some(class) = self.posix_class(flags)? {
                ranges.extend(class.iter());
                continue;
            }
            let member = self.offset;
            let low = self.character();
            let high = if !self.rest().starts_with("-]") && self.eat("-") { self.character() } else { low };
            let ((low, _), (high, is_byte)) =
                low.zip(high).ok_or_else(|| errors::unclosed("class", "]", self.since(start)))?;
            if high < low {
                return Err(errors::backwards("range", self.since(member)));
            }
            if !is_byte && !high.is_ascii() && self.unit == Unit::Character {
                self.doubts.push(errors::wide_character_as_one());
            }
            // Flex ignores the case of a range only if both its ends are letters.
            let [other_low, other_high] = [low, high].map(other_case);
            if flags.ignores_case && other_low != low && other_high != high && other_low <= other_high {
                ranges.push(ClassUnicodeRange::new(other_low, other_high));
            }
            match (self.unit, is_byte) {
                (Unit::Character, true) => {
                    bytes.push(ClassUnicodeRange::new(low.max('\u{80}'), high));
                    ranges.push(ClassUnicodeRange::new(low.min('\u{80}'), char::MAX));
                }
                (Unit::Byte, false) if !high.is_ascii() => {
                    if low != high {
                        self.doubts.push(errors::wide_range_in_bytes());
                    }
                    let all = format!("{low}{high}");
                    ranges.extend(all.bytes().map(char::from).map(|byte| ClassUnicodeRange::new(byte, byte)));
                }
                _ => ranges.push(ClassUnicodeRange::new(low, high)),
            }
        }
        // UTF-8 has no bytes above 0xF4.
        self.needs_bytes |=
            bytes.ranges().first().is_some_and(|range| range.start() > '\u{80}' || range.end() < '\u{F4}');
        let class = ClassUnicode::new(ranges);
        Ok(if is_negated { self.complement(&class) } else { class })
    }

    fn complement(&self, class: &ClassUnicode) -> ClassUnicode {
        let mut others = self.unit.all();
        others.difference(class);
        others
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one is next.
    fn posix_class(&mut self, flags: Flags) -> Result<Option<ClassUnicode>, Diagnostic> {
        let start = self.offset;
        let Some(rest) = self.rest().strip_prefix("[:") else { return Ok(None) };
        let named = rest.strip_prefix('^').unwrap_or(rest);
        let after = named.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if !after.starts_with(":]") {
            return Ok(None);
        }
        let name = &named[..named.len() - after.len()];
        self.offset = self.text.len() - after.len() + 2;
        let is_of_one_case = ["lower", "upper"].iter().any(|case| case.eq_ignore_ascii_case(name));
        let name = match (flags.ignores_case && is_of_one_case, rest.starts_with('^')) {
            // Flex calls this ambiguous, and lets it add nothing.
            (true, true) => return Ok(Some(ClassUnicode::empty())),
            (true, false) => "alpha",
            (false, _) => name,
        };
        let known = POSIX_CLASSES.iter().find(|known| known.0.eq_ignore_ascii_case(name));
        let (_, bounds) = known.ok_or_else(|| errors::unknown("character class", name, self.since(start)))?;
        let class = ClassUnicode::new(
            bounds.chunks(2).map(|pair| ClassUnicodeRange::new(pair[0].into(), pair[1].into())),
        );
        Ok(Some(if rest.starts_with('^') { self.complement(&class) } else { class }))
    }
}

fn other_case(character: char) -> char {
    if character.is_ascii_lowercase() {
        character.to_ascii_uppercase()
    } else {
        character.to_ascii_lowercase()
    }
}
