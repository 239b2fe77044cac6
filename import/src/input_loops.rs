//! Gives a rule whose action reads on with `input()` the patterns for all of its text.
//!
//! Flex chooses such a rule by its opener alone. An `until` wins as soon as its opener matches, and any other pattern
//! competes with its whole length. Both are right as long as no *rival* matches the opener or more, as `"/**/"` does for
//! `"/*"`. Otherwise the opener is extended until all rivals have failed, and what ends before that gets its own pattern.

use std::collections::{BTreeMap, VecDeque};

use descant_grammar::ModeId;

use crate::dfa::{Dfa, TooLarge, Work, joint_ranges};
use crate::errors;
use crate::flex::{ModeChanges, Phase, Regex, Unit};
use crate::losses::Losses;
use crate::pieces::{Meaning, Piece, Sequel, Source};

/// Replaces each piece that has a loop.
pub(crate) fn expand(pieces: &[Piece], unit: Unit, work: &mut Work, losses: &mut Losses) -> Vec<Piece> {
    let mut result = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece.rest.as_ref().map(|rest| replacements(pieces, index, &Rest::new(rest, unit), work)) {
            Some(Ok(Some(replacements))) => result.extend(replacements),
            outcome => {
                if let (Some(_), Some(action)) = (outcome, piece.action) {
                    losses.add(errors::input_not_followed(), action);
                }
                result.push(piece.clone());
            }
        }
    }
    result
}

/// What a loop reads.
struct Rest<'a> {
    dfa: &'a Dfa<Phase>,
    /// Whether no text is an error, so that the longest match is right wherever the loop stops.
    never_fails: bool,
    /// What says the same, if the loop just looks for one closer.
    until: Option<Sequel>,
}

impl<'a> Rest<'a> {
    fn new(dfa: &'a Dfa<Phase>, unit: Unit) -> Self {
        let ranges =
            || dfa.ranges.iter().copied().filter(|&first| unit == Unit::Character || first <= '\u{FF}');
        let reading =
            || (0..dfa.labels.len()).filter(|&state| matches!(dfa.labels[state], Phase::Reading { .. }));
        let takes_all = reading().all(|state| ranges().all(|character| dfa.next(state, character).is_some()));
        let all_are = |may_end| reading().all(|state| dfa.labels[state] == Phase::Reading { may_end });
        let or_end = all_are(true);
        let closer = shortest_text(dfa)
            .filter(|closer| closer.is_ascii() && !closer.is_empty() && finds_first(dfa, closer));
        let until = closer
            .filter(|_| takes_all && (or_end || all_are(false)))
            .map(|closer| Sequel::Until { closer, or_end });
        Self { dfa, never_fails: takes_all && or_end, until }
    }
}

/// A shortest text with which a loop is done.
fn shortest_text(dfa: &Dfa<Phase>) -> Option<String> {
    let (mut pending, mut is_seen) = (VecDeque::from([(0, String::new())]), vec![false; dfa.labels.len()]);
    while let Some((state, text)) = pending.pop_front() {
        if dfa.labels[state] == Phase::Done {
            return Some(text);
        }
        for (character, next) in dfa.ranges.iter().zip(&dfa.edges[state]) {
            if let Some(next) = next.filter(|&next| !std::mem::replace(&mut is_seen[next], true)) {
                pending.push_back((next, format!("{text}{character}")));
            }
        }
    }
    None
}

/// Whether the automaton, which is minimal, is that of Knuth, Morris and Pratt for `closer`.
fn finds_first(dfa: &Dfa<Phase>, closer: &str) -> bool {
    let mut characters = closer.chars();
    let states: Vec<usize> =
        std::iter::successors(Some(0), |&state| dfa.next(state, characters.next()?)).collect();
    (0..closer.len()).all(|matched| {
        dfa.ranges.iter().all(|&character| {
            let text = format!("{}{character}", &closer[..matched]);
            let longest = (0..=matched + 1).rfind(|&length| text.ends_with(&closer[..length])).unwrap_or(0);
            dfa.next(states[matched], character).is_none_or(|next| next == states[longest])
        })
    })
}

/// `None` if no patterns say the same.
fn replacements(
    pieces: &[Piece],
    index: usize,
    rest: &Rest<'_>,
    work: &mut Work,
) -> Result<Option<Vec<Piece>>, TooLarge> {
    let piece = &pieces[index];
    if rest.dfa.labels.contains(&Phase::DoneBefore) && !rest.never_fails {
        return Ok(None);
    }
    let opener = Dfa::of(&piece.regex, work)?;
    let mut rivals = Vec::new();
    for (position, other) in pieces.iter().enumerate() {
        if position == index || !other.may_compete_with(piece, work)? {
            continue;
        }
        let rival = Rival { dfa: Dfa::of(&other.counted(), work)?, is_earlier: position < index };
        if rival.can_beat(&opener, work)? {
            if other.starts_line && !piece.starts_line {
                return Ok(None);
            }
            rivals.push((other, rival));
        }
    }
    let mut groups = BTreeMap::<Vec<usize>, Vec<ModeId>>::new();
    for &mode in &piece.modes {
        let present = (0..rivals.len()).filter(|&rival| rivals[rival].0.modes.contains(&mode));
        groups.entry(present.collect()).or_default().push(mode);
    }
    let mut result = Vec::new();
    for (present, modes) in groups {
        let rivals: Vec<&Rival> = present.iter().map(|&rival| &rivals[rival].1).collect();
        let like = Piece { modes, source: Source::PartOfRule, rest: None, ..piece.clone() };
        let patterns = patterns(&piece.regex, &opener, &rivals, rest, work)?;
        let is_covered = matches!(patterns[..], [(_, Sequel::Until { .. })]) && rivals.is_empty()
            || rest.never_fails && rest.until.is_none();
        result.extend(patterns.into_iter().map(|(regex, sequel)| Piece { regex, sequel, ..like.clone() }));
        // Where the loop fails, flex does not go back to a shorter match.
        result.extend((!is_covered).then_some(Piece {
            meaning: Meaning::Invalid,
            changes: ModeChanges::default(),
            action: None,
            ..like
        }));
    }
    Ok(Some(result))
}

