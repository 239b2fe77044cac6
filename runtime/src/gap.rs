//! What lies between two tokens, as far as guards such as `#[same_line]` can tell.

use crate::token::RawToken;

/// A kind takes 14 bits. A *symbol* is a kind with the gap before it in the other two.
const KIND_BITS: u32 = 14;

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The gap of a token that a repair invents, which any guard accepts. So a plain kind is a symbol too.
    Any,
    Adjacent,
    /// Trivia without a line end.
    Spaced,
    NewLine,
}

impl Gap {
    /// Those that a text can have.
    pub const ALL: [Self; 3] = [Self::Adjacent, Self::Spaced, Self::NewLine];
    /// The set of all gaps.
    pub const EVERY: u8 = 0b1111;

    /// Unicode's separators of lines and paragraphs count as line ends, as they do in JavaScript.
    #[inline]
    pub(crate) fn of(trivia: &[u8]) -> Self {
        let ends_line = |at: usize| match trivia[at] {
            b'\n' | b'\r' => true,
            0xE2 => matches!(trivia[at + 1..], [0x80, 0xA8 | 0xA9, ..]),
            _ => false,
        };
        if trivia.is_empty() {
            Self::Adjacent
        } else if (0..trivia.len()).any(ends_line) {
            Self::NewLine
        } else {
            Self::Spaced
        }
    }

    #[inline(always)]
    pub(crate) fn in_symbol(symbol: u16) -> Self {
        [Self::Any, Self::Adjacent, Self::Spaced, Self::NewLine][usize::from(symbol >> KIND_BITS)]
    }

    /// The symbol of a token of this kind after this gap.
    #[inline(always)]
    pub(crate) fn before(self, kind: u16) -> u16 {
        kind | (self as u16) << KIND_BITS
    }

    /// Its bit in a set of gaps.
    #[inline(always)]
    #[must_use]
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }
}

#[inline(always)]
pub(crate) fn kind_of(symbol: u16) -> u16 {
    symbol & ((1 << KIND_BITS) - 1)
}

/// `token` with a symbol for its kind, given where the token before it ends.
pub(crate) fn with_gap(text: &[u8], previous_end: u32, token: RawToken) -> RawToken {
    let trivia = text.get(previous_end as usize..token.span.start as usize).unwrap_or_default();
    RawToken::new(Gap::of(trivia).before(token.kind), token.span)
}
