//! Tries patterns on a fixed text, to learn which tokens compete. Where it is not sure, it says that a pattern matches.
//!
//! A pattern maps the positions before it to those after it. On the text `/*`, the pattern `'/' '*'? [a-z]*` leads from
//! {0} over {1} and {1, 2} to {1, 2, 3}. The 2 says that it matches the text, and the 3 that it matches a longer one.

use std::cell::Cell;
use std::collections::BTreeSet;

use descant_workbench::characters::contains;

use super::Patterns;
use crate::antlr::model::{Expr, Form, Kind, Suffix};
use crate::antlr::sets::cases;
use crate::limits;

/// How many characters have been read. One more than the text has stands for any number beyond it.
type Positions = BTreeSet<usize>;

pub(super) struct Matcher<'a> {
    patterns: &'a Patterns,
    /// For each position, the characters that can stand there.
    text: Vec<[char; 2]>,
    /// Whether the input ends with the text.
    is_at_end: bool,
    steps_left: &'a Cell<usize>,
}

/// The work that the matchers of one step may do together. Past it, every pattern counts as matching.
pub(super) fn steps() -> Cell<usize> {
    Cell::new(limits::IMPORTED_REWRITING_STEPS)
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        patterns: &'a Patterns,
        (text, ignores_case): (&str, bool),
        steps_left: &'a Cell<usize>,
    ) -> Self {
        let text = text.chars().map(|character| both_cases(character, ignores_case)).collect();
        Self { patterns, text, is_at_end: false, steps_left }
    }

    pub(super) fn at_end(self) -> Self {
        Self { is_at_end: true, ..self }
    }

    pub(super) fn matches(&self, pattern: &Expr) -> bool {
        self.after(pattern, &[0].into()).contains(&self.text.len())
    }

    /// Whether it matches the text, or a longer one that starts so.
    pub(super) fn matches_or_extends(&self, pattern: &Expr) -> bool {
        self.after(pattern, &[0].into()).last().is_some_and(|&end| end >= self.text.len())
    }

    fn read(&self, from: &Positions, fits: impl Fn(char) -> bool) -> Positions {
        let can_read = |&&at: &&usize| self.text.get(at).is_none_or(|cases| cases.iter().any(|&it| fits(it)));
        from.iter().filter(can_read).map(|&at| at.min(self.text.len()) + 1).collect()
    }

    fn anywhere_from(&self, from: &Positions) -> Positions {
        from.first().into_iter().flat_map(|&first| first..=self.text.len() + 1).collect()
    }

    fn after(&self, pattern: &Expr, from: &Positions) -> Positions {
        self.steps_left.set(self.steps_left.get().saturating_sub(from.len()));
        match &pattern.kind {
            _ if from.is_empty() || self.steps_left.get() == 0 => self.anywhere_from(from),
            Kind::Text { text, ignores_case } => text.chars().fold(from.clone(), |from, character| {
                self.read(&from, |found| both_cases(character, *ignores_case).contains(&found))
            }),
            Kind::Set(set) => {
                let class = set.class();
                self.read(from, |found| contains(&class, found))
            }
            Kind::Any | Kind::Not(_) => self.read(from, |_| true),
            Kind::Name(name) => self.after(self.patterns.body(name), from),
            Kind::End => from.range(self.text.len() + usize::from(!self.is_at_end)..).copied().collect(),
            Kind::Sequence(parts) => parts.iter().fold(from.clone(), |from, part| self.after(part, &from)),
            Kind::Choice(options) => options.iter().flat_map(|option| self.after(option, from)).collect(),
            Kind::Repeat { body, suffix, .. } => {
                let mut reached = self.after(body, from);
                let mut new = reached.clone();
                while *suffix != Suffix::Optional && !new.is_empty() {
                    new = &self.after(body, &new) - &reached;
                    reached.extend(&new);
                }
                if *suffix == Suffix::Plus { reached } else { &reached | from }
            }
            Kind::Form(Form::Nested, pair) => {
                self.read(&self.anywhere_from(&self.after(&pair[0], from)), |_| true)
            }
            Kind::Form(Form::Until, _) => self.read(&self.anywhere_from(from), |_| true),
            Kind::Form(..) => from.clone(),
        }
    }
}

fn both_cases(character: char, ignores_case: bool) -> [char; 2] {
    let case = |point| char::from_u32(point).unwrap_or(character);
    if ignores_case { cases(character.into()).map(case) } else { [character; 2] }
}
