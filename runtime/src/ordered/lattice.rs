//! The tokens that readings have seen. With contextual tokens, readings scan the same text differently, so the tokens
//! form a graph between the places that scanning has reached:
//!
//! ```text
//!        ┌────────── Regex ──────────┐
//! ── a ──┴── "/" ──── b ──── "/" ────┴── c ──
//! ```

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use super::OrderedTables;
use crate::gap::{Gap, kind_of};
use crate::number_map::NumberMap;
use crate::scanner::{CanTake, ContextTables, Cursor};
use crate::token::{END, ERROR, RawToken};

/// As an index, nothing.
pub(super) const NONE: u32 = u32::MAX;

/// An input that can be read from any place that was reached before.
#[doc(hidden)]
pub trait Reread {
    /// The token after `cursor`, which moves past it. Its kind, and those that `can_take` is asked for, are symbols.
    fn reread(&mut self, cursor: &mut Cursor, can_take: CanTake<'_>) -> RawToken;

    /// Whether reading is known to go on alike from two cursors that have the same offset.
    fn reads_alike(&self, _one: Cursor, _other: Cursor) -> bool {
        true
    }
}

/// A list of symbols, in which the offset of a cursor is an index. If the list is cut short, nothing fits after it.
impl Reread for &[RawToken] {
    fn reread(&mut self, cursor: &mut Cursor, _: CanTake<'_>) -> RawToken {
        let beyond = || RawToken::new(ERROR, self.last().map(|last| last.span).unwrap_or_default());
        let token = self.get(cursor.offset as usize).copied().unwrap_or_else(beyond);
        cursor.offset += u32::from(kind_of(token.kind) != END);
        token
    }
}

struct Place {
    cursor: Cursor,
    /// The edge that every context gets, if there is one.
    only_edge: u32,
    first_edge: u32,
    /// Another place with this offset.
    next: u32,
}

/// A token, between two places.
pub(super) struct Edge {
    /// Its kind is a symbol.
    pub(super) token: RawToken,
    before: u32,
    after: u32,
    /// Another edge from the same place.
    next: u32,
    /// The number of tokens before it, on the first path that has led here.
    pub(super) depth: u32,
    /// For the search: the first of the calls at this token whose results it remembers, and whether a fork has failed here.
    pub(super) first_memo: u32,
    pub(super) has_failures: bool,
}

/// A set of contextual tokens, by its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Expectation(u32);

impl Expectation {
    pub(super) const NOTHING: Self = Self(0);
}

pub(super) struct Lattice {
    places: Vec<Place>,
    edges: Vec<Edge>,
    /// The last place at each offset.
    by_offset: NumberMap,
    /// The edges that depend on context, by their place.
    contested: NumberMap,
    sets: Vec<Vec<u64>>,
    /// The numbers of the sets, in the order of their words.
    sorted_sets: Vec<Expectation>,
    /// By pair in the tables: what has followed its rule, and what was then expected.
    combined: Vec<Vec<(Expectation, Expectation)>>,
}

/// What scanning needs.
pub(super) struct Source<'a> {
    pub(super) tables: &'a OrderedTables,
    pub(super) context: Option<&'a ContextTables>,
    pub(super) input: &'a mut dyn Reread,
}

impl Lattice {
    pub(super) fn new(tables: &OrderedTables) -> Self {
        let pairs = tables.expected_sets.len() / (2 * tables.words).max(1);
        let mut lattice = Self {
            places: Vec::new(),
            edges: Vec::new(),
            by_offset: NumberMap::default(),
            contested: NumberMap::default(),
            sets: Vec::new(),
            sorted_sets: Vec::new(),
            combined: alloc::vec![Vec::new(); pairs],
        };
        lattice.set(alloc::vec![0; tables.words]);
        lattice
    }

