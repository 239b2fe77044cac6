//! Makes one token for several modes of the rules that repeat it, as `INNER_DOT : DOT -> type(DOT)` does.

use std::collections::HashMap;
use std::mem::discriminant;

use super::{Lexer, Role, Token};
use crate::antlr::model::Change;

impl Lexer {
    pub(super) fn share_between_modes(&mut self) {
        let mut kept: Vec<Token> = Vec::new();
        // Trivia has no type that matters.
        let mut by_type: HashMap<Option<String>, Vec<usize>> = HashMap::new();
        // A rule that is merged takes its original's place in the order, which must not change who wins a tie. So this
        // has, for each mode, the last token that is no literal. A further one may only merge with an original after it.
        let mut latest: HashMap<String, usize> = HashMap::new();
        for token in std::mem::take(&mut self.tokens) {
            let wins_by_place = self.winning_literal(&token).is_none();
            let barrier = latest.get(&token.mode).copied().filter(|_| wins_by_place);
            let alike =
                by_type.entry((token.role == Role::Token).then(|| token.type_name.clone())).or_default();
            let original =
                alike.iter().copied().find(|&at| Some(at) > barrier && self.repeats(&token, &kept[at]));
            if wins_by_place {
                latest.insert(token.mode.clone(), original.unwrap_or(kept.len()));
            }
            if let (Some(original), Some(rule)) = (original, token.rule) {
                kept[original].further_modes.push(token.mode);
                let pattern = &mut self.patterns.all[rule];
                pattern.is_absorbed = true;
                pattern.comments.before.append(&mut pattern.comments.after);
            } else {
                alike.push(kept.len());
                kept.push(token);
            }
        }
        self.tokens = kept;
    }

    fn repeats(&self, token: &Token, original: &Token) -> bool {
        let effect = |change: &Change| (discriminant(change), change.target().map(|mode| mode.text.clone()));
        token.is_verbatim
            && original.rule.is_some()
            && original.modes().all(|mode| mode != token.mode)
            && token.yields_ties == original.yields_ties
            && self.patterns.resolved(&token.pattern) == self.patterns.resolved(&original.pattern)
            && token.changes.iter().map(effect).eq(original.changes.iter().map(effect))
    }
}
