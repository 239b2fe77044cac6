//! Lowers a token's pattern: expands fragments and other tokens, and separates `until` and `nested` from what is regular.

use std::collections::HashMap;

use regex_syntax::hir::{Hir, Repetition};

use super::regex::{self, Flags};
use super::{Scope, errors};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Closer, Pattern, Settings};
use crate::sources::Place;
use crate::syntax::ast::{Atom, Expression, ExpressionKind, Item, ItemKind, Name, Separator, Sequence};

/// What another pattern needs in order to include a token's.
pub(super) struct TokenPattern<'a> {
    pub(super) expression: Option<&'a Expression>,
    pub(super) ignores_case: bool,
}

pub(super) struct Lowered {
    pub(super) patterns: Vec<Pattern>,
    /// The text, if the whole is one literal.
    pub(super) literal: Option<Vec<u8>>,
}

impl Lowered {
    fn regular(regex: Hir) -> Self {
        Self { patterns: vec![Pattern { regex, closer: None }], literal: None }
    }
}

/// Its methods return `None` after an error, but look at all parts first, to find every error.
pub(super) struct Lowering<'a, 'r> {
    fragments: &'r mut Scope<'a, &'a Expression>,
    tokens: &'r HashMap<&'a str, TokenPattern<'a>>,
    items: &'a [Item],
    settings: &'r Settings,
    ignores_case: bool,
    /// The token being lowered, and the names being expanded inside it.
    path: Vec<&'a Name>,
    depth: usize,
    size: usize,
    regexes: HashMap<(&'a str, Flags), (Hir, usize)>,
    errors: Vec<Diagnostic>,
}

impl<'a, 'r> Lowering<'a, 'r> {
    pub(super) fn new(
        fragments: &'r mut Scope<'a, &'a Expression>,
        tokens: &'r HashMap<&'a str, TokenPattern<'a>>,
        items: &'a [Item],
        settings: &'r Settings,
    ) -> Self {
        let (path, regexes, errors) = (Vec::new(), HashMap::new(), Vec::new());
        Self {
            fragments,
            tokens,
            items,
            settings,
            ignores_case: false,
            path,
            depth: 0,
            size: 0,
            regexes,
            errors,
        }
    }

    pub(super) fn token(
        &mut self,
        name: &'a Name,
        pattern: &'a Expression,
        ignores_case: bool,
    ) -> Option<Lowered> {
        (self.path, self.ignores_case) = (vec![name], ignores_case);
        let lowered = self.lower(pattern)?;
        match lowered.patterns.iter().find(|pattern| matches_empty(&pattern.regex)) {
            Some(Pattern { closer: Some(_), .. }) => self.fail(errors::empty_opener(pattern.place)),
            Some(_) => self.fail(errors::empty_token(name, pattern.place)),
            None => Some(lowered),
        }
    }

    /// Checks the fragments that no token uses, and returns all errors.
    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        for item in self.items {
            if let ItemKind::Fragment { name, pattern } = &item.kind
                && self.fragments.definition(&name.text).is_some_and(|fragment| !fragment.is_used)
            {
                self.path = vec![name];
                self.lower(pattern);
            }
        }
        self.errors
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        if !self.errors.contains(&error) {
            self.errors.push(error);
        }
        None
    }

    fn spend(&mut self, size: usize) -> Option<()> {
        if self.size > limits::PATTERN_PARTS {
            return None;
        }
        self.size += size;
        if self.size > limits::PATTERN_PARTS {
            self.fail(errors::pattern_too_large(self.path[0]))
        } else {
            Some(())
        }
    }

    fn lower(&mut self, expression: &'a Expression) -> Option<Lowered> {
        self.spend(1)?;
        if let Some(attribute) = expression.attributes.iter().find(|attribute| attribute.name.text != "doc") {
            return self.fail(errors::not_in_pattern("an attribute", attribute.place));
        }
        let place = expression.place;
        match &expression.kind {
            ExpressionKind::Literal(atom) => self.atom(atom, place),
            ExpressionKind::Reference { name, arguments, with: None } if arguments.is_empty() => {
                self.reference(name)
            }
            ExpressionKind::Group(sequences) => self.nested(place, |this| this.alternatives(sequences)),
            ExpressionKind::Optional(body) => {
                self.nested(place, |this| Some(Lowered::regular(repeat(this.regular(body)?, 0, Some(1)))))
            }
            ExpressionKind::Repeat { body, at_least_one, separator } => self.nested(place, |this| {
                this.list(body, u32::from(*at_least_one), separator.as_ref()).map(Lowered::regular)
            }),
            ExpressionKind::Reference { .. } => self.fail(errors::not_in_pattern("an argument", place)),
            ExpressionKind::Tuple(_) => self.fail(errors::comma_in_group(place)),
            ExpressionKind::Action(_) => self.fail(errors::not_in_pattern("an action", place)),
            ExpressionKind::Predicate(_) => self.fail(errors::not_in_pattern("a predicate", place)),
        }
    }

