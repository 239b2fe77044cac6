//! Parses the classes in flex's patterns: ranges, POSIX names, and the operators on them.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Flags, Parser};
use crate::diagnostic::Diagnostic;
use crate::workbench::characters::contains;
use crate::workbench::import::errors;
use crate::workbench::import::flex::regex::{Regex, Unit, class_of};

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
        let mut class = self.class(flags)?;
        loop {
            if self.eat("{-}") {
                class.difference(&self.class(flags)?);
            } else if self.eat("{+}") {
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
            if let Some(class) = self.posix_class()? {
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
            match (self.unit, is_byte) {
                (Unit::Character, true) => {
                    bytes.push(ClassUnicodeRange::new(low.max('\u{80}'), high));
                    ranges.push(ClassUnicodeRange::new(low.min('\u{80}'), char::MAX));
                }
                (Unit::Byte, false) if !high.is_ascii() => {
                    let all = format!("{low}{high}");
                    ranges.extend(all.bytes().map(char::from).map(|byte| ClassUnicodeRange::new(byte, byte)));
                }
                _ => ranges.push(ClassUnicodeRange::new(low, high)),
            }
        }
        // UTF-8 has no bytes above 0xF4.
        self.needs_bytes |=
            bytes.ranges().first().is_some_and(|range| range.start() > '\u{80}' || range.end() < '\u{F4}');
        let mut class = ClassUnicode::new(ranges);
        for letter in ('A'..='Z').chain('a'..='z') {
            if flags.ignores_case && contains(&class, letter) {
                class.union(&class_of(letter, true));
            }
        }
        Ok(if is_negated { self.complement(&class) } else { class })
    }

    fn complement(&self, class: &ClassUnicode) -> ClassUnicode {
        let mut others = self.unit.all();
        others.difference(class);
        others
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one is next.
    fn posix_class(&mut self) -> Result<Option<ClassUnicode>, Diagnostic> {
        let start = self.offset;
        let Some(rest) = self.rest().strip_prefix("[:") else { return Ok(None) };
        let named = rest.strip_prefix('^').unwrap_or(rest);
        let after = named.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if !after.starts_with(":]") {
            return Ok(None);
        }
        let name = &named[..named.len() - after.len()];
        self.offset = self.text.len() - after.len() + 2;
        let known = POSIX_CLASSES.iter().find(|known| known.0.eq_ignore_ascii_case(name));
        let (_, bounds) = known.ok_or_else(|| errors::unknown("character class", name, self.since(start)))?;
        let class = ClassUnicode::new(
            bounds.chunks(2).map(|pair| ClassUnicodeRange::new(pair[0].into(), pair[1].into())),
        );
        Ok(Some(if rest.starts_with('^') { self.complement(&class) } else { class }))
    }
}
