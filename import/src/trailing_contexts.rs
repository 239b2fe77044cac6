//! Makes rules with a trailing context win and lose as they do in flex.
//!
//! Flex counts the context in the length of a match, and `followed_by` does not. So such a rule goes before all others,
//! which settles equal heads. A longer match of another rule that ends inside the context gets a `not_followed_by`:
//!
//! ```text
//! [0-9]+/".."         r"[0-9]+" followed_by("..")
//! [0-9]+"."[0-9]*     r"[0-9]+\." not_followed_by(".") | r"[0-9]+\.[0-9]+"
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::dfa::{Dfa, TooLarge, Work, joint_ranges};
use crate::errors;
use crate::flex::Regex;
use crate::losses::Losses;
use crate::pieces::{Piece, Sequel, Source};

/// `pieces` come in flex's order of preference, and are returned in Descant's.
pub(crate) fn reconcile(pieces: Vec<Piece>, work: &mut Work, losses: &mut Losses) -> Vec<Piece> {
    let (with_context, mut others): (Vec<_>, Vec<_>) =
        pieces.into_iter().enumerate().partition(|(_, piece)| matches!(piece.sequel, Sequel::FollowedBy(_)));
    for (rank, piece) in &with_context {
        let mut settle = || {
            let rule = Split::new(piece, work)?;
            let mut is_exact = !rule.is_ambiguous(work)?;
            for (other_rank, other) in with_context.iter().filter(|(other_rank, _)| other_rank != rank) {
                if other.may_compete_with(piece, work)? {
                    is_exact &= !rule.loses_wrongly_to(&Split::new(other, work)?, rank < other_rank, work)?;
                }
            }
            let mut changed = Vec::new();
            for (other_rank, other) in &others {
                let parts = rule.make_yield(piece, other, rank < other_rank, work)?;
                // There is no pattern for "not at the start of a line".
                let is_possible = parts.is_none() || other.starts_line || !piece.starts_line;
                is_exact &= is_possible;
                let parts = parts.filter(|_| is_possible).unwrap_or_else(|| vec![other.clone()]);
                changed.extend(parts.into_iter().map(|part| (*other_rank, part)));
            }
            others = changed;
            Ok::<bool, TooLarge>(is_exact)
        };
        if !settle().unwrap_or(false) {
            losses.add(errors::context_competes(), piece.place);
        }
    }
    with_context.into_iter().chain(others).map(|(_, piece)| piece).collect()
}

/// A rule in its two parts.
struct Split {
    head: Dfa<bool>,
    context: Dfa<bool>,
}

/// How far a rule has come on some text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    head: Option<usize>,
    /// One for each end of the head before the last character.
    contexts: BTreeSet<usize>,
}

impl Progress {
    const START: Self = Self { head: Some(0), contexts: BTreeSet::new() };
}

impl Split {
    fn new(piece: &Piece, work: &mut Work) -> Result<Self, TooLarge> {
        let nothing = Regex::text("");
        let context = if let Sequel::FollowedBy(context) = &piece.sequel { context } else { &nothing };
        Ok(Self { head: Dfa::of(&piece.regex, work)?, context: Dfa::of(context, work)? })
    }

    fn ranges_with(&self, other: &Dfa<bool>) -> Vec<char> {
        joint_ranges([&self.head.ranges, &self.context.ranges, &other.ranges])
    }

    fn ends_head(&self, progress: &Progress) -> bool {
        progress.head.is_some_and(|state| self.head.labels[state])
    }

    fn matches(&self, contexts: &BTreeSet<usize>) -> bool {
        contexts.iter().any(|&state| self.context.labels[state])
    }

    fn in_context(&self, states: impl IntoIterator<Item = usize>, character: char) -> BTreeSet<usize> {
        states.into_iter().filter_map(|state| self.context.next(state, character)).collect()
    }

    fn step(&self, progress: &Progress, character: char) -> Progress {
        let states = progress.contexts.iter().copied().chain(self.ends_head(progress).then_some(0));
        Progress {
            head: progress.head.and_then(|state| self.head.next(state, character)),
            contexts: self.in_context(states, character),
        }
    }

    /// This rule's progress on each text that `other` can start with.
    fn along(&self, other: &Dfa<bool>, work: &mut Work) -> Result<Dfa<(usize, Progress)>, TooLarge> {
        Dfa::explore(
            self.ranges_with(other),
            (0, Progress::START),
            work,
            |(state, progress), character, _| {
                Ok(other.next(*state, character).map(|next| (next, self.step(progress, character))))
            },
        )
    }

    /// Whether the head can end again within the context, where neither has a fixed length. Flex then guesses.
    fn is_ambiguous(&self, work: &mut Work) -> Result<bool, TooLarge> {
        let overlaps =
            |(state, progress): &(usize, Progress)| self.head.labels[*state] && !progress.contexts.is_empty();
        Ok(!has_fixed_length(&self.context) && self.along(&self.head, work)?.labels.iter().any(overlaps))
    }

