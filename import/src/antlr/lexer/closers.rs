//! Finds where `until` and `nested` can stand. They end a pattern, and win as soon as their opener matches.

use std::cell::Cell;

use descant_grammar::graph;
use descant_grammar::id_set::IdSet;

use super::matching::{self, Matcher};
use super::{Lexer, PatternId, Patterns, Role, Token};
use crate::antlr::model::{Expr, Form, Kind, Suffix};

impl Patterns {
    /// The rules that cannot end in `until` or `nested`, since a pattern that names them goes on after them. A long
    /// bracket is not among them: the text after it becomes a part of its closer.
    pub(super) fn followed(&self) -> IdSet<PatternId> {
        let (graph, mut followed) = (self.graph(), Vec::new());
        for (id, pattern) in self.all.entries() {
            let mut inner = Vec::new();
            find_inner_names(&pattern.body, true, &mut inner);
            let is_long_bracket = |&named: &PatternId| self.is_long_bracket(named);
            followed.extend(
                inner.into_iter().map(|it| self.id(it)).filter(|it| *it != id && !is_long_bracket(it)),
            );
        }
        graph::reachable(&graph, followed)
    }

    fn has_closer(&self, expression: &Expr) -> bool {
        self.holds(expression, &|part| matches!(part.kind, Kind::Form(..)))
    }

    /// The alternatives of a token, also those of the rules that it names if these have closers.
    fn ways<'a>(&'a self, pattern: &'a Expr) -> Vec<&'a Expr> {
        let ways = |option: &'a Expr| match option.name() {
            Some(name) if self.has_closer(option) => self.ways(self.body(name)),
            _ => vec![option],
        };
        pattern.options().into_iter().flat_map(ways).collect()
    }

    /// The shortest opener of a way with a closer, if it is made of literals.
    fn opener(&self, way: &Expr) -> Option<String> {
        let text = |part: &Expr| match &part.kind {
            Kind::Form(Form::Nested, pair) => self.opener(&pair[0]),
            Kind::Name(name) => self.opener(self.body(name)),
            Kind::Text { text, .. } => Some(text.clone()),
            _ => (part.label.is_some() || matches!(part.kind, Kind::Form(..))).then(String::new),
        };
        way.factors().into_iter().map(text).collect()
    }
}

/// Adds the names that something can follow in the pattern.
fn find_inner_names<'e>(expression: &'e Expr, is_last: bool, names: &mut Vec<&'e str>) {
    names.extend(expression.name().filter(|_| !is_last));
    for (index, part) in expression.parts().iter().enumerate() {
        let ends = match &expression.kind {
            Kind::Sequence(parts) => index + 1 == parts.len(),
            other => matches!(other, Kind::Choice(_)),
        };
        find_inner_names(part, is_last && ends, names);
    }
}

impl Lexer {
    /// The rules that must do without `until` and `nested`, since their opener would win against another token.
    pub(super) fn contested_closers(&self) -> IdSet<PatternId> {
        let (patterns, steps) = (&self.patterns, matching::steps());
        let is_contested = |token: &&Token| {
            let mut ways = patterns.ways(&token.pattern).into_iter().filter(|way| patterns.has_closer(way));
            ways.any(|way| {
                patterns.opener(way).is_none_or(|opener| self.has_rival(token, way, &opener, &steps))
            })
        };
        let is_rewritten = |token: &&Token| !token.is_verbatim && patterns.has_closer(&token.pattern);
        let tokens = self.tokens.iter().filter(|token| is_rewritten(token) || is_contested(token));
        let rules = tokens.flat_map(|token| token.rule.into_iter().chain(patterns.mentions(&token.pattern)));
        graph::reachable(&patterns.graph(), rules)
    }

    /// Whether anything in the token's mode, but for this way of it, can match text that starts with `opener`.
    fn has_rival(&self, token: &Token, way: &Expr, opener: &str, steps: &Cell<usize>) -> bool {
        let matcher = Matcher::new(&self.patterns, (opener, self.ignores_case), steps);
        let others = self.tokens.iter().filter(|other| other.mode == token.mode);
        let mut ways = others.flat_map(|other| self.patterns.ways(&other.pattern));
        ways.any(|other| !std::ptr::eq(other, way) && matcher.matches_or_extends(other))
    }

    /// Writes trivia such as `'/*' .*? '*/'` as people do in Descant. It is the same, but that an opener without its
    /// closer is then an error, and not read as shorter tokens.
    pub(super) fn write_comments_with_until(&mut self) {
        let steps = matching::steps();
        let named: IdSet<PatternId> = self.patterns.graph().iter().flatten().copied().collect();
        for index in 0..self.tokens.len() {
            let token = &self.tokens[index];
            if token.role == Role::Trivia
                && token.is_verbatim
                && token.rule.is_some_and(|rule| !named.contains(rule))
                && let [open, anything, close] = token.pattern.factors()[..]
                && let Kind::Repeat { body, suffix: Suffix::Star, is_lazy: true } = &anything.kind
                && body.bare().kind == Kind::Any
                && let [Some((opener, _)), Some((closer, _))] =
                    [open, close].map(|it| self.patterns.literal(it))
                && [opener, closer].iter().all(|text| text.chars().count() > 1 && !text.contains('\n'))
                && !self.has_rival(token, token.pattern.bare(), opener, &steps)
            {
                let mut pattern = token.pattern.clone();
                let until = Kind::Form(Form::Until, vec![close.clone()]).into();
                pattern.parts_mut()[0].kind = Kind::Sequence(vec![open.clone(), until]);
                self.tokens[index].pattern = pattern;
            }
        }
    }
}
