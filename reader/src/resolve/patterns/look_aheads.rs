//! Lowers a sequence, and the look-aheads at its end.

use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Closer, LookAhead, Pattern};
use regex_syntax::hir::{Hir, HirKind};

use super::{Lowered, Lowering};
use crate::resolve::{errors, regex};
use crate::syntax::ast::{Expression, ExpressionKind};

impl<'a> Lowering<'a, '_> {
    /// Elements one after the other. After a look-ahead, only more of them may come.
    pub(super) fn row(&mut self, elements: &'a [Expression]) -> Option<Lowered> {
        let parts: Vec<(Lowered, Place)> = self.parts(elements).into_iter().collect::<Option<_>>()?;
        let regular = parts.iter().take_while(|part| part.0.is_regular()).count();
        // Literals in a row do not count as one.
        let literal = match &parts[..] {
            [first, rest @ ..]
                if rest.iter().all(|part| !part.0.is_regular() && part.0.literal == Some(Vec::new())) =>
            {
                first.0.literal.clone()
            }
            _ => None,
        };
        let mut parts = parts.into_iter();
        let before =
            parts.by_ref().take(regular).flat_map(|part| part.0.patterns).map(|pattern| pattern.regex);
        let before = Hir::concat(before.collect_vec());
        let Some((first, place)) = parts.next() else {
            return Some(Lowered { literal, ..Lowered::regular(before) });
        };
        self.spend(regex::size(&before) * (first.patterns.len() - 1))?;
        let mut patterns = first.patterns.into_iter().map(|pattern| prefixed(&before, pattern)).collect_vec();
        for (Lowered { patterns: tests, .. }, _) in parts {
            if patterns.iter().any(|pattern| pattern.closer.is_some()) {
                return self.fail(errors::closer_not_last(place));
            } else if tests.iter().any(|test| test.closer.is_some() || *test.regex.kind() != HirKind::Empty) {
                return self.fail(errors::look_ahead_not_last(place));
            }
            let total = |patterns: &[Pattern]| patterns.iter().map(size).sum::<usize>();
            self.spend(total(&patterns) * (tests.len() - 1) + total(&tests) * (patterns.len() - 1))?;
            let tested = |pattern: &Pattern, test: &Pattern| Pattern {
                look_aheads: [&pattern.look_aheads[..], &test.look_aheads].concat(),
                ..Pattern::new(pattern.regex.clone())
            };
            patterns = patterns
                .iter()
                .flat_map(|pattern| tests.iter().map(move |test| tested(pattern, test)))
                .collect_vec();
        }
        Some(Lowered { literal, ..Lowered::any_of(patterns.into_iter()) })
    }

    /// Lowers each element. A look-ahead, which is read as a name and a group, is one.
    pub(super) fn parts(&mut self, mut elements: &'a [Expression]) -> Vec<Option<(Lowered, Place)>> {
        let mut parts = Vec::new();
        while let [first, rest @ ..] = elements {
            elements = rest;
            let lowered = match rest {
                [group @ Expression { kind: ExpressionKind::Group(_), .. }, rest @ ..]
                    if self.is_word(first, &["followed_by", "not_followed_by"]) =>
                {
                    elements = rest;
                    let is_negated = self.is_word(first, &["not_followed_by"]);
                    self.without_label(group)
                        .map(|patterns| Lowered::look_ahead(LookAhead::Text { is_negated, patterns }))
                }
                _ => self.lower(first),
            };
            parts.push(lowered.map(|lowered| (lowered, first.place)));
        }
        parts
    }
}

/// About how much memory a copy takes, in parts.
fn size(pattern: &Pattern) -> usize {
    let ahead = pattern.look_aheads.iter().map(|look_ahead| match look_ahead {
        LookAhead::EndOfInput => 1,
        LookAhead::Text { patterns, .. } => patterns.iter().map(size).sum(),
    });
    regex::size(&pattern.regex) + ahead.sum::<usize>()
}

fn prefixed(prefix: &Hir, mut pattern: Pattern) -> Pattern {
    let extend =
        |regex: &mut Hir| *regex = Hir::concat(vec![prefix.clone(), std::mem::replace(regex, Hir::empty())]);
    extend(&mut pattern.regex);
    match &mut pattern.closer {
        Some(Closer::BackReference { parts, .. }) => extend(&mut parts[0]),
        Some(Closer::Pattern { labels, .. }) => labels.iter_mut().for_each(|parts| extend(&mut parts[0])),
        _ => {}
    }
    pattern
}
