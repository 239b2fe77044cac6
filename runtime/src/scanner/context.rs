//! The longest match among the tokens that take part, in a grammar with contextual tokens.
//!
//! The scanner first lets all tokens take part, at full speed. Mostly the winner is one that the parser can take, and
//! then it has also won among those. Only if not are the *rivals* tried, each from a start state of its own:
//!
//! ```text
//! text       all tokens   the parser can take   "/" and the other plain tokens   the rival Regex
//! / b / c    Regex        "/"  ")"              "/"                              is not tried
//! ```
//!
//! So a token that the parser cannot take is scanned at most once over any byte, which keeps scanning linear.
//!
//! Where a sign such as `}` also starts a contextual token of any length, direct code leaves that token out. The sign is
//! then *provisional*: it stands unless the parser can take one of its rivals.

use alloc::borrow::Cow;
use core::ops::Range;

use super::Delimiter;
use super::dfa::{Failures, Match};
use super::general::is_start;
use super::words::{LongerMatches, ends_inside_word};
use crate::gap::Gap;
use crate::tables::{Lists, Tables};

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct ContextTables {
    /// By kind: its bit in an [`Expected`]. Zero if it always takes part.
    /// Where guards ask for gaps, a token has four bits from there on: one for each [`Gap`].
    pub bits: Cow<'static, [u16]>,
    /// By kind, or empty: 1 if direct code may find it without having tried the contextual tokens.
    pub provisional: Cow<'static, [u8]>,
    /// By kind: among matches of one length, the lowest wins.
    pub ranks: Cow<'static, [u16]>,
    /// By mode: the start state for all its tokens that are not rivals.
    pub plain_starts: Cow<'static, [u16]>,
    pub rivals: Cow<'static, [Rival]>,
    /// By class of bytes: the rivals that can start with it.
    pub rivals_by_class: Lists,
    /// The words of an [`Expected`] for each entry point, unless only the interpreter knows what the parser can take.
    pub first_expected: Cow<'static, [u64]>,
}

/// A token that does not take part everywhere in its mode, or a literal that context might let split a word.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Rival {
    pub kind: u16,
    pub mode: u16,
    pub start: u16,
    pub anchor: Anchor,
}

/// Where in the text a token may start.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Anywhere,
    StartOfInput,
    StartOfLine,
}

/// The contextual tokens that the parser can take next, as bits.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Expected<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Expected<WORDS> {
    pub const NOTHING: Self = Self([0; WORDS]);

    #[must_use]
    pub const fn bit(bit: usize) -> Self {
        let mut words = [0; WORDS];
        words[bit / 64] = 1 << (bit % 64);
        Self(words)
    }

    /// A token that has a bit for each gap.
    #[must_use]
    pub const fn bits(first: usize) -> Self {
        let mut words = [0; WORDS];
        words[first / 64] = (Gap::EVERY as u64) << (first % 64);
        Self(words)
    }

    /// These tokens, but only after one of the `gaps`.
    #[must_use]
    pub const fn after(self, gaps: &[Gap]) -> Self {
        let (mut set, mut index) = (Gap::Any.bit(), 0);
        while index < gaps.len() {
            set |= gaps[index].bit();
            index += 1;
        }
        self.and(Self([set as u64 * 0x1111_1111_1111_1111; WORDS]))
    }

    #[inline(always)]
    #[must_use]
    pub const fn and(mut self, other: Self) -> Self {
        let mut index = 0;
        while index < WORDS {
            self.0[index] &= other.0[index];
            index += 1;
        }
        self
    }

    /// The union of some sets.
    #[inline(always)]
    #[must_use]
    pub const fn any(sets: &[Self]) -> Self {
        let (mut all, mut index) = (Self::NOTHING, 0);
        while index < sets.len() {
            all = all.or(sets[index]);
            index += 1;
        }
        all
    }

    #[inline(always)]
    #[must_use]
    pub const fn or(mut self, other: Self) -> Self {
        let mut index = 0;
        while index < WORDS {
            self.0[index] |= other.0[index];
            index += 1;
        }
        self
    }
}

/// Tells whether the parser can take a contextual token of some kind next.
pub(crate) type CanTake<'a> = &'a mut dyn FnMut(u16) -> bool;

impl ContextTables {
    #[inline(always)]
    pub(crate) fn is_contextual(&self, kind: u16) -> bool {
        self.bits[usize::from(kind)] != 0
    }

