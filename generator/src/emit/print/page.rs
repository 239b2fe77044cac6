//! Writes Rust in lines of bounded length, each with the place in the grammar that it comes from.

use descant_grammar::lists::CollectVec;
use descant_grammar::sources::{FileId, Sources};
use descant_reader::syntax::{Piece, pieces};

/// The bytes of a line after its indentation. rustc shows some 130 of a line, and its place must be among them.
pub(crate) const WIDTH: usize = 100;
/// A string is broken after a space from this width on, which leaves room for one more word or number.
const STRING_WIDTH: usize = WIDTH - 12;
/// A line of a comment or a raw string is left whole up to this width, since to break it is to rewrite it.
const UNBROKEN_WIDTH: usize = 220;
/// Deeper nesting is not shown. With the widths above and a place, this keeps a line under 400 characters.
const DEEPEST_MARGIN: usize = 100;
/// The characters of a file's name that a place shows.
const LONGEST_NAME: usize = 60;
pub(super) const INDENT: usize = 4;

/// A file of the grammar, and the index of a line.
pub(super) type Origin = (FileId, usize);

pub(super) struct Page<'a> {
    pub(super) text: String,
    sources: &'a Sources,
    /// Where the line at hand starts in `text`, after its indentation.
    line_start: usize,
    /// The indentation of the line at hand, or of the first part of one that was broken.
    pub(super) margin: usize,
    /// The line of the grammar that the line at hand quotes.
    pub(super) origin: Option<Origin>,
}

impl<'a> Page<'a> {
    pub(super) fn new(sources: &'a Sources, text: String) -> Self {
        Self { line_start: text.len(), text, sources, margin: 0, origin: None }
    }

    pub(super) fn column(&self) -> usize {
        self.text.len() - self.line_start
    }

    pub(super) fn start_line(&mut self, margin: usize) {
        self.margin = margin;
        self.indent(margin);
    }

