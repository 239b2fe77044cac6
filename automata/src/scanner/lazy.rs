//! Makes the states of a pattern with `#[lazy]` repetitions.
//!
//! The ways through such a pattern have an order: earlier alternatives first, and a lazy repetition prefers to stop.
//! Once a way has matched, the later ones that have come to a lazy repetition are given up. That depends on all ways
//! together, so the pattern gets a subset construction of its own, whose states keep that order.

use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_runtime::__internal::sort;
use regex_syntax::hir::Hir;

use super::dfa::Outcome;
use super::nfa::{Edge, Nfa, NfaState, NfaStep, TooLarge};
use crate::hashing::{QuickMap, QuickSet};

/// A state, and whether the way to it has come to a lazy repetition.
type Way = (NfaState, bool);

struct Ordered {
    nfa: Nfa,
    /// Where the pattern itself has matched, and where a way ends those after it.
    matched: NfaState,
    decided: NfaState,
}

impl Nfa {
    /// The state from which `regex` leads to `accept`. A match that a look-ahead may yet refuse ends no other way.
    /// `preferred` are the token's ways without look-aheads, which do.
    pub(super) fn lazy_pattern(
        &mut self,
        regex: &Hir,
        is_conditional: bool,
        preferred: Option<&Hir>,
        accept: NfaState,
    ) -> Result<NfaState, TooLarge> {
        let mut nfa = Self::default();
        let decided = nfa.add(NfaStep::Accept(Outcome::AUXILIARY))?;
        let matched = if is_conditional { nfa.add(NfaStep::Accept(Outcome::AUXILIARY))? } else { decided };
        let mut starts = vec![(nfa.compile(regex, matched)?, false)];
        if let Some(preferred) = preferred.filter(|_| is_conditional) {
            starts.insert(0, (nfa.compile(preferred, decided)?, false));
        }
        let ordered = Ordered { nfa, matched, decided };
        let (first, start) = (ordered.closure(starts), self.add(NfaStep::Split(Vec::new()))?);
        let (mut states, mut pending) = (QuickMap::from_iter([(first.clone(), start)]), vec![(first, start)]);
        while let Some((ways, state)) = pending.pop() {
            let mut edges: Vec<Edge> = Vec::new();
            for (low, high) in ordered.byte_ranges(&ways) {
                let next = ordered.after(&ways, low);
                self.lazy_work += ways.len() + next.len();
                if self.lazy_work > limits::NFA_STATES {
                    return Err(TooLarge);
                } else if next.is_empty() {
                    continue;
                }
                if !states.contains_key(&next) {
                    let new = self.add(NfaStep::Split(Vec::new()))?;
                    states.insert(next.clone(), new);
                    pending.push((next.clone(), new));
                }
                edges.push((low, high, states[&next]));
            }
            let has_matched = ways.iter().any(|way| way.0 == ordered.matched);
            self.steps[state] = match (has_matched, edges.is_empty()) {
                (false, _) => NfaStep::Bytes(edges),
                (true, true) => NfaStep::Split(vec![accept]),
                (true, false) => NfaStep::Split(vec![self.add(NfaStep::Bytes(edges))?, accept]),
            };
        }
        Ok(start)
    }
}

impl Ordered {
    /// The reading and accepting ways that `pending` lead to, the preferred first.
    fn closure(&self, mut pending: Vec<Way>) -> Vec<Way> {
        let (mut ways, mut seen, mut is_decided) = (Vec::new(), QuickSet::default(), false);
        pending.reverse();
        while let Some((state, was_lazy)) = pending.pop() {
            let is_lazy = was_lazy || self.nfa.lazy_splits.contains(state);
            // An earlier way that is never given up does all that this one could.
            if is_lazy && (is_decided || seen.contains(&(state, false))) || !seen.insert((state, is_lazy)) {
                continue;
            }
            if let NfaStep::Split(targets) = &self.nfa.steps[state] {
                pending.push_all(targets.iter().rev().map(|&target| (target, is_lazy)));
            } else {
                is_decided |= state == self.decided;
                ways.push((state, is_lazy));
            }
        }
        ways
    }

    fn edges(&self, state: NfaState) -> &[Edge] {
        if let NfaStep::Bytes(edges) = &self.nfa.steps[state] { edges } else { &[] }
    }

    fn after(&self, ways: &[Way], byte: u8) -> Vec<Way> {
        let target = |&(state, is_lazy): &Way| {
            self.edges(state)
                .iter()
                .find(|edge| (edge.0..=edge.1).contains(&byte))
                .map(|edge| (edge.2, is_lazy))
        };
        self.closure(ways.iter().filter_map(target).collect_vec())
    }

    /// Ranges of bytes that the ways treat alike.
    fn byte_ranges(&self, ways: &[Way]) -> Vec<(u8, u8)> {
        let edges = ways.iter().flat_map(|way| self.edges(way.0));
        let mut bounds = edges.flat_map(|edge| [edge.0.into(), u16::from(edge.1) + 1]).collect_vec();
        sort::ascending(&mut bounds);
        bounds.dedup();
        bounds.windows(2).map(|pair| (pair[0] as u8, (pair[1] - 1) as u8)).collect_vec()
    }
}
