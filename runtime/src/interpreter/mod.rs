//! Parses from the tables, on a heap stack: with exact errors, repairs, and no limit on nesting.
//!
//! The command line uses this for all input, and generated code for input on which it has stopped. A first pass
//! finds the edits that make the tokens a sentence, and a second builds the tree of that sentence, or the part of
//! it that generated code has not built.
//!
//! Most broken inputs have one mistake. So the first pass may end at a likely edit for the first error, and leave it
//! to the second to prove that no other follows. If one does, both start again, and the first takes no such chance.

mod build;
mod changes;
mod completion;
mod configuration;
mod diagnose;
mod engine;
mod expectation;
mod late_start;
mod on_demand;
mod ordered;
mod precedent;
mod prefix;
mod region;
mod run;
mod segment;
mod tape;

pub(crate) use changes::Changes;
pub use completion::{Completion, completion};
pub(crate) use configuration::{Configuration, Retry};
pub(crate) use diagnose::Diagnosis;
pub(crate) use engine::{Engine, Frame, Listener, Probe, Stack, State, Step};
pub(crate) use ordered::{Goal, Job, interpret as interpret_ordered};
pub(crate) use precedent::{Precedent, Start};
pub(crate) use prefix::Prefix;
pub(crate) use region::{Region, Resumption};
pub(crate) use run::Kinds;
pub(crate) use segment::{Edit, Segment};
pub use tape::{Origin, Tape, TokenList};
pub(crate) use tape::{Rescan, Scanned, Trial};

use crate::errors::Errors;
use crate::language::Language;
use crate::ordered::Outcomes;
use crate::parser::Input;
use crate::repair::Certainty;
use crate::tables::{ParserTables, Tables};
use crate::tree::{Builder, Tree};

/// What to do at a syntax error.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// Search for a cheap repair, and take the escape route if there is none.
    Best,
    Escape,
    /// Stop, and leave the rest of the input in an error node.
    None,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Interpreter {
    entry: usize,
    recovery: Recovery,
    judges_completeness: bool,
}

impl Interpreter {
    /// `entry` is an index among the grammar's entry points.
    #[must_use]
    pub fn new(entry: usize, recovery: Recovery) -> Self {
        Self { entry, recovery, judges_completeness: true }
    }

    /// For a caller that never asks a tree's errors whether they are [incomplete](Errors::is_incomplete). Without
    /// generated code, finding that out takes another pass.
    #[must_use]
    pub fn ignoring_completeness(self) -> Self {
        Self { judges_completeness: false, ..self }
    }

    /// # Errors
    /// The syntax errors of the input.
    pub fn check<'src>(self, input: &impl Input<'src>) -> Result<(), Errors> {
        self.check_knowing(input, Outcomes::default())
    }

    /// Like `check`, where compiled code has run some predicates.
    pub(crate) fn check_knowing<'src>(
        self,
        input: &impl Input<'src>,
        outcomes: Outcomes,
    ) -> Result<(), Errors> {
        let language = input.language();
        self.check_tape(
            language.tables(),
            input.source().as_ref(),
            Tape { outcomes, ..input.tape(&language, None) },
        )
        .map_err(|errors| errors.judge_completeness(input, self.entry))
    }

    pub fn tree<'src, I: Input<'src>>(self, input: &I) -> Tree<'src, I::Language> {
        self.finish_tree(
            input,
            Builder::new(input.source().as_ref().len()),
            Outcomes::default(),
            Errors::default(),
        )
    }

    /// The tokens as this entry point sees them, those that repairs delete included.
    pub fn tokens<'src>(self, input: &impl Input<'src>) -> TokenList {
        let language = input.language();
        let mut tape = input.tape(&language, None);
        let (tables, text) = (language.tables(), input.source().as_ref());
        if tape.scanner.is_some() && self.if_ordered(tables, text, &mut tape, Goal::Tokens).is_none() {
            self.diagnose(tables, text, &mut tape, Certainty::Proof);
        }
        tape.into_list()
    }

    /// Like `tree`, where generated code has stopped. What it has `begun` may be kept, up to the first repair.
    /// If the input has no syntax error, the tree has the `other_errors`.
    #[cold]
    pub(crate) fn finish_tree<'src, I: Input<'src>>(
        self,
        input: &I,
        mut begun: Builder,
        outcomes: Outcomes,
        other_errors: Errors,
    ) -> Tree<'src, I::Language> {
        let (language, source) = (input.language(), input.source());
        let new_tape = |begun: &Builder| input.tape(&language, Some(begun));
        let mut tape = Tape { outcomes, ..new_tape(&begun) };
        let errors = self.both_passes(language.tables(), source.as_ref(), &mut tape, &new_tape, &mut begun);
        let errors =
            if self.judges_completeness { errors.judge_completeness(input, self.entry) } else { errors };
        let trivia = tape.into_list().trivia;
        Tree::new(language, source, begun, trivia, if errors.is_empty() { other_errors } else { errors })
    }

    /// The passes of `ordered.rs`, if the grammar needs them.
    pub(crate) fn if_ordered(
        self,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'_>,
        goal: Goal<'_>,
    ) -> Option<Diagnosis> {
        let ParserTables::Ordered(ordered) = &tables.parser else { return None };
        Some(ordered.interpret(Job { interpreter: self, tables, text, tape, goal }))
    }

    fn check_tape(self, tables: &Tables, text: &[u8], mut tape: Tape<'_>) -> Result<(), Errors> {
        let diagnosis = self.proven(tables, text, &mut tape);
        if diagnosis.errors.is_empty() { Ok(()) } else { Err(diagnosis.errors) }
    }

    /// A diagnosis that is no mere guess.
    fn proven(self, tables: &Tables, text: &[u8], tape: &mut Tape<'_>) -> Diagnosis {
        if let Some(diagnosis) = self.if_ordered(tables, text, tape, Goal::Errors) {
            return diagnosis;
        }
        let mut diagnosis = self.diagnose(tables, text, tape, Certainty::Guess);
        if !diagnosis.holds(tables, &tape.scanned.tokens) {
            diagnosis = self.diagnose(tables, text, tape, Certainty::Proof);
        }
        diagnosis
    }

    fn both_passes<'a>(
        self,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'a>,
        new_tape: &dyn Fn(&Builder) -> Tape<'a>,
        builder: &mut Builder,
    ) -> Errors {
        if let Some(diagnosis) = self.if_ordered(tables, text, tape, Goal::Tree(builder)) {
            return diagnosis.errors;
        }
        let (mut certainty, mut may_start_late) = (Certainty::Guess, tape.scanner.is_none());
        loop {
            let tokens = &tape.scanned.tokens;
            let (mut segment, mut stack) =
                (Segment::new(tables.parser.start(self.entry), tokens.len()), Stack::new(tokens.len()));
            if may_start_late {
                segment.pass_items(builder, tables, tokens, &mut stack);
            }
            let mut diagnosis = self.diagnose_from(&mut segment, stack, tables, text, tape, certainty);
            if segment.is_misleading() {
                (*tape, may_start_late) = (new_tape(builder), false);
            } else if self.build(tables, &tape.scanned.tokens, &mut diagnosis, builder) {
                return diagnosis.errors;
            } else {
                certainty = Certainty::Proof;
            }
        }
    }
}
