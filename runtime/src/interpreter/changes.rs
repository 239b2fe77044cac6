//! The repairs of an input as data, for a caller that parses the repaired input itself.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack};
use super::run::{Kinds, Run};
use super::{Edit, Goal, Interpreter};
use crate::errors::Errors;
use crate::language::Language;
use crate::parser::Input;
use crate::recovery::Trace;
use crate::tables::{ParserTables, Table};
use crate::token::RawToken;

/// The tokens of an input, and the edits that make a sentence of them.
pub(crate) struct Changes {
    pub(crate) tokens: Vec<RawToken>,
    pub(crate) edits: Vec<Edit>,
    /// How a valid input is read, if that took a search.
    pub(crate) trace: Option<Trace>,
}

impl Interpreter {
    /// The errors of the input, and its changes unless the parser had to give up.
    pub(crate) fn changes<'src>(
        self,
        input: &impl Input<'src>,
        roles: &'static Table,
    ) -> (Errors, Option<Changes>) {
        let (language, text, mut trace) = (input.language(), input.source().as_ref(), None);
        let (tables, mut tape) = (language.tables(), input.tape(&language, None));
        let diagnosis = self.if_ordered(tables, text, &mut tape, Goal::Trace(roles, &mut trace));
        let diagnosis = diagnosis.unwrap_or_else(|| self.proven(tables, text, &mut tape));
        let tokens = tape.scanned.symbols.unwrap_or(tape.scanned.tokens);
        let is_repaired =
            diagnosis.abandoned_at.is_none() && diagnosis.errors.is_empty() == diagnosis.edits.is_empty();
        let errors = diagnosis.errors.judge_completeness(input, self.entry);
        (errors, is_repaired.then_some(Changes { tokens, edits: diagnosis.edits, trace }))
    }

    /// Tells `listener` how a sentence is parsed.
    pub(crate) fn follow(
        parser: &ParserTables,
        entry: usize,
        sentence: &[RawToken],
        listener: &mut impl Listener,
    ) {
        let mut run = Run::new(parser.start(entry));
        let outcome = run.advance(Kinds::of_tokens(sentence), parser, &mut Stack::new(0), listener);
        debug_assert!(outcome.is_ok(), "the repairs make a sentence");
    }
}
