//! A grammar as a row of words with gaps between them. The style says what each gap allows, and the layout decides.

use descant_reader::syntax::{Piece, pieces};

/// A token, or a piece of Rust, with all that stands between it and the word before.
pub(super) struct Word<'t> {
    pub(super) text: &'t str,
    pub(super) gap: Gap,
    pub(super) comments: Vec<Comment<'t>>,
    /// The line ends after the last of the comments.
    pub(super) line_ends: usize,
    /// The column of its line's first text, in the source.
    pub(super) source_indent: usize,
    /// Its later lines are Rust, and move with its first.
    pub(super) is_rust: bool,
}

impl Word<'_> {
    pub(super) fn is_after_break(&self) -> bool {
        self.line_ends > 0 || self.comments.iter().any(|comment| comment.line_ends > 0)
    }
}

pub(super) struct Comment<'t> {
    pub(super) text: &'t str,
    /// The line ends before it.
    pub(super) line_ends: usize,
    /// The column of its line's first text, in the source.
    pub(super) source_indent: usize,
}

/// What may stand before a word.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) spacing: Spacing,
    /// Whether the author's line break stays. One next to a comment always does.
    pub(super) keeps_break: bool,
    pub(super) keeps_blank_line: bool,
    /// Where a line is too long, its gaps of the least rank break. A gap without a rank never does.
    pub(super) rank: Option<Rank>,
    /// It breaks whenever this region has a break.
    pub(super) breaks_with: Option<RegionId>,
    /// The innermost region that has the words on both sides.
    pub(super) region: RegionId,
    /// Where the word goes if it starts a line.
    pub(super) indent: Indent,
}

#[derive(Clone, Copy)]
pub(super) enum Spacing {
    Tight,
    Space,
    /// A space only if this region has a break.
    Padding(RegionId),
}

/// Outer gaps break before inner ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) depth: usize,
    pub(super) before: Before,
}

/// What follows a gap, in the order in which the gaps of one depth break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Before {
    Item,
    Definition,
    Body,
    Alternative,
    /// An alternative of one word, after another such.
    ShortAlternative,
    LastAction,
    Element,
}

impl Before {
    /// Whether as many as fit stay on a line.
    pub(super) fn fills(self) -> bool {
        matches!(self, Self::ShortAlternative | Self::Element)
    }
}

/// A column: so far to the right of an earlier word, or else of the margin.
#[derive(Clone, Copy)]
pub(super) struct Indent {
    pub(super) anchor: Option<usize>,
    pub(super) offset: usize,
}

impl Indent {
    pub(super) const MARGIN: Self = Self { anchor: None, offset: 0 };

    pub(super) fn under(word: usize) -> Self {
        Self { anchor: Some(word), offset: 0 }
    }

    pub(super) fn plus(self, columns: usize) -> Self {
        Self { offset: self.offset + columns, ..self }
    }

    pub(super) fn column(self, column_of_word: impl Fn(usize) -> usize) -> usize {
        self.anchor.map_or(0, column_of_word) + self.offset
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RegionId(usize);

impl RegionId {
    /// The whole file, which counts as broken.
    pub(super) const FILE: Self = Self(0);
}

/// Nested stretches of words, such as a rule or a group. One is *broken* if any gap in it has a line break.
pub(super) struct Regions(Vec<Region>);

struct Region {
    parent: RegionId,
    /// It lists several alternatives or items, which do not share a line with a word of several lines.
    is_list: bool,
    is_broken: bool,
}

impl Regions {
    pub(super) fn new() -> Self {
        Self(vec![Region { parent: RegionId::FILE, is_list: true, is_broken: true }])
    }

    pub(super) fn add(&mut self, parent: RegionId, is_list: bool) -> RegionId {
        self.0.push(Region { parent, is_list, is_broken: false });
        RegionId(self.0.len() - 1)
    }

    pub(super) fn is_broken(&self, region: RegionId) -> bool {
        self.0[region.0].is_broken
    }

    pub(super) fn note_break(&mut self, mut region: RegionId) {
        while !std::mem::replace(&mut self.0[region.0].is_broken, true) {
            region = self.0[region.0].parent;
        }
    }

    pub(super) fn note_tall_word(&mut self, mut region: RegionId) {
        while !self.0[region.0].is_list {
            region = self.0[region.0].parent;
        }
        self.note_break(region);
    }
}

/// The width of the white space that `line` starts with.
pub(super) fn indentation(line: &str) -> usize {
    const TAB: usize = 4;
    let blanks = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.fold(0, |column, blank| if blank == b'\t' { (column / TAB + 1) * TAB } else { column + 1 })
}

/// The comments of the text between two words, and the line ends after them. `indent` follows the lines.
pub(super) fn read_trivia<'t>(trivia: &'t str, indent: &mut usize) -> (Vec<Comment<'t>>, usize) {
    let (mut comments, mut line_ends) = (Vec::new(), 0);
    if trivia.is_empty() || trivia == " " {
        return (comments, line_ends);
    }
    for (piece, text) in pieces(trivia) {
        if piece == Piece::Comment {
            let line_ends = std::mem::take(&mut line_ends);
            comments.push(Comment { text: text.trim_end(), line_ends, source_indent: *indent });
        } else if let Some((_, last_line)) = text.rsplit_once('\n') {
            line_ends += text.matches('\n').count();
            *indent = indentation(last_line);
        }
    }
    (comments, line_ends)
}
