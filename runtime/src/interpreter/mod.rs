//! Parses from the tables, on a heap stack: with exact errors, repairs, and no limit on nesting.
//!
//! The command line uses this for all input, and generated code for input on which it has stopped. A first pass
//! finds the edits that make the tokens a sentence, and a second builds the tree of that sentence, or the part of
//! it that generated code has not built.
//!
//! Most broken inputs have one mistake. So the first pass may end at a likely edit for the first error, and leave it
//! to the second to prove that no other follows. If one does, both start again, and the first takes no such chance.

mod build;
mod chains;
mod contest;
mod engine;
mod escape;
mod indentation;
mod layout;
mod line_ends;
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
use recover::Diagnosis;
use search::Certainty;
pub(crate) use segment::Edit;

use crate::errors::Errors;
use crate::language::Language;
use crate::tables::{Tables, TokenInfo};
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
    pub origin: Origin,
}

/// Who makes the tokens of an input, and so which kinds it can have.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Scanner,
    Caller,
}

impl Origin {
    pub(crate) fn can_make(self, token: &TokenInfo) -> bool {
        self == Self::Caller || !token.is_external
    }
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
        let mut diagnosis = self.first_pass(tables, text, input, Certainty::Guess).0;
        if !diagnosis.holds(tables, &input.tokens) {
            diagnosis = self.first_pass(tables, text, input, Certainty::Proof).0;
        }
        if diagnosis.errors.is_empty() { Ok(()) } else { Err(diagnosis.errors) }
    }

    pub fn tree<L: Language>(self, language: L, source: &L::Source, input: TokenList) -> Tree<'_, L> {
        self.finish_tree(language, source, input, Builder::new(source.as_ref().len()))
    }

    /// Like `tree`, where generated code has stopped. What it has `begun` is kept, up to the first repair.
    #[cold]
    pub(crate) fn finish_tree<L: Language>(
        self,
        language: L,
        source: &L::Source,
        input: TokenList,
        mut begun: Builder,
    ) -> Tree<'_, L> {
        let (input, errors) =
            self.both_passes(language.tables(), source.as_ref(), input, &mut begun, Certainty::Guess);
        Tree::new(language, source, begun, input.trivia, errors)
    }

    fn both_passes(
        self,
        tables: &Tables,
        text: &[u8],
        input: TokenList,
        builder: &mut Builder,
        certainty: Certainty,
    ) -> (TokenList, Errors) {
        let (mut diagnosis, mended) = self.first_pass(tables, text, &input, certainty);
        if mended.is_some() {
            builder.truncate(0);
        }
        let input = mended.unwrap_or(input);
        if self.build(tables, &input.tokens, &mut diagnosis, builder) {
            return (input, diagnosis.errors);
        }
        drop(diagnosis);
        self.both_passes(tables, text, input, builder, Certainty::Proof)
    }

    /// The diagnosis, and the tokens that it is about if they are not those of `input`.
    fn first_pass(
        self,
        tables: &Tables,
        text: &[u8],
        input: &TokenList,
        certainty: Certainty,
    ) -> (Diagnosis, Option<TokenList>) {
        // The off-side rule has diagnoses compared by their numbers of errors.
        let certainty = if tables.scanner.layout.is_some() { Certainty::Proof } else { certainty };
        let diagnose = |input: &TokenList| self.diagnose(tables, text, input, certainty);
        let (mut diagnosis, mut mended) = (diagnose(input), None);
        if let Some(layout) = &tables.scanner.layout
            && self.recovery == Recovery::Best
            && !diagnosis.errors.is_empty()
        {
            mended = layout::mend(layout, text, input, &mut diagnosis, &diagnose);
        }
        (diagnosis, mended)
    }
}
