//! Makes the error of a site: asks the parser what the message needs to know.

use super::expected::Expected;
use super::misreadings::Split;
use super::site::Site;
use crate::errors::{Advice, Error, Expectation, Found, Pair};
use crate::gap::{Gap, kind_of};
use crate::interpreter::Edit;
use crate::token::END;

/// An opener is sought for the first so many inserted tokens. A message shows only one.
const MOST_PAIRED: usize = 3;
/// An edit that deletes more tokens inserts closers only to get out of what it skips.
const MOST_DELETED_FOR_PAIR: usize = 3;

impl Site<'_> {
    pub(crate) fn error(&mut self, edit: Option<&Edit>) -> Error {
        let (tables, text, tokens, modes) = (self.tables, self.text, self.tokens, &self.scanned.around.modes);
        let Expected { kinds, phrases } = self.expected.take().unwrap_or_else(|| self.find_expected());
        // Only so many errors are described, and wording one must not change how later ones are repaired.
        let (work, token) = (self.stack.work, tokens[self.index]);
        let edit = edit.filter(|edit| edit.deleted + edit.inserted.len() > 0);
        let operators = self.operators(&kinds);
        let plausible = edit.and_then(|edit| self.plausible(edit, &operators));
        let split = self.split().filter(|split| self.is_better(split, plausible.as_ref(), &operators));
        let pair = edit.filter(|_| split.is_none()).and_then(|edit| self.pair(edit, plausible.is_some()));

        let inserted = edit.and_then(|edit| edit.inserted.first().copied());
        let meant = inserted.filter(|&kind| {
            let is_closer = pair.is_some_and(|pair| pair.closer == kind);
            (plausible.is_some() || is_closer) && kinds.contains(&kind) && !operators.contains(&kind)
        });
        let likeliest = meant.or(self.route.first().copied()).unwrap_or(END);
        let mut expectation = Expectation {
            kinds: &kinds,
            phrases: &phrases,
            operators: &operators,
            likeliest,
            is_sure: false,
        };
        expectation.is_sure =
            inserted == Some(likeliest) && self.is_sure(&expectation, plausible.as_ref(), pair);
        let found = Found {
            token,
            mode: modes.at(token),
            is_joined: split.is_some_and(|split| split.index == self.index),
            stands_for_end: self.is_at_end() && self.is_in_brackets(),
        };
        let mut error = Error::unexpected(tables, text, found, &expectation);
        if let Some(edit) =
            plausible.as_ref().filter(|edit| edit.end() <= self.index && edit.index < self.index)
        {
            self.lead_with_cause(&mut error, edit, pair.filter(|pair| !kinds.contains(&pair.closer)));
        }
        if let Some(edit) = edit {
            let advice = self.advice(edit, plausible, split);
            error.add_repair(tables, text, tokens, modes, edit, (advice, pair));
        }
        if let Some(wanted) = self.fitting_gap() {
            error.blame_gap(text, Gap::in_symbol(self.symbols[self.index].kind), wanted);
        }
        if let Some(operator) = self.chained_operator() {
            error.blame_chain(text, tokens[operator].span);
        }
        self.stack.work = work;
        error
    }

    fn advice(&mut self, edit: &Edit, plausible: Option<Edit>, split: Option<Split>) -> Option<Advice> {
        if let Some(split) = split {
            return split.takes_space.then_some(Advice::Space(split.head));
        }
        let span = self.tokens[self.index].span;
        plausible
            .map(Advice::Edit)
            .or_else(|| self.keyword_as_name(edit).map(Advice::Rename))
            .or_else(|| self.respelling().map(|spelling| Advice::Respell(span, spelling)))
    }

    /// Where the mistake that `edit` mends lies before the error, what is expected there tells little.
    fn lead_with_cause(&self, error: &mut Error, edit: &Edit, pair: Option<Pair>) {
        let Some(meant) = edit.inserted.first().map(|&kind| self.tables.token(kind)) else { return };
        let written = self.tokens[edit.index];
        if let Some(pair) = pair.filter(|_| edit.deleted == 0 && meant.is_closing_bracket()) {
            error.blame_bracket(self.text, self.tokens[pair.opener].span);
        } else if edit.deleted == 1 && meant.is_keyword() && self.is_name(written.kind) {
            error.blame_word(self.text, written.span, &meant.description);
        }
    }

    /// A closer that `edit` inserts, with its opener. A keyword counts only in a plausible edit.
    fn pair(&mut self, edit: &Edit, is_plausible: bool) -> Option<Pair> {
        let most = if edit.deleted > MOST_DELETED_FOR_PAIR { 0 } else { MOST_PAIRED };
        edit.inserted[..most.min(edit.inserted.len())].iter().find_map(|&closer| {
            let opener = self.route.contains(&closer).then(|| self.opener(closer, edit.index))??;
            // A keyword closes only what another keyword has opened.
            let first = self.tables.token(self.tokens[opener].kind);
            let is_match = self.opening_bracket(closer).is_some() || is_plausible && first.is_keyword();
            (is_match && self.is_required(closer)).then_some(Pair { opener, closer })
        })
    }

    /// Whether the likeliest kind, which the repair inserts, is surely what is missing: it is owed, and no guess.
    fn is_sure(
        &mut self,
        expectation: &Expectation<'_>,
        plausible: Option<&Edit>,
        pair: Option<Pair>,
    ) -> bool {
        let Expectation { kinds, operators, likeliest, .. } = *expectation;
        if !kinds.contains(&likeliest) {
            false
        } else if pair.is_some_and(|pair| pair.closer == likeliest)
            && (plausible.is_some() || self.is_at_end())
        {
            true
        } else if self.route.first() != Some(&likeliest) || self.tables.token(likeliest).literal == "," {
            false
        } else if self.is_at_end() {
            // No later token bears the repair out, so all else that could come must only put the token off.
            let puts_off = |kind: &u16| operators.contains(kind) || self.tables.token(*kind).is_separator();
            !self.is_layout(likeliest) && kinds.iter().all(|kind| *kind == likeliest || puts_off(kind))
        } else {
            plausible.is_some_and(|edit| edit.index == self.index) && self.is_required(likeliest)
        }
    }

    /// Whether a split explains the error better than the repair. `order` is seldom meant as `or der`.
    fn is_better(&self, split: &Split, plausible: Option<&Edit>, operators: &[u16]) -> bool {
        let is_word = self.written(split.index).iter().all(u8::is_ascii_alphabetic);
        match plausible {
            Some(edit) => edit.index == split.index && edit.deleted == 0 && edit.inserted == [split.kind],
            None => !(is_word && operators.contains(&split.kind)),
        }
    }

    /// Whether line ends are trivia at the error.
    fn is_in_brackets(&self) -> bool {
        let Some(layout) = &self.tables.scanner.layout else { return false };
        let first = self.route.iter().find(|&&kind| kind == layout.newline || layout.depth_change(kind) != 0);
        first.is_some_and(|&kind| kind != layout.newline && layout.closers.contains(&kind))
    }

    /// A gap after which the token at the error would have fitted, if its own is to blame.
    fn fitting_gap(&mut self) -> Option<Gap> {
        let found = self.symbols[self.index].kind;
        let prefix = (Gap::in_symbol(found) != Gap::Any).then(|| self.prefix(self.index))?;
        let mut fits = |gap: Gap| self.shift(&prefix, gap.before(kind_of(found))).is_some();
        let others = [Gap::Spaced, Gap::Adjacent, Gap::NewLine];
        if fits(Gap::in_symbol(found)) { None } else { others.iter().find(|&&gap| fits(gap)).copied() }
    }
}
