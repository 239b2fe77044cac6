//! Repair along the escape route, after Röhrich.
//!
//! The route is a shortest completion of the input so far, and its anchors are the tokens that can come at any
//! point of it. Tokens are deleted up to the first anchor, and the route is inserted as far as that anchor needs.

use alloc::vec::Vec;

use super::site::Site;
use crate::gap::kind_of;
use crate::interpreter::Edit;
use crate::interpreter::Prefix;
use crate::token::END;

/// The tokens that may be inserted at the end of input, beyond this many for each token of the input. A grammar's shortest
/// sentence can be exponentially long.
const LONGEST_ROUTE: usize = 1 << 16;
const ROUTE_PER_TOKEN: usize = 16;

impl Site<'_> {
    /// `None` if the route is absurdly long, if `#[greedy]` bars it, or if no token that is scanned so far is an anchor.
    pub(super) fn escape(&mut self) -> Option<Edit> {
        let (index, mut prefixes) = (self.index, alloc::vec![self.prefix(self.index)]);
        let mut no_anchors = Vec::new();
        for deleted in 0..self.symbols.len() - index {
            let token = self.symbols[index + deleted];
            if kind_of(token.kind) == END {
                let most = LONGEST_ROUTE + ROUTE_PER_TOKEN * self.finish;
                let inserted = self.shortest_route(most);
                let sentence = self.followed_by(&prefixes[0], &inserted)?;
                return self.followed_by(&sentence, &[token.kind]).map(|_| Edit { index, deleted, inserted });
            }
            if let Err(place) = no_anchors.binary_search(&token.kind) {
                match self.distance_to(token.kind, &mut prefixes) {
                    Some(distance) => {
                        // After the edit, the anchor may be scanned as something else.
                        let inserted = self.route[..distance].to_vec();
                        if self.trial_of_one_token(&prefixes[distance], index, deleted, &inserted).is_some() {
                            return Some(Edit { index, deleted, inserted });
                        }
                    }
                    None => no_anchors.insert(place, token.kind),
                }
            }
        }
        None
    }

    /// How many of the route's tokens must come before one of this kind. `prefixes` are the input before the error with
    /// none, one, two and so on of them. Most anchors need few, so more are added only as they are needed.
    fn distance_to(&mut self, kind: u16, prefixes: &mut Vec<Prefix>) -> Option<usize> {
        let mut distance = 0;
        while self.shift(&prefixes[distance], kind).is_none() {
            if distance + 1 == prefixes.len() {
                prefixes.push(self.shift(&prefixes[distance], *self.route.get(distance)?)?);
            }
            distance += 1;
        }
        Some(distance)
    }
}
