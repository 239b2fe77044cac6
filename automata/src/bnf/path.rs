//! One way through the options and choices of some elements.

use std::hash::{Hash, Hasher};

use descant_grammar::lists::PushAll;
use descant_grammar::sources::Place;
use descant_grammar::{Share, TokenSet};

use super::Symbol;

/// An instruction for a stack of values, which starts empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Pushes the value of the next symbol.
    Take,
    /// Pushes `None`.
    Absent,
    /// Wraps the top in `Some`.
    Present,
    /// Pushes an empty `Vec`.
    NewList,
    /// Moves the top into the `Vec` below it.
    Append,
    /// Replaces the top `count` values by those at `parts`: one alone, or else a tuple.
    Select { count: usize, parts: Vec<usize> },
    /// Replaces so many values by a list, to which each adds its share.
    Gather(Vec<Option<Share>>),
    /// Replaces the top, as `Select` makes it of so many values, by those values.
    Spread(usize),
}

/// A point at which a production declines a greedy option, or leaves a greedy loop.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stop {
    /// How many symbols come before it.
    pub position: usize,
    /// The tokens with which it could have gone on.
    pub tokens: TokenSet,
}

/// Where the tokens of a path are written. Paths that differ in nothing else are equal, so that lists share a helper.
#[derive(Clone, Debug, Default, Eq)]
pub(super) struct TokenPlaces(pub(super) Vec<Place>);

impl PartialEq for TokenPlaces {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for TokenPlaces {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// A production in the making.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Path {
    pub(super) symbols: Vec<Symbol>,
    pub(super) stops: Vec<Stop>,
    pub(super) steps: Vec<Step>,
    pub(super) token_places: TokenPlaces,
}

impl Path {
    pub(super) fn append(&mut self, next: &Self) {
        let offset = self.symbols.len();
        let moved = |stop: &Stop| Stop { position: offset + stop.position, tokens: stop.tokens.clone() };
        self.stops.extend(next.stops.iter().map(moved));
        self.symbols.extend_from_slice(&next.symbols);
        self.steps.extend_from_slice(&next.steps);
        self.token_places.0.extend_from_slice(&next.token_places.0);
    }

    pub(super) fn then(&self, next: &Self) -> Self {
        let mut path = self.clone();
        path.append(next);
        path
    }

    /// Notes that a greedy element could have gone on here, with one of `tokens`.
    pub(super) fn stop(&mut self, tokens: Option<&TokenSet>) {
        self.stops
            .push_all(tokens.map(|tokens| Stop { position: self.symbols.len(), tokens: tokens.clone() }));
    }
}
