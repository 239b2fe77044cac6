//! The repairs of an input as data, for a caller that parses the repaired input itself.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack};
use super::run::{Kinds, Run};
use super::{Edit, Interpreter};
use crate::errors::Errors;
use crate::language::Language;
use crate::parser::Input;
use crate::tables::ParserTables;
use crate::token::RawToken;

/// The tokens of an input, and the edits that make a sentence of them.
pub(crate) struct Changes {
    pub(crate) tokens: Vec<RawToken>,
    pub(crate) edits: Vec<Edit>,
}

impl Interpreter {
    /// The errors of the input, and its changes unless the parser had to give up.
    pub(crate) fn changes<'src>(self, input: &impl Input<'src>) -> (Errors, Option<Changes>) {
        let language = input.language();
        let mut tape = input.tape(&language, None);
        let diagnosis = self.proven(language.tables(), input.source().as_ref(), &mut tape);
        let changes = Changes { tokens: tape.scanned.tokens, edits: diagnosis.edits };
        (diagnosis.errors, diagnosis.abandoned_at.is_none().then_some(changes))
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
