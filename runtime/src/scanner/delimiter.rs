//! Finds the end of an `until` or `nested` token, once the DFA has matched its opener.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::closer::PatternCloser;
use super::dfa::{Failures, Match, ScannerTables};
use super::extension::Extender;
use crate::token::ERROR;
use crate::vector::ByteSet;

/// Up to this length a closer is compared afresh at each candidate, which needs no allocation.
const SHORT_CLOSER: usize = 64;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Delimiter {
    pub kind: u16,
    pub ignores_case: bool,
    pub closer: Closer,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Closer {
    Fixed(Cow<'static, [u8]>),
    /// The closer repeats the middle part of the opener. `parts` are the DFA's start states for the opener's three.
    BackReference {
        before: Cow<'static, [u8]>,
        after: Cow<'static, [u8]>,
        parts: [u16; 3],
    },
    Nested {
        open: Cow<'static, [u8]>,
        close: Cow<'static, [u8]>,
    },
    Pattern(PatternCloser),
    /// [`Language::extend`](crate::Language::extend) finds the end. The match before it is no opener.
    Extension,
}

impl ScannerTables {
    /// The kind and the end of the token that starts at `start` with this match.
    #[inline]
    pub(crate) fn finish(
        &self,
        found: Match,
        text: &[u8],
        start: usize,
        failures: &mut Failures,
        extender: Extender<'_>,
    ) -> (u16, usize) {
        let Some(delimiter) = self.delimiter(found.outcome) else { return (found.outcome, found.end) };
        if let Closer::Extension = delimiter.closer {
            let end = extender.end(found.outcome, text, start..found.end);
            return end.map_or((ERROR, found.end), |end| (delimiter.kind, end));
        }
        let end = (extender.close)(delimiter, self, text, start..found.end, failures);
        end.map_or((ERROR, text.len()), |end| (delimiter.kind, end))
    }

    #[inline]
    pub(crate) fn delimiter(&self, outcome: u16) -> Option<&Delimiter> {
        self.delimiters.get(usize::from(outcome.checked_sub(self.first_delimiter)?))
    }

    /// The kind and the end of the token whose opener has this outcome, unless it is never closed.
    /// For direct code, which asks only for closers that need no memory of failures.
    #[must_use]
    pub fn close(&self, outcome: u16, text: &[u8], opener: Range<usize>) -> Option<(u16, usize)> {
        let delimiter = self.delimiter(outcome)?;
        Some((delimiter.kind, delimiter.end(self, text, opener, &mut Failures::default())?))
    }
}

impl Delimiter {
    /// Whether what the DFA has matched wins at once, whatever its length.
    pub(super) fn is_opener(&self) -> bool {
        !matches!(self.closer, Closer::Extension)
    }

    pub(super) fn end(
        &self,
        tables: &ScannerTables,
        text: &[u8],
        opener: Range<usize>,
        failures: &mut Failures,
    ) -> Option<usize> {
        let folding = match (self.ignores_case, tables.is_bytes) {
            (false, _) => Folding::None,
            (true, true) => Folding::Ascii,
            (true, false) => Folding::Unicode,
        };
        let body = &text[opener.end..];
        let length = match &self.closer {
            Closer::Fixed(close) => search(body, [close, &[], &[]], folding),
            Closer::BackReference { before, after, parts } => {
                let middle = middle_part(tables, *parts, &text[opener.clone()]).unwrap_or_default();
                search(body, [before, middle, after], folding)
            }
            Closer::Nested { open, close } => balance(body, open, close, folding),
            Closer::Extension => return None,
            Closer::Pattern(closer) => return closer.end(tables, text, opener, folding, failures),
        };
        Some(opener.end + length?)
    }

    /// A text that closes `opener`.
    pub(crate) fn closing_text(&self, tables: &ScannerTables, opener: &[u8]) -> Vec<u8> {
        match &self.closer {
            Closer::Fixed(close) | Closer::Nested { close, .. } => close.to_vec(),
            Closer::BackReference { before, after, parts } => {
                [before, middle_part(tables, *parts, opener).unwrap_or_default(), after].concat()
            }
            Closer::Extension => Vec::new(),
            Closer::Pattern(closer) => closer.example(tables, opener),
        }
    }
}

/// Splits an opener as a regex would, each part as long as the later ones allow.
pub(super) fn middle_part<'a>(
    tables: &ScannerTables,
    [first, middle, last]: [u16; 3],
    opener: &'a [u8],
) -> Option<&'a [u8]> {
    let ends = |state: u16, start: usize| {
        let longest_up_to =
            move |limit: usize| tables.match_once(state, &opener[..limit], start).map(|found| found.end);
        core::iter::successors(longest_up_to(opener.len()), move |&end| {
            (end > start).then(|| longest_up_to(end - 1))?
        })
    };
    ends(first, 0).find_map(|start| {
        let end = ends(middle, start).find(|&end| ends(last, end).next() == Some(opener.len()))?;
        Some(&opener[start..end])
    })
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Folding {
    None,
    Ascii,
    Unicode,
}

impl Folding {
    /// The units that are compared, each with the offset after it.
    pub(super) fn units(self, text: &[u8]) -> impl Iterator<Item = (u32, usize)> + '_ {
        let mut at = 0;
        core::iter::from_fn(move || {
            let byte = *text.get(at)?;
            let (unit, width) = match self {
                Self::None => (byte.into(), 1),
                Self::Unicode if !byte.is_ascii() => {
                    let width = byte.leading_ones() as usize;
                    (
                        fold(core::str::from_utf8(text.get(at..at + width)?).ok()?.chars().next()?).into(),
                        width,
                    )
                }
                _ => (byte.to_ascii_lowercase().into(), 1),
            };
            at += width;
            Some((unit, at))
        })
    }

    /// The length that `prefix` has at the start of `text`.
    fn strip(self, text: &[u8], prefix: &[u8]) -> Option<usize> {
        let mut units = self.units(text);
        self.units(prefix).try_fold(0, |_, (wanted, _)| {
            units.next().filter(|&(unit, _)| unit == wanted).map(|(_, end)| end)
        })
    }
}

