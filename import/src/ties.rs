//! Finds which of a scanner's rules match the same text, and which one flex then takes.
//!
//! Descant's own automaton keeps only the winner of each state, by its own rules, so `regex-automata` is asked.

use std::collections::{BTreeSet, HashMap, HashSet};

use descant_grammar::ModeId;
use regex_automata::dfa::Automaton;
use regex_syntax::hir::Hir;

use super::pieces::Piece;
use crate::{dfa, limits};

/// How one piece fares against the others.
#[derive(Clone, Default)]
pub(super) struct Standing {
    /// The modes in which it is the first to match some text.
    pub(super) wins_in: BTreeSet<ModeId>,
    /// The earlier pieces that take some of its texts.
    pub(super) beaten_by: BTreeSet<usize>,
}

/// `None` if the automaton is too large.
pub(super) fn standings(pieces: &[Piece]) -> Option<Vec<Standing>> {
    let mut standings = vec![Standing::default(); pieces.len()];
    for tie in ties(&pieces.iter().map(|piece| piece.regex.to_hir()).collect::<Vec<_>>())? {
        // There are several in a mode if the first ones depend on their surroundings.
        let mut winners = HashMap::<ModeId, Vec<usize>>::new();
        for index in tie {
            for &mode in &pieces[index].modes {
                let earlier = winners.entry(mode).or_default();
                standings[index].beaten_by.extend(earlier.iter());
                if !earlier.iter().any(|&winner| pieces[winner].applies_wherever(&pieces[index])) {
                    standings[index].wins_in.insert(mode);
                    earlier.push(index);
                }
            }
        }
    }
    Some(standings)
}

/// Each set of patterns, in ascending order, for which there is a text that just those match.
fn ties(patterns: &[Hir]) -> Option<BTreeSet<Vec<usize>>> {
    let (dfa, start) = dfa::over_bytes(patterns, limits::IMPORTED_AUTOMATON_BYTES)?;
    let bytes: Vec<u8> = dfa
        .byte_classes()
        .representatives(..)
        .filter_map(regex_automata::util::alphabet::Unit::as_u8)
        .collect();
    let mut pending = vec![start];
    let (mut seen, mut ties) = (HashSet::new(), BTreeSet::new());
    while let Some(state) = pending.pop() {
        // This automaton reports a match one step late.
        let end = dfa.next_eoi_state(state);
        if dfa.is_match_state(end) {
            let mut tie: Vec<usize> =
                (0..dfa.match_len(end)).map(|index| dfa.match_pattern(end, index).as_usize()).collect();
            tie.sort_unstable();
            ties.insert(tie);
        }
        pending
            .extend(bytes.iter().map(|&byte| dfa.next_state(state, byte)).filter(|&next| seen.insert(next)));
    }
    Some(ties)
}
