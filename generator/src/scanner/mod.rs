//! Patterns become an NFA, a DFA, the minimal DFA, and then tables and a plan for direct code.

mod dfa;
mod direct;
mod errors;
mod flow;
mod keywords;
mod minimize;
mod nfa;
mod shadows;
mod subsets;
mod swallowing;
mod tables;
#[cfg(test)]
mod tests;

#[cfg(feature = "workbench")]
pub(crate) use dfa::DfaState;
pub(crate) use dfa::{Dfa, Outcome};
pub(crate) use direct::{Arm, Bytes, DirectCode, Exit, HotState, HotStateId, Target};
pub(crate) use keywords::KeywordSet;
pub(crate) use nfa::Nfa;
#[cfg(feature = "workbench")]
pub(crate) use nfa::{NfaState, NfaStep};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, ModeId};
use crate::index::IdVec;

/// A grammar's scanner, at each stage.
#[cfg_attr(not(feature = "workbench"), allow(dead_code, reason = "the earlier stages are kept to be shown"))]
pub(crate) struct Scanner {
    pub(crate) nfa: Nfa,
    pub(crate) dfa: Dfa,
    pub(crate) minimal: Dfa,
    /// The keywords that each mode's direct code finds by hashing.
    pub(crate) keywords: IdVec<ModeId, Vec<KeywordSet>>,
}

impl Scanner {
    /// `None` past a limit.
    pub(crate) fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        let scanner = Self::build(grammar).map_err(|error| diagnostics.push(error)).ok()?;
        shadows::report(grammar, &scanner.minimal, diagnostics);
        swallowing::report(grammar, &scanner.nfa, &scanner.minimal, diagnostics);
        Some(scanner)
    }

    fn build(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let nfa = Nfa::new(grammar)?;
        let keywords = grammar.modes.ids().map(|mode| keywords::find(grammar, &nfa, mode)).collect();
        let dfa = subsets::determinize(grammar, &nfa, &keywords)?;
        let minimal = minimize::minimize(&dfa);
        Ok(Self { nfa, dfa, minimal, keywords })
    }
}
