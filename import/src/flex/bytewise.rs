//! Tells whether it matters that flex matches bytes, where the imported pattern matches characters.

use std::collections::HashSet;

use descant_workbench::characters::contains;
use regex_automata::dfa::Automaton;
use regex_automata::util::alphabet;

use super::Regex;
use crate::dfa;

/// Only the classes that hold all bytes above 127 hold this character.
const WIDE: char = char::MAX;
/// A pattern whose automaton is larger counts as one that differs. That errs on the safe side, and bounds the time for
/// each pattern.
const MOST_BYTES: usize = 1 << 20;
/// So does one with more pairs of states.
const MOST_PAIRS: usize = 10_000;

/// Whether a text is matched in only one of the two ways, as `'ä'` is by `'.'`.
///
/// Texts that end beyond ASCII do not count. There flex would end the match within a character, as for a lone `.`.
pub(super) fn differs(regex: &Regex) -> bool {
    has_wide_class(regex) && compare(regex).unwrap_or(true)
}

fn has_wide_class(regex: &Regex) -> bool {
    match regex {
        Regex::Class(class) => contains(class, WIDE),
        Regex::Named(definition) => has_wide_class(&definition.regex),
        _ => regex.parts().iter().any(has_wide_class),
    }
}

/// Runs the automaton twice over all texts: with a wide character as one step, and as the two that its bytes take.
fn compare(regex: &Regex) -> Option<bool> {
    let (dfa, first) = dfa::over_bytes(&[regex.to_hir()], MOST_BYTES)?;
    let wide = WIDE.to_string();
    let after_wide = |state| wide.bytes().fold(state, |state, byte| dfa.next_state(state, byte));
    let accepts = |state| dfa.is_match_state(dfa.next_eoi_state(state));
    let ascii: Vec<u8> =
        dfa.byte_classes().representatives(..0x80).filter_map(alphabet::Unit::as_u8).collect();
    let (mut pending, mut seen) = (vec![(first, first)], HashSet::new());
    while let Some((ours, theirs)) = pending.pop() {
        if seen.len() > MOST_PAIRS {
            return None;
        }
        let steps = ascii.iter().map(|&byte| (dfa.next_state(ours, byte), dfa.next_state(theirs, byte)));
        if steps.clone().any(|(ours, theirs)| accepts(ours) != accepts(theirs)) {
            return Some(true);
        }
        let wide_step = (after_wide(ours), after_wide(after_wide(theirs)));
        pending.extend(steps.chain([wide_step]).filter(|&pair| seen.insert(pair)));
    }
    Some(false)
}
