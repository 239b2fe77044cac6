//! Repair along the escape route, after Röhrich.
//!
//! The route is a shortest completion of the input so far, and its anchors are the tokens that can come at any
//! point of it. Tokens are deleted up to the first anchor, and the route is inserted as far as that anchor needs.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::engine::Engine;
use super::segment::Edit;
use super::site::Site;
use crate::token::END;

/// Anchors are sought this far along the route, so that an error deep in nested input costs no more than another.
const ANCHOR_HORIZON: usize = 64;
/// The tokens that may be inserted at the end of input, beyond this many for each token of the input.
const LONGEST_ROUTE: usize = 1 << 16;
const ROUTE_PER_TOKEN: usize = 16;

impl<E: Engine> Site<'_, E> {
    /// `None` only if the route is absurdly long, or if `#[greedy]` bars it.
    pub(super) fn escape(&mut self) -> Option<Edit> {
        let route = self.route(ANCHOR_HORIZON);
        let mut no_anchors = Vec::new();
        for (deleted, token) in self.tokens[self.index..].iter().enumerate() {
            if token.kind == END {
                let route = self.route(LONGEST_ROUTE + ROUTE_PER_TOKEN * self.tokens.len());
                let mut prefix = self.prefix(self.index);
                let is_sentence = route.iter().chain([&END]).all(|&kind| self.extend(&mut prefix, kind));
                return is_sentence.then_some(Edit { index: self.index, deleted, inserted: route });
            }
            if let Err(place) = no_anchors.binary_search(&token.kind) {
                match self.distance_to_anchor(&route, token.kind) {
                    Some(distance) => {
                        return Some(Edit {
                            index: self.index,
                            deleted,
                            inserted: route[..distance].to_vec(),
                        });
                    }
                    None => no_anchors.insert(place, token.kind),
                }
            }
        }
        None
    }

    /// The start of the escape route.
    fn route(&mut self, most: usize) -> Vec<u16> {
        let state = self.prefix(self.index).run.state;
        let height = self.stack.protect();
        let mut route = Vec::new();
        self.engine.complete(state, self.stack, &mut |kind| {
            route.push(kind);
            if route.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.stack.release(height);
        route
    }

    /// How much of the route must be inserted before a token of this kind can come.
    fn distance_to_anchor(&mut self, route: &[u16], kind: u16) -> Option<usize> {
        let mut prefix = self.prefix(self.index);
        for distance in 0..=route.len() {
            if self.accepts(&prefix, kind, &mut ()) {
                return Some(distance);
            } else if !self.extend(&mut prefix, *route.get(distance)?) {
                break;
            }
        }
        None
    }
}
