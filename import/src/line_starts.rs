//! Makes rules with `^` lose the ties that they lose in flex, although `#[start_of_line]` wins every tie.

use crate::dfa::{Dfa, TooLarge, Work, joint_ranges};
use crate::pieces::{Piece, Sequel, Source};

/// Takes from each such piece the texts that an earlier one always takes. Where that depends on the mode or on what
/// follows, or takes too much work, the earlier one gets a twin for the start of a line instead.
pub(crate) fn rank(pieces: Vec<Piece>, work: &mut Work) -> Vec<Piece> {
    // In reverse order, and with the positions of those that start a line.
    let (mut result, mut anchored) = (Vec::<Piece>::new(), Vec::<usize>::new());
    for piece in pieces.into_iter().rev() {
        // An `until` wins by its opener, which shares no text with another piece.
        let can_tie = !matches!(piece.sequel, Sequel::Until { .. });
        let mut settles = |&position: &usize| take_ties(&piece, &mut result[position], work).unwrap_or(false);
        let needs_twin = can_tie && !piece.starts_line && !anchored.iter().all(&mut settles);
        let twin =
            needs_twin.then(|| Piece { starts_line: true, source: Source::PartOfRule, ..piece.clone() });
        for piece in [piece].into_iter().chain(twin) {
            anchored.extend((piece.starts_line && can_tie).then_some(result.len()));
            result.push(piece);
        }
    }
    result.into_iter().rev().collect()
}

/// Returns whether no tie is left.
fn take_ties(earlier: &Piece, later: &mut Piece, work: &mut Work) -> Result<bool, TooLarge> {
    if !later.may_compete_with(earlier, work)? {
        return Ok(true);
    }
    let (ours, theirs) = (Dfa::of(&later.regex, work)?, Dfa::of(&earlier.regex, work)?);
    let ranges = joint_ranges([&ours.ranges, &theirs.ranges]);
    let both = Dfa::explore(ranges, (0, Some(0)), work, |&(own, other), character, _| {
        Ok(ours.next(own, character).map(|own| (own, other.and_then(|other| theirs.next(other, character)))))
    })?;
    let is_taken = |other: Option<usize>| other.is_some_and(|other| theirs.labels[other]);
    if !both.labels.iter().any(|&(own, other)| ours.labels[own] && is_taken(other)) {
        return Ok(true);
    } else if !earlier.applies_wherever(later) || !later.modes.iter().all(|mode| earlier.modes.contains(mode))
    {
        return Ok(false);
    }
    // One that loses all its texts is left as it is, for the comparison of all pieces to find and report.
    if let Some(regex) = both.regex(|&(own, other)| ours.labels[own] && !is_taken(other), work)? {
        later.regex = regex;
    }
    Ok(true)
}
