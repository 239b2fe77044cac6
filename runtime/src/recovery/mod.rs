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
//! For recursive descent, `outline` does the second step, with `ordered` where the reading takes a search, and `descent` the
//! third, with `predicates`. For LR, `reductions` does both. On valid input the outline is mostly left until an action fails.

mod descent;
mod ordered;
mod outline;
mod predicates;
mod reductions;
mod sentence;

use alloc::vec::Vec;

pub use outline::Role;
pub(crate) use outline::Trace;
pub(crate) use reductions::Turn;

use self::ordered::Reader;
use self::outline::Outline;
use self::predicates::Live;
use self::reductions::Reductions;
use self::sentence::{Repaired, Sentence};
use crate::errors::Errors;
use crate::interpreter::{Interpreter, Recovery};
use crate::language::Language;
use crate::ordered::Outcomes;
use crate::parser::{Actions, Input, Options, Parser, Stop};
use crate::tables::{Lists, ParserTables, Table, Tables};

/// What `recover_` needs to know beyond the parser's tables.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RecoveryTables {
    /// For `ll`: by instruction, its [`Role`]. For LR: by production, the number under which generated code knows its
    /// rule's stand-in, or zero. It may end before its last zeros.
    pub roles: Table,
    /// For LR: by production, the positions of its required literals.
    pub required: Lists,
    pub has_predicates: bool,
}

/// How far the actions have come in a repaired input.
#[doc(hidden)]
pub struct Progress {
    tables: &'static RecoveryTables,
    entry: usize,
    sentence: Sentence,
    /// The position of the current token.
    position: usize,
    /// For recursive descent, once it is known, and the number of the next call in it.
    outline: Option<Outline>,
    next_call: usize,
    reader: Reader,
    live: Live,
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
    let (errors, changes) = Interpreter::new(entry, Recovery::Best).changes(&input, &tables.roles);
    let Some(mut changes) = changes else { return (None, errors.typed()) };
    let trace = changes.trace.take();
    let mut progress = Progress::new(tables, entry, Sentence::new(changes));
    if (trace.is_some() || !errors.is_empty()) && progress.charge(language.tables(), trace).is_none() {
        return (None, errors.typed());
    }
    Parser::evaluate_repaired(Repaired::new(language, source, progress), entry, options, errors, rule)
}

impl Progress {
    #[inline]
    fn new(tables: &'static RecoveryTables, entry: usize, sentence: Sentence) -> Self {
        let reader = Reader { roles: &tables.roles, entry, steps: 0, is_exhausted: false };
        let (live, reductions) = Default::default();
        Self { tables, entry, sentence, position: 0, outline: None, next_call: 0, reader, live, reductions }
    }

    /// Works out the outline, unless some fault lies in no rule that can stand in for it.
    #[inline]
    fn charge(&mut self, all: &Tables, known: Option<Trace>) -> Option<()> {
        let Self { tables, entry, sentence, reader, reductions, .. } = self;
        let trace = match (&all.parser, known) {
            (ParserTables::Lr(parser), _) => {
                return reductions.outline(parser, tables, *entry, sentence).then_some(());
            }
            (_, Some(trace)) => trace,
            (ParserTables::Ll(_), None) => Trace::new(&all.parser, &tables.roles, *entry, sentence),
            (ParserTables::Ordered(ordered), None) => {
                if ordered.has_gaps && sentence.inserted().next().is_some() {
                    reader.settle_gaps((all, ordered), sentence)?;
                }
                Trace::of(&reader.read((all, ordered), sentence, &Outcomes::default())?, ordered)
            }
        };
        self.adopt(Outline::new(trace, &self.sentence)?);
        Some(())
    }

    /// The choices that rules without predicates are to follow.
    #[inline]
    pub(crate) fn take_choices(&mut self) -> Vec<u32> {
        self.outline.as_mut().map(|outline| core::mem::take(&mut outline.choices)).unwrap_or_default()
    }
}
