//! The first pass: recognises the input, and at each error finds the edit after which it can go on.

use alloc::vec::Vec;
use core::mem;

use super::engine::{Engine, Stack, State};
use super::search::{Allowance, Certainty, Finding};
use super::segment::{Edit, Segment};
use super::site::{Expected, Site};
use super::{Interpreter, Recovery, TokenList};
use crate::errors::{Error, Errors, Pair};
use crate::scanner::ModeHistory;
use crate::tables::Tables;
use crate::token::END;

/// An amount of work: so much, and so much more for each token. Such limits keep time linear on any input.
struct Budget {
    base: u64,
    per_token: u64,
}

impl Budget {
    fn after(&self, tokens: usize) -> u64 {
        self.base + self.per_token * tokens as u64
    }
}

/// The search earns its work as parsing goes on, so that a bad start does not starve later errors.
const FAR_SEARCH: Budget = Budget { base: 2_000_000, per_token: 8 };
const NEAR_SEARCH: Budget = Budget { base: 4_000_000, per_token: 16 };
/// Past this, even the escape route is given up.
const RECOVERY: Budget = Budget { base: 30_000_000, per_token: 300 };

/// An opener is sought for the first so many inserted tokens.
const MOST_PAIRED: usize = 3;

/// How to make a sentence of the input.
pub(super) struct Diagnosis {
    pub(super) errors: Errors,
    /// In the order of the input.
    pub(super) edits: Vec<Edit>,
    /// The index of the token from which on the input is left unparsed.
    pub(super) abandoned_at: Option<usize>,
    /// Whether the one edit is only likely to make a sentence. The second pass finds out.
    pub(super) is_guess: bool,
    /// The states before the first tokens, as far as no edit has a bearing on them. There is at least one.
    settled_states: Vec<State>,
    /// It holds the frames of those states.
    stack: Stack,
}

impl Diagnosis {
    pub(super) fn error_count(&self) -> usize {
        self.errors.len() + self.errors.omitted()
    }

    /// The last token from which a second pass can start.
    pub(super) fn last_settled(&self) -> usize {
        self.settled_states.len() - 1
    }

    /// The configuration before a settled token. All others are freed, so this is for one call only.
    pub(super) fn resume_at(&mut self, index: usize) -> (Stack, State) {
        let state = mem::take(&mut self.settled_states)[index];
        mem::replace(&mut self.stack, Stack::new(0)).only(state)
    }
}

impl Interpreter {
    pub(super) fn diagnose(
        self,
        tables: &Tables,
        text: &[u8],
        input: &TokenList,
        mut certainty: Certainty,
    ) -> Diagnosis {
        let (engine, tokens) = (&tables.parser, &input.tokens[..]);
        let (mut errors, mut edits, mut abandoned_at) = (Errors::default(), Vec::new(), None);
        let (mut stack, mut is_guess) = (Stack::new(tokens.len()), false);
        let mut segment = Segment::new(engine.start(self.entry), tokens);
        let mut modes = None;
        while let Err(index) = segment.parse(engine, &mut stack) {
            let height = stack.protect();
            let mut site = Site {
                engine,
                tables,
                text,
                tokens,
                modes: modes.get_or_insert_with(|| ModeHistory::of(&tables.scanner, input)),
                origin: input.origin,
                segment: &segment,
                stack: &mut stack,
                index,
                route: Vec::new(),
                expected: None,
            };
            let repair = site.repair(self.recovery, certainty);
            errors.add(|| site.error(repair.as_ref().map(|finding| &finding.edit)));
            stack.release(height);
            let Some(Finding { edit, is_last }) = repair else {
                abandoned_at = Some(index);
                break;
            };
            segment.apply(&edit, engine);
            edits.push(edit);
            if let Some(certainty) = is_last {
                is_guess = certainty == Certainty::Guess;
                break;
            }
            // Only the first error is guessed at, so that a wrong guess costs one more pass at most.
            certainty = Certainty::Proof;
        }
        let untouched = edits.first().map(|edit| edit.index).or(abandoned_at).unwrap_or(tokens.len() - 1);
        let mut settled_states = segment.into_states(untouched.saturating_sub(engine.lookahead() - 1));
        if settled_states.is_empty() {
            settled_states.push(engine.start(self.entry));
        }
        Diagnosis { errors, edits, abandoned_at, is_guess, settled_states, stack }
    }
}

impl Site<'_> {
    /// The edit to go on with.
    fn repair(&mut self, recovery: Recovery, certainty: Certainty) -> Option<Finding> {
        self.find_route();
        if recovery == Recovery::None || self.stack.work > RECOVERY.after(self.tokens.len()) {
            return None;
        }
        let allowance = Allowance { far: FAR_SEARCH.after(self.index), near: NEAR_SEARCH.after(self.index) };
        let may_search = recovery == Recovery::Best && self.stack.work < allowance.near;
        let found = if may_search { self.search(allowance, certainty) } else { None };
        found.or_else(|| self.escape().map(|edit| Finding { edit, is_last: None }))
    }

    fn error(&mut self, edit: Option<&Edit>) -> Error {
        let (tables, text, tokens) = (self.tables, self.text, self.tokens);
        let Expected { kinds, phrases } = self.expected.take().unwrap_or_else(|| self.find_expected());
        let likeliest = self.route.first().copied().unwrap_or(END);
        let found = tokens[self.index];
        let mut error =
            Error::unexpected(tables, text, found, self.modes.at(found), &kinds, &phrases, likeliest);
        if let Some(edit) = edit {
            let pair = edit.inserted.iter().take(MOST_PAIRED).find_map(|&closer| {
                let opener = self.route.contains(&closer).then(|| self.opener(closer, edit.index))??;
                self.is_required(closer).then_some(Pair { opener, closer })
            });
            error.add_repair(tables, text, tokens, self.modes, edit, pair);
        }
        if let Some(operator) = self.chained_operator() {
            error.blame_chain(text, tokens[operator].span);
        }
        error
    }
}
