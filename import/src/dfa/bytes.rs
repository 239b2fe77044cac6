//! The automata of `regex-automata`, for the questions that need only be asked of whole patterns.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;

/// A DFA over bytes that knows every pattern which matches, and its start state. `None` past `most_bytes` of memory.
pub(crate) fn over_bytes(patterns: &[Hir], most_bytes: usize) -> Option<(dense::DFA<Vec<u32>>, StateID)> {
    let limit = Some(most_bytes);
    let nfa_config =
        thompson::Config::new().which_captures(thompson::WhichCaptures::None).nfa_size_limit(limit);
    let nfa = thompson::Compiler::new().configure(nfa_config).build_many_from_hir(patterns).ok()?;
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let config = config.accelerate(false).dfa_size_limit(limit).determinize_size_limit(limit);
    let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
    Some((dfa, start))
}
