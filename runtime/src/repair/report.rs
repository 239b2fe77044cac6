//! Makes the error of a site: asks the parser what the message needs to know.

use super::site::{Expected, Site};
use crate::errors::{Error, Pair};
use crate::gap::{Gap, kind_of};
use crate::interpreter::Edit;
use crate::token::END;

/// An opener is sought for the first so many inserted tokens. A message shows only one.
const MOST_PAIRED: usize = 3;

impl Site<'_> {
    pub(crate) fn error(&mut self, edit: Option<&Edit>) -> Error {
        let (tables, text, tokens, modes) = (self.tables, self.text, self.tokens, &self.scanned.around.modes);
        let Expected { kinds, phrases } = self.expected.take().unwrap_or_else(|| self.find_expected());
        let likeliest = self.route.first().copied().unwrap_or(END);
        let found = tokens[self.index];
        let mut error = Error::unexpected(tables, text, found, modes.at(found), &kinds, &phrases, likeliest);
        if let Some(edit) = edit.filter(|edit| edit.deleted + edit.inserted.len() > 0) {
            let pair = edit.inserted.iter().take(MOST_PAIRED).find_map(|&closer| {
                let opener = self.route.contains(&closer).then(|| self.opener(closer, edit.index))??;
                self.is_required(closer).then_some(Pair { opener, closer })
            });
            error.add_repair(tables, text, tokens, modes, edit, pair);
        }
        if let Some(wanted) = self.fitting_gap() {
            error.blame_gap(text, Gap::in_symbol(self.symbols[self.index].kind), wanted);
        }
        if let Some(operator) = self.chained_operator() {
            error.blame_chain(text, tokens[operator].span);
        }
        error
    }

    /// A gap after which the token at the error would have fitted, if its own is to blame.
    fn fitting_gap(&mut self) -> Option<Gap> {
        let found = self.symbols[self.index].kind;
        let prefix = (Gap::in_symbol(found) != Gap::Any).then(|| self.prefix(self.index))?;
        let mut fits = |gap: Gap| self.shift(&prefix, gap.before(kind_of(found)), &mut ()).is_some();
        let others = [Gap::Spaced, Gap::Adjacent, Gap::NewLine];
        if fits(Gap::in_symbol(found)) { None } else { others.into_iter().find(|&gap| fits(gap)) }
    }
}
