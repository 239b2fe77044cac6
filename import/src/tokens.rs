//! Gathers a scanner's pieces into tokens, so that every text is scanned as flex scans it.
//!
//! Flex gives a tie to the earlier rule. Descant gives it to a literal, and then to the earlier token. So a piece
//! joins an earlier token only if that overtakes nothing, and a literal that loses a tie is written as a regex.

use std::collections::HashMap;

use descant_grammar::ModeId;
use descant_grammar::sources::Place;

use super::errors;
use super::flex::{ModeChanges, Regex};
use super::losses::Losses;
use super::pieces::{Meaning, Piece, Sequel, Source};
use super::ties::{self, Standing};
use super::yacc::Yacc;

/// A token of the imported grammar that has a pattern.
pub(super) struct Token {
    pub(super) meaning: Meaning,
    pub(super) patterns: Vec<(Regex, Sequel)>,
    pub(super) starts_line: bool,
    pub(super) modes: Vec<ModeId>,
    pub(super) changes: ModeChanges,
    /// That of its first piece.
    pub(super) source: Source,
    pub(super) actions: Vec<Place>,
    /// Whether it loses a tie, which a literal would win.
    pub(super) is_ever_beaten: bool,
}

impl Token {
    /// Whether it depends on the text around it.
    pub(super) fn is_conditional(&self) -> bool {
        let looks_ahead =
            |(_, sequel): &(Regex, Sequel)| !matches!(sequel, Sequel::Anything | Sequel::Until { .. });
        self.starts_line || self.patterns.iter().any(looks_ahead)
    }

    /// Its text and whether case is ignored, if it may be written as a literal.
    pub(super) fn literal(&self) -> Option<(&str, bool)> {
        if let [(only, Sequel::Anything)] = &self.patterns[..] {
            only.literal().filter(|_| !self.is_ever_beaten)
        } else {
            None
        }
    }
}

/// In the order in which they must be declared. `flex` is the start of the flex file, if there is one.
pub(super) fn gather(pieces: &[Piece], yacc: &Yacc, flex: Option<Place>, losses: &mut Losses) -> Vec<Token> {
    let standings = ties::standings(pieces).unwrap_or_else(|| {
        losses.add(errors::ties_unknown(), flex.unwrap_or(Place::START));
        let unbeaten = |piece: &Piece| Standing {
            wins_in: piece.modes.iter().copied().collect(),
            ..Standing::default()
        };
        pieces.iter().map(unbeaten).collect()
    });
    let mut piece_counts: HashMap<Meaning, usize> = HashMap::new();
    for piece in pieces {
        *piece_counts.entry(piece.meaning).or_default() += 1;
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut by_meaning: HashMap<Meaning, Vec<usize>> = HashMap::new();
    // For each piece, the position of its token, or 0 if that is a literal and so wins from anywhere.
    let mut ranks = vec![0; pieces.len()];
    for (index, (piece, standing)) in pieces.iter().zip(&standings).enumerate() {
        match (piece.source, piece.meaning, standing.wins_in.is_empty()) {
            (Source::Rule(place), _, true) => losses.add(errors::never_matches(), place),
            (Source::Spelling, Meaning::Token(id), false) if flex.is_some() => {
                losses.add(errors::never_returned(), yacc.symbols[id].place);
            }
            _ => {}
        }
        if standing.wins_in.is_empty() {
            continue;
        }
        let earliest = standing.beaten_by.iter().map(|&winner| ranks[winner]).max().unwrap_or(0);
        let alike = by_meaning.entry(piece.meaning).or_default();
        let joined = alike
            .iter()
            .copied()
            .find(|&position| position >= earliest && join(&mut tokens[position], piece));
        let position = joined.unwrap_or_else(|| {
            let is_default = matches!(piece.source, Source::Default(_));
            tokens.push(Token {
                meaning: piece.meaning,
                patterns: vec![(piece.regex.clone(), piece.sequel.clone())],
                starts_line: piece.starts_line,
                modes: if is_default {
                    standing.wins_in.iter().copied().collect()
                } else {
                    piece.modes.clone()
                },
                changes: piece.changes,
                source: piece.source,
                actions: Vec::new(),
                is_ever_beaten: false,
            });
            alike.push(tokens.len() - 1);
            tokens.len() - 1
        });
        let token = &mut tokens[position];
        token.is_ever_beaten |= !standing.beaten_by.is_empty();
        token.actions.extend(piece.action.filter(|action| !token.actions.contains(action)));
        ranks[index] =
            if token.literal().is_some() && piece_counts[&piece.meaning] == 1 { 0 } else { position };
    }
    tokens
}

/// Adds a pattern or modes to `token`, if one token can stand for both.
fn join(token: &mut Token, piece: &Piece) -> bool {
    if token.changes != piece.changes || token.starts_line != piece.starts_line {
        return false;
    }
    if token.modes == piece.modes {
        token.patterns.push((piece.regex.clone(), piece.sequel.clone()));
    } else if matches!(&token.patterns[..], [(only, sequel)] if only.to_hir() == piece.regex.to_hir() && sequel.is_same(&piece.sequel))
    {
        token.modes.extend(&piece.modes);
        token.modes.sort_unstable();
        token.modes.dedup();
    } else {
        return false;
    }
    true
}
