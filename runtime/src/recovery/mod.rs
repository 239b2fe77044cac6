//! The body of `recover_`: runs the actions on a repaired input, and lets `#[recover]` rules stand in for what is broken.
//!
//! An action cannot be taken back, so all is settled before the first one runs:
//!
//! 1. The interpreter repairs the input, as it does for a tree. That gives the `sentence`.
//! 2. A pass without actions finds the *outline*: where each `#[recover]` rule matches, and which inserted literals their
//!    rules require. Every other change is a *fault*, which is charged to the innermost match that holds it.
//! 3. The rules behind `parse_` read the sentence, and pass over the matches that are charged. They pass over the rest
//!    of a match, too, when an action fails inside it.
//!
//! `descent` and `reductions` do the last two steps for recursive descent and for LR. On valid input the outline is only
//! worked out if an action fails.

mod descent;
mod reductions;
mod sentence;

pub(crate) use reductions::Turn;

use self::descent::Calls;
use self::reductions::Reductions;
use self::sentence::{Repaired, Sentence};
use crate::errors::Errors;
use crate::interpreter::{Interpreter, Recovery};
use crate::language::Language;
use crate::parser::{Actions, Input, Options, Parser, Stop};
use crate::tables::{Lists, ParserTables, Table};

/// What `recover_` needs to know beyond the parser's tables.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RecoveryTables {
    /// Where a literal is required. For `ll` this is one list of the instructions that consume one, in ascending order.
    /// For LR each production has a list of positions among its symbols.
    pub required: Lists,
    /// For `ll`: the instructions that complete a match of a `#[recover]` rule, in ascending order. For LR: by
    /// production, the number under which generated code knows its rule's stand-in, or zero. It is empty if no rule has one.
    pub stand_ins: Table,
}

/// How far the actions have come in a repaired input.
#[doc(hidden)]
pub struct Progress {
    tables: &'static RecoveryTables,
    entry: usize,
    sentence: Sentence,
    /// The position of the current token.
    position: usize,
    calls: Calls,
    reductions: Reductions,
}

/// Computes the value of `input` in spite of its errors.
#[doc(hidden)]
#[expect(clippy::needless_pass_by_value, reason = "it is called like `parse`")]
pub fn recover<'src, I: Input<'src>, T, E>(
    input: I,
    entry: usize,
    options: Options,
    tables: &'static RecoveryTables,
    rule: impl FnOnce(&mut Parser<Repaired<'src, I::Language>, Actions<E>>) -> Result<T, Stop>,
) -> (Option<T>, Errors<E>) {
    if let Err(errors) = input.validate() {
        return (None, errors.typed());
    }
    let (language, source) = (input.language(), input.source());
    let (errors, changes) = Interpreter::new(entry, Recovery::Best).changes(&input);
    let Some(sentence) = changes.map(Sentence::new) else { return (None, errors.typed()) };
    let (calls, reductions) = Default::default();
    let mut progress = Progress { tables, entry, sentence, position: 0, calls, reductions };
    if !errors.is_empty() && !progress.charge(&language.tables().parser) {
        return (None, errors.typed());
    }
    Parser::evaluate_repaired(Repaired::new(language, source, progress), entry, options, errors, rule)
}

impl Progress {
    /// Works out the outline. Returns whether each fault lies in a rule that can stand in for it.
    fn charge(&mut self, parser: &ParserTables) -> bool {
        let Self { tables, entry, sentence, calls, reductions, .. } = self;
        match parser {
            ParserTables::Ll(_) | ParserTables::Ordered(_) => calls.outline(parser, tables, *entry, sentence),
            ParserTables::Lr(parser) => reductions.outline(parser, tables, *entry, sentence),
        }
    }
}
