//! Tokens, their patterns, scanner modes and the off-side rule.

use regex_syntax::hir::Hir;

use super::LevelId;
use crate::id_set::IdSet;
use crate::index::define_id;
use crate::sources::Place;

define_id! {
    /// A token kind. The runtime knows it by the same number.
    TokenId
}

impl TokenId {
    pub(crate) const END: Self = Self(0);
    pub(crate) const ERROR: Self = Self(1);
    /// Trivia that no token describes: a byte-order mark, or the text between a caller's own tokens.
    pub(crate) const GAP: Self = Self(2);

    pub(crate) fn is_built_in(self) -> bool {
        self <= Self::GAP
    }
}

pub(crate) type TokenSet = IdSet<TokenId>;

define_id! {
    /// A scanner mode.
    ModeId
}

impl ModeId {
    pub(crate) const MAIN: Self = Self(0);
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate attribute in the grammar")]
pub(crate) struct Token {
    /// How listings write it: its name, or else its literal in double quotes.
    pub(crate) name: String,
    /// False for a literal that only rules mention, and for the built-in kinds.
    pub(crate) is_declared: bool,
    pub(crate) place: Place,
    pub(crate) docs: Vec<String>,
    pub(crate) description: Option<String>,
    pub(crate) is_trivia: bool,
    /// Whether it has `#[allow(swallowing)]`.
    pub(crate) may_swallow: bool,
    /// The text, if the whole pattern is one literal.
    pub(crate) literal: Option<Vec<u8>>,
    pub(crate) ignores_case: bool,
    /// The ways to match: one for all that is regular, and one for each `until` or `nested`.
    /// Empty if the caller or the off-side rule supplies the token.
    pub(crate) patterns: Vec<Pattern>,
    /// Whether it matches only as the first token of the input.
    pub(crate) is_initial: bool,
    pub(crate) modes: Vec<ModeId>,
    pub(crate) mode_change: Option<ModeChange>,
    pub(crate) level: Option<LevelId>,
}

impl Token {
    /// A token of the main mode, with no pattern yet.
    pub(crate) fn new(name: impl Into<String>, place: Place) -> Self {
        Self {
            name: name.into(),
            is_declared: false,
            place,
            docs: Vec::new(),
            description: None,
            is_trivia: false,
            may_swallow: false,
            literal: None,
            ignores_case: false,
            patterns: Vec::new(),
            is_initial: false,
            modes: vec![ModeId::MAIN],
            mode_change: None,
            level: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// What the DFA matches: the whole token, or its opener.
    pub(crate) regex: Hir,
    pub(crate) closer: Option<Closer>,
}

/// How a token goes on after its opener.
#[derive(Clone, Debug)]
pub(crate) enum Closer {
    /// `until("text")`.
    Fixed(Vec<u8>),
    /// `until(before label after)`. The opener is `parts` in a row, and the middle one has the label.
    Echo { before: Vec<u8>, after: Vec<u8>, parts: Box<[Hir; 3]> },
    /// `nested(open, close)`.
    Nested { open: Vec<u8>, close: Vec<u8> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

/// The `indentation` block.
#[derive(Clone, Debug)]
pub(crate) struct Indentation {
    pub(crate) newline: TokenId,
    pub(crate) indent: TokenId,
    pub(crate) dedent: TokenId,
    /// Openers and their closers.
    pub(crate) brackets: Vec<(TokenId, TokenId)>,
}

/// A literal as a grammar would write it.
pub(crate) fn quoted(literal: &[u8]) -> String {
    match std::str::from_utf8(literal) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", literal.escape_ascii()),
    }
}
