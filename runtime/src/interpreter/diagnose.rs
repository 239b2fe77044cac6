//! The first pass: recognises the input, and at each error finds the edit after which it can go on.

use alloc::vec::Vec;
use core::mem;

use super::engine::{Engine, Stack, State};
use super::segment::{Edit, Segment};
use super::tape::Tape;
use super::{Interpreter, Recovery};
use crate::errors::{Error, Errors, Repair};
use crate::repair::{Certainty, Finding, LOOKAHEAD_FOR_REPAIR, LastMistake, Site};
use crate::tables::{ParserTables, Tables};

/// How to make a sentence of the input.
pub(crate) struct Diagnosis {
    pub(crate) errors: Errors,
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
    pub(super) fn without_edits(errors: Errors, abandoned_at: Option<usize>) -> Self {
        let (edits, settled_states, stack) = (Vec::new(), Vec::new(), Stack::new(0));
        Self { errors, edits, abandoned_at, is_guess: false, settled_states, stack }
    }

    /// The last token from which a second pass can start.
    pub(super) fn last_settled(&self) -> usize {
        self.settled_states.len() - 1
    }

    /// The configuration before a settled token. All others are freed, so this is for one call only.
    pub(super) fn resume_at(&mut self, index: usize) -> (Stack, State) {
        let state = mem::take(&mut self.settled_states)[index];
        let frames = mem::replace(&mut self.stack, Stack::new(0)).frames_from(state.frame);
        let (stack, frame) = Stack::with_frames(&frames, 0);
        (stack, State { frame, ..state })
    }
}

impl Interpreter {
    /// Afterwards the tape has all tokens of the input, as they are scanned between the edits.
    pub(super) fn diagnose(
        self,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'_>,
        certainty: Certainty,
    ) -> Diagnosis {
        self.diagnose_on(Stack::new(tape.scanned.tokens.len()), tables, text, tape, certainty)
    }

    pub(super) fn diagnose_on(
        self,
        stack: Stack,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'_>,
        certainty: Certainty,
    ) -> Diagnosis {
        let mut segment = Segment::new(tables.parser.start(self.entry), tape.scanned.tokens.len());
        self.diagnose_from(&mut segment, stack, tables, text, tape, certainty)
    }

    /// The result is of no use if the `segment` has then been misleading.
    pub(super) fn diagnose_from(
        self,
        segment: &mut Segment,
        mut stack: Stack,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'_>,
        certainty: Certainty,
    ) -> Diagnosis {
        let (engine, is_list, count) = (&tables.parser, tape.scanner.is_none(), tape.scanned.tokens.len());
        // A guess saves reading the rest of a list twice. Tokens that come on demand must be read anyway.
        let mut certainty = if is_list { certainty } else { Certainty::Proof };
        let (mut errors, mut edits, mut abandoned_at) = (Errors::default(), Vec::new(), None);
        let (mut is_guess, mut last_mistake) = (false, LastMistake::default());
        while let Err(index) = tape.parse(segment, tables, &mut stack) {
            let place = Place { tables, text, segment, index, earlier: &edits };
            let repair = self.repair(place, tape, &mut stack, certainty, &mut errors, &mut last_mistake);
            let Some(finding) = repair else {
                abandoned_at = Some(index);
                tape.scan_ahead(usize::MAX, &mut stack);
                break;
            };
            tape.go_on_after(&finding, segment, engine);
            let Finding { edit, is_last, .. } = finding;
            edits.push(edit);
            if let Some(certainty) = is_last.filter(|_| tape.scanner.is_none()) {
                is_guess = certainty == Certainty::Guess;
                break;
            }
            // Only the first error is guessed at, so that a wrong guess costs one more pass at most.
            certainty = Certainty::Proof;
        }
        // Generated code has seen the tokens of a list, so its part of the tree can be kept.
        let untouched =
            edits.first().map(|edit| edit.index).or(abandoned_at).unwrap_or(count.saturating_sub(1));
        let kept = if is_list { untouched.saturating_sub(engine.lookahead() - 1) } else { 0 };
        let mut settled_states = segment.take_states(kept);
        if settled_states.is_empty() {
            settled_states.push(engine.start(self.entry));
        }
        Diagnosis { errors, edits, abandoned_at, is_guess, settled_states, stack }
    }

