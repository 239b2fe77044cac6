//! From an automaton back to a pattern, by removing one state after another.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Dfa, TooLarge, Work};
use crate::flex::Regex;
use crate::limits;

/// The pattern on the way from one state to another.
type Arrows = BTreeMap<(usize, usize), Regex>;

impl<Label> Dfa<Label> {
    /// A pattern for the texts that lead to a chosen state, if there are any.
    pub(crate) fn regex(
        &self,
        is_chosen: impl FnMut(&Label) -> bool,
        work: &mut Work,
    ) -> Result<Option<Regex>, TooLarge> {
        let mut dfa = self.relabelled(is_chosen);
        dfa.trim(work)?;
        let dfa = dfa.minimized(work)?;
        let (entrance, exit) = (dfa.labels.len(), dfa.labels.len() + 1);
        let mut arrows = dfa.arrows();
        arrows.insert((entrance, 0), Regex::text(""));
        arrows.extend(
            (0..entrance).filter(|&state| dfa.labels[state]).map(|state| ((state, exit), Regex::text(""))),
        );
        for _ in 0..entrance {
            work.spend(arrows.len())?;
            let mut degrees = vec![(0, 0); exit + 1];
            for &(from, to) in arrows.keys().filter(|(from, to)| from != to) {
                degrees[from].0 += 1;
                degrees[to].1 += 1;
            }
            // The fewer ways pass a state, the less its removal copies.
            let ways = |&state: &usize| degrees[state].0 * degrees[state].1;
            let Some(state) = (0..entrance).rev().filter(|state| ways(state) > 0).min_by_key(ways) else {
                break;
            };
            remove(state, &mut arrows, work)?;
        }
        Ok(arrows.remove(&(entrance, exit)))
    }
}

impl Dfa<bool> {
    /// Removes the edges that lead to no match.
    fn trim(&mut self, work: &mut Work) -> Result<(), TooLarge> {
        work.spend(self.edges.len() * self.ranges.len())?;
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (from, row) in self.edges.iter().enumerate() {
            row.iter().flatten().for_each(|&to| sources[to].push(from));
        }
        let mut is_useful = self.labels.clone();
        let mut pending: Vec<usize> = (0..is_useful.len()).filter(|&state| is_useful[state]).collect();
        while let Some(state) = pending.pop() {
            pending.extend(
                sources[state].iter().filter(|&&from| !std::mem::replace(&mut is_useful[from], true)),
            );
        }
        for edge in self.edges.iter_mut().flatten() {
            *edge = edge.filter(|&to| is_useful[to]);
        }
        Ok(())
    }

    fn arrows(&self) -> Arrows {
        let before = |next: &char| ('\0'..*next).next_back().unwrap_or('\0');
        let lasts: Vec<char> = self.ranges[1..].iter().map(before).chain([char::MAX]).collect();
        let mut classes = BTreeMap::<_, Vec<ClassUnicodeRange>>::new();
        for (from, row) in self.edges.iter().enumerate() {
            for (range, to) in row.iter().enumerate().filter_map(|(range, &to)| Some((range, to?))) {
                classes
                    .entry((from, to))
                    .or_default()
                    .push(ClassUnicodeRange::new(self.ranges[range], lasts[range]));
            }
        }
        let regex = |ranges: Vec<ClassUnicodeRange>| match ranges[..] {
            [only] if only.start() == only.end() => Regex::text(only.start()),
            _ => Regex::Class(ClassUnicode::new(ranges)),
        };
        classes.into_iter().map(|(ends, ranges)| (ends, regex(ranges))).collect()
    }
}

/// Joins each arrow into `state` with each arrow out of it.
fn remove(state: usize, arrows: &mut Arrows, work: &mut Work) -> Result<(), TooLarge> {
    let circle = arrows.remove(&(state, state));
    let (incoming, others): (Arrows, Arrows) =
        std::mem::take(arrows).into_iter().partition(|((_, to), _)| *to == state);
    let outgoing: Arrows;
    (outgoing, *arrows) = others.into_iter().partition(|((from, _), _)| *from == state);
    for ((from, _), first) in &incoming {
        for ((_, to), last) in &outgoing {
            let mut parts = factors(first);
            if let Some(circle) = &circle {
                let is_repeated = parts.pop_if(|part| part.to_hir() == circle.to_hir()).is_some();
                parts.push(circle.clone().repeat(is_repeated.into(), None));
            }
            parts.extend(factors(last));
            let way = Regex::sequence(parts);
            let regex = match arrows.remove(&(*from, *to)) {
                Some(other) => either(other, way),
                None => way,
            };
            work.spend(regex.size())?;
            if regex.size() > limits::IMPORTED_REWRITTEN_PARTS || regex.depth() > limits::IMPORTED_NESTING / 2
            {
                return Err(TooLarge);
            }
            arrows.insert((*from, *to), regex);
        }
    }
    Ok(())
}

fn factors(regex: &Regex) -> Vec<Regex> {
    match regex {
        Regex::Sequence(parts) => parts.clone(),
        Regex::Text { text, .. } if text.is_empty() => Vec::new(),
        other => vec![other.clone()],
    }
}

fn either(one: Regex, other: Regex) -> Regex {
    match (one, other) {
        (Regex::Text { text, .. }, rest) | (rest, Regex::Text { text, .. }) if text.is_empty() => {
            match rest {
                Regex::Repeat { body, least: 1, most: None } => body.repeat(0, None),
                rest => rest.repeat(0, Some(1)),
            }
        }
        (Regex::Choice(mut options), other) => {
            options.push(other);
            Regex::Choice(options)
        }
        (one, other) => Regex::Choice(vec![one, other]),
    }
}
