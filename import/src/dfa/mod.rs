//! Small automata over characters, for the patterns that must be worked out and cannot just be copied.

mod bytes;
mod from_regex;
mod to_regex;

use std::collections::HashMap;
use std::hash::Hash;

pub(crate) use self::bytes::over_bytes;
use crate::limits;

/// An automaton, a pattern or the work on all of them has passed its limit.
#[derive(Debug)]
pub(crate) struct TooLarge;

/// The steps that the automata of one file may still take.
pub(crate) struct Work(usize);

impl Work {
    pub(crate) fn new() -> Self {
        Self(limits::IMPORTED_REWRITING_STEPS)
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 > 0 { Ok(()) } else { Err(TooLarge) }
    }
}

/// State 0 is the start.
#[derive(Clone, Debug)]
pub(crate) struct Dfa<Label> {
    /// The first character of each range whose characters are all treated alike. The first is NUL.
    pub(crate) ranges: Vec<char>,
    /// By state and range.
    pub(crate) edges: Vec<Vec<Option<usize>>>,
    pub(crate) labels: Vec<Label>,
}

/// The ranges that tell apart all that any of these do.
pub(crate) fn joint_ranges<'a>(all: impl IntoIterator<Item = &'a Vec<char>>) -> Vec<char> {
    let mut ranges: Vec<char> = all.into_iter().flatten().copied().collect();
    ranges.sort_unstable();
    ranges.dedup();
    ranges
}

impl<Label: Clone + Eq + Hash> Dfa<Label> {
    /// The automaton with a state for each label that `step` leads to from `start`.
    pub(crate) fn explore(
        ranges: Vec<char>,
        start: Label,
        work: &mut Work,
        mut step: impl FnMut(&Label, char, &mut Work) -> Result<Option<Label>, TooLarge>,
    ) -> Result<Self, TooLarge> {
        let mut states = HashMap::from([(start.clone(), 0)]);
        let (mut labels, mut edges) = (vec![start], Vec::new());
        while let Some(label) = labels.get(edges.len()).cloned() {
            work.spend(ranges.len())?;
            let mut row = Vec::new();
            for &character in &ranges {
                row.push(step(&label, character, work)?.map(|next| {
                    *states.entry(next).or_insert_with_key(|next| {
                        labels.push(next.clone());
                        labels.len() - 1
                    })
                }));
            }
            edges.push(row);
            if labels.len() > limits::IMPORTED_REWRITING_STATES {
                return Err(TooLarge);
            }
        }
        Ok(Self { ranges, edges, labels })
    }

    /// Merges the states that no text tells apart by the labels on its way, as Moore's algorithm does.
    pub(crate) fn minimized(&self, work: &mut Work) -> Result<Self, TooLarge> {
        let mut classes = numbered(self.labels.iter());
        loop {
            work.spend(self.edges.len() * self.ranges.len())?;
            let targets =
                |row: &[Option<usize>]| -> Vec<_> { row.iter().map(|&to| Some(classes[to?])).collect() };
            let finer = numbered(self.edges.iter().zip(&classes).map(|(row, class)| (class, targets(row))));
            if finer == classes {
                let mut result = Self { ranges: self.ranges.clone(), edges: Vec::new(), labels: Vec::new() };
                for (state, &class) in classes.iter().enumerate() {
                    if class == result.labels.len() {
                        result.labels.push(self.labels[state].clone());
                        result.edges.push(targets(&self.edges[state]));
                    }
                }
                return Ok(result);
            }
            classes = finer;
        }
    }
}

impl<Label> Dfa<Label> {
    pub(crate) fn next(&self, state: usize, character: char) -> Option<usize> {
        self.edges[state][self.ranges.partition_point(|&first| first <= character) - 1]
    }

    pub(crate) fn can_go_on(&self, state: usize) -> bool {
        self.edges[state].iter().any(Option::is_some)
    }

    pub(crate) fn relabelled<New>(&self, label: impl FnMut(&Label) -> New) -> Dfa<New> {
        Dfa {
            ranges: self.ranges.clone(),
            edges: self.edges.clone(),
            labels: self.labels.iter().map(label).collect(),
        }
    }
}

/// The same number for equal items, counting up in the order of their first appearance.
fn numbered<T: Eq + Hash>(items: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    items
        .map(|item| {
            let next = numbers.len();
            *numbers.entry(item).or_insert(next)
        })
        .collect()
}
