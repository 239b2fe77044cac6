//! Works out which text an action takes by calling `input()`, as the loops do that skip a comment or collect a string.
//!
//! `program` compiles the action's C for a small machine, and `machine` runs that on every character at each call of
//! `input()`. The configurations that it reaches are the states of an automaton. So the form of a loop does not matter,
//! as long as it remembers only a little: the character before, or a flag.

mod expressions;
mod machine;
mod program;

use super::values::Names;
use crate::dfa::{Dfa, Work};
use crate::flex::{Regex, Unit};

/// An action that asks for `yytext[0]` is run for each first character, if there are no more than these.
const MOST_FIRST_CHARACTERS: usize = 8;

/// Where an action stands after some characters. A missing edge is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    /// It wants another. `may_end` tells whether the end of input is no error here.
    Reading {
        may_end: bool,
    },
    Done,
    /// It is done, and has put the last character back.
    DoneBefore,
}

/// Some texts of a rule, and what its action reads after them.
pub(crate) struct InputLoop {
    pub(crate) opener: Regex,
    pub(crate) rest: Dfa<Phase>,
    /// Whether it may also fail for reasons other than its text.
    pub(super) may_fail: bool,
}

/// `None` unless it is certain what `code` reads after each text of `regex`.
pub(super) fn loops(
    code: &str,
    regex: &Regex,
    unit: Unit,
    names: &Names<'_>,
    work: &mut Work,
) -> Option<Vec<InputLoop>> {
    let program = program::compile(code, names, work)?;
    let mut run = |opener: Regex, first: Option<char>| {
        let (rest, may_fail) = machine::automaton(&program, first, unit, work)?;
        Some(InputLoop { opener, rest, may_fail })
    };
    let class = regex.first_characters();
    let firsts: Vec<char> =
        class.iter().flat_map(|range| range.start()..=range.end()).take(MOST_FIRST_CHARACTERS + 1).collect();
    if program.asks_for_first_character() && firsts.len() <= MOST_FIRST_CHARACTERS && class.is_ascii() {
        firsts.into_iter().map(|first| run(regex.starting_with(first)?, Some(first))).collect()
    } else {
        Some(vec![run(regex.clone(), None)?])
    }
}
