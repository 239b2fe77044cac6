//! Chooses the literals that direct code finds by hashing, and searches for their perfect hash.
//!
//! A keyword is a literal that another token, its *name*, matches too. Leaving it out of the DFA changes the length
//! of no match, only its kind. Small sets get a multiplier that happens to separate them; large ones use hash and
//! displace (Belazzougui, Botelho and Dietzfelbinger).

use std::collections::HashMap;

use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Grammar, ModeId, Token, TokenId};
use descant_runtime::__internal::keywords::{Hash, LONGEST, words};
use descant_runtime::__internal::sort;

use super::nfa::{Closure, Nfa, NfaState};

/// Up to this many keywords, a multiplier alone is tried first. It saves a look-up when scanning, but the chance that a
/// multiplier has no collision falls exponentially with their number.
const FEW: usize = 40;

pub struct KeywordSet {
    pub name: TokenId,
    pub keywords: Vec<TokenId>,
    multiplier: u64,
    bits: u32,
    displacements: Vec<u16>,
    is_wide: bool,
    folds_case: bool,
}

impl KeywordSet {
    pub fn hash(&self) -> Hash<'_> {
        let Self { multiplier, bits, is_wide, folds_case, .. } = *self;
        Hash { multiplier, bits, displacements: &self.displacements, is_wide, folds_case }
    }

    /// A keyword's text as the table holds it.
    pub fn text(token: &Token) -> Vec<u8> {
        let text = token.literal.clone().unwrap_or_default();
        if token.ignores_case { text.to_ascii_lowercase() } else { text }
    }

    /// `None` if no hash is found, which leaves the keywords in the DFA.
    fn new(grammar: &Grammar, name: TokenId, keywords: Vec<TokenId>) -> Option<Self> {
        let texts = keywords.iter().map(|&keyword| Self::text(&grammar.tokens[keyword])).collect_vec();
        let keys: Vec<[u64; 2]> = texts.iter().map(|text| words(text)).collect_vec();
        let mut set = Self {
            name,
            is_wide: texts.iter().any(|text| text.len() > 8),
            folds_case: keywords.iter().any(|&keyword| grammar.tokens[keyword].ignores_case),
            keywords,
            multiplier: 1,
            bits: (keys.len() * 2).next_power_of_two().ilog2(),
            displacements: Vec::new(),
        };
        let is_found = keys.len() <= FEW && set.search(&keys, 0, 2000)
            || set.search(&keys, (keys.len() / 2).next_power_of_two(), 50);
        is_found.then_some(set)
    }

    fn search(&mut self, keys: &[[u64; 2]], buckets: usize, attempts: usize) -> bool {
        (0..attempts).any(|_| {
            // A linear congruential sequence: the output must be the same in every run.
            self.multiplier =
                self.multiplier.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814E) | 1;
            if buckets == 0 {
                let (hash, mut taken) = (self.hash(), [false; 4 * FEW]);
                return keys.iter().all(|&key| !std::mem::replace(&mut taken[hash.mix(key).0], true));
            }
            self.displace(keys, buckets).map(|displacements| self.displacements = displacements).is_some()
        })
    }

    /// Places the buckets, fullest first, each at the first displacement where its slots are free.
    fn displace(&self, keys: &[[u64; 2]], bucket_count: usize) -> Option<Vec<u16>> {
        let mut buckets = (0..bucket_count).map(|bucket| (bucket, Vec::new())).collect_vec();
        for &key in keys {
            let (slot, bucket) = self.hash().mix(key);
            let slots = &mut buckets[bucket % bucket_count].1;
            if slots.contains(&slot) {
                return None;
            }
            slots.push(slot);
        }
        sort::by_key(&mut buckets, |(_, slots)| std::cmp::Reverse(slots.len()));
        let (mut taken, mut displacements) = (vec![false; 1 << self.bits], vec![0; bucket_count]);
        for (bucket, slots) in buckets {
            let displacement =
                (0..taken.len()).find(|displacement| slots.iter().all(|slot| !taken[slot ^ displacement]))?;
            for slot in slots {
                taken[slot ^ displacement] = true;
            }
            displacements[bucket] = displacement as u16;
        }
        Some(displacements)
    }
}

/// The keywords of a mode, by their name token.
pub(super) fn find(grammar: &Grammar, nfa: &Nfa, mode: ModeId) -> Vec<KeywordSet> {
    let is_here = |token: &Token| token.modes.contains(&mode) && !token.is_initial && !token.starts_line;
    let literals = || {
        grammar
            .tokens
            .entries()
            .filter(|(_, token)| is_here(token))
            .filter_map(|(id, token)| Some((id, token, token.literal.as_ref()?)))
    };
    let folded = |text: &[u8]| String::from_utf8_lossy(text).to_uppercase().to_lowercase();
    // Literals that differ only in case may compete for a text, if one of them ignores case; the DFA settles that.
    let mut by_folded_text: HashMap<String, (usize, bool)> = HashMap::new();
    for (_, token, text) in literals() {
        let (count, ignores_case) = by_folded_text.entry(folded(text)).or_default();
        (*count, *ignores_case) = (*count + 1, *ignores_case || token.ignores_case);
    }
    let mut closure = Closure::new(nfa);
    let start =
        closure.of(nfa.starts(|id| is_here(&grammar.tokens[id]) && grammar.tokens[id].literal.is_none()));
    let mut by_name: SortedMap<TokenId, Vec<TokenId>> = SortedMap::default();
    for (id, token, text) in literals() {
        let is_fit = (2..=LONGEST).contains(&text.len())
            && text.is_ascii()
            && !token.is_trivia
            && !token.patterns.is_empty();
        if is_fit
            && !matches!(by_folded_text[&folded(text)], (2.., true))
            && let Some(name) = name_of(grammar, token, text, start.clone(), &mut closure)
        {
            by_name.get_or_default(name).push(id);
        }
    }
    by_name
        .into_entries()
        .into_iter()
        .filter_map(|(name, keywords)| KeywordSet::new(grammar, name, keywords))
        .collect_vec()
}

/// The one token that matches every spelling of a literal, when there are no literals.
fn name_of(
    grammar: &Grammar,
    literal: &Token,
    text: &[u8],
    mut states: Vec<NfaState>,
    closure: &mut Closure<'_>,
) -> Option<TokenId> {
    for &byte in text {
        let other_case =
            (literal.ignores_case && byte.is_ascii_alphabetic()).then(|| closure.after(&states, byte ^ 0x20));
        states = closure.after(&states, byte);
        if other_case.is_some_and(|other| other != states) {
            return None;
        }
    }
    let (winner, conditional) = closure.winners(grammar, &states);
    let winner = winner.filter(|_| conditional.is_empty())?;
    (winner.delimiter.is_none() && !grammar.tokens[winner.token].is_trivia).then_some(winner.token)
}
