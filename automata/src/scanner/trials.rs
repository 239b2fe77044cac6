//! Turns the outcomes that depend on look-aheads into the runtime's chains of trials.

use std::collections::HashMap;

use descant_grammar::Grammar;
use descant_grammar::index::IdVec;
use descant_runtime::__internal::Trial;

use super::Scanner;
use super::dfa::DfaState;

impl Scanner {
    /// What each state's row ends in, and the trials. `None` if their numbers pass 16 bits.
    pub(super) fn trials(&self, grammar: &Grammar) -> Option<(IdVec<DfaState, u16>, Vec<Trial>)> {
        let dfa = &self.minimal;
        let delimiters = self.nfa.fragments.iter().filter(|fragment| fragment.outcome.delimiter.is_some());
        let first = grammar.tokens.len() + delimiters.count();
        let (mut entries, mut trials, mut known) = (IdVec::default(), Vec::new(), HashMap::new());
        for (state, outcome) in dfa.outcomes.entries() {
            let mut entry = outcome.map_or(0, |outcome| outcome.number(grammar));
            for outcome in dfa.conditional[state].iter().rev() {
                let on_failure = std::mem::replace(&mut entry, outcome.number(grammar));
                for test in self.nfa.tests(*outcome).iter().rev() {
                    let start = test.look_ahead.map(|index| dfa.starts.look_aheads[index].0 as u16);
                    let trial = Trial { start, is_negated: test.is_negated, on_success: entry, on_failure };
                    let index =
                        *known.entry((start, test.is_negated, entry, on_failure)).or_insert_with(|| {
                            trials.push(trial);
                            trials.len() - 1
                        });
                    entry = u16::try_from(first + index).ok()?;
                }
            }
            entries.push(entry);
        }
        Some((entries, trials))
    }
}
