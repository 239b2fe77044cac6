//! A flex scanner: its start conditions, and rules with their patterns and actions.

mod action;
mod bytewise;
mod mode_changes;
mod options;
mod pattern;
mod reader;
mod regex;
mod spell;

pub(super) use action::{Actions, Effect, EndEffect, Outcome, Phase};
pub(super) use mode_changes::ModeChanges;
pub(super) use reader::read;
pub(super) use regex::{Regex, Unit, class_of};
pub(super) use spell::Speller;

use descant_grammar::ModeId;
use descant_grammar::index::IdVec;
use descant_grammar::sources::Place;

#[derive(Debug)]
pub(super) struct Condition {
    pub(super) name: String,
    /// Whether it is declared with `%x`, so that rules without conditions do not apply in it.
    pub(super) is_exclusive: bool,
    pub(super) place: Place,
}

#[derive(Debug)]
pub(super) struct Rule {
    /// In ascending order.
    pub(super) modes: Vec<ModeId>,
    pub(super) regex: Regex,
    /// Whether it has `^`.
    pub(super) starts_line: bool,
    /// What must follow, by `/` or `$`.
    pub(super) context: Option<Regex>,
    /// Whether an anchor or a trailing context was left out of it, because it stands in a definition.
    pub(super) is_approximate: bool,
    /// The place of the pattern.
    pub(super) place: Place,
    pub(super) action: Place,
}

/// An `<<EOF>>` rule.
#[derive(Debug)]
pub(super) struct EndRule {
    pub(super) modes: Vec<ModeId>,
    pub(super) place: Place,
    pub(super) action: Place,
}

#[derive(Debug)]
pub(super) struct Flex {
    /// `INITIAL` is the first.
    pub(super) conditions: IdVec<ModeId, Condition>,
    pub(super) rules: Vec<Rule>,
    pub(super) end_rules: Vec<EndRule>,
    pub(super) unit: Unit,
    /// The place of the first `%%`, unless `%option nodefault` is given.
    pub(super) default_rule: Option<Place>,
    /// The comments that open the file.
    pub(super) heading: Vec<Place>,
    /// The code of the first and the last section.
    pub(super) code: Vec<Place>,
    /// The code before the first rule, which runs on each call of the scanner.
    pub(super) entry_code: Vec<Place>,
    /// What `%option prefix` puts in the place of `yy`.
    pub(super) prefix: Option<String>,
    /// Where text counts, so that its encoding must be certain.
    pub(super) patterns: Vec<Place>,
}

impl Flex {
    /// The start of the file, which is where `INITIAL` counts as declared.
    pub(super) fn start(&self) -> Place {
        self.conditions[ModeId::MAIN].place
    }
}
