//! Writes words and comments, once it is known which gaps have a line break.

use descant_reader::syntax::{Piece, pieces};

use super::style::STEP;
use super::words::{Comment, Regions, Spacing, Word, indentation};

/// Where a word has been put.
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) start: usize,
    /// The column after its first line.
    pub(super) end: usize,
}

#[derive(Default)]
pub(super) struct Page {
    pub(super) text: String,
    cursor: Cursor,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    offset: usize,
    line: usize,
    column: usize,
    /// The indentation of the current line.
    indent: usize,
    /// The indentation after the last line break in a gap, as against one inside a word or a comment.
    gap_indent: usize,
    /// What that was at the last word: on the page, and in the source.
    word_indents: (usize, usize),
}

impl Page {
    pub(super) fn mark(&self) -> Cursor {
        Cursor { offset: self.text.len(), ..self.cursor }
    }

    pub(super) fn return_to(&mut self, mark: Cursor) {
        self.text.truncate(mark.offset);
        self.cursor = mark;
    }

    /// `first` is the index of the first of `words` in the file.
    pub(super) fn write(&mut self, words: &[Word<'_>], first: usize, regions: &Regions) -> Vec<Position> {
        let mut positions: Vec<Position> = Vec::with_capacity(words.len());
        for word in words {
            let indent = word.gap.indent.column(|anchor| positions[anchor - first].start);
            let is_spaced = match word.gap.spacing {
                Spacing::Tight => false,
                Spacing::Space => true,
                Spacing::Padding(region) => regions.is_broken(region),
            };
            self.gap(word, indent, is_spaced);
            let first_line = word.text.lines().next().unwrap_or_default();
            let Cursor { line, column: start, gap_indent, .. } = self.cursor;
            positions.push(Position { line, start, end: start + first_line.chars().count() });
            self.cursor.word_indents = (gap_indent, word.source_indent);
            if word.is_rust && first_line.len() < word.text.len() {
                self.rust(word.text);
            } else {
                self.push(word.text);
            }
        }
        positions
    }

    fn gap(&mut self, word: &Word<'_>, indent: usize, is_spaced: bool) {
        let most_line_ends = if word.gap.keeps_blank_line { 2 } else { 1 };
        let ends_block = word.gap.keeps_blank_line && word.text == "}";
        // A block neither starts nor ends with a blank line.
        let starts_block = self.text.ends_with('{');
        let mut most = if starts_block { 1 } else { most_line_ends };
        let (mut may_hang, mut has_space) =
            (!starts_block, is_spaced || !self.text.ends_with(['(', '[', '{', '<']));
        for comment in &word.comments {
            may_hang &= comment.line_ends == 0 || self.hangs(comment, word);
            let own_indent = if ends_block { indent + STEP } else { indent };
            let column =
                if may_hang { own_indent.max(self.cursor.word_indents.0) + STEP } else { own_indent };
            self.separate(comment.line_ends.min(most), column, has_space);
            self.push(comment.text);
            (most, has_space) = (most_line_ends, true);
        }
        let closes = matches!(word.text, ")" | "]" | "}" | ">" | "," | ";");
        let most = if ends_block || word.text.is_empty() { 1 } else { most };
        let line_ends = if word.text.is_empty() { 1 } else { word.line_ends.min(most) };
        self.separate(line_ends, indent, is_spaced || !word.comments.is_empty() && !closes);
    }

    /// Whether the author has indented a comment under the line before it, to say that it belongs to that.
    fn hangs(&self, comment: &Comment<'_>, next: &Word<'_>) -> bool {
        let next_indent = if next.text.is_empty() { 0 } else { next.source_indent };
        comment.line_ends == 1
            && comment.source_indent > next_indent.max(self.cursor.word_indents.1)
            && !comment.text.starts_with("///")
    }

    fn separate(&mut self, line_ends: usize, indent: usize, has_space: bool) {
        if self.text.is_empty() {
            return;
        }
        if line_ends > 0 {
            self.push(&"\n".repeat(line_ends));
            self.indent(indent);
            self.cursor.gap_indent = indent;
        } else if has_space {
            self.push(" ");
        }
    }

    fn indent(&mut self, columns: usize) {
        self.text.extend(std::iter::repeat_n(' ', columns));
        (self.cursor.column, self.cursor.indent) = (columns, columns);
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        if let Some((_, last_line)) = text.rsplit_once('\n') {
            self.cursor.line += 1;
            (self.cursor.column, self.cursor.indent) = (last_line.chars().count(), indentation(last_line));
        } else {
            self.cursor.column += text.chars().count();
        }
    }

    /// Moves the later lines of `code` together, so that its closing bracket is under the start of its first line.
    /// If that bracket starts no line, they hang one step further in. Lines inside a string or a comment stay.
    fn rust(&mut self, code: &str) {
        let parts: Vec<(Piece, &str)> = pieces(code).collect();
        let indent_after = |&(piece, text): &(Piece, &str)| {
            text.rsplit_once('\n').filter(|_| piece == Piece::Space).map(|(_, blanks)| indentation(blanks))
        };
        let (old, new) = match parts.len().checked_sub(2).and_then(|last| indent_after(&parts[last])) {
            Some(closer) if code.ends_with(['}', ')', ']', '>']) => (closer, self.cursor.indent),
            _ => (parts.iter().filter_map(indent_after).min().unwrap_or(0), self.cursor.indent + STEP),
        };
        for part in &parts {
            if let Some(own) = indent_after(part) {
                self.push(&"\n".repeat(part.1.matches('\n').count()));
                self.indent((own + new).saturating_sub(old));
            } else {
                self.push(part.1);
            }
        }
    }
}
