//! Finds trivia that can swallow a token that the parser waits for.
//!
//! With `skip Space = r"\s+";`, a rule's `"\n"` wins only where it stands alone: in `" \n"` and `"\n\n"` the trivia is
//! the longer match. The sign of this is a text that is a token, that the trivia would match too, and that joins the
//! trivia next to it. A comment is meant to take whatever it holds, so only the line end that closes one counts.

use std::collections::{HashSet, VecDeque};

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::{Closer, Element, Grammar, ModeId, TokenId, TokenSet};

use super::dfa::{Dfa, DfaState};
use super::nfa::{Closure, Nfa, NfaStep};
use super::{errors, shadows};

/// The search gives up after so many transitions. Usual grammars take some thousands, and this is only for a warning.
const WORK: usize = 2_000_000;
/// Nor does it look at longer texts. The slips that it looks for, such as a comment's opener, are a few bytes long.
const LONGEST_TEXT: usize = 16;

/// Returns the trivia that it has warned of.
pub(super) fn report(grammar: &Grammar, nfa: &Nfa, dfa: &Dfa, diagnostics: &mut Diagnostics) -> TokenSet {
    let is_suspect = |token: TokenId| grammar.tokens[token].is_trivia && !grammar.tokens[token].may_swallow;
    let newline = grammar.indentation.as_ref().map(|indentation| indentation.newline);
    let used: TokenSet = grammar
        .rules
        .iter()
        .flat_map(|rule| rule.elements().filter_map(Element::token))
        .chain(newline)
        .collect();
    if used.is_empty() || !grammar.tokens.ids().any(|token| is_suspect(token) && !token.is_built_in()) {
        return TokenSet::default();
    }
    let ends =
        dfa.outcomes.ids().filter(|&state| dfa.candidates(state).any(|outcome| is_suspect(outcome.token)));
    let mut search = Search {
        grammar,
        nfa,
        dfa,
        closure: Closure::new(nfa),
        leads_to_trivia: graph::reachable(&graph::reversed(&dfa.graph()), ends),
        bytes: dfa.one_byte_of_each_class(),
        used,
        work_left: WORK,
        found: Vec::new(),
    };
    for mode in grammar.modes.ids() {
        search.tokens_from(dfa.starts.modes[mode], mode);
        if dfa.line_start(mode) != dfa.starts.modes[mode] {
            search.tokens_from(dfa.line_start(mode), mode);
        }
        search.lost_line_end(mode);
    }
    search.found.retain(|found| is_suspect(found.0));
    let swallowers = search.found.iter().map(|found| found.0).collect();
    for (trivia, token, example) in search.found {
        let (is_newline, trivia, token) =
            (Some(token) == newline, &grammar.tokens[trivia], &grammar.tokens[token]);
        diagnostics.push(if is_newline && example.trim_ascii().is_empty() {
            errors::swallowed_line_ends(trivia, token)
        } else {
            errors::swallowed(trivia, token, &example)
        });
    }
    swallowers
}

struct Search<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    closure: Closure<'a>,
    /// The states from which some text ends in trivia.
    leads_to_trivia: IdSet<DfaState>,
    bytes: Vec<u8>,
    used: TokenSet,
    work_left: usize,
    /// Trivia, a token that it swallows, and an example. One for each pair.
    found: Vec<(TokenId, TokenId, Vec<u8>)>,
}

