//! Finds the end of an `until` or `nested` token, once the DFA has matched its opener.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::dfa::ScannerTables;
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
    Echo {
        before: Cow<'static, [u8]>,
        after: Cow<'static, [u8]>,
        parts: [u16; 3],
    },
    Nested {
        open: Cow<'static, [u8]>,
        close: Cow<'static, [u8]>,
    },
}

impl ScannerTables {
    /// The kind and the end of the token whose opener has this outcome, unless it is never closed.
    #[must_use]
    pub fn close(&self, outcome: u16, text: &[u8], opener: Range<usize>) -> Option<(u16, usize)> {
        let delimiter = &self.delimiters[usize::from(outcome - self.first_delimiter)];
        Some((delimiter.kind, delimiter.end(self, text, opener)?))
    }
}

impl Delimiter {
    fn end(&self, tables: &ScannerTables, text: &[u8], opener: Range<usize>) -> Option<usize> {
        let folding = match (self.ignores_case, tables.is_bytes) {
            (false, _) => Folding::None,
            (true, true) => Folding::Ascii,
            (true, false) => Folding::Unicode,
        };
        let body = &text[opener.end..];
        let length = match &self.closer {
            Closer::Nested { open, close } => balance(body, open, close, folding),
            _ => search(body, self.closer_parts(tables, &text[opener.clone()]), folding),
        };
        Some(opener.end + length?)
    }

    /// The text that closes `opener`, in three parts.
    pub(crate) fn closer_parts<'a>(&'a self, tables: &ScannerTables, opener: &'a [u8]) -> [&'a [u8]; 3] {
        match &self.closer {
            Closer::Fixed(close) | Closer::Nested { close, .. } => [close, &[], &[]],
            Closer::Echo { before, after, parts } => {
                [before, middle_part(tables, *parts, opener).unwrap_or_default(), after]
            }
        }
    }
}

/// Splits an opener as a regex would, each part as long as the later ones allow.
fn middle_part<'a>(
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
enum Folding {
    None,
    Ascii,
    Unicode,
}

impl Folding {
    /// The units that are compared, each with the offset after it.
    fn units(self, text: &[u8]) -> impl Iterator<Item = (u32, usize)> + '_ {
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
    if parts.iter().map(|part| part.len()).sum::<usize>() > SHORT_CLOSER {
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

/// Knuth, Morris and Pratt's search, which stays linear however long the input makes the closer.
fn search_long(text: &[u8], closer: &[u8], folding: Folding) -> Option<usize> {
    let closer: Vec<u32> = folding.units(closer).map(|(unit, _)| unit).collect();
    let extend = |borders: &[usize], mut matched: usize, unit: u32| {
        while matched > 0 && closer[matched] != unit {
            matched = borders[matched - 1];
        }
        matched + usize::from(closer[matched] == unit)
    };
    let mut borders = alloc::vec![0];
    for (index, &unit) in closer.iter().enumerate().skip(1) {
        borders.push(extend(&borders, borders[index - 1], unit));
    }
    let mut matched = 0;
    folding.units(text).find_map(|(unit, end)| {
        matched = extend(&borders, matched, unit);
        (matched == closer.len()).then_some(end)
    })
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