/// One character for all that differ only in case.
fn fold(character: char) -> char {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 { mapped.next() } else { None }
    }
    // Simple case folding keeps the dotless i apart from i, though their capitals are equal.
    let upper = only(character.to_uppercase()).filter(|_| character != 'ı').unwrap_or(character);
    only(upper.to_lowercase()).unwrap_or(upper)
}

/// The offset after the first occurrence of `parts` in a row.
fn search(text: &[u8], parts: [&[u8]; 3], folding: Folding) -> Option<usize> {
    if parts[0].len() + parts[1].len() + parts[2].len() > SHORT_CLOSER {
        return search_long(text, &parts.concat(), folding);
    }
    let Some(&first) = parts.iter().find_map(|part| part.first()) else { return Some(0) };
    let others = ByteSet::all_but([(first, first)]);
    let mut at = 0;
    while at < text.len() {
        if folding == Folding::None {
            at = others.skip(text, at);
        }
        if let Some(end) = parts.iter().try_fold(at, |at, part| Some(at + folding.strip(&text[at..], part)?))
        {
            return Some(end);
        }
        at += 1;
    }
    None
}

/// Stays linear however long the input makes the closer.
fn search_long(text: &[u8], closer: &[u8], folding: Folding) -> Option<usize> {
    let mut needle = Needle::new(closer, folding);
    folding.units(text).find_map(|(unit, end)| {
        needle.read(unit);
        needle.is_found().then_some(end)
    })
}

/// Knuth, Morris and Pratt's search for a text.
pub(super) struct Needle {
    units: Vec<u32>,
    /// For each prefix, the length of the longest shorter one that it ends in.
    borders: Vec<usize>,
    matched: usize,
}

impl Needle {
    pub(super) fn new(text: &[u8], folding: Folding) -> Self {
        let units = folding.units(text).map(|(unit, _)| unit).collect();
        let mut needle = Self { units, borders: alloc::vec![0], matched: 0 };
        for index in 1..needle.len() {
            needle.read(needle.units[index]);
            needle.borders.push(needle.matched);
        }
        Self { matched: 0, ..needle }
    }

    pub(super) fn len(&self) -> usize {
        self.units.len()
    }

    pub(super) fn read(&mut self, unit: u32) {
        while self.matched > 0 && self.units.get(self.matched) != Some(&unit) {
            self.matched = self.borders[self.matched - 1];
        }
        self.matched += usize::from(self.units.get(self.matched) == Some(&unit));
    }

    /// Whether the units that were read end in the text.
    pub(super) fn is_found(&self) -> bool {
        self.matched == self.len()
    }
}

/// The offset after the `close` that matches an `open` just before `text`.
fn balance(text: &[u8], open: &[u8], close: &[u8], folding: Folding) -> Option<usize> {
    let others = ByteSet::all_but([(open[0], open[0]), (close[0], close[0])]);
    let (mut depth, mut at) = (1usize, 0);
    while depth > 0 {
        if folding == Folding::None {
            at = others.skip(text, at);
        }
        let rest = text.get(at..).filter(|rest| !rest.is_empty())?;
        (depth, at) = match (folding.strip(rest, open), folding.strip(rest, close)) {
            (Some(opener), closer) if closer < Some(opener) => (depth + 1, at + opener),
            (_, Some(closer)) => (depth - 1, at + closer),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_searches_find_the_first_occurrence() {
        let word =
            |bits: u32| (0..bits.ilog2()).map(|bit| b'a' + (bits >> bit & 1) as u8).collect::<Vec<_>>();
        for (text, closer) in (1..512).flat_map(|text| (2..32).map(move |closer| (word(text), word(closer))))
        {
            let expected =
                text.windows(closer.len()).position(|window| window == closer).map(|at| at + closer.len());
            assert_eq!(search_long(&text, &closer, Folding::None), expected);
            assert_eq!(search(&text, [&[], &closer[..1], &closer[1..]], Folding::None), expected);
        }
    }

    #[test]
    fn a_closer_can_ignore_case() {
        let text = "é</ſtylÉ>!".as_bytes();
        assert_eq!(search(text, ["</Stylé>".as_bytes(), &[], &[]], Folding::Unicode), Some(text.len() - 1));
        assert_eq!(search(text, ["</Stylé>".as_bytes(), &[], &[]], Folding::Ascii), None);
    }

    #[test]
    fn a_nested_pair_does_not_share_a_character() {
        assert_eq!(balance(b"/*/ */ */!", b"/*", b"*/", Folding::None), Some(9));
        assert_eq!(balance(b"/* */", b"/*", b"*/", Folding::None), None);
    }
}
