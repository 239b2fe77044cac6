//! Parses from the tables, on a heap stack: with exact errors, repairs, and no limit on nesting.
//!
//! The command line uses this for all input, and generated code for input on which it has stopped. A first pass
//! finds the edits that make the tokens a sentence, and a second builds the tree of that sentence.

mod build;
mod contest;
mod engine;
mod escape;
mod indentation;
mod long_edits;
mod opener;
mod recover;
mod run;
mod search;
mod segment;
mod short_edits;
mod site;

use alloc::vec::Vec;

pub(crate) use engine::{Engine, Frame, Listener, Stack, State, Step};
pub(crate) use segment::Edit;

use crate::errors::Errors;
use crate::language::Language;
use crate::tables::{ParserTables, Tables};
use crate::token::RawToken;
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

/// A whole input, scanned.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct TokenList {
    /// Without trivia, and with the end of input last.
    pub tokens: Vec<RawToken>,
    /// `None` if scanning can find it again.
    pub trivia: Option<Vec<RawToken>>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Interpreter {
    entry: usize,
    recovery: Recovery,
}

impl Interpreter {
    /// `entry` is an index among the grammar's entry points.
    #[must_use]
    pub fn new(entry: usize, recovery: Recovery) -> Self {
        Self { entry, recovery }
    }

    /// # Errors
    /// The syntax errors of the input.
    pub fn check(self, tables: &Tables, text: &[u8], input: &TokenList) -> Result<(), Errors> {
        let errors = match &tables.parser {
            ParserTables::Ll(engine) => self.diagnose(engine, tables, text, &input.tokens).errors,
            ParserTables::Lr(engine) => self.diagnose(engine, tables, text, &input.tokens).errors,
        };
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    #[cold]
    pub fn tree<L: Language>(self, language: L, source: &L::Source, input: TokenList) -> Tree<'_, L> {
        let (builder, errors) = self.parse(language.tables(), source.as_ref(), &input.tokens);
        Tree::new(language, source, builder, input.trivia, errors)
    }

    fn parse(self, tables: &Tables, text: &[u8], tokens: &[RawToken]) -> (Builder, Errors) {
        match &tables.parser {
            ParserTables::Ll(engine) => self.parse_with(engine, tables, text, tokens),
            ParserTables::Lr(engine) => self.parse_with(engine, tables, text, tokens),
        }
    }

    fn parse_with(
        self,
        engine: &impl Engine,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
    ) -> (Builder, Errors) {
        let diagnosis = self.diagnose(engine, tables, text, tokens);
        (self.build(engine, tables, tokens, &diagnosis), diagnosis.errors)
    }
}
