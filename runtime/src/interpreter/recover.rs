//! The first pass: recognises the input, and at each error finds the edit after which it can go on.

use alloc::vec::Vec;

use super::engine::{Engine, Stack};
use super::segment::{Edit, History, Segment};
use super::site::Site;
use super::{Interpreter, Recovery};
use crate::errors::{Error, Errors, Repair};
use crate::tables::Tables;
use crate::token::RawToken;

/// The work that recovery may do: so much, and so much more for each token. This keeps time linear on any input.
const BASE_WORK: u64 = 20_000_000;
const WORK_PER_TOKEN: u64 = 200;

/// How to make a sentence of the input.
#[derive(Default)]
pub(super) struct Diagnosis {
    pub(super) errors: Errors,
    /// In the order of the input.
    pub(super) edits: Vec<Edit>,
    /// The index of the token from which on the input is left unparsed.
    pub(super) abandoned_at: Option<usize>,
}

impl Interpreter {
    pub(super) fn diagnose(
        self,
        engine: &impl Engine,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
    ) -> Diagnosis {
        let mut diagnosis = Diagnosis::default();
        let (mut stack, mut history) = (Stack::new(), History::default());
        let mut segment = Segment::new(engine.start(self.entry, &mut stack), tokens);
        let budget = BASE_WORK + WORK_PER_TOKEN * tokens.len() as u64;
        while let Err(position) = segment.start().advance_to(
            segment.len(),
            |at| segment.kind_at(at),
            engine,
            &mut stack,
            &mut history,
        ) {
            let (index, height) = (segment.index_of(position), stack.protect());
            let mut site =
                Site { engine, stack: &mut stack, tokens, segment: &segment, history: &history, index };
            let edit = match self.recovery {
                Recovery::Best | Recovery::Escape if site.stack.pops < budget => site.escape(),
                _ => None,
            };
            diagnosis.errors.add(|| {
                let (kinds, phrases) = site.expected(tables.tokens.len());
                let repair = edit.as_ref().map(|edit| Repair::new(tables, text, tokens, edit));
                Error::syntax(tables, text, tokens[index], &kinds, &phrases).with_repair(repair)
            });
            stack.release(height);
            let Some(edit) = edit else {
                diagnosis.abandoned_at = Some(index);
                break;
            };
            segment = segment.edited(&edit, &history, engine);
            diagnosis.edits.push(edit);
        }
        diagnosis
    }
}
