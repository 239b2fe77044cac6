//! Lowers the endings that no DFA can match: `until`, `nested` and `extend`.

use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Place;
use descant_grammar::{Closer, Pattern};
use regex_syntax::hir::Hir;

use super::{Lowered, Lowering, labelled, labels, matches_empty, name_of};
use crate::resolve::{errors, regex};
use crate::syntax::ast::{Expression, ExpressionKind, Sequence};

impl<'a> Lowering<'a, '_> {
    /// `before extend { Rust }`. The block has been read as an action, or as a repetition in braces.
    pub(super) fn extended(
        &mut self,
        before: &'a [Expression],
        keyword: Place,
        block: &Expression,
    ) -> Option<Lowered> {
        let place = match &block.kind {
            ExpressionKind::Action(place) => *place,
            ExpressionKind::Repeat { body, .. } if body.place.span.start > block.place.span.start => {
                block.place
            }
            _ => return self.fail(errors::bad_extension(keyword)),
        };
        let mut patterns = self.row(before)?.patterns;
        for pattern in &mut patterns {
            if pattern.closer.replace(Closer::Extension(place)).is_some() {
                return self.fail(errors::closer_not_last(keyword));
            }
        }
        Some(Lowered { patterns, literal: None })
    }

    /// The elements before `until` or `nested`.
    fn opener(&mut self, elements: &'a [Expression]) -> Option<Vec<Hir>> {
        match elements.iter().find(|element| self.is_word(element, &["followed_by", "not_followed_by"])) {
            Some(look_ahead) => self.fail(errors::look_ahead_not_last(look_ahead.place)),
            None => self.all_regular(elements),
        }
    }

    /// `opener until(closer)` or `opener until(closer, escape)`.
    pub(super) fn until(&mut self, opener: &'a [Expression], arguments: &'a Expression) -> Option<Pattern> {
        let parts = self.opener(opener)?;
        let (closer, escape) = match &arguments.kind {
            ExpressionKind::Group(_) => (arguments, None),
            ExpressionKind::Tuple(pair) if pair.len() == 2 => (&pair[0], Some(&pair[1])),
            _ => return self.fail(errors::bad_closer(arguments.place)),
        };
        let outer = (std::mem::replace(&mut self.opener, opener), std::mem::take(&mut self.referenced));
        let closer = self.closer(&parts, closer, escape);
        (self.opener, self.referenced) = outer;
        Some(Pattern { closer: Some(closer?), ..Pattern::new(Hir::concat(parts)) })
    }

    fn closer(
        &mut self,
        opener: &[Hir],
        closer: &'a Expression,
        escape: Option<&'a Expression>,
    ) -> Option<Closer> {
        let patterns = self.without_closer(closer);
        let escapes = escape.map_or(Some(Vec::new()), |escape| self.without_label(escape));
        let (patterns, escapes) = (patterns?, escapes?);
        if patterns.iter().any(|pattern| pattern.is_regular() && matches_empty(&pattern.regex)) {
            return self.fail(errors::bad_closer(closer.place));
        } else if escapes.iter().any(|pattern| matches_empty(&pattern.regex)) {
            return self.fail(errors::empty_escape(escape?.place));
        }
        self.spend(self.referenced.len() * opener.iter().map(regex::size).sum::<usize>())?;
        let split = |&at: &usize| {
            [&opener[..at], &opener[at..=at], &opener[at + 1..]].map(|part| Hir::concat(part.to_vec()))
        };
        let labels: Vec<[Hir; 3]> = self.referenced.iter().map(split).collect_vec();
        if escape.is_none()
            && let Some(literal) = self.literal_closer(closer, &labels)
        {
            return Some(literal);
        }
        let ways = labels::ways(patterns).or_else(|| self.fail(errors::repeated_label(closer.place)))?;
        Some(Closer::Pattern { ways, labels, escape: escapes })
    }

    /// A closer of literals and at most one label, which a plain search for text can find.
    fn literal_closer(&mut self, closer: &'a Expression, labels: &[[Hir; 3]]) -> Option<Closer> {
        let ExpressionKind::Group(sequences) = &closer.kind else { return None };
        let [Sequence { elements, .. }] = &sequences[..] else { return None };
        let is_label =
            |part: &Expression| name_of(part).is_some_and(|name| labelled(self.opener, name).is_some());
        match (elements.iter().position(is_label), labels) {
            (None, []) => self.text(elements).map(Closer::Fixed),
            (Some(at), [parts]) => {
                let (before, after) = (self.text(&elements[..at])?, self.text(&elements[at + 1..])?);
                Some(Closer::BackReference { before, after, parts: Box::new(parts.clone()) })
            }
            _ => None,
        }
    }

    /// `prefix nested(open, close)`.
    pub(super) fn pairs(&mut self, prefix: &'a [Expression], arguments: &'a Expression) -> Option<Pattern> {
        let mut parts = self.opener(prefix)?;
        let ExpressionKind::Tuple(pair) = &arguments.kind else {
            return self.fail(errors::bad_pair(arguments.place));
        };
        let [_, _] = &pair[..] else { return self.fail(errors::bad_pair(arguments.place)) };
        let (open, close) =
            (self.nonempty_text(&pair[..1], pair[0].place)?, self.nonempty_text(&pair[1..], pair[1].place)?);
        if open == close {
            return self.fail(errors::bad_pair(arguments.place));
        }
        parts.push(regex::literal(&open, self.flags()));
        Some(Pattern { closer: Some(Closer::Nested { open, close }), ..Pattern::new(Hir::concat(parts)) })
    }

    /// The text of literals in a row. `None` if they are anything else.
    fn text(&mut self, parts: &'a [Expression]) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        for part in self.parts(parts) {
            text.push_all(part.filter(|part| part.0.is_regular())?.0.literal?);
        }
        Some(text)
    }

    fn nonempty_text(&mut self, parts: &'a [Expression], place: Place) -> Option<Vec<u8>> {
        self.text(parts).filter(|text| !text.is_empty()).or_else(|| self.fail(errors::bad_pair(place)))
    }
}