    fn nested(&mut self, place: Place, lower: impl FnOnce(&mut Self) -> Option<Lowered>) -> Option<Lowered> {
        if self.depth > limits::NESTING {
            self.size = usize::MAX;
            return self.fail(errors::too_deep(&self.path[0].text, place));
        }
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    /// Lowers a part after which the pattern goes on.
    fn regular(&mut self, expression: &'a Expression) -> Option<Hir> {
        match <[Pattern; 1]>::try_from(self.lower(expression)?.patterns) {
            Ok([Pattern { regex, closer: None }]) => Some(regex),
            _ => self.fail(errors::closer_not_last(expression.place)),
        }
    }

    fn all_regular(&mut self, expressions: &'a [Expression]) -> Option<Vec<Hir>> {
        let parts: Vec<Option<Hir>> = expressions.iter().map(|expression| self.regular(expression)).collect();
        parts.into_iter().collect()
    }

    fn flags(&self) -> Flags {
        Flags::new(self.settings, self.ignores_case)
    }

    fn atom(&mut self, atom: &'a Atom, place: Place) -> Option<Lowered> {
        let literal = match atom {
            Atom::Name(text) | Atom::Text(text) => text.as_bytes(),
            Atom::Bytes(bytes) if self.settings.is_bytes => bytes,
            Atom::Bytes(_) => return self.fail(errors::bytes_in_text_grammar(place)),
            Atom::Number(number) => return self.fail(errors::number_without_quotes(*number, place)),
            Atom::Regex(text) => return self.regex(text, place).map(Lowered::regular),
        };
        self.spend(if self.ignores_case { literal.len() } else { literal.len() / 32 })?;
        Some(Lowered {
            literal: Some(literal.to_vec()),
            ..Lowered::regular(regex::literal(literal, self.flags()))
        })
    }

    fn regex(&mut self, text: &'a str, place: Place) -> Option<Hir> {
        let key = (text, self.flags());
        if !self.regexes.contains_key(&key) {
            let parsed =
                regex::parse(text, place, self.flags()).map_or_else(|error| self.fail(error), Some)?;
            let size = regex::size(&parsed);
            self.regexes.insert(key, (parsed, size));
        }
        self.spend(self.regexes[&key].1)?;
        Some(self.regexes[&key].0.clone())
    }

    fn reference(&mut self, name: &'a Name) -> Option<Lowered> {
        if let Some(start) = self.path.iter().position(|open| open.text == name.text) {
            // Each member of a cycle would find it anew.
            let cycle = &self.path[start..];
            let is_reported = self
                .errors
                .iter()
                .any(|error| cycle[1..].iter().any(|member| error.place() == Some(member.place)));
            return if is_reported { None } else { self.fail(errors::pattern_cycle(cycle, name)) };
        }
        let (expression, ignores_case) =
            match (self.fragments.get(&name.text), self.tokens.get(name.text.as_str())) {
                (Some(fragment), _) => (fragment, false),
                (None, Some(&TokenPattern { expression: Some(expression), ignores_case })) => {
                    (expression, ignores_case)
                }
                (None, Some(_)) => return self.fail(errors::token_without_pattern(name)),
                (None, None) => return self.fail(self.unknown(name)),
            };
        let outer = self.ignores_case;
        self.ignores_case |= ignores_case;
        self.path.push(name);
        let lowered = self.lower(expression);
        self.path.pop();
        self.ignores_case = outer;
        // One that ignores case matches more than its text.
        lowered
            .map(|lowered| Lowered { literal: lowered.literal.filter(|_| outer || !ignores_case), ..lowered })
    }

    fn unknown(&self, name: &Name) -> Diagnostic {
        if matches!(name.text.as_str(), "until" | "nested") {
            errors::closer_not_last(name.place)
        } else if self
            .items
            .iter()
            .any(|item| matches!(&item.kind, ItemKind::Rule(rule) if rule.name.text == name.text))
        {
            errors::rule_in_pattern(name)
        } else {
            errors::unknown(
                "fragment or token",
                name,
                self.fragments.keys().chain(self.tokens.keys().copied()),
            )
        }
    }

    fn list(&mut self, body: &'a Expression, least: u32, separator: Option<&'a Separator>) -> Option<Hir> {
        let Some(separator) = separator else { return Some(repeat(self.regular(body)?, least, None)) };
        let (item, between) = (self.regular(body), self.regular(&separator.expression));
        let (item, between) = (item?, between?);
        self.spend(regex::size(&item) + regex::size(&between))?;
        let more = repeat(Hir::concat(vec![between.clone(), item.clone()]), 0, None);
        let trailing = repeat(between, 0, Some(u32::from(separator.may_trail)));
        Some(repeat(Hir::concat(vec![item, more, trailing]), least, Some(1)))
    }

    fn alternatives(&mut self, sequences: &'a [Sequence]) -> Option<Lowered> {
        if let [only] = sequences {
            return self.sequence(only);
        }
        let lowered: Vec<Option<Lowered>> =
            sequences.iter().map(|sequence| self.sequence(sequence)).collect();
        let all =
            lowered.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flat_map(|lowered| lowered.patterns);
        let (mut patterns, regular): (Vec<Pattern>, Vec<Pattern>) =
            all.partition(|pattern| pattern.closer.is_some());
        if !regular.is_empty() {
            let regex = Hir::alternation(regular.into_iter().map(|pattern| pattern.regex).collect());
            patterns.push(Pattern { regex, closer: None });
        }
        Some(Lowered { patterns, literal: None })
    }

    fn sequence(&mut self, sequence: &'a Sequence) -> Option<Lowered> {
        if let Some(node) = &sequence.node {
            return self.fail(errors::not_in_pattern("a node name", node.place));
        }
        let elements = sequence.elements.as_slice();
        let is_keyword = |element: &Expression| {
            name_of(element).is_some_and(|name| {
                matches!(&*name.text, "until" | "nested") && !self.fragments.contains(&name.text)
            })
        };
        match (elements, elements.iter().position(is_keyword)) {
            ([opener @ .., keyword, arguments], Some(position)) if position == opener.len() => {
                let is_until = name_of(keyword).is_some_and(|name| name.text == "until");
                let pattern =
                    if is_until { self.until(opener, arguments) } else { self.pairs(opener, arguments) }?;
                Some(Lowered { patterns: vec![pattern], literal: None })
            }
            (_, Some(position)) => self.fail(errors::closer_not_last(elements[position].place)),
            ([], None) => Some(Lowered::regular(Hir::empty())),
            ([only], None) => self.lower(only),
            ([before @ .., last], None) => {
                let (before, last) = (self.all_regular(before), self.lower(last));
                let before = Hir::concat(before?);
                let patterns = last?.patterns;
                self.spend(regex::size(&before) * (patterns.len() - 1))?;
                Some(Lowered {
                    patterns: patterns.into_iter().map(|pattern| prefixed(&before, pattern)).collect(),
                    literal: None,
                })
            }
        }
    }

    /// `opener until(closer)`.
    fn until(&mut self, opener: &'a [Expression], arguments: &'a Expression) -> Option<Pattern> {
        let mut parts = self.all_regular(opener)?;
        let ExpressionKind::Group(sequences) = &arguments.kind else {
            return self.fail(errors::bad_closer(arguments.place));
        };
        let [Sequence { elements: closer, .. }] = &sequences[..] else {
            return self.fail(errors::bad_closer(arguments.place));
        };
        let labelled = |name: &Name| {
            opener.iter().position(|part| part.label.as_ref().is_some_and(|label| label.text == name.text))
        };
        let mut echoes =
            closer.iter().enumerate().filter_map(|(at, part)| Some((at, labelled(name_of(part)?)?)));
        let regex = Hir::concat(parts.clone());
        let closer = match (echoes.next(), echoes.next()) {
            (None, _) => Closer::Fixed(self.nonempty_text(closer, arguments.place)?),
            (Some((at, label)), None) => {
                let (before, after) = (self.text(&closer[..at])?, self.text(&closer[at + 1..])?);
                let suffix = Hir::concat(parts.split_off(label + 1));
                let middle = parts.pop()?;
                Closer::Echo { before, after, parts: Box::new([Hir::concat(parts), middle, suffix]) }
            }
            (Some(_), Some((at, _))) => return self.fail(errors::bad_closer(closer[at].place)),
        };
        Some(Pattern { regex, closer: Some(closer) })
    }

    /// `prefix nested(open, close)`.
    fn pairs(&mut self, prefix: &'a [Expression], arguments: &'a Expression) -> Option<Pattern> {
        let mut parts = self.all_regular(prefix)?;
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
        Some(Pattern { regex: Hir::concat(parts), closer: Some(Closer::Nested { open, close }) })
    }

    /// The text of literals in a row.
    fn text(&mut self, parts: &'a [Expression]) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        for part in parts {
            text.extend(self.lower(part)?.literal.or_else(|| self.fail(errors::bad_closer(part.place)))?);
        }
        Some(text)
    }

