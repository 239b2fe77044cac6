//! The first pass: recognises the input, and at each error finds the edit after which it can go on.

use alloc::vec::Vec;

use super::engine::{Engine, Stack};
use super::search::Allowance;
use super::segment::{Edit, Segment};
use super::site::{Expected, Site};
use super::{Interpreter, Recovery};
use crate::errors::{Error, Errors, Pair};
use crate::tables::Tables;
use crate::token::{END, RawToken};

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
#[derive(Default)]
pub(super) struct Diagnosis {
    pub(super) errors: Errors,
    /// In the order of the input.
    pub(super) edits: Vec<Edit>,
    /// The index of the token from which on the input is left unparsed.
    pub(super) abandoned_at: Option<usize>,
}

impl Diagnosis {
    pub(super) fn error_count(&self) -> usize {
        self.errors.len() + self.errors.omitted()
    }
}

impl Interpreter {
    pub(super) fn diagnose(
        self,
        engine: &impl Engine,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
    ) -> Diagnosis {
        let (mut diagnosis, mut stack) = (Diagnosis::default(), Stack::new());
        let mut segment = Segment::new(engine.start(self.entry, &mut stack), tokens);
        while let Err(index) = segment.parse(engine, &mut stack) {
            let height = stack.protect();
            let mut site = Site {
                engine,
                tables,
                text,
                tokens,
                segment: &segment,
                stack: &mut stack,
                index,
                route: Vec::new(),
                expected: None,
            };
            let repair = site.repair(self.recovery);
            diagnosis.errors.add(|| site.error(repair.as_ref().map(|(edit, _)| edit)));
            stack.release(height);
            let Some((edit, reach)) = repair else {
                diagnosis.abandoned_at = Some(index);
                break;
            };
            segment.apply(&edit, engine);
            diagnosis.edits.push(edit);
            if reach == Some(tokens.len()) {
                break;
            }
        }
        diagnosis
    }
}

impl<E: Engine> Site<'_, E> {
    /// The edit to go on with, and how far parsing then goes, if that is known.
    fn repair(&mut self, recovery: Recovery) -> Option<(Edit, Option<usize>)> {
        self.find_route();
        if recovery == Recovery::None || self.stack.work > RECOVERY.after(self.tokens.len()) {
            return None;
        }
        let allowance = Allowance { far: FAR_SEARCH.after(self.index), near: NEAR_SEARCH.after(self.index) };
        let may_search = recovery == Recovery::Best && self.stack.work < allowance.near;
        match may_search.then(|| self.search(allowance)).flatten() {
            Some(leader) => Some((leader.edit, Some(leader.reach))),
            None => self.escape().map(|edit| (edit, None)),
        }
    }

    fn error(&mut self, edit: Option<&Edit>) -> Error {
        let (tables, text, tokens) = (self.tables, self.text, self.tokens);
        let Expected { kinds, phrases } = self.expected.take().unwrap_or_else(|| self.find_expected());
        let likeliest = self.route.first().copied().unwrap_or(END);
        let mut error = Error::unexpected(tables, text, tokens[self.index], &kinds, &phrases, likeliest);
        if let Some(edit) = edit {
            let pair = edit.inserted.iter().take(MOST_PAIRED).find_map(|&closer| {
                let opener = self.route.contains(&closer).then(|| self.opener(closer, edit.index))??;
                self.is_required(closer).then_some(Pair { opener, closer })
            });
            error.add_repair(tables, text, tokens, edit, pair);
        }
        error
    }
}