    pub(super) fn end_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        if let Some((file, index)) = self.origin.take() {
            let name: String =
                self.sources.files[file].short_name().escape_debug().take(LONGEST_NAME).collect();
            self.text.extend([" // ", &name, ":", &(index + 1).to_string()]);
        }
        self.text.push('\n');
        self.line_start = self.text.len();
    }

    fn indent(&mut self, margin: usize) {
        self.text.push_str(&" ".repeat(margin.min(DEEPEST_MARGIN)));
        self.line_start = self.text.len();
    }

    fn break_line(&mut self) {
        self.end_line();
        self.indent(self.margin + INDENT);
    }

    /// Writes part of a line of the generator's own code.
    pub(super) fn code(&mut self, code: &str) {
        if self.column() + code.len() <= WIDTH {
            self.text.push_str(code);
        } else {
            self.rust(code, None, false);
        }
    }

    /// Writes any number of lines, which keep their indentation among themselves. If `is_verbatim`, each comes from
    /// the next line of the grammar.
    pub(super) fn rust(&mut self, text: &str, mut origin: Option<Origin>, is_verbatim: bool) {
        // A line can name only one place.
        if self.origin.is_some() && origin.is_some() && self.origin != origin {
            self.break_line();
        }
        let pieces = pieces(text).collect_vec();
        let indentation = |&(kind, piece): &(Piece, &str)| {
            Some(piece.rsplit_once('\n').filter(|_| kind == Piece::Space)?.1.len())
        };
        let (margin, own_margin) = (self.margin, pieces.iter().filter_map(indentation).min().unwrap_or(0));
        for (index, &(kind, piece)) in pieces.iter().enumerate() {
            if let Some(depth) = indentation(&(kind, piece)) {
                piece.matches('\n').for_each(|_| self.end_line());
                self.start_line(margin + depth - own_margin);
            } else {
                if kind != Piece::Space && self.should_break_before(&pieces[index..]) {
                    self.break_line();
                }
                self.piece(kind, piece);
            }
            if is_verbatim {
                origin = origin.map(|(file, line)| (file, line + piece.matches('\n').count()));
            }
            if kind != Piece::Space {
                self.origin = origin.or(self.origin);
            }
        }
    }

    /// Whether a line may end here, and has no room for what lies before the next such point.
    fn should_break_before(&self, rest: &[(Piece, &str)]) -> bool {
        const ENDS: [char; 6] = [' ', ',', ';', '(', '[', '{'];
        if self.column() == 0 || !self.text.ends_with(ENDS) {
            return false;
        }
        // No place can stand inside a string that goes over lines.
        if self.origin.is_some() && rest[0].0 != Piece::Comment && rest[0].1.contains('\n') {
            return true;
        }
        let word = rest
            .iter()
            .take(WIDTH)
            .take_while(|(kind, piece)| *kind != Piece::Space && !piece.ends_with(ENDS));
        self.column() + word.map(|(_, piece)| piece.find('\n').unwrap_or(piece.len())).sum::<usize>() > WIDTH
    }

    fn piece(&mut self, kind: Piece, piece: &str) {
        let is_long = |width| piece.split('\n').any(|line| line.len() > width);
        match kind {
            Piece::Space if piece.len() > WIDTH => self.text.push(' '),
            Piece::String if is_long(WIDTH) => self.string(piece),
            Piece::RawString if is_long(UNBROKEN_WIDTH) => match syn::parse_str(piece) {
                Ok(syn::Lit::Str(raw)) => self.string(&format!("{:?}", raw.value())),
                Ok(syn::Lit::ByteStr(raw)) => self.string(&format!("b\"{}\"", raw.value().escape_ascii())),
                _ => self.whole(piece),
            },
            Piece::Comment if is_long(UNBROKEN_WIDTH) => self.comment(piece),
            _ => self.whole(piece),
        }
    }

    /// A string that goes over lines gets neither indentation nor places inside it.
    fn whole(&mut self, piece: &str) {
        self.text.push_str(piece);
        if let Some((_, last)) = piece.rsplit_once('\n') {
            self.line_start = self.text.len() - last.len();
        }
    }

    /// A `\` at the end of a line joins it to the next, and drops the white space there.
    fn string(&mut self, literal: &str) {
        let (mut rest, mut previous, is_bytes) = (literal, "", literal.starts_with('b'));
        while !rest.is_empty() {
            if previous != "\\n" {
                let (plain, others) =
                    rest.split_at(plain_length(rest, STRING_WIDTH.saturating_sub(self.column())));
                self.text.push_str(plain);
                rest = others;
            }
            let (unit, after) = rest.split_at(unit_length(rest));
            let is_due = self.column() >= if previous == " " { STRING_WIDTH } else { WIDTH };
            let is_inside = literal.len() - rest.len() > "b\"".len() && !after.is_empty();
            let is_blank = unit.starts_with(char::is_whitespace);
            let may_break = !is_blank || self.column() > 2 * WIDTH;
            let breaks = is_inside && may_break && (is_due || previous == "\\n" && !is_bytes);
            if breaks {
                self.text.push_str("\\\n");
                self.indent(self.margin);
            }
            match unit {
                " " if breaks => self.text.push_str("\\x20"),
                _ if breaks && is_blank => self.text.extend(unit.escape_default()),
                _ => self.whole(unit),
            }
            (rest, previous) = (after, unit);
        }
    }

    fn comment(&mut self, comment: &str) {
        // A second line could change what Markdown makes of a doc comment.
        if let Some(doc) = comment.strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
            self.text.push_str("#[doc = ");
            self.string(&format!("{:?}", doc.strip_prefix(' ').unwrap_or(doc)));
            return self.text.push(']');
        }
        for character in comment.chars() {
            let is_due = self.column() >= if character == ' ' { STRING_WIDTH } else { UNBROKEN_WIDTH };
            if is_due
                && !(self.text.ends_with(['*', '/'])
                    && matches!(character, '*' | '/')
                    && comment.starts_with("/*"))
            {
                self.text.push('\n');
                self.indent(self.margin);
                self.text.push_str(if comment.starts_with("//") { "// " } else { "" });
            }
            self.whole(character.encode_utf8(&mut [0; 4]));
        }
    }
}

/// The length of the start of a string's `rest` that can be copied unseen: it has less than `room` bytes, holds no line
/// end, and leaves the last character. Most of a large scanner is such text, so this is a loop that is fast unoptimised.
fn plain_length(rest: &str, room: usize) -> usize {
    let (bytes, mut length) = (rest.as_bytes(), 0);
    let limit = room.min(bytes.len()).saturating_sub("\\x00 ".len());
    while length < limit {
        length += match bytes[length] {
            b'\\' if bytes[length + 1] == b'x' => 4,
            b'\\' if bytes[length + 1] == b'0' => 2,
            b'\\' | b'\n' | 0x80.. => break,
            _ => 1,
        };
    }
    length
}

/// The length of the character or the escape that the rest of a string starts with.
fn unit_length(rest: &str) -> usize {
    let character = |at: usize| rest[at..].chars().next().map_or(0, char::len_utf8);
    match rest.as_bytes() {
        [b'\\', b'x', high, low, ..] if high.is_ascii() && low.is_ascii() => 4,
        [b'\\', b'u', ..] => rest.find('}').map_or(2, |end| end + 1),
        [b'\\', b'\n', ..] => rest.len() - rest[1..].trim_start_matches([' ', '\t', '\n', '\r']).len(),
        [b'\\', ..] => 1 + character(1),
        _ => character(0),
    }
}
