//! Finds out whether the scanner has read a text otherwise than its writer: as a keyword, as one token for two, or
//! as a word for a value.

use alloc::format;
use alloc::string::String;

use super::site::Site;
use crate::errors::resembled_kind;
use crate::interpreter::Edit;
use crate::scanner::ScannerTables;
use crate::text::Span;
use crate::token::ERROR;

/// A longer token is not tried as two, or in another spelling, since each cut scans all of it.
const LONGEST_JOINED: usize = 40;

/// A token whose text would fit as two.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) index: usize,
    /// The text and the kind of the first.
    pub(super) head: Span,
    pub(super) kind: u16,
    /// Whether the grammar lets a space part them.
    pub(super) takes_space: bool,
}

impl Site<'_> {
    /// The keyword that `edit` does away with, if a name would fit in its place.
    pub(super) fn keyword_as_name(&mut self, edit: &Edit) -> Option<Span> {
        let token = self.tokens[edit.index];
        if edit.deleted != 1 || !self.tables.token(token.kind).is_keyword() {
            return None;
        }
        let mode = self.scanned.around.modes.at(token);
        let name = resembled_kind(self.tables, mode, self.written(edit.index), self.insertable)?;
        self.is_borne_out(edit.index, 1, &[name]).then_some(token.span)
    }

    /// The text at the error in lower case or in double quotes, if it fits then.
    pub(super) fn respelling(&mut self) -> Option<String> {
        let (tables, token) = (self.tables, self.tokens[self.index]);
        let written = str::from_utf8(self.written(self.index)).ok()?;
        let is_word = written.starts_with(char::is_alphabetic) && !tables.token(token.kind).is_keyword();
        let content = match written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            None if is_word => written,
            content => content?,
        };
        if written.len() > LONGEST_JOINED {
            return None;
        }
        let mode = self.scanned.around.modes.at(token);
        // A word after a word, as in `print a`, may as well be a name.
        let follows_mark = self.index > 0 && tables.token(self.tokens[self.index - 1].kind).is_punctuation();
        if !follows_mark && token.kind != ERROR {
            return None;
        }
        let mut if_fitting = |spelling: String| {
            let kind = whole_kind(&tables.scanner, mode, spelling.as_bytes())?;
            (spelling != written && self.is_borne_out(self.index, 1, &[kind])).then_some(spelling)
        };
        if_fitting(written.to_lowercase()).or_else(|| if_fitting(format!("\"{content}\"")))
    }

    /// A split of the token at the error, or else of the one before it.
    pub(super) fn split(&mut self) -> Option<Split> {
        let before = self.segment.first_editable(self.index.saturating_sub(1));
        self.split_of(self.index).or_else(|| if before < self.index { self.split_of(before) } else { None })
    }

    fn split_of(&mut self, index: usize) -> Option<Split> {
        let (tables, token) = (self.tables, self.tokens[index]);
        let (range, mode) = (token.span.range(), self.scanned.around.modes.at(token));
        // A keyword is not typed by accident.
        if range.len() > LONGEST_JOINED || token.kind == ERROR || tables.token(token.kind).is_keyword() {
            return None;
        }
        let kind_of = |text: &[u8]| whole_kind(&tables.scanner, mode, text);
        for cut in (range.start + 1..range.end).rev() {
            let Some(head) = kind_of(&self.text[range.start..cut]) else { continue };
            let Some(tail) = kind_of(&self.text[cut..range.end]) else { continue };
            let (first, second) = (tables.token(head), tables.token(tail));
            // Any name can be cut into two names.
            let is_telling = !first.literal.is_empty() || !second.literal.is_empty();
            if is_telling
                && !first.is_trivia
                && !second.is_trivia
                && self.is_borne_out(index, 1, &[head, tail])
            {
                let takes_space = kind_of(b" ").is_some_and(|kind| tables.token(kind).is_trivia);
                return Some(Split {
                    index,
                    head: Span::new(token.span.start, cut as u32),
                    kind: head,
                    takes_space,
                });
            }
        }
        None
    }
}

/// The kind of `text`, if it is one token.
fn whole_kind(scanner: &ScannerTables, mode: u16, text: &[u8]) -> Option<u16> {
    let found = scanner.match_once(scanner.starts[usize::from(mode)], text, 0)?;
    (found.end == text.len() && found.outcome < scanner.first_delimiter).then_some(found.outcome)
}