    fn nonempty_text(&mut self, parts: &'a [Expression], place: Place) -> Option<Vec<u8>> {
        let text = self.text(parts)?;
        if text.is_empty() { self.fail(errors::bad_closer(place)) } else { Some(text) }
    }
}

fn name_of(expression: &Expression) -> Option<&Name> {
    if let ExpressionKind::Reference { name, .. } = &expression.kind { Some(name) } else { None }
}

fn repeat(body: Hir, min: u32, max: Option<u32>) -> Hir {
    Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(body) })
}

fn prefixed(prefix: &Hir, mut pattern: Pattern) -> Pattern {
    let extend =
        |regex: &mut Hir| *regex = Hir::concat(vec![prefix.clone(), std::mem::replace(regex, Hir::empty())]);
    extend(&mut pattern.regex);
    if let Some(Closer::Echo { parts, .. }) = &mut pattern.closer {
        extend(&mut parts[0]);
    }
    pattern
}

/// `Properties::minimum_len` gives up on a regex with a part that can match nothing at all.
fn matches_empty(regex: &Hir) -> bool {
    use regex_syntax::hir::HirKind;
    match regex.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_empty(&repetition.sub),
        HirKind::Alternation(choices) => choices.iter().any(matches_empty),
        other => other.subs().iter().all(matches_empty),
    }
}
