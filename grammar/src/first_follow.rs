//! FIRST and FOLLOW of plain productions, for the rules as written and for every grammar that is derived from them.
//!
//! Both are reachability in a graph over the nonterminals, so each takes one union of sets an edge.

use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::{Id, IdVec};
use crate::{TokenId, TokenSet};

/// A symbol of a grammar whose nonterminals are `N`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol<N> {
    Token(TokenId),
    Nonterminal(N),
}

impl<N: Id> Symbol<N> {
    pub fn token(self) -> Option<TokenId> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    pub fn nonterminal(self) -> Option<N> {
        if let Self::Nonterminal(nonterminal) = self { Some(nonterminal) } else { None }
    }

    pub fn is_nullable(self, nullable: &IdSet<N>) -> bool {
        matches!(self, Self::Nonterminal(nonterminal) if nullable.contains(nonterminal))
    }
}

/// The symbols that can match the first token: all up to the first that is not nullable.
pub fn starts_of<'s, N: Id>(symbols: &'s [Symbol<N>], nullable: &IdSet<N>) -> &'s [Symbol<N>] {
    symbols.iter().position(|symbol| !symbol.is_nullable(nullable)).map_or(symbols, |last| &symbols[..=last])
}

/// The tokens that each of `count` nonterminals can start with. A production is its head and its symbols.
pub fn first<'p, N: Id + 'p>(
    count: usize,
    productions: impl Iterator<Item = (N, &'p [Symbol<N>])>,
    nullable: &IdSet<N>,
) -> IdVec<N, TokenSet> {
    let mut first = IdVec::filled(TokenSet::default(), count);
    let mut left_corners = Graph::filled(Vec::new(), count);
    for (head, symbols) in productions {
        for &symbol in starts_of(symbols, nullable) {
            match symbol {
                Symbol::Token(token) => _ = first[head].insert(token),
                Symbol::Nonterminal(corner) => left_corners[head].push(corner),
            }
        }
    }
    graph::propagate(&left_corners, &mut first);
    first
}

/// The tokens that can come after each nonterminal, given the productions that `starts` lead to.
pub fn follow<'p, N: Id + 'p>(
    starts: impl Iterator<Item = N>,
    productions: impl Iterator<Item = (N, &'p [Symbol<N>])>,
    nullable: &IdSet<N>,
    first: &IdVec<N, TokenSet>,
) -> IdVec<N, TokenSet> {
    let mut follow = IdVec::filled(TokenSet::default(), first.len());
    // From each nonterminal to those that can end with it.
    let mut can_end = Graph::filled(Vec::new(), first.len());
    for start in starts {
        follow[start].insert(TokenId::END);
    }
    for (head, symbols) in productions {
        let (mut after, mut is_at_end) = (TokenSet::default(), true);
        for &symbol in symbols.iter().rev() {
            if let Symbol::Nonterminal(called) = symbol {
                follow[called].union_with(&after);
                can_end[called].extend(is_at_end.then_some(head));
            }
            if !symbol.is_nullable(nullable) {
                (after, is_at_end) = (TokenSet::default(), false);
            }
            match symbol {
                Symbol::Token(token) => after.insert(token),
                Symbol::Nonterminal(called) => after.union_with(&first[called]),
            };
        }
    }
    graph::propagate(&can_end, &mut follow);
    follow
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::RuleId;
    use crate::testing::Random;

    const COUNT: usize = 5;

    /// Nullable, FIRST and FOLLOW as in a textbook: by applying their definitions until nothing changes.
    fn by_definition(
        productions: &[(RuleId, Vec<Symbol<RuleId>>)],
    ) -> (IdSet<RuleId>, [IdVec<RuleId, TokenSet>; 2]) {
        let mut nullable = IdSet::default();
        let [mut first, mut follow] = [(); 2].map(|()| IdVec::filled(TokenSet::default(), COUNT));
        follow[RuleId(0)].insert(TokenId::END);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(head, ref symbols) in productions {
                // Adds the tokens that a row can start with, and says whether it can be empty.
                let starts = |row: &[Symbol<RuleId>], set: &mut TokenSet| {
                    row.iter().all(|&symbol| match symbol {
                        Symbol::Token(token) => (set.insert(token), false).1,
                        Symbol::Nonterminal(rule) => {
                            (set.union_with(&first[rule]), nullable.contains(rule)).1
                        }
                    })
                };
                for (index, symbol) in symbols.iter().enumerate() {
                    let (Symbol::Nonterminal(rule), mut after) = (*symbol, TokenSet::default()) else {
                        continue;
                    };
                    if starts(&symbols[index + 1..], &mut after) {
                        after.union_with(&follow[head]);
                    }
                    has_grown |= follow[rule].union_with(&after);
                }
                let mut own = TokenSet::default();
                has_grown |= starts(symbols, &mut own) && nullable.insert(head);
                has_grown |= first[head].union_with(&own);
            }
        }
        (nullable, [first, follow])
    }

    #[test]
    fn the_sets_are_those_of_the_definitions() {
        for seed in 0..500 {
            let mut random = Random::new(seed);
            let mut production = |_| {
                let (head, length) = (RuleId(random.below(COUNT) as u32), random.below(4));
                let symbol = |_| match random.below(2 * COUNT) {
                    rule @ ..COUNT => Symbol::Nonterminal(RuleId(rule as u32)),
                    token => Symbol::Token(TokenId(token as u32)),
                };
                (head, (0..length).map(symbol).collect())
            };
            let productions: Vec<(RuleId, Vec<_>)> = (0..9).map(&mut production).collect();
            let all = || productions.iter().map(|(head, symbols)| (*head, symbols.as_slice()));
            let (nullable, expected) = by_definition(&productions);
            let first = first(COUNT, all(), &nullable);
            let follow = follow([RuleId(0)].into_iter(), all(), &nullable, &first);
            assert_eq!([first, follow], expected, "{productions:?}");
        }
    }
}
