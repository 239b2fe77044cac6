//! Decides where lines are broken. What fits stays on one line; else its blocks are broken, and then its lists.

use super::page::{INDENT, Page, WIDTH};
use super::shapes::{Block, Extent, Line, List, Part};

const NOTHING: Extent = Extent::columns(0);
/// A list of this width, such as `(p)` or `(super)`, is too short to be broken for the sake of a later one.
const SHORT_LIST: usize = 12;

pub(super) fn file(page: &mut Page<'_>, lines: &[Line], columns: usize) {
    Layout { page, columns, depth: 0 }.lines(lines, 0);
}

/// Writes part of a statement: a type, an expression, or several with commas between them.
pub(super) fn fragment(page: &mut Page<'_>, items: &[Vec<Part>]) {
    let mut layout = Layout { page, columns: WIDTH, depth: 1 };
    for (index, item) in items.iter().enumerate() {
        layout.page.code(if index == 0 { "" } else { ", " });
        layout.parts(item, 0, INDENT, NOTHING);
    }
}

struct Layout<'a, 'p> {
    page: &'a mut Page<'p>,
    /// The width to aim for, with the indentation.
    columns: usize,
    /// The number of blocks around the line at hand.
    depth: usize,
}

impl Layout<'_, '_> {
    fn lines(&mut self, lines: &[Line], margin: usize) {
        let mut lines = lines.iter().peekable();
        while let Some(line) = lines.next() {
            if matches!((line, lines.peek()), (Line::Closer(_), Some(Line::Comment(_)))) {
                self.page.end_line();
            }
            self.page.start_line(margin);
            match line {
                Line::Blank => {}
                Line::Comment(text) => self.page.code(text),
                Line::Opener(label) => {
                    self.page.code(&format!("{label}: {{"));
                    while let Some(Line::Opener(label)) =
                        lines.next_if(|next| matches!(next, Line::Opener(_)))
                    {
                        self.gap(Extent::columns(label.len() + ": {".len()), margin);
                        self.page.code(&format!("{label}: {{"));
                    }
                }
                // What follows a labelled block is what its label leads to, so the comment on that joins the label.
                Line::Closer(label) => match lines.next_if(|next| matches!(next, Line::Comment(_))) {
                    Some(Line::Comment(text)) => {
                        self.page.code(&format!("}} // {label}:{}", text.trim_start_matches('/')));
                    }
                    _ => self.page.code(&format!("}} // {label}")),
                },
                Line::Arm(parts) => self.parts(parts, margin, margin, NOTHING),
                Line::Code(parts) => self.parts(parts, margin, margin + INDENT, NOTHING),
            }
            self.page.end_line();
        }
    }

    /// A line that is broken at a gap goes on at `hanging`. `after` is what must follow the last part on its line.
    fn parts(&mut self, parts: &[Part], margin: usize, hanging: usize, after: Extent) {
        if self.fits(Extent::of(parts) + after) {
            return self.flat(parts);
        }
        let mut inner = margin;
        for (index, part) in parts.iter().enumerate() {
            let others = &parts[index + 1..];
            match part {
                Part::Text(_) | Part::Rust(_) => self.flat(&parts[index..=index]),
                Part::Gap => {
                    if self.gap(unbroken(others, usize::MAX - 1, after), hanging) {
                        inner = hanging;
                    }
                }
                // Generics are not broken for the sake of what follows them.
                Part::List(list) if list.opener == "<" => self.list(list, inner, NOTHING),
                Part::List(list) => {
                    // Of two lists the first is broken, as a function's parameters are, unless the second is long.
                    let width = list.extent.width;
                    let widest = if width <= SHORT_LIST { width } else { width.max(self.narrowest()) };
                    self.list(list, inner, unbroken(others, widest, after));
                }
                Part::Block(block) => {
                    // After a hanging condition, a brace on its own line sets the body apart.
                    if std::mem::replace(&mut inner, margin) != margin {
                        self.new_line(margin);
                    }
                    self.block(block, margin);
                }
            }
        }
    }

    fn block(&mut self, block: &Block, margin: usize) {
        // All code is in one module, so to indent for that would say nothing.
        let inner = if self.depth == 0 { margin } else { margin + INDENT };
        self.page.code("{");
        self.page.end_line();
        self.depth += 1;
        self.lines(&block.lines, inner);
        self.depth -= 1;
        self.page.start_line(margin);
        self.page.code("}");
    }

