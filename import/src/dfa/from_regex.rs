//! From a pattern to its automaton, by Thompson's construction and then by subsets.

use std::collections::BTreeSet;

use descant_workbench::characters::contains;
use regex_syntax::hir::ClassUnicode;

use super::{Dfa, TooLarge, Work, joint_ranges};
use crate::flex::{Regex, class_of};

enum Step {
    Accept,
    Read(ClassUnicode, usize),
    Fork(Vec<usize>),
}

struct Nfa(Vec<Step>);

const ACCEPT: usize = 0;

impl Dfa<bool> {
    /// A label tells whether the pattern matches there.
    pub(crate) fn of(regex: &Regex, work: &mut Work) -> Result<Self, TooLarge> {
        work.spend(regex.size())?;
        let mut nfa = Nfa(vec![Step::Accept]);
        let start = nfa.before(regex, ACCEPT);
        let mut bounds = vec!['\0'];
        for step in &nfa.0 {
            if let Step::Read(class, _) = step {
                let after = |last: char| (last..=char::MAX).nth(1);
                bounds.extend(
                    class.iter().flat_map(|range| [Some(range.start()), after(range.end())]).flatten(),
                );
            }
        }
        let subsets =
            Dfa::explore(joint_ranges([&bounds]), nfa.closure(vec![start]), work, |set, character, work| {
                let read = |&state: &usize| match &nfa.0[state] {
                    Step::Read(class, next) if contains(class, character) => Some(*next),
                    _ => None,
                };
                let next = nfa.closure(set.iter().filter_map(read).collect());
                work.spend(set.len() + next.len())?;
                Ok((!next.is_empty()).then_some(next))
            })?;
        subsets.relabelled(|set| set.contains(&ACCEPT)).minimized(work)
    }
}

impl Nfa {
    fn add(&mut self, step: Step) -> usize {
        self.0.push(step);
        self.0.len() - 1
    }

    /// The state from which `regex` leads to `next`.
    fn before(&mut self, regex: &Regex, next: usize) -> usize {
        match regex {
            Regex::Text { text, ignores_case } => text.chars().rfold(next, |next, character| {
                self.add(Step::Read(class_of(character, *ignores_case), next))
            }),
            Regex::Class(class) => self.add(Step::Read(class.clone(), next)),
            Regex::Named(definition) => self.before(&definition.regex, next),
            Regex::Sequence(parts) => parts.iter().rfold(next, |next, part| self.before(part, next)),
            Regex::Choice(options) => {
                let starts = options.iter().map(|option| self.before(option, next)).collect();
                self.add(Step::Fork(starts))
            }
            Regex::Repeat { body, least, most: Some(most) } => {
                let optional = (*least..*most).fold(next, |rest, _| {
                    let start = self.before(body, rest);
                    self.add(Step::Fork(vec![start, next]))
                });
                (0..*least).fold(optional, |next, _| self.before(body, next))
            }
            Regex::Repeat { body, least, most: None } => {
                let again = self.add(Step::Accept);
                let start = self.before(body, again);
                self.0[again] = Step::Fork(vec![start, next]);
                if *least == 0 { again } else { (1..*least).fold(start, |next, _| self.before(body, next)) }
            }
        }
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut set = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if set.insert(state)
                && let Step::Fork(targets) = &self.0[state]
            {
                pending.extend(targets);
            }
        }
        set
    }
}