impl Search<'_> {
    /// Looks at the texts that begin in `start`.
    fn tokens_from(&mut self, start: DfaState, mode: ModeId) {
        let (dfa, later) = (self.dfa, self.dfa.starts.modes[mode]);
        let line_end = self.used_token(dfa.next(later, b'\n'));
        // Pairing the start with itself visits each state on the way to trivia once.
        for (state, _, text) in self.walk(start, start) {
            if let Some(trivia) = self.blank_trivia(state) {
                // A token after trivia.
                for (alone, joined, tail) in self.walk(later, state) {
                    if let Some(token) =
                        self.used_token(alone).filter(|_| self.trivia(joined) == Some(trivia))
                        && self.competes(trivia, token, &tail)
                    {
                        self.note(trivia, token, [&text[..], &tail].concat());
                    }
                }
            }
            if let Some(token) = self.used_token(state) {
                // A token before trivia.
                for byte in self.bytes.clone() {
                    if let Some(trivia) = self.blank_trivia(dfa.next(state, byte))
                        && self.competes(trivia, token, &text)
                    {
                        self.note(trivia, token, [&text[..], &[byte]].concat());
                    }
                }
            }
            if let (Some(token), Some(trivia)) = (line_end, self.trivia(dfa.next(state, b'\n')))
                && self.is_in_comment(state)
                && !self.is_in_comment(dfa.next(state, b'\n'))
            {
                self.note(trivia, token, [&text[..], b"\n"].concat());
            }
            let ends_at_line_end = |trivia: &TokenId| {
                let mut closers = self.grammar.tokens[*trivia].patterns.iter().map(|pattern| &pattern.closer);
                closers.all(|closer| matches!(closer, Some(Closer::Fixed(text)) if text == b"\n"))
            };
            if let (Some(token), Some(trivia)) = (line_end, self.trivia(state).filter(ends_at_line_end)) {
                self.note(trivia, token, [&text[..], b"\n"].concat());
            }
        }
    }

    /// A token like `r"\r?\n"` that is declared after the trivia loses even a line end that stands alone.
    fn lost_line_end(&mut self, mode: ModeId) {
        let Some(trivia) = self.trivia(self.dfa.next(self.dfa.starts.modes[mode], b'\n')) else { return };
        let can_win = |token| self.dfa.outcomes.iter().flatten().any(|outcome| outcome.token == token);
        let is_line_end = |&token: &TokenId| {
            let own = &self.grammar.tokens[token];
            let mut samples = own.patterns.iter().filter_map(|pattern| shadows::sample(&pattern.regex));
            own.literal.is_none()
                && own.modes.contains(&mode)
                && samples.any(|text| text == b"\n")
                && can_win(token)
        };
        let lost = self.used.iter().find(is_line_end);
        if let Some(token) = lost {
            self.note(trivia, token, b"\n".to_vec());
        }
    }

    /// Reads each text from two states at once, as long as the second may end in trivia. Returns the pairs of states
    /// that are reached, each with a shortest text.
    fn walk(&mut self, first: DfaState, second: DfaState) -> Vec<(DfaState, DfaState, Vec<u8>)> {
        let (mut reached, mut seen) = (Vec::new(), HashSet::new());
        let mut pending = VecDeque::from([(first, second, Vec::new())]);
        while let Some((first, second, text)) = pending.pop_front().filter(|_| self.work_left > 0) {
            self.work_left = self.work_left.saturating_sub(self.bytes.len());
            for &byte in self.bytes.iter().filter(|_| text.len() < LONGEST_TEXT) {
                let next = (self.dfa.next(first, byte), self.dfa.next(second, byte));
                if next.0 != DfaState::DEAD && self.leads_to_trivia.contains(next.1) && seen.insert(next) {
                    pending.push_back((next.0, next.1, [&text[..], &[byte]].concat()));
                }
            }
            reached.extend((!text.is_empty()).then_some((first, second, text)));
        }
        reached
    }

    fn used_token(&self, state: DfaState) -> Option<TokenId> {
        self.dfa.candidates(state).map(|outcome| outcome.token).find(|&token| self.used.contains(token))
    }

    fn trivia(&self, state: DfaState) -> Option<TokenId> {
        Some(self.dfa.candidates(state).next_back()?.token)
            .filter(|&token| self.grammar.tokens[token].is_trivia)
    }

    /// The trivia that ends in `state`, unless it is a comment.
    fn blank_trivia(&self, state: DfaState) -> Option<TokenId> {
        self.trivia(state).filter(|_| !self.is_in_comment(state))
    }

    /// Whether trivia can go on from `state` with most visible characters.
    fn is_in_comment(&self, state: DfaState) -> bool {
        let visible = b'!'..=b'~';
        let taken = visible.clone().filter(|&byte| self.leads_to_trivia.contains(self.dfa.next(state, byte)));
        2 * taken.count() > visible.len()
    }

    /// Whether `trivia` matches the `text` of `token` too, which the DFA cannot tell, as it knows only the winners.
    /// The off-side rule needs every line end, so for that any trivia around it is too much.
    fn competes(&mut self, trivia: TokenId, token: TokenId, text: &[u8]) -> bool {
        if self.grammar.indentation.as_ref().is_some_and(|indentation| indentation.newline == token) {
            return true;
        }
        self.work_left = self.work_left.saturating_sub(self.nfa.fragments.len());
        let mut states = self.closure.of(self.nfa.starts(|other| other == trivia));
        for &byte in text {
            states = self.closure.after(&states, byte);
        }
        states.iter().any(|&state| matches!(self.nfa.steps[state], NfaStep::Accept(_)))
    }

    fn note(&mut self, trivia: TokenId, token: TokenId, example: Vec<u8>) {
        if !self.found.iter().any(|found| (found.0, found.1) == (trivia, token)) {
            self.found.push((trivia, token, example));
        }
    }
}