    fn list(&mut self, list: &List, margin: usize, after: Extent) {
        let Some((last_item, others)) = list.items.split_last() else { return };
        if self.fits(list.extent + after) || self.can_overflow(list, margin) {
            self.page.code(list.opener);
            for item in others {
                self.flat(item);
                self.page.code(", ");
            }
            self.parts(last_item, margin, margin + INDENT, Extent::columns(list.closer.len()) + after);
            return self.page.code(list.closer);
        }
        let (inner, comma) = (margin + INDENT, Extent::columns(1));
        self.page.code(list.opener);
        for (index, item) in list.items.iter().enumerate() {
            if list.is_packed && index > 0 {
                self.gap(Extent::of(item) + comma, inner);
            } else {
                self.new_line(inner);
            }
            self.parts(item, inner, inner + INDENT, comma);
            if index < others.len() || list.takes_last_comma {
                self.page.code(",");
            }
        }
        self.new_line(margin);
        self.page.code(list.closer.trim_start());
    }

    /// Whether the list can start on this line and leave the breaking to its last item, as in `f(a, |x| {` or `f(&[`.
    fn can_overflow(&self, list: &List, margin: usize) -> bool {
        let Some((last_item, others)) = list.items.split_last() else { return false };
        let is_suited = match last_item.last() {
            _ if list.opener == "{ " || last_item.iter().any(|part| matches!(part, Part::Gap)) => false,
            Some(Part::Text(_)) | None => false,
            Some(end) if end.extent().is_tall() => true,
            Some(Part::Rust(_)) => false,
            Some(Part::List(array)) if array.opener == "[" => others.is_empty(),
            Some(_) => others.is_empty() && Extent::of(last_item).width >= self.width_at(margin + INDENT),
        };
        let add_item = |sum, item: &Vec<Part>| sum + Extent::of(item) + Extent::columns(", ".len());
        let start = others.iter().fold(Extent::columns(list.opener.len()), add_item);
        is_suited && self.fits(start + Extent::of(&last_item[..last_item.len() - 1]) + Extent::columns(1))
    }

    fn flat(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Text(text) => self.page.code(text),
                Part::Gap => self.page.code(" "),
                Part::Rust(rust) => self.page.rust(&rust.text, Some(rust.origin), rust.is_verbatim),
                Part::List(list) => {
                    for (index, item) in list.items.iter().enumerate() {
                        self.page.code(if index == 0 { list.opener } else { ", " });
                        self.flat(item);
                    }
                    self.page.code(list.closer);
                }
                Part::Block(block) => {
                    self.page.code(if block.is_bare { "" } else { "{ " });
                    for line in &block.lines {
                        let Line::Code(parts) = line else { unreachable!("other lines make a block tall") };
                        self.flat(parts);
                        self.page.code(if block.is_bare { "," } else { " " });
                    }
                    self.page.code(if block.is_bare { "" } else { "}" });
                }
            }
        }
    }

    /// Writes a space if `next` fits after it, and else starts a line at `margin`. Returns whether it did that.
    fn gap(&mut self, next: Extent, margin: usize) -> bool {
        let is_full = !self.fits(Extent::columns(1) + next);
        if is_full {
            self.new_line(margin);
        } else {
            self.page.code(" ");
        }
        is_full
    }

    fn new_line(&mut self, margin: usize) {
        self.page.end_line();
        self.page.start_line(margin);
    }

    /// The columns that are left after this indentation.
    fn width_at(&self, margin: usize) -> usize {
        self.columns.saturating_sub(margin).max(self.narrowest())
    }

    /// Deeply nested code passes the right edge, and is not squeezed to a word a line.
    fn narrowest(&self) -> usize {
        self.columns * 3 / 5
    }

    fn fits(&self, extent: Extent) -> bool {
        (Extent { width: self.page.column(), origin: self.page.origin } + extent).width
            <= self.width_at(self.page.margin)
    }
}

/// The extent of `parts` and `after`, up to the first point where they would rather be broken: a gap, a block, or a list
/// that is wider than `widest`.
fn unbroken(parts: &[Part], widest: usize, after: Extent) -> Extent {
    let mut sum = NOTHING;
    for part in parts {
        let extent = part.extent();
        match part {
            Part::Gap => return sum,
            Part::Block(_) => return sum + Extent::columns(1),
            Part::List(list) if extent.width > widest && list.opener != "<" => {
                return sum + Extent::columns(1);
            }
            _ if extent.is_tall() => return sum + Extent::columns(1),
            _ => sum = sum + extent,
        }
    }
    sum + after
}
