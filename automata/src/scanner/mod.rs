//! Patterns become an NFA, a DFA, the minimal DFA, and then tables and a plan for direct code.

mod context;
mod deferral;
mod dfa;
mod direct;
mod errors;
mod flow;
mod keywords;
mod lazy;
mod minimize;
mod nfa;
mod satisfiability;
mod shadows;
mod subsets;
mod swallowing;
mod tables;
#[cfg(test)]
mod tests;
mod trials;

pub use context::Context;
pub use dfa::DfaState;
pub use dfa::{Dfa, Outcome};
pub use direct::{Arm, Bytes, DirectCode, Exit, HotState, HotStateId, Target};
pub use keywords::KeywordSet;
pub use nfa::Nfa;
pub use nfa::{NfaState, NfaStep, Test};

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::index::IdVec;
use descant_grammar::{Grammar, ModeId, TokenSet};

/// A grammar's scanner, at each stage.
pub struct Scanner {
    pub nfa: Nfa,
    pub dfa: Dfa,
    pub minimal: Dfa,
    /// The keywords that each mode's direct code finds by hashing.
    pub keywords: IdVec<ModeId, Vec<KeywordSet>>,
    pub context: Context,
    /// The tokens that can never win. Each has been reported.
    pub losers: TokenSet,
    /// The trivia that can swallow a token. Likewise.
    pub swallowers: TokenSet,
}

impl Scanner {
    /// `None` past a limit.
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        let mut scanner = Self::build(grammar).map_err(|error| diagnostics.push(error)).ok()?;
        scanner.losers =
            shadows::report(grammar, &scanner.nfa, &scanner.minimal, &scanner.context, diagnostics);
        scanner.swallowers = swallowing::report(grammar, &scanner.nfa, &scanner.minimal, diagnostics);
        Some(scanner)
    }

    fn build(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let nfa = Nfa::new(grammar)?;
        let keywords = grammar.modes.ids().map(|mode| keywords::find(grammar, &nfa, mode)).collect();
        let context = Context::new(grammar, &nfa);
        let dfa = subsets::determinize(grammar, &nfa, &keywords, &context)?;
        let minimal = minimize::minimize(&dfa);
        let (losers, swallowers) = Default::default();
        let scanner = Self { nfa, dfa, minimal, keywords, context, losers, swallowers };
        match scanner.nfa.fragments.iter().rfind(|fragment| fragment.outcome.condition.is_some()) {
            Some(last) if scanner.trials(grammar).is_none() => Err(errors::too_large(
                &grammar.tokens[last.outcome.token],
                u16::MAX.into(),
                "tokens and tests of look-aheads",
            )),
            _ => Ok(scanner),
        }
    }
}