    #[inline(always)]
    pub(crate) fn is_provisional(&self, kind: u16) -> bool {
        self.provisional.get(usize::from(kind)).is_some_and(|&flag| flag != 0)
    }

    /// Whether another context might give another token where direct code has found one of this kind.
    #[inline(always)]
    pub(crate) fn is_in_doubt(&self, kind: u16) -> bool {
        self.is_contextual(kind) || self.is_provisional(kind)
    }

    /// The rivals that can start with a byte of this class.
    #[inline]
    pub(super) fn rivals_of(&self, class: u8) -> impl Iterator<Item = Rival> + '_ {
        self.rivals_at(self.rivals_by_class.range(class.into()))
    }

    #[inline]
    fn rivals_at(&self, items: Range<usize>) -> impl Iterator<Item = Rival> + '_ {
        items.map(|item| self.rivals[self.rivals_by_class.items.get(item) as usize])
    }

    /// Whether a token of this kind takes part, given the words of an [`Expected`].
    #[inline(always)]
    #[expect(clippy::needless_bitwise_bool, reason = "one branch less for each token")]
    pub(crate) fn takes_part(&self, kind: u16, gap: Gap, expected: &[u64]) -> bool {
        let bit = usize::from(self.bits[usize::from(kind)]);
        (expected[bit / 64] >> (bit % 64 + gap as usize) & 1 == 1) | (bit == 0)
    }
}

/// A place in the text at which a token is sought.
pub(super) struct Search<'a> {
    pub(super) tables: &'a Tables,
    pub(super) context: &'a ContextTables,
    pub(super) text: &'a [u8],
    pub(super) start: usize,
    pub(super) mode: u16,
    pub(super) failures: &'a mut Failures,
    pub(super) longer_matches: &'a mut LongerMatches,
}

impl<'a> Search<'a> {
    /// The winner among the tokens that take part.
    pub(super) fn winner(&mut self, can_take: CanTake<'_>) -> Option<Match> {
        let (scanner, context) = (&self.tables.scanner, self.context);
        let mut best = scanner.longest_match(self.plain_start(), self.text, self.start, self.failures);
        for rival in self.rivals() {
            if (!context.is_contextual(rival.kind) || can_take(rival.kind))
                && let Some(found) = scanner.longest_match(rival.start, self.text, self.start, self.failures)
                && best.is_none_or(|best| self.beats(found, best))
                && !self.splits_word(rival.kind, found.end)
            {
                best = Some(found);
            }
        }
        best
    }

    /// Whether a literal ends inside a word, where a longer match would win without context.
    fn splits_word(&mut self, kind: u16, end: usize) -> bool {
        let (scanner, text, start) = (&self.tables.scanner, self.text, self.start);
        if self.tables.token(kind).literal.is_empty() || !ends_inside_word(text, start..end) {
            return false;
        }
        let (mut rivals, plain_start) = (self.rivals(), self.plain_start());
        let mut matches_further = |state: u16| self.longer_matches.exists(scanner, state, text, start..end);
        rivals.any(|rival| matches_further(rival.start)) || matches_further(plain_start)
    }

    pub(super) fn plain_start(&self) -> u16 {
        self.context.plain_starts[usize::from(self.mode)]
    }

    /// Those that may start here, and with this byte.
    pub(super) fn rivals(&self) -> impl Iterator<Item = Rival> + use<'a> {
        let Self { context, text, start, mode, .. } = *self;
        let items = match text.get(start) {
            Some(&byte) => {
                context.rivals_by_class.range(self.tables.scanner.classes[usize::from(byte)].into())
            }
            None => 0..0,
        };
        context.rivals_at(items).filter(move |rival| {
            rival.mode == mode
                && match rival.anchor {
                    Anchor::Anywhere => true,
                    Anchor::StartOfInput => is_start(text, start),
                    Anchor::StartOfLine => {
                        is_start(text, start)
                            || text[start - 1] == b'\n'
                            || text[start - 1] == b'\r' && text[start] != b'\n'
                    }
                }
        })
    }

    /// An opener wins, then the longer match, then the lower rank.
    fn beats(&self, one: Match, other: Match) -> bool {
        let scanner = &self.tables.scanner;
        let merit = |found: Match| {
            let delimiter = scanner.delimiter(found.outcome);
            let rank =
                self.context.ranks[usize::from(delimiter.map_or(found.outcome, |delimiter| delimiter.kind))];
            (delimiter.is_some_and(Delimiter::is_opener), found.end, core::cmp::Reverse(rank))
        };
        merit(one) > merit(other)
    }
}
