//! Code with its spaces in place, but not yet broken to a width.
//!
//! ```text
//! if a || f(b, c) { d; }     Text("if a") Gap Text("|| f") List[b, c] Text(" ") Block[d;]
//! ```

use std::ops::Add;

use super::page::Origin;
use super::written::Quotation;

pub(super) enum Line {
    Blank,
    /// With its slashes.
    Comment(String),
    /// The start of the block with this label. The scanner's blocks stand for `goto` and nest as deep as it has states,
    /// so their contents are not indented.
    Opener(String),
    Closer(String),
    /// An arm of a `match`.
    Arm(Vec<Part>),
    Code(Vec<Part>),
}

pub(super) enum Part {
    Text(String),
    /// A space at which the line may be broken.
    Gap,
    Rust(Quotation),
    List(List),
    Block(Block),
}

/// Items between brackets, with commas between them.
pub(super) struct List {
    pub(super) opener: &'static str,
    pub(super) closer: &'static str,
    pub(super) items: Vec<Vec<Part>>,
    /// Whether a comma may follow the last item.
    pub(super) takes_last_comma: bool,
    /// Whether several items share a line when the list is broken.
    pub(super) is_packed: bool,
    pub(super) extent: Extent,
}

/// Lines between braces.
pub(super) struct Block {
    pub(super) lines: Vec<Line>,
    /// Whether it is an arm's only expression, which on one line gets a comma in place of the braces.
    pub(super) is_bare: bool,
    pub(super) extent: Extent,
}

/// What code takes up if it is written on one line.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) width: usize,
    /// The line of the grammar that it quotes.
    pub(super) origin: Option<Origin>,
}

impl Extent {
    /// That of code which never stands on one line.
    pub(super) const TALL: Self = Self::columns(usize::MAX);

    pub(super) const fn columns(width: usize) -> Self {
        Self { width, origin: None }
    }

    pub(super) fn of(parts: &[Part]) -> Self {
        parts.iter().fold(Self::columns(0), |sum, part| sum + part.extent())
    }

    pub(super) fn is_tall(self) -> bool {
        self.width == usize::MAX
    }
}

impl Add for Extent {
    type Output = Self;

    /// A line can name only one place, so code that quotes two is tall.
    fn add(self, next: Self) -> Self {
        match (self.origin, next.origin) {
            (Some(one), Some(other)) if one != other => Self::TALL,
            (one, other) => Self { width: self.width.saturating_add(next.width), origin: one.or(other) },
        }
    }
}

impl Part {
    pub(super) fn extent(&self) -> Extent {
        match self {
            Self::Text(text) => Extent::columns(text.len()),
            Self::Gap => Extent::columns(1),
            Self::Rust(rust) if rust.text.contains('\n') => Extent::TALL,
            Self::Rust(rust) => Extent { width: rust.text.len(), origin: Some(rust.origin) },
            Self::List(List { extent, .. }) | Self::Block(Block { extent, .. }) => *extent,
        }
    }
}