    /// Whether flex can prefer this rule where the head of `other` is longer, or as long and declared before it.
    fn loses_wrongly_to(&self, other: &Self, is_earlier: bool, work: &mut Work) -> Result<bool, TooLarge> {
        let along = self.along(&other.head, work)?;
        let begun = |(_, progress): &(usize, Progress)| -> BTreeSet<usize> {
            progress
                .contexts
                .iter()
                .copied()
                .chain((self.ends_head(progress) && !is_earlier).then_some(0))
                .collect()
        };
        let starts: BTreeSet<_> =
            along.labels.iter().filter(|(state, _)| other.head.labels[*state]).map(begun).collect();
        for start in starts {
            let both = Dfa::explore(
                self.ranges_with(&other.context),
                (start, 0),
                work,
                |(ours, theirs), character, _| {
                    Ok(other
                        .context
                        .next(*theirs, character)
                        .map(|next| (self.in_context(ours.iter().copied(), character), next)))
                },
            )?;
            let wins = |ours: &BTreeSet<usize>| {
                is_earlier && self.matches(ours) || ours.iter().any(|&state| self.context.can_go_on(state))
            };
            if both.labels.iter().any(|(ours, theirs)| other.context.labels[*theirs] && wins(ours)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What is left of `other` where flex prefers this rule, which is `piece`. `None` if that is all of it.
    fn make_yield(
        &self,
        piece: &Piece,
        other: &Piece,
        is_earlier: bool,
        work: &mut Work,
    ) -> Result<Option<Vec<Piece>>, TooLarge> {
        if !other.may_compete_with(piece, work)?
            || !matches!(other.sequel, Sequel::Anything | Sequel::NotFollowedBy(_))
        {
            return Ok(None);
        }
        let theirs = Dfa::of(&other.regex, work)?;
        // A text of `other` with the contexts that it ends in, or `None` if it is no match.
        let mut is_changed = false;
        let texts = self.along(&theirs, work)?.relabelled(|(state, Progress { contexts, .. })| {
            let open: BTreeSet<usize> =
                contexts.iter().copied().filter(|&it| self.context.can_go_on(it)).collect();
            let is_taken = is_earlier && self.matches(contexts);
            is_changed |= theirs.labels[*state] && (is_taken || !open.is_empty());
            (theirs.labels[*state] && !is_taken).then_some(open)
        });
        if !is_changed {
            return Ok(None);
        }
        let (shared, own): (Vec<_>, Vec<_>) = other.modes.iter().partition(|mode| piece.modes.contains(mode));
        let like = Piece { source: Source::PartOfRule, ..other.clone() };
        let mut parts = Vec::from_iter((!own.is_empty()).then(|| Piece { modes: own, ..like.clone() }));
        let mut by_rest = BTreeMap::<String, (Option<Regex>, Vec<&BTreeSet<usize>>)>::new();
        for open in texts.labels.iter().flatten().collect::<BTreeSet<_>>() {
            let rest = self.rest_of_context(open, work)?;
            let key = rest.as_ref().map(|rest| rest.to_hir().to_string()).unwrap_or_default();
            by_rest.entry(key).or_insert((rest, Vec::new())).1.push(open);
        }
        for (rest, members) in by_rest.into_values() {
            let sequel = match (rest, &other.sequel) {
                (Some(rest), Sequel::NotFollowedBy(known)) => {
                    Sequel::NotFollowedBy(Regex::Choice(vec![known.clone(), rest]))
                }
                (Some(rest), _) => Sequel::NotFollowedBy(rest),
                (None, known) => known.clone(),
            };
            let regex =
                texts.regex(|open| open.as_ref().is_some_and(|open| members.contains(&open)), work)?;
            parts.extend(regex.map(|regex| Piece { regex, sequel, modes: shared.clone(), ..like.clone() }));
        }
        Ok(Some(parts))
    }

    /// The shortest texts, none of them empty, that complete the context from any of these states.
    fn rest_of_context(&self, states: &BTreeSet<usize>, work: &mut Work) -> Result<Option<Regex>, TooLarge> {
        let rests = Dfa::explore(
            self.context.ranges.clone(),
            (states.clone(), false),
            work,
            |(states, is_done), character, _| {
                let next = self.in_context(states.iter().copied(), character);
                Ok((!is_done && !next.is_empty()).then(|| (next.clone(), self.matches(&next))))
            },
        )?;
        rests.regex(|(_, is_done)| *is_done, work)
    }
}

/// Whether all texts of an automaton have one length.
fn has_fixed_length(dfa: &Dfa<bool>) -> bool {
    let mut level = BTreeSet::from([0]);
    for _ in 0..dfa.labels.len() {
        if level.iter().any(|&state| dfa.labels[state]) {
            return !level.iter().any(|&state| dfa.can_go_on(state));
        }
        level = level.iter().flat_map(|&state| dfa.edges[state].iter().flatten().copied()).collect();
    }
    true
}
