//! Gives ties to the token that ANTLR takes. There the first rule wins, and in Descant a literal does.

use std::collections::HashSet;

use super::matching::{self, Matcher};
use super::{Lexer, Token};
use crate::antlr::model::{Expr, Form, Kind};

impl Lexer {
    pub(super) fn settle_ties(&mut self) {
        let (patterns, steps) = (&self.patterns, matching::steps());
        let reads_end = |token: &&Token| patterns.holds(&token.pattern, &|part| part.kind == Kind::End);
        let ending: Vec<Token> = self.tokens.iter().filter(reads_end).cloned().collect();
        let (mut earlier_literals, mut earlier_others) = (HashSet::new(), Vec::<Token>::new());
        for token in &mut self.tokens {
            let literal = patterns.literal(&token.pattern).filter(|literal| literal.1 == self.ignores_case);
            let Some(literal) = literal else {
                earlier_others.push(token.clone());
                continue;
            };
            let (matcher, at_end) =
                (Matcher::new(patterns, literal, &steps), Matcher::new(patterns, literal, &steps).at_end());
            let text = if literal.1 { literal.0.to_lowercase() } else { literal.0.to_owned() };
            token.yields_ties = !earlier_literals.insert((token.mode.clone(), text))
                || earlier_others
                    .iter()
                    .any(|other| other.mode == token.mode && matcher.matches(&other.pattern));
            // For ANTLR the end of input is one more character, so a match that takes it is the longer one.
            let is_longer = |other: &Token| {
                other.mode == token.mode && at_end.matches(&other.pattern) && !matcher.matches(&other.pattern)
            };
            if !token.yields_ties && ending.iter().any(is_longer) {
                token.pattern =
                    Expr::sequence([token.pattern.clone(), Kind::Form(Form::NotAtEnd, Vec::new()).into()]);
                token.is_verbatim = false;
            }
        }
    }
}