    pub(super) fn len(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn set(&mut self, words: Vec<u64>) -> Expectation {
        let index = self.sorted_sets.binary_search_by(|set| self.sets[set.0 as usize].cmp(&words));
        let index = index.unwrap_or_else(|index| {
            self.sorted_sets.insert(index, Expectation(self.sets.len() as u32));
            self.sets.push(words);
            index
        });
        self.sorted_sets[index]
    }

    /// What can come at an instruction, given what can follow its rule.
    #[inline]
    pub(super) fn expected(
        &mut self,
        tables: &OrderedTables,
        position: u32,
        follow: Expectation,
    ) -> Expectation {
        if tables.words == 0 {
            return Expectation::NOTHING;
        }
        let pair = tables.expectations.get(position as usize) as usize;
        match self.combined[pair].binary_search_by_key(&follow, |&(follow, _)| follow) {
            Ok(index) => self.combined[pair][index].1,
            Err(index) => {
                let set = self.set(tables.expected(position, &self.sets[follow.0 as usize]).collect());
                self.combined[pair].insert(index, (follow, set));
                set
            }
        }
    }

    /// The edge for the first token of the input.
    pub(super) fn first(&mut self, source: &mut Source<'_>, expected: Expectation) -> u32 {
        let place = self.place(source, Cursor::default());
        self.scan(source, place, expected, 0)
    }

    /// The edge for a token that was scanned elsewhere, between two cursors.
    pub(super) fn adopt(
        &mut self,
        source: &Source<'_>,
        token: RawToken,
        [before, after]: [Cursor; 2],
    ) -> u32 {
        let before = self.place(source, before);
        self.edge(source, before, token, after, 0)
    }

    #[inline]
    pub(super) fn following(&mut self, source: &mut Source<'_>, edge: u32, expected: Expectation) -> u32 {
        self.scan(source, self[edge].after, expected, self[edge].depth + 1)
    }

    /// The token in the place of `edge` for a reading that expects less.
    pub(super) fn instead(&mut self, source: &mut Source<'_>, edge: u32, expected: Expectation) -> u32 {
        let is_expected = takes_part(source.context, self[edge].token.kind, &self.sets[expected.0 as usize]);
        if is_expected { edge } else { self.again(source, edge, expected) }
    }

    /// The token in the place of `edge` in any other context.
    pub(super) fn again(&mut self, source: &mut Source<'_>, edge: u32, expected: Expectation) -> u32 {
        if source.context.is_none() {
            edge
        } else {
            self.scan(source, self[edge].before, expected, self[edge].depth)
        }
    }

    #[inline]
    fn scan(&mut self, source: &mut Source<'_>, place: u32, expected: Expectation, depth: u32) -> u32 {
        let Place { mut cursor, only_edge, first_edge, .. } = self.places[place as usize];
        if only_edge != NONE {
            return only_edge;
        } else if first_edge != NONE
            && let Some(edge) = self.contested.get([place, expected.0])
        {
            return edge;
        }
        let (context, words, mut is_contested) = (source.context, &self.sets[expected.0 as usize], false);
        let token = source.input.reread(&mut cursor, &mut |symbol| {
            is_contested = true;
            takes_part(context, symbol, words)
        });
        let edge = self.edge(source, place, token, cursor, depth);
        if is_contested {
            self.contested.set([place, expected.0], edge);
        } else {
            self.places[place as usize].only_edge = edge;
        }
        edge
    }

    fn edge(&mut self, source: &Source<'_>, before: u32, token: RawToken, cursor: Cursor, depth: u32) -> u32 {
        let first = self.places[before as usize].first_edge;
        let mut known = first;
        while known != NONE && self[known].token != token {
            known = self[known].next;
        }
        if known != NONE {
            return known;
        }
        let after = self.place(source, cursor);
        self.places[before as usize].first_edge = self.edges.len() as u32;
        self.edges.push(Edge {
            token,
            before,
            after,
            next: first,
            depth,
            first_memo: NONE,
            has_failures: false,
        });
        self.edges.len() as u32 - 1
    }

    fn place(&mut self, source: &Source<'_>, cursor: Cursor) -> u32 {
        // A dedent by many levels has a place for each at one offset, and those seldom meet others.
        const MOST_COMPARED: usize = 16;
        // Most places are new, so one look-up does for them.
        let new = self.places.len() as u32;
        let next = self.by_offset.set([cursor.offset], new).unwrap_or(NONE);
        let mut known = next;
        for _ in 0..MOST_COMPARED {
            let Some(place) = self.places.get(known as usize) else { break };
            if source.input.reads_alike(place.cursor, cursor) {
                self.by_offset.set([cursor.offset], next);
                return known;
            }
            known = place.next;
        }
        self.places.push(Place { cursor, only_edge: NONE, first_edge: NONE, next });
        new
    }
}

fn takes_part(context: Option<&ContextTables>, symbol: u16, expected: &[u64]) -> bool {
    context.is_none_or(|context| context.takes_part(kind_of(symbol), Gap::in_symbol(symbol), expected))
}

impl Index<u32> for Lattice {
    type Output = Edge;

    #[inline(always)]
    fn index(&self, edge: u32) -> &Edge {
        &self.edges[edge as usize]
    }
}

impl IndexMut<u32> for Lattice {
    #[inline(always)]
    fn index_mut(&mut self, edge: u32) -> &mut Edge {
        &mut self.edges[edge as usize]
    }
}
