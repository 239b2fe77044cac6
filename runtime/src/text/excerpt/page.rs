//! Rows of coloured characters, and the text that they become.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use unicode_width::UnicodeWidthChar;

use super::Style;

/// What a tab is shown as.
pub(super) const TAB: &str = "    ";
const ZERO_WIDTH_JOINER: char = '\u{200D}';
const RESET: &str = "\x1B[0m";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ink {
    Plain,
    Bold,
    Error,
    Warning,
    Note,
    Help,
    /// For the gutter, and for labels that give context.
    Frame,
    Added,
    Removed,
}

impl Ink {
    fn escape(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Bold => "\x1B[1m",
            Self::Error => "\x1B[1m\x1B[91m",
            Self::Warning => "\x1B[1m\x1B[33m",
            Self::Note => "\x1B[1m\x1B[92m",
            Self::Help => "\x1B[1m\x1B[96m",
            Self::Frame => "\x1B[1m\x1B[94m",
            Self::Added => "\x1B[92m",
            Self::Removed => "\x1B[91m",
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Row(Vec<(char, Ink)>);

impl Row {
    /// Writes over what is there, from the character with the index `at` on.
    #[inline(never)]
    pub(super) fn put(&mut self, mut at: usize, text: &str, ink: Ink) {
        for character in text.chars() {
            while self.0.len() <= at {
                self.0.push((' ', Ink::Plain));
            }
            self.0[at] = (character, ink);
            at += 1;
        }
    }

    pub(super) fn with(mut self, text: &str, ink: Ink) -> Self {
        self.put(self.0.len(), text, ink);
        self
    }
}

pub(super) struct Page {
    text: String,
    style: Style,
    /// The columns that line numbers take.
    digits: usize,
}

impl Page {
    pub(super) fn new(style: Style, last_line_number: Option<usize>) -> Self {
        Self { text: String::new(), style, digits: last_line_number.map_or(0, |last| last.to_string().len()) }
    }

    /// Where the input's text starts in a row.
    pub(super) fn text_column(&self) -> usize {
        self.digits + " | ".len()
    }

    /// A row that has spaces in place of a line number.
    pub(super) fn margin(&self) -> Row {
        Row::default().with(&" ".repeat(self.digits), Ink::Plain)
    }

    /// A row that starts as `12 |` does, with `sign` for the bar.
    pub(super) fn gutter(&self, number: Option<usize>, sign: &str, ink: Ink) -> Row {
        let mut row = Row::default();
        if let Some(number) = number {
            row.put(0, &alloc::format!("{number:>0$}", self.digits), Ink::Frame);
        }
        row.put(self.digits + 1, sign, ink);
        row
    }

    pub(super) fn bar(&mut self) {
        self.push(&self.gutter(None, "|", Ink::Frame));
    }

    /// `text` after `head`, with its later lines under its first.
    pub(super) fn paragraph(&mut self, mut head: Row, text: &str, ink: Ink) {
        let blank = Row::default().with(&" ".repeat(head.0.len()), Ink::Plain);
        for line in text.split('\n') {
            self.push(&head.with(line, ink));
            head = blank.clone();
        }
    }

    pub(super) fn push(&mut self, row: &Row) {
        let mut current = Ink::Plain;
        for &(character, ink) in &row.0 {
            self.change_ink(current, ink);
            self.text.push(character);
            current = ink;
        }
        self.change_ink(current, Ink::Plain);
        self.text.push('\n');
    }

    fn change_ink(&mut self, old: Ink, new: Ink) {
        if self.style == Style::Colored && old != new {
            self.text.push_str(if old == Ink::Plain { "" } else { RESET });
            self.text.push_str(new.escape());
        }
    }

    pub(super) fn finish(self) -> String {
        self.text + "\n"
    }
}

/// `text` without the characters whose width differs from one terminal to the next.
pub(super) fn of_known_width(text: &str) -> String {
    let mut known = String::new();
    for character in text.chars() {
        match character {
            '\t' => known.push_str(TAB),
            ZERO_WIDTH_JOINER => {}
            _ => known.push(character),
        }
    }
    known
}

/// The columns that `text` takes on a terminal.
pub(super) fn width(text: &str) -> usize {
    let mut columns = 0;
    for character in text.chars() {
        columns += if character == '\t' { TAB.len() } else { character.width().unwrap_or(1) };
    }
    columns
}
