//! Decides whether a repair is what the writer may have meant, or only a way to go on parsing.
//!
//! It is plausible if something besides the grammar speaks for it: the token is owed, or is the only one that fits, or
//! looks like what was typed; or what goes is a surplus. An edit that picks a meaning, or drops one, is not.

use super::likeness::{Likeness, Typed, is_operator_byte};
use super::site::Site;
use crate::interpreter::{Edit, Prefix};
use crate::text::is_continuation;
use crate::token::{END, ERROR};

/// An edit of more tokens than this is too wild a guess to suggest.
const MOST_DELETED: usize = 3;
const MOST_INSERTED: usize = 6;
/// An edit is borne out by so many tokens after it, or by the rest of its line. Few lines have more.
const CONFIRMING_RUN: usize = 16;

impl Site<'_> {
    /// `edit` as a person would make it, if they would.
    pub(super) fn plausible(&mut self, edit: &Edit, operators: &[u16]) -> Option<Edit> {
        let mut typed = edit.clone();
        // Line ends and dedents at the end of a completion come by themselves.
        while self.is_at_end() && typed.inserted.pop_if(|kind| self.is_layout(*kind)).is_some() {}
        let has_text = |&kind: &u16| !self.tables.token(kind).literal.trim().is_empty();
        if edit.deleted > MOST_DELETED
            || typed.inserted.len() > MOST_INSERTED
            || !typed.inserted.iter().all(has_text)
        {
            return None;
        }
        let is_plausible = match (edit.deleted, &typed.inserted[..]) {
            (0, []) => false,
            (0, &[kind]) if self.is_owed(kind) => !self.has_rival(edit, kind, operators),
            (0, [_]) => self.is_missing_separator(edit) || self.is_only_fit(edit),
            (0, kinds) => kinds.iter().all(|&kind| self.is_owed(kind)),
            (_, []) => self.is_surplus(edit),
            (_, &[kind]) => self.is_mix_up(edit, kind),
            _ => false,
        };
        is_plausible.then_some(typed)
    }

    /// Whether nothing but the end of input is left at the error.
    pub(super) fn is_at_end(&self) -> bool {
        self.tokens[self.index].kind == END || self.tokens[self.index].span.start as usize == self.text.len()
    }

    /// At the end of input, no later token tells a call from the other ways to go on.
    fn is_owed(&mut self, kind: u16) -> bool {
        !(self.is_at_end() && self.tables.token(kind).is_opening_bracket()) && self.is_required(kind)
    }

    /// Whether another way to go on fits as well as the shortest, as `=` may where `for i` is owed an `in`.
    fn has_rival(&mut self, edit: &Edit, owed: u16, operators: &[u16]) -> bool {
        let tables = self.tables;
        let is_routine = |kind| tables.token(kind).is_separator() || tables.token(kind).is_closing_bracket();
        edit.index == self.index
            && !self.is_at_end()
            && !is_routine(owed)
            && self.insertable.iter().any(|&kind| {
                // A bracket fits until its closer is missed.
                let may_rival = kind != owed
                    && !is_routine(kind)
                    && !operators.contains(&kind)
                    && !tables.token(kind).is_opening_bracket();
                may_rival && tables.token(kind).is_punctuation() && self.is_borne_out(edit.index, 0, &[kind])
            })
    }

    /// Whether `edit` parts two items in brackets, or ends a line with a semicolon.
    fn is_missing_separator(&mut self, edit: &Edit) -> bool {
        let (tables, state) = (self.tables, self.prefix(edit.index).state());
        let token = tables.token(edit.inserted[0]);
        token.is_separator()
            && (token.literal == ";" && self.starts_line(edit.index)
                || self.route_from(state, 1).iter().any(|&kind| tables.token(kind).is_closing_bracket()))
    }

    /// Whether no other token would do in place of the one that `edit` inserts.
    fn is_only_fit(&mut self, edit: &Edit) -> bool {
        if self.is_at_end() || !self.is_borne_out(edit.index, 0, &edit.inserted) {
            return false;
        }
        let before = self.prefix(edit.index);
        self.insertable
            .iter()
            .all(|&kind| edit.inserted == [kind] || !self.is_borne_out_after(&before, edit.index, 0, &[kind]))
    }

    fn is_surplus(&mut self, edit: &Edit) -> bool {
        let (tables, deleted) = (self.tables, &self.tokens[edit.index..edit.end()]);
        let &[only] = deleted else {
            return deleted.iter().all(|token| tables.token(token.kind).is_closing_bracket());
        };
        let (token, written) = (tables.token(only.kind), self.written(edit.index));
        let repeats = |other: &[u8]| other == written || token.is_punctuation() && other.ends_with(written);
        let is_doubled =
            edit.index > 0 && repeats(self.written(edit.index - 1)) || repeats(self.written(edit.end()));
        if written.trim_ascii().is_empty() || token.is_mistake {
            false
        } else if is_doubled {
            true
        } else if self.is_part_of_operator(edit.index) {
            false
        } else if only.kind == ERROR {
            let is_one_character = written[1..].iter().all(|&byte| is_continuation(byte));
            is_one_character && !written[0].is_ascii_alphanumeric() && !b"\"'`".contains(&written[0])
        } else if token.is_keyword() {
            // A closer such as `end` has a line to itself.
            let ends_line = self.tokens[edit.end()].kind == END || self.starts_line(edit.end());
            edit.index == self.index && self.starts_line(edit.index) && ends_line
        } else if token.is_separator() || token.is_closing_bracket() {
            true
        } else {
            token.is_punctuation()
                && (edit.index == self.index || token.is_opening_bracket())
                && self.is_borne_out(edit.index, 1, &[])
        }
    }

    /// Whether what `edit` deletes looks like a token of this kind, or stands where one is owed.
    fn is_mix_up(&mut self, edit: &Edit, kind: u16) -> bool {
        let (first, meant) = (self.tokens[edit.index], self.tables.token(kind).literal.as_bytes());
        let written = self.written_together(edit.index..edit.end());
        if self.text[first.span.to(self.tokens[edit.end() - 1].span).range()] == *meant {
            return false;
        }
        let is_mark = !self.tables.token(first.kind).literal.trim().is_empty()
            || first.kind == ERROR && !written.iter().any(u8::is_ascii_alphanumeric);
        match Typed::new(&written).likeness(meant) {
            // An operator that has fitted, as in `a + ;`, more likely lacks its operand than a second character.
            Some(Likeness::Slip) if edit.end() <= self.index && !self.tables.token(kind).is_keyword() => {
                false
            }
            Some(_) => true,
            None => {
                (edit.index, edit.deleted) == (self.index, 1)
                    && is_mark
                    && !self.is_part_of_operator(edit.index)
                    && (self.is_owed(kind) || self.is_missing_separator(edit))
                    && self.is_borne_out(edit.index, 1, &[kind])
            }
        }
    }

    /// Whether the writer may see one operator where the scanner sees this token and another, as in `+=`.
    fn is_part_of_operator(&self, index: usize) -> bool {
        let (range, is_mark) = (self.tokens[index].span.range(), |&byte: &u8| is_operator_byte(byte));
        self.written(index).iter().all(is_mark)
            && (self.text[..range.start].last().is_some_and(is_mark)
                || self.text.get(range.end).is_some_and(is_mark))
    }

    /// Whether the tokens after an edit, and after the error, fit for a while.
    pub(super) fn is_borne_out(&mut self, index: usize, deleted: usize, inserted: &[u16]) -> bool {
        let before = self.prefix(index);
        self.is_borne_out_after(&before, index, deleted, inserted)
    }

    /// The same, given the prefix `before` the edit.
    fn is_borne_out_after(
        &mut self,
        before: &Prefix,
        index: usize,
        deleted: usize,
        inserted: &[u16],
    ) -> bool {
        let Some(prefix) = self.followed_by(before, inserted) else { return false };
        let (mut trial, next) =
            (self.trial(prefix, index, deleted, inserted), self.index.max(index + deleted));
        match self.read(&mut trial, (next + CONFIRMING_RUN).min(self.tokens.len())) {
            Ok(()) => true,
            Err(misfit) => (next + 1..misfit.min(self.tokens.len())).any(|at| self.starts_line(at)),
        }
    }
}
