//! Lookaheads of up to k tokens, and FIRST for them.

use std::collections::HashMap;

use descant_grammar::TokenId;
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;

use super::errors::TooLarge;
use super::items::Augmented;
use crate::bnf::{NonterminalId, Symbol};

/// What joining two strings costs, measured in the transitions that the limit on work counts.
const JOIN_COST: usize = 4;

define_id! {
    /// A row of at most k tokens. A single token has the same number as a string.
    StringId
}

pub(super) type StringSet = IdSet<StringId>;

/// The strings that some symbols can start with.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Starts {
    /// Those that have k tokens, or end with the input.
    full: StringSet,
    /// Those that what follows will add to.
    short: StringSet,
}

pub(super) struct Strings {
    k: usize,
    tokens: IdVec<StringId, Vec<TokenId>>,
    ids: HashMap<Vec<TokenId>, StringId>,
    empty: StringId,
    first: IdVec<NonterminalId, Starts>,
    pub(super) work: usize,
}

impl Strings {
    pub(super) fn new(rules: &Augmented, k: usize) -> Result<Self, TooLarge> {
        let mut tokens: IdVec<_, _> =
            (0..rules.token_count as u32).map(|token| vec![TokenId(token)]).collect();
        let empty = tokens.push(Vec::new());
        let ids = tokens.entries().map(|(id, tokens)| (tokens.clone(), id)).collect();
        let first = IdVec::filled(Starts::default(), rules.bnf.nonterminals.len());
        let mut strings = Self { k, tokens, ids, empty, first, work: 0 };
        for component in graph::components(&rules.bnf.calls()) {
            while strings.grow(rules, &component)? {}
        }
        Ok(strings)
    }

    /// One round over some nonterminals. Returns whether any has gained a string.
    fn grow(&mut self, rules: &Augmented, nonterminals: &[NonterminalId]) -> Result<bool, TooLarge> {
        let mut has_grown = false;
        for &nonterminal in nonterminals {
            for &production in rules.productions_of(nonterminal) {
                let starts = self.starts(&rules.bnf.productions[production].symbols)?;
                let first = &mut self.first[nonterminal];
                has_grown |= first.full.union_with(&starts.full) | first.short.union_with(&starts.short);
            }
        }
        Ok(has_grown)
    }

    pub(super) fn first_token(&self, string: StringId) -> TokenId {
        self.tokens[string][0]
    }

    pub(super) fn starts(&mut self, symbols: &[Symbol]) -> Result<Starts, TooLarge> {
        let mut starts = Starts { short: IdSet::single(self.empty), ..Starts::default() };
        for &symbol in symbols {
            if starts.short.is_empty() {
                break;
            }
            let next: Vec<StringId> = match symbol {
                Symbol::Token(token) => vec![StringId(token.0)],
                Symbol::Nonterminal(id) => {
                    self.first[id].full.iter().chain(self.first[id].short.iter()).collect_vec()
                }
            };
            for left in std::mem::take(&mut starts.short).iter() {
                for &right in &next {
                    let joined = self.join(left, right);
                    let tokens = &self.tokens[joined];
                    let is_full = tokens.len() == self.k || tokens.last() == Some(&TokenId::END);
                    if is_full { &mut starts.full } else { &mut starts.short }.insert(joined);
                }
                TooLarge::check(0, self.work)?;
            }
        }
        Ok(starts)
    }

    /// The lookaheads of `starts` followed by `after`, which are full.
    pub(super) fn followed_by(&mut self, starts: &Starts, after: &StringSet) -> Result<StringSet, TooLarge> {
        let mut set = starts.full.clone();
        for left in starts.short.iter() {
            if left == self.empty {
                set.union_with(after);
            } else {
                after.iter().for_each(|right| _ = set.insert(self.join(left, right)));
            }
            TooLarge::check(0, self.work)?;
        }
        self.work += 1 + self.tokens.len() / 256;
        Ok(set)
    }

    fn join(&mut self, left: StringId, right: StringId) -> StringId {
        self.work += JOIN_COST;
        if left == self.empty {
            return right;
        }
        let tokens = self.tokens[left].iter().chain(&self.tokens[right]).copied().take(self.k).collect_vec();
        *self.ids.entry(tokens).or_insert_with_key(|tokens| self.tokens.push(tokens.clone()))
    }
}
