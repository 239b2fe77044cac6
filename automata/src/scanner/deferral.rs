//! Finds the first bytes at which direct code leaves out the contextual tokens.
//!
//! If `}` also starts the rest of a template, a scan for all tokens would read on from each `}` to the next backtick.
//! So direct code scans only the plain tokens there. What it finds is *provisional*: the runtime tries the contextual
//! tokens afterwards, and only if the parser can take one.

use std::collections::HashSet;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{Grammar, ModeId, TokenSet};

use super::Scanner;
use super::dfa::DfaState;

impl Scanner {
    /// Those bytes of a mode, each with the state that it leads to among the plain tokens.
    pub(super) fn deferring_bytes(&self, grammar: &Grammar, mode: ModeId) -> Vec<(u8, DfaState)> {
        let dfa = &self.minimal;
        let Some(&plain_start) = dfa.starts.plain.get(mode.0 as usize) else { return Vec::new() };
        let graph: Graph<DfaState> = dfa.graph();
        let in_loops: IdSet<DfaState> = graph::cyclic_components(&graph).into_iter().flatten().collect();
        let is_unbounded = |state| !graph::reachable(&graph, [state]).intersection(&in_loops).is_empty();
        let is_deferring = |&(byte, plain): &(u8, DfaState)| {
            let starts = self.context.rival_starts(dfa);
            let rivals = starts
                .map(|(token, start)| (&grammar.tokens[token], dfa.next(start, byte)))
                .filter(|&(token, state)| state != DfaState::DEAD && token.modes.contains(&mode))
                .collect_vec();
            dfa.outcomes[plain].is_some()
                && rivals.iter().any(|&(_, state)| is_unbounded(state))
                && rivals.iter().all(|&(token, state)| {
                    token.is_contextual && !self.may_beat_trivia(grammar, state, plain)
                })
        };
        // Words are too common to be provisional.
        let bytes = (0..=u8::MAX).filter(|&byte| byte.is_ascii_punctuation() && byte != b'_');
        bytes.map(|byte| (byte, dfa.next(plain_start, byte))).filter(is_deferring).collect_vec()
    }

    /// The tokens that direct code may find after such a byte.
    pub(super) fn provisional_tokens(&self, grammar: &Grammar) -> TokenSet {
        let bytes = grammar.modes.ids().flat_map(|mode| self.deferring_bytes(grammar, mode));
        let states = graph::reachable(&self.minimal.graph(), bytes.map(|(_, state)| state));
        let tokens =
            states.iter().flat_map(|state| self.minimal.candidates(state)).map(|outcome| outcome.token);
        tokens.filter(|&token| !grammar.tokens[token].is_trivia).collect()
    }

    /// Direct code skips trivia with no second thought, so a rival must have failed by then. An opener needs no length to win.
    fn may_beat_trivia(&self, grammar: &Grammar, rival: DfaState, plain: DfaState) -> bool {
        let dfa = &self.minimal;
        let (mut pending, mut seen) = (vec![(rival, plain)], HashSet::new());
        while let Some((rival, plain)) = pending.pop() {
            if dfa.candidates(plain).any(|outcome| grammar.tokens[outcome.token].is_trivia)
                || dfa.candidates(rival).any(|outcome| outcome.delimiter.is_some())
            {
                return true;
            }
            let pairs = dfa.row(rival).iter().copied().zip(dfa.row(plain).iter().copied());
            pending.push_all(
                pairs.filter(|&pair| {
                    pair.0 != DfaState::DEAD && pair.1 != DfaState::DEAD && seen.insert(pair)
                }),
            );
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use descant_grammar::ModeId;
    use descant_reader::testing::grammar;

    use super::Scanner;

    /// The deferring bytes, and the names of the provisional tokens.
    fn deferral(tokens: &str) -> (String, Vec<String>) {
        let grammar =
            grammar(&format!(r#"token Slash = "/"; token Divide = "/="; token Close = "}}"; {tokens}"#));
        let scanner = Scanner::build(&grammar).ok().unwrap();
        let bytes =
            scanner.deferring_bytes(&grammar, ModeId::MAIN).into_iter().map(|(byte, _)| char::from(byte));
        let provisional = scanner.provisional_tokens(&grammar);
        (bytes.collect(), provisional.iter().map(|token| grammar.tokens[token].name.clone()).collect())
    }

    #[test]
    fn a_sign_defers_a_contextual_token_of_any_length() {
        let (bytes, names) = deferral(r#"#[contextual] token Regex = r"/[^/]+/"; skip Comment = r"//.*";"#);
        assert_eq!((&*bytes, names.join(" ").as_str()), ("/", "Slash Divide"));
        assert_eq!(deferral(r#"#[contextual] token Rest = r"[}!][^`]*`";"#).0, "}");
        assert_eq!(deferral(r#"#[contextual] token Twice = "}}";"#).0, "");
    }

    #[test]
    fn a_token_that_may_beat_trivia_is_not_deferred() {
        assert_eq!(deferral(r#"#[contextual] token Doc = r"///.*"; skip Comment = r"//.*";"#).0, "");
    }
}
