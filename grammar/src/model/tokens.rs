//! Tokens, their patterns, scanner modes and the off-side rule.

use regex_syntax::hir::{Hir, HirKind};

use super::LevelId;
use crate::id_set::IdSet;
use crate::index::define_id;
use crate::sources::Place;

define_id! {
    /// A token kind. The runtime knows it by the same number.
    TokenId
}

impl TokenId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    /// Trivia that no token describes: a byte-order mark, or the text between a caller's own tokens.
    pub const GAP: Self = Self(2);

    pub fn is_built_in(self) -> bool {
        self <= Self::GAP
    }
}

/// What a grammar calls [`TokenId::END`], unless it has a token of that name.
pub const END_OF_INPUT: &str = "EndOfInput";

pub type TokenSet = IdSet<TokenId>;

define_id! {
    /// A scanner mode.
    ModeId
}

impl ModeId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate attribute in the grammar")]
pub struct Token {
    /// How listings write it: its name, or else its literal in double quotes.
    pub name: String,
    /// False for a literal that only rules mention, and for the built-in kinds.
    pub is_declared: bool,
    pub place: Place,
    pub docs: Vec<String>,
    pub description: Option<String>,
    pub is_trivia: bool,
    /// Whether it has `#[allow(swallowing)]`.
    pub may_swallow: bool,
    /// The text, if the whole pattern is one literal.
    pub literal: Option<Vec<u8>>,
    /// Whether the pattern is one literal with look-aheads. In ties it ranks as a literal.
    pub is_conditional_literal: bool,
    pub ignores_case: bool,
    /// The ways to match: one for all that is regular, and one for each with a closer or look-aheads.
    /// Empty if the caller or the off-side rule supplies the token.
    pub patterns: Vec<Pattern>,
    /// Whether it matches only as the first token of the input.
    pub is_initial: bool,
    /// Whether it matches only in the first column.
    pub starts_line: bool,
    pub modes: Vec<ModeId>,
    /// In the order in which they are done.
    pub mode_changes: Vec<ModeChange>,
    /// Whether it takes part in the scan only where the parser can take it.
    pub is_contextual: bool,
    pub level: Option<LevelId>,
    /// An index into [`HIGHLIGHT_CLASSES`](super::HIGHLIGHT_CLASSES).
    pub highlight: Option<u8>,
}

impl Token {
    /// A token of the main mode, with no pattern yet.
    pub fn new(name: impl Into<String>, place: Place) -> Self {
        Self {
            name: name.into(),
            is_declared: false,
            place,
            docs: Vec::new(),
            description: None,
            is_trivia: false,
            may_swallow: false,
            literal: None,
            is_conditional_literal: false,
            ignores_case: false,
            patterns: Vec::new(),
            is_initial: false,
            starts_line: false,
            modes: vec![ModeId::MAIN],
            mode_changes: Vec::new(),
            is_contextual: false,
            level: None,
            highlight: None,
        }
    }

    /// The places of its `extend` blocks.
    pub fn extensions(&self) -> impl Iterator<Item = Place> + '_ {
        self.patterns.iter().filter_map(|pattern| {
            if let Some(Closer::Extension(place)) = pattern.closer { Some(place) } else { None }
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// What the DFA matches: the whole token, or its opener.
    pub regex: Hir,
    /// All must hold where `regex` ends. An opener has none.
    pub look_aheads: Vec<LookAhead>,
    pub closer: Option<Closer>,
}

impl Pattern {
    pub fn new(regex: Hir) -> Self {
        Self { regex, look_aheads: Vec::new(), closer: None }
    }

    /// Whether `regex` wins as soon as it matches.
    pub fn is_opener(&self) -> bool {
        !matches!(self.closer, None | Some(Closer::Extension(_)))
    }

    /// Whether `regex` is all there is to it.
    pub fn is_regular(&self) -> bool {
        self.look_aheads.is_empty() && self.closer.is_none()
    }
}

/// Whether any repetition in it is `#[lazy]`.
pub fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || regex.kind().subs().iter().any(is_lazy)
}

/// A test of the text after a match.
#[derive(Clone, Debug, PartialEq)]
pub enum LookAhead {
    EndOfInput,
    /// `followed_by` or `not_followed_by`, with its alternatives. They have no closers.
    Text {
        is_negated: bool,
        patterns: Vec<Pattern>,
    },
}

/// How a token goes on after its opener.
#[derive(Clone, Debug, PartialEq)]
pub enum Closer {
    /// `until("text")`.
    Fixed(Vec<u8>),
    /// `until(before label after)`. The opener is `parts` in a row, and the middle one has the label.
    BackReference { before: Vec<u8>, after: Vec<u8>, parts: Box<[Hir; 3]> },
    /// `nested(open, close)`.
    Nested { open: Vec<u8>, close: Vec<u8> },
    /// Any other `until`. Each of `labels` is the opener in three parts, as for `BackReference`.
    Pattern { ways: Vec<Way>, labels: Vec<[Hir; 3]>, escape: Vec<Pattern> },
    /// `extend`, with the place of its block. What comes before it is no opener: it competes like any other match.
    Extension(Place),
}

/// One way to close a token.
#[derive(Clone, Debug, PartialEq)]
pub struct Way {
    /// Regular parts, each with the index of the label that follows it.
    pub labelled: Vec<(Hir, usize)>,
    /// The alternatives for the rest.
    pub last: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

/// The `indentation` block.
#[derive(Clone, Debug)]
pub struct Indentation {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
    /// Openers and their closers.
    pub brackets: Vec<(TokenId, TokenId)>,
}

/// A literal as a grammar would write it.
pub fn quoted(literal: &[u8]) -> String {
    match std::str::from_utf8(literal) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", literal.escape_ascii()),
    }
}