struct Rival {
    dfa: Dfa<bool>,
    is_earlier: bool,
}

impl Rival {
    fn can_beat(&self, opener: &Dfa<bool>, work: &mut Work) -> Result<bool, TooLarge> {
        let ranges = joint_ranges([&opener.ranges, &self.dfa.ranges]);
        let both = Dfa::explore(ranges, (0, 0), work, |&(ours, theirs), character, _| {
            Ok(opener.next(ours, character).zip(self.dfa.next(theirs, character)))
        })?;
        let wins = |state: usize| self.dfa.can_go_on(state) || self.is_earlier && self.dfa.labels[state];
        Ok(both.labels.iter().any(|&(ours, theirs)| opener.labels[ours] && wins(theirs)))
    }
}

/// Flex's search for the longest match, together with the loop that runs if that search finds no more.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Race {
    opener: Option<usize>,
    rivals: Vec<Option<usize>>,
    /// `None` unless the best match so far is the opener.
    rest: Option<usize>,
}

fn patterns(
    written: &Regex,
    opener: &Dfa<bool>,
    rivals: &[&Rival],
    rest: &Rest<'_>,
    work: &mut Work,
) -> Result<Vec<(Regex, Sequel)>, TooLarge> {
    let is_whole = |phase: Phase| match phase {
        Phase::Done => true,
        Phase::Reading { .. } => rest.never_fails && rest.until.is_none(),
        Phase::DoneBefore => false,
    };
    let is_last = |phase: Phase| phase == Phase::Reading { may_end: true } && !is_whole(phase);
    let can_grow = (0..opener.labels.len()).any(|state| opener.labels[state] && opener.can_go_on(state));
    let mut patterns = Vec::new();
    if rivals.is_empty() && !can_grow {
        if let Some(until) = &rest.until {
            return Ok(vec![(written.clone(), until.clone())]);
        }
        let after_opener = |regex| Regex::sequence([written.clone(), regex]);
        patterns.extend(
            rest.dfa.regex(|&phase| is_whole(phase), work)?.map(|it| (after_opener(it), Sequel::Anything)),
        );
        patterns
            .extend(rest.dfa.regex(|&phase| is_last(phase), work)?.map(|it| (after_opener(it), Sequel::End)));
        return Ok(patterns);
    }
    let is_settled = |race: &Race| {
        rest.until.is_some()
            && race.rest == Some(0)
            && race.opener.is_none_or(|state| !opener.can_go_on(state))
            && rivals
                .iter()
                .zip(&race.rivals)
                .all(|(rival, state)| state.is_none_or(|state| !rival.dfa.can_go_on(state)))
    };
    let ranges =
        joint_ranges(rivals.iter().map(|rival| &rival.dfa.ranges).chain([&opener.ranges, &rest.dfa.ranges]));
    let start = Race { opener: Some(0), rivals: vec![Some(0); rivals.len()], rest: None };
    let races = Dfa::explore(ranges, start, work, |race, character, work| {
        work.spend(rivals.len())?;
        let own = race.opener.and_then(|state| opener.next(state, character));
        let theirs: Vec<_> = rivals
            .iter()
            .zip(&race.rivals)
            .map(|(rival, &state)| rival.dfa.next(state?, character))
            .collect();
        let mut matching =
            rivals.iter().zip(&theirs).filter(|(rival, state)| state.is_some_and(|it| rival.dfa.labels[it]));
        let rest = match (own.is_some_and(|state| opener.labels[state]), matching.next()) {
            (true, first) if first.is_none_or(|(rival, _)| !rival.is_earlier) => Some(0),
            (_, Some(_)) => None,
            (_, None) => race.rest.and_then(|state| rest.dfa.next(state, character)),
        };
        Ok((own.or(rest).is_some() && !is_settled(race)).then_some(Race {
            opener: own,
            rivals: theirs,
            rest,
        }))
    })?;
    let holds = |race: &Race, test: &dyn Fn(Phase) -> bool| {
        !is_settled(race) && race.rest.is_some_and(|state| test(rest.dfa.labels[state]))
    };
    patterns.extend(races.regex(is_settled, work)?.zip(rest.until.clone()));
    patterns.extend(races.regex(|race| holds(race, &is_whole), work)?.map(|regex| (regex, Sequel::Anything)));
    patterns.extend(races.regex(|race| holds(race, &is_last), work)?.map(|regex| (regex, Sequel::End)));
    Ok(patterns)
}