    /// Notes the error, and returns the edit to go on with. If that has a region, the tape has already skipped it.
    pub(super) fn repair(
        self,
        place: Place<'_>,
        tape: &mut Tape<'_>,
        stack: &mut Stack,
        certainty: Certainty,
        errors: &mut Errors,
        last_mistake: &mut LastMistake,
    ) -> Option<Finding> {
        let Place { tables, text, segment, index, earlier } = place;
        // The search for a repair has limits of its own, and takes no steps from the parse.
        let steps_left = stack.readings.as_ref().map(|readings| readings.steps_left);
        if steps_left == Some(0) {
            errors.add(|| Error::too_ambiguous(text, tape.scanned.tokens[index].span));
            return None;
        }
        let (mut ahead, mut recovery) = (LOOKAHEAD_FOR_REPAIR, self.recovery);
        loop {
            tape.scan_ahead(ahead, stack);
            let height = stack.protect();
            let mut site = Site::new(tables, text, tape, segment, stack, index);
            let opened = site.merge_conflict();
            last_mistake.conflict = opened.or(last_mistake.conflict);
            let markers = last_mistake
                .conflict
                .filter(|_| recovery == Recovery::Best)
                .and_then(|it| site.skip_markers(it));
            let mut finding = markers.or_else(|| site.repair(recovery, certainty));
            if finding.is_some() || !site.needs_more_tokens(recovery) {
                let is_folded =
                    self.recovery == Recovery::Best && site.fold(finding.as_ref(), earlier, last_mistake);
                let edit =
                    finding.as_ref().filter(|finding| finding.region.is_none()).map(|finding| &finding.edit);
                let mut error = (!is_folded && !errors.is_full()).then(|| site.error(edit));
                if let Some(Finding { edit, region: Some(region), .. }) = &mut finding {
                    let first = tape.scanned.tokens[edit.index];
                    tape.skip(edit, *region, text);
                    if let Some(error) = &mut error {
                        error.add_region(tables, text, &tape.scanned.tokens, edit, first);
                    }
                }
                if let (Some(error), Some(conflict)) = (&mut error, opened) {
                    error.blame_merge(text, conflict.opener, conflict.closer);
                }
                last_mistake.is_explained = error.as_ref().is_some_and(|error| error.help().is_some());
                match (error, &finding) {
                    (Some(error), _) => errors.add(|| error),
                    (None, Some(Finding { edit, .. })) if is_folded => {
                        errors.add_to_last(|| Repair::new(tables, text, &tape.scanned.tokens, edit));
                    }
                    (None, _) => errors.count_omitted(),
                }
                stack.release(height);
                if let (Some(readings), Some(left)) = (&mut stack.readings, steps_left) {
                    readings.steps_left = left;
                }
                return finding;
            }
            stack.release(height);
            // The escape route has met no anchor yet. Doubling keeps its repeated search linear.
            (ahead, recovery) = (ahead * 2, Recovery::Escape);
        }
    }
}

/// Where an error is.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) tables: &'a Tables,
    pub(super) text: &'a [u8],
    pub(super) segment: &'a Segment,
    pub(super) index: usize,
    pub(super) earlier: &'a [Edit],
}

impl Tape<'_> {
    /// Starts the segment after a repair.
    pub(super) fn go_on_after(&mut self, finding: &Finding, segment: &mut Segment, engine: &ParserTables) {
        segment.apply(&finding.edit, self.scanned.symbols(), engine);
        if finding.region.is_none() {
            self.apply(&finding.edit);
        }
    }

    pub(super) fn parse(
        &mut self,
        segment: &mut Segment,
        tables: &Tables,
        stack: &mut Stack,
    ) -> Result<(), usize> {
        match &mut self.scanner {
            Some(scanner) => scanner.parse(&mut self.scanned, segment, stack),
            None => segment.parse(self.scanned.symbols(), &tables.parser, stack),
        }
    }

    pub(super) fn scan_ahead(&mut self, count: usize, stack: &mut Stack) {
        if let Some(scanner) = &mut self.scanner {
            scanner.scan_ahead(&mut self.scanned, count, stack);
        }
    }
}
