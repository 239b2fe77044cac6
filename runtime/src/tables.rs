//! All that the runtime knows of a grammar, as plain data.
//!
//! The generator owns its copy and generated code borrows a static one, hence the `Cow`s.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::ll::LlTables;
use crate::lr::LrTables;
use crate::ordered::OrderedTables;
use crate::scanner::ScannerTables;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Tables {
    /// By kind.
    pub tokens: Cow<'static, [TokenInfo]>,
    /// The names of the node kinds.
    pub nodes: Cow<'static, [Cow<'static, str>]>,
    /// For each entry point, the kind of the root when parsing cannot finish.
    pub roots: Cow<'static, [u16]>,
    pub phrases: Cow<'static, [Phrase]>,
    pub scanner: ScannerTables,
    pub parser: ParserTables,
}

impl Tables {
    /// Whether the interpreter can parse with them. It cannot without an entry point.
    #[must_use]
    pub fn has_parser(&self) -> bool {
        !self.roots.is_empty()
            && !matches!(&self.parser, ParserTables::Ll(tables) if tables.entries.is_empty())
    }

    /// Whether any guard asks what lies between two tokens.
    #[inline(always)]
    #[must_use]
    pub fn has_gaps(&self) -> bool {
        matches!(&self.parser, ParserTables::Ordered(tables) if tables.has_gaps)
    }

    #[inline]
    #[must_use]
    pub fn token(&self, kind: u16) -> &TokenInfo {
        &self.tokens[usize::from(kind)]
    }

    #[inline]
    #[must_use]
    pub fn node_name(&self, kind: u16) -> &str {
        &self.nodes[usize::from(kind)]
    }
}

#[doc(hidden)]
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant)] // A static cannot hold a box.
pub enum ParserTables {
    Ll(LlTables),
    Lr(LrTables),
    Ordered(OrderedTables),
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct TokenInfo {
    /// How listings write it: `Number`, `"{"`, `$`.
    pub name: Cow<'static, str>,
    /// How messages write it: ``a number``, `` `{` ``, `end of input`.
    pub description: Cow<'static, str>,
    /// Its one spelling, or empty if it has many.
    pub literal: Cow<'static, str>,
    pub is_trivia: bool,
    /// Whether no rule takes it, and its description says what is wrong with it.
    pub is_mistake: bool,
    /// Whether only a caller's own scanner can make it.
    pub is_external: bool,
    /// Its precedence level, if it is an operator that does not chain.
    pub nonassoc_level: Option<u16>,
}

impl TokenInfo {
    #[must_use]
    pub const fn token(name: &'static str, description: &'static str, literal: &'static str) -> Self {
        Self {
            name: Cow::Borrowed(name),
            description: Cow::Borrowed(description),
            literal: Cow::Borrowed(literal),
            is_trivia: false,
            is_mistake: false,
            is_external: false,
            nonassoc_level: None,
        }
    }

    #[must_use]
    pub const fn mistake(name: &'static str, description: &'static str, literal: &'static str) -> Self {
        let mut token = Self::token(name, description, literal);
        token.is_mistake = true;
        token
    }

    #[must_use]
    pub const fn external(mut self) -> Self {
        self.is_external = true;
        self
    }

    #[must_use]
    pub const fn nonassoc(mut self, level: u16) -> Self {
        self.nonassoc_level = Some(level);
        self
    }

    #[must_use]
    pub fn spelling(&self) -> Option<&str> {
        Some(&*self.literal).filter(|literal| !literal.is_empty())
    }

    /// Whether it has one spelling, and that is not a word.
    pub(crate) fn is_punctuation(&self) -> bool {
        !self.literal.is_empty() && !self.is_keyword()
    }

    pub(crate) fn is_keyword(&self) -> bool {
        self.literal.chars().any(char::is_alphanumeric)
    }

    pub(crate) fn is_separator(&self) -> bool {
        matches!(&*self.literal, "," | ";")
    }

