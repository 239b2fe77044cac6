//! Carries over what flex's `<<EOF>>` rules say of the end of input.

use descant_grammar::sources::Place;
use descant_grammar::{ModeChange, ModeId};

use crate::errors;
use crate::flex::{Effect, EndEffect, EndRule, ModeChanges, Outcome};
use crate::losses::Losses;
use crate::pieces::{Meaning, Piece, Sequel, Source};
use crate::yacc::{Role, Spelling, Yacc};

/// Makes `EndOfInput` of the tokens that only such rules return, and warns of the rules that cannot be carried over.
/// `effects` are those of the other rules.
pub(crate) fn settle_tokens(
    rules: &[(&EndRule, EndEffect)],
    effects: &[Effect],
    yacc: &mut Yacc,
    losses: &mut Losses,
) {
    for (rule, effect) in rules {
        let spelling = match effect {
            EndEffect::Stops | EndEffect::Fails => continue,
            EndEffect::Unclear => {
                losses.add(errors::end_of_file_rule(), rule.place);
                continue;
            }
            EndEffect::Returns(spelling) => spelling,
        };
        let gives_character = |effect: &Effect| effect.outcome == Outcome::OwnCharacter;
        let is_scanned = matches!(spelling, Spelling::Character(_)) && effects.iter().any(gives_character)
            || effects
                .iter()
                .any(|effect| matches!(&effect.outcome, Outcome::Token(other) if other == spelling));
        match yacc.by_spelling.get(spelling).filter(|_| !is_scanned) {
            Some(&id) => {
                yacc.symbols[id].role = Role::End;
                losses.add(errors::token_at_end_becomes_end(&spelling.to_string()), rule.place);
            }
            None => losses.add(errors::token_at_end(&spelling.to_string()), rule.place),
        }
    }
}

/// Where the input must not end in some mode, a text that leaves the scanner in that mode is an error at the end.
pub(crate) fn forbid_ends(
    pieces: Vec<Piece>,
    rules: &[(&EndRule, EndEffect)],
    losses: &mut Losses,
) -> Vec<Piece> {
    let failing = || rules.iter().filter(|(_, effect)| *effect == EndEffect::Fails).map(|(rule, _)| *rule);
    let rule_for = |mode: ModeId| failing().find(|rule| rule.modes.contains(&mode));
    let mut incomplete: Vec<Place> = Vec::from_iter(rule_for(ModeId::MAIN).map(|rule| rule.place));
    let mut result = Vec::new();
    for piece in pieces {
        let rule_after = |mode: ModeId| match piece.changes.last() {
            None => rule_for(mode),
            Some(ModeChange::Push(target) | ModeChange::Switch(target)) => rule_for(target),
            Some(ModeChange::Pop) => None,
        };
        // No pattern can tell which mode a later pop returns to.
        let mut current = piece.modes.clone();
        for change in piece.changes.iter() {
            if let ModeChange::Push(_) = change {
                incomplete.extend(current.iter().filter_map(|&mode| Some(rule_for(mode)?.place)));
            }
            current = match change {
                ModeChange::Push(mode) | ModeChange::Switch(mode) => vec![mode],
                ModeChange::Pop => Vec::new(),
            };
        }
        let modes: Vec<ModeId> =
            piece.modes.iter().copied().filter(|&mode| rule_after(mode).is_some()).collect();
        match (modes.first().and_then(|&mode| rule_after(mode)), &piece.sequel) {
            (None, _) | (_, Sequel::FollowedBy(_)) => {}
            _ if piece.meaning == Meaning::Invalid => {}
            (Some(rule), Sequel::Until { .. }) => incomplete.push(rule.place),
            (Some(rule), _) => result.push(Piece {
                sequel: Sequel::End,
                modes,
                meaning: Meaning::Invalid,
                changes: ModeChanges::default(),
                source: Source::PartOfRule,
                action: Some(rule.action),
                ..piece.clone()
            }),
        }
        result.push(piece);
    }
    for place in incomplete {
        losses.add(errors::error_at_end_incomplete(), place);
    }
    result
}
