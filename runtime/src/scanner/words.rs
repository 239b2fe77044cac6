//! Context never splits a word: `letx` is not `let x`, even where no name can come.

use alloc::vec::Vec;
use core::ops::Range;

use super::dfa::{SPACING, ScannerTables};
use crate::number_map::NumberMap;

/// Whether letters, digits or `_` stand on both sides of the end of `token`.
pub(super) fn ends_inside_word(text: &[u8], token: Range<usize>) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let after = text[token.end..text.len().min(token.end + 4)].utf8_chunks().next();
    after.is_some_and(|chunk| chunk.valid().starts_with(is_word))
        && text[token]
            .utf8_chunks()
            .last()
            .is_some_and(|chunk| chunk.invalid().is_empty() && chunk.valid().ends_with(is_word))
}

/// Finds out whether a longer match exists, without scanning to its end. Long runs are remembered, so that a word of
/// many literals takes linear time.
#[derive(Clone, Debug, Default)]
pub(super) struct LongerMatches {
    /// The answer, by position and state.
    known: NumberMap,
}

impl LongerMatches {
    /// Whether the DFA, from `state` at the start of `token`, accepts anywhere beyond its end.
    pub(super) fn exists(
        &mut self,
        tables: &ScannerTables,
        mut state: u16,
        text: &[u8],
        token: Range<usize>,
    ) -> bool {
        let (mut passed, mut answer) = (Vec::new(), false);
        for position in token.start + 1..=text.len() {
            let Some(next) = tables.next(state, text[position - 1]) else { break };
            state = next;
            if position > token.end && state >= tables.first_accepting {
                answer = true;
                break;
            } else if position > token.end + SPACING && position % SPACING == 0 {
                if let Some(known) = self.known.get([position as u32, state.into()]) {
                    answer = known != 0;
                    break;
                }
                passed.push([position as u32, state.into()]);
            }
        }
        for &key in &passed {
            self.known.set(key, answer.into());
        }
        answer
    }
}
