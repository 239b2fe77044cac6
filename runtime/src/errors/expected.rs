//! How a message sums up what could have come.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::sort;
use crate::tables::{Phrase, Tables};
use crate::token::END;

/// A message names no more things that were expected. A longer list is not read.
const LONGEST_LIST: usize = 10;
/// Of more, it names this many.
const SHORTENED_LIST: usize = 5;

/// What could have come at an error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Expectation<'a> {
    /// Sorted.
    pub(crate) kinds: &'a [u16],
    /// The described rules that could have begun, each before those that begin it.
    pub(crate) phrases: &'a [u16],
    /// Those of the kinds that are summed up as "an operator".
    pub(crate) operators: &'a [u16],
    /// The kind that leads a list which leaves some out.
    pub(crate) likeliest: u16,
    /// Whether that kind is what is missing, beyond reasonable doubt.
    pub(crate) is_sure: bool,
}

impl Expectation<'_> {
    /// What the message says, and what the excerpt says under the error.
    pub(super) fn headline_and_label(&self, tables: &Tables) -> [String; 2] {
        let (names, likeliest) = (self.names(tables), tables.token(self.likeliest));
        let label = ["expected ", &list(&names)].concat();
        // A list in brackets may as well go on as end, and "`,` or `]`" is short enough.
        let is_open_list = names.len() == 2 && self.operators.is_empty() && likeliest.is_closing_bracket();
        if self.is_sure && !is_open_list {
            [["expected ", &likeliest.description].concat(), label]
        } else {
            [label.clone(), label]
        }
    }

    /// Names described rules in place of the tokens that start them, then tokens, and the end of input last.
    fn names<'t>(&self, tables: &'t Tables) -> Vec<&'t str> {
        let mut phrases = Vec::new();
        for &phrase in self.phrases {
            phrases.push(&tables.phrases[usize::from(phrase)]);
        }
        let (mut names, mut left) = self.name_phrases(tables, &mut phrases);
        if names.len() + left.len() > LONGEST_LIST {
            // A rule that has been merged into its caller, to put off a decision, is known only by its first tokens.
            for phrase in &*tables.phrases {
                if phrase.first.len() > SHORTENED_LIST {
                    phrases.push(phrase);
                }
            }
            (names, left) = self.name_phrases(tables, &mut phrases);
        }
        let is_long = names.len() + left.len() >= LONGEST_LIST + usize::from(self.operators.is_empty());
        // In a long list, what ends or continues a construct says more than the first few of many others.
        let leader =
            (is_long || self.likeliest != END && !self.operators.is_empty()).then_some(self.likeliest);
        let is_structural =
            |kind| tables.token(kind).is_separator() || tables.token(kind).is_closing_bracket();
        let mut groups = [Vec::new(), Vec::new(), Vec::new()];
        for &kind in &left {
            let is_late = if is_long { !is_structural(kind) } else { kind == END };
            groups[if Some(kind) == leader { 0 } else { 1 + usize::from(is_late) }].push(kind);
        }
        left = groups.concat();
        let ends_with_end = left.last() == Some(&END);
        for &kind in &left {
            let description = &*tables.token(kind).description;
            if names.len() > LONGEST_LIST || !names.contains(&description) {
                names.push(description);
            }
        }
        if !self.operators.is_empty() && !names.contains(&"an operator") {
            let last = names.len() - usize::from(ends_with_end);
            names.insert(if is_long { last.min(SHORTENED_LIST - 1) } else { last }, "an operator");
        }
        names
    }

    /// The descriptions of those `phrases` that could have come, and the kinds that start none and are no operators.
    fn name_phrases<'t>(&self, tables: &Tables, phrases: &mut [&'t Phrase]) -> (Vec<&'t str>, Vec<u16>) {
        let (mut names, mut left) = (Vec::with_capacity(self.kinds.len()), self.kinds.to_vec());
        left.retain(|kind| !self.operators.contains(kind));
        sort::by_key(phrases, |phrase| core::cmp::Reverse(phrase.first.len()));
        let could_come = |kind| self.kinds.binary_search(&kind).is_ok() || tables.token(kind).is_external;
        for &phrase in &*phrases {
            let (first, count) =
                (|| (0..phrase.first.len()).map(|index| phrase.first.get(index) as u16), left.len());
            if first().all(could_come) {
                left.retain(|&kind| first().all(|covered| covered != kind));
                if left.len() < count && !names.contains(&&*phrase.description) {
                    names.push(&*phrase.description);
                }
            }
        }
        (names, left)
    }
}

/// `a`, `a or b`, `a, b or c`.
fn list(names: &[&str]) -> String {
    match names.split_last() {
        _ if names.len() > LONGEST_LIST => {
            format!("{} or one of {} more", names[..SHORTENED_LIST].join(", "), names.len() - SHORTENED_LIST)
        }
        Some((last, rest)) if !rest.is_empty() => [&rest.join(", "), " or ", last].concat(),
        _ => names.concat(),
    }
}