    pub(crate) fn is_opening_bracket(&self) -> bool {
        matches!(self.literal.as_bytes(), [.., b'(' | b'[' | b'{'])
    }

    pub(crate) fn is_closing_bracket(&self) -> bool {
        matches!(self.literal.as_bytes(), [.., b')' | b']' | b'}'])
    }

    #[must_use]
    pub const fn trivia(name: &'static str, description: &'static str) -> Self {
        Self {
            name: Cow::Borrowed(name),
            description: Cow::Borrowed(description),
            literal: Cow::Borrowed(""),
            is_trivia: true,
            is_mistake: false,
            is_external: false,
            nonassoc_level: None,
        }
    }
}

/// A rule with a `#[describe]`, which messages name in place of the tokens that can start it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Phrase {
    pub description: Cow<'static, str>,
    pub first: Table,
}

/// A list of numbers for each index. With no `starts`, all are empty.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Lists {
    /// Where each list starts in `items`, and where the last ends.
    pub starts: Table,
    pub items: Table,
}

impl Lists {
    #[inline]
    pub(crate) fn range(&self, index: u32) -> core::ops::Range<usize> {
        if self.starts.bytes.is_empty() {
            return 0..0;
        }
        self.starts.get(index as usize) as usize..self.starts.get(index as usize + 1) as usize
    }
}

/// Numbers in as few bytes each as the largest needs, little-endian. As a byte string it costs rustc one token.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Table {
    /// 1, 2 or 4.
    pub width: usize,
    pub bytes: Cow<'static, [u8]>,
}

impl Table {
    #[must_use]
    pub const fn new(width: usize, bytes: &'static [u8]) -> Self {
        Self { width, bytes: Cow::Borrowed(bytes) }
    }

    #[must_use]
    pub fn pack(numbers: &[u32]) -> Self {
        let width = match numbers.iter().max() {
            None | Some(0..=0xFF) => 1,
            Some(0x100..=0xFFFF) => 2,
            Some(_) => 4,
        };
        let mut bytes = Vec::with_capacity(numbers.len() * width);
        for number in numbers {
            bytes.extend_from_slice(&number.to_le_bytes()[..width]);
        }
        Self { width, bytes: bytes.into() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn get(&self, index: usize) -> u32 {
        match self.width {
            1 => self.bytes[index].into(),
            2 => u16::from_le_bytes(self.bytes.as_chunks().0[index]).into(),
            _ => u32::from_le_bytes(self.bytes.as_chunks().0[index]),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        // The width is a power of two, and a division would be slow.
        self.bytes.len() >> self.width.trailing_zeros()
    }

    /// For a table that ends before its last zeros.
    #[inline]
    pub(crate) fn get_or_zero(&self, index: u32) -> u32 {
        if (index as usize) < self.len() { self.get(index as usize) } else { 0 }
    }

    #[must_use]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The bytes of numbers that are written in decimal, `width` bytes each and little-endian. `7*3` is `7 7 7`, and one
/// white space parts a number from the next. rustc interprets this, and is slow at calls and slice patterns.
#[doc(hidden)]
#[must_use]
pub const fn unpack<const LENGTH: usize>(width: usize, text: &str) -> [u8; LENGTH] {
    let (mut bytes, mut end, mut next) = ([0; LENGTH], 0, 0);
    let (text, length) = (text.as_bytes(), text.len());
    while next < length {
        let (mut number, mut value, mut is_run) = (0, 0, false);
        while next < length {
            let character = text[next];
            next += 1;
            if character >= b'0' {
                number = number * 10 + (character & 0xF) as usize;
            } else if character == b'*' {
                (value, number, is_run) = (number, 0, true);
            } else {
                break;
            }
        }
        let mut first = end;
        if is_run {
            end += number * width;
        } else {
            value = number;
            end += width;
        }
        // The bytes start as zero, which most of them stay.
        while value != 0 {
            let mut at = first;
            while at < end {
                bytes[at] = value as u8;
                at += width;
            }
            value >>= 8;
            first += 1;
        }
    }
    bytes
}
