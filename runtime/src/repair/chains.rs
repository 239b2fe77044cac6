//! Finds out whether an error is a `nonassoc` operator that follows another of its level.

use super::site::{ROUTE_HORIZON, Site};

/// The longest operand, in tokens, across which a chain is recognised. The search is quadratic in it.
const LONGEST_OPERAND: usize = 32;

impl Site<'_> {
    /// The index of the operator that the token at the error may not be chained with.
    ///
    /// The engines do not say why they refuse a token. The reason is a chain if the token would fit without the
    /// earlier operator and its left operand, and if the same constructs are open at both.
    pub(super) fn chained_operator(&mut self) -> Option<usize> {
        let (tables, tokens, index, segment) = (self.tables, self.tokens, self.index, self.segment);
        let level_at = |at: usize| tables.token(tokens[at].kind).nonassoc_level;
        let level = level_at(index)?;
        let before =
            |end: usize| (segment.first_editable(end.saturating_sub(LONGEST_OPERAND + 1))..end).rev();
        let here = self.prefix(index).state();
        let route = self.route_from(here, ROUTE_HORIZON);
        before(index.saturating_sub(1)).filter(|&at| level_at(at) == Some(level)).find(|&at| {
            let left = self.prefix(at);
            self.followed_by(&left, &[tokens[index].kind]).is_some()
                && self.route_from(left.state(), ROUTE_HORIZON) == route
                && before(at).any(|start| {
                    let prefix = self.prefix(start);
                    let mut trial = self.trial(prefix, start, at + 1 - start, &[]);
                    self.read(&mut trial, index + 1).is_ok()
                })
        })
    }
}
