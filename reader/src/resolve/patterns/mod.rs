//! Lowers a token's pattern: expands fragments and other tokens, and separates closers and look-aheads from what is regular.

mod closers;
mod labels;
mod look_aheads;

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{END_OF_INPUT, LookAhead, Pattern, Settings, is_lazy};
use regex_syntax::hir::{Hir, HirKind, Repetition};

use super::regex::{self, Flags};
use super::{Scope, counts, errors};
use crate::syntax::ast::{Atom, Expression, ExpressionKind, Item, ItemKind, Name, Separator, Sequence};

/// What another pattern needs in order to include a token's.
pub(super) struct TokenPattern<'a> {
    pub(super) expression: Option<&'a Expression>,
    pub(super) ignores_case: bool,
}

pub(super) struct Lowered {
    pub(super) patterns: Vec<Pattern>,
    /// The text, if the whole is one literal, with or without look-aheads.
    pub(super) literal: Option<Vec<u8>>,
}

impl Lowered {
    fn regular(regex: Hir) -> Self {
        Self::of(Pattern::new(regex))
    }

    fn of(pattern: Pattern) -> Self {
        Self { patterns: vec![pattern], literal: None }
    }

    fn look_ahead(look_ahead: LookAhead) -> Self {
        let pattern = Pattern { look_aheads: vec![look_ahead], ..Pattern::new(Hir::empty()) };
        Self { literal: Some(Vec::new()), ..Self::of(pattern) }
    }

    pub(super) fn is_regular(&self) -> bool {
        self.patterns.iter().all(Pattern::is_regular)
    }

    /// Joins the regular ones into one.
    fn any_of(all: impl Iterator<Item = Pattern>) -> Self {
        let (regular, mut patterns): (Vec<Pattern>, Vec<Pattern>) = all.partition(Pattern::is_regular);
        if !regular.is_empty() {
            let mut choices = regular.into_iter().map(|pattern| pattern.regex).collect_vec();
            // One more keeps `Hir` from factoring out a common start, which would change the order of the ways.
            if choices.len() > 1 && choices.iter().any(is_lazy) {
                choices.push(Hir::fail());
            }
            patterns
                .push(Pattern::new(regex::one_class(&choices).unwrap_or_else(|| Hir::alternation(choices))));
        }
        Self { patterns, literal: None }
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
    /// In a closer: the elements of its opener, and the positions of those whose labels it has used.
    opener: &'a [Expression],
    referenced: Vec<usize>,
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
            opener: &[],
            referenced: Vec::new(),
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
            Some(empty) if empty.is_opener() => self.fail(errors::empty_opener(pattern.place)),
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
        let mut attributes = expression.attributes.iter().filter(|attribute| attribute.name.text != "doc");
        match (attributes.next(), attributes.next()) {
            (None, _) => self.plain(expression),
            (Some(only), None) if only.name.text == "lazy" && only.arguments.is_empty() => {
                self.lazy(expression, only.place)
            }
            (Some(first), second) => {
                let other = second.filter(|_| first.name.text == "lazy").unwrap_or(first);
                self.fail(errors::not_in_pattern("an attribute", other.place))
            }
        }
    }

    /// An option or a repetition without a separator, which prefers to stop.
    fn lazy(&mut self, expression: &'a Expression, attribute: Place) -> Option<Lowered> {
        let (body, min, max) = match &expression.kind {
            ExpressionKind::Optional(body) => (body, 0, Some(1)),
            ExpressionKind::Repeat { body, at_least_one, separator: None } => {
                (body, u32::from(*at_least_one), None)
            }
            _ => return self.fail(errors::misplaced_lazy(attribute)),
        };
        self.nested(expression.place, |this| {
            let sub = Box::new(this.regular(body)?);
            Some(Lowered::regular(Hir::repetition(Repetition { min, max, greedy: false, sub })))
        })
    }

    fn plain(&mut self, expression: &'a Expression) -> Option<Lowered> {
        let place = expression.place;
        match &expression.kind {
            ExpressionKind::Literal(atom) => self.atom(atom, place),
            ExpressionKind::Reference { name, arguments, with: None } if arguments.is_empty() => {
                self.reference(name)
            }
            ExpressionKind::Group(sequences) => self.nested(place, |this| this.alternatives(sequences)),
            ExpressionKind::Optional(body) => self.nested(place, |this| this.optional(body)),
            ExpressionKind::Repeat { body, at_least_one, separator } => self.nested(place, |this| {
                this.list(body, u32::from(*at_least_one), None, separator.as_ref()).map(Lowered::regular)
            }),
            ExpressionKind::Counted { body, count, separator } => self.nested(place, |this| {
                counts::check(*count).map_or_else(|error| this.fail(error), Some)?;
                this.list(body, count.least as u32, count.most.map(|most| most as u32), separator.as_ref())
                    .map(Lowered::regular)
            }),
            ExpressionKind::Reference { .. } => self.fail(errors::not_in_pattern("an argument", place)),
            ExpressionKind::Tuple(_) => self.fail(errors::comma_in_group(place)),
            ExpressionKind::Action(_) => self.fail(errors::not_in_pattern("an action", place)),
            ExpressionKind::Predicate(_) => self.fail(errors::not_in_pattern("a predicate", place)),
            ExpressionKind::Guard { is_negative, .. } => {
                self.fail(errors::guard_in_pattern(place, *is_negative))
            }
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
        let mut patterns = self.without_closer(expression)?;
        match patterns.pop() {
            Some(only) if patterns.is_empty() && only.is_regular() => Some(only.regex),
            _ => self.fail(errors::look_ahead_not_last(expression.place)),
        }
    }

    fn without_closer(&mut self, expression: &'a Expression) -> Option<Vec<Pattern>> {
        let patterns = self.lower(expression)?.patterns;
        if patterns.iter().any(|pattern| pattern.closer.is_some()) {
            return self.fail(errors::closer_not_last(expression.place));
        }
        Some(patterns)
    }

    /// Lowers a look-ahead or an escape, where the opener's text is not at hand.
    fn without_label(&mut self, expression: &'a Expression) -> Option<Vec<Pattern>> {
        let patterns = self.without_closer(expression)?;
        if patterns.iter().any(|pattern| labels::has_label(&pattern.regex)) {
            return self.fail(errors::misplaced_label(expression.place));
        }
        Some(patterns)
    }

    fn optional(&mut self, body: &'a Expression) -> Option<Lowered> {
        let patterns = self.without_closer(body)?;
        Some(match &patterns[..] {
            [only] if only.is_regular() => Lowered::regular(repeat(only.regex.clone(), 0, Some(1))),
            _ => Lowered::any_of(patterns.into_iter().chain([Pattern::new(Hir::empty())])),
        })
    }

    fn all_regular(&mut self, expressions: &'a [Expression]) -> Option<Vec<Hir>> {
        let parts = expressions.iter().map(|expression| self.regular(expression)).collect_vec();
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
        if let Some(position) = labelled(self.opener, name) {
            if !self.referenced.contains(&position) {
                self.referenced.push(position);
            }
            let label = self.referenced.iter().position(|&referenced| referenced == position)?;
            return Some(Lowered::regular(labels::placeholder(label)));
        }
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
                (None, None) if name.text == END_OF_INPUT => {
                    return Some(Lowered::look_ahead(LookAhead::EndOfInput));
                }
                (None, None) => return self.fail(self.unknown(name)),
            };
        let outer = self.ignores_case;
        self.ignores_case |= ignores_case;
        self.path.push(name);
        let opener = std::mem::take(&mut self.opener);
        let lowered = self.lower(expression);
        self.opener = opener;
        self.path.pop();
        self.ignores_case = outer;
        // One that ignores case matches more than its text.
        lowered
            .map(|lowered| Lowered { literal: lowered.literal.filter(|_| outer || !ignores_case), ..lowered })
    }

    fn unknown(&self, name: &Name) -> Diagnostic {
        if matches!(name.text.as_str(), "until" | "nested") {
            errors::closer_not_last(name.place)
        } else if name.text == "extend" {
            errors::bad_extension(name.place)
        } else if matches!(name.text.as_str(), "followed_by" | "not_followed_by") {
            errors::bad_look_ahead(name.place)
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

    fn list(
        &mut self,
        body: &'a Expression,
        least: u32,
        most: Option<u32>,
        separator: Option<&'a Separator>,
    ) -> Option<Hir> {
        let Some(separator) = separator else { return Some(repeat(self.regular(body)?, least, most)) };
        let (item, between) = (self.regular(body), self.regular(&separator.expression));
        let (item, between) = (item?, between?);
        self.spend(regex::size(&item) + regex::size(&between))?;
        let more = repeat(
            Hir::concat(vec![between.clone(), item.clone()]),
            least.saturating_sub(1),
            most.map(|most| most - 1),
        );
        let trailing = repeat(between, 0, Some(u32::from(separator.may_trail)));
        Some(repeat(Hir::concat(vec![item, more, trailing]), least.min(1), Some(1)))
    }

    fn alternatives(&mut self, sequences: &'a [Sequence]) -> Option<Lowered> {
        if let [only] = sequences {
            return self.sequence(only);
        }
        let lowered = sequences.iter().map(|sequence| self.sequence(sequence)).collect_vec();
        let all =
            lowered.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flat_map(|lowered| lowered.patterns);
        Some(Lowered::any_of(all))
    }

    /// Whether `element` is one of these words, and the grammar has not given it a meaning of its own.
    fn is_word(&self, element: &Expression, words: &[&str]) -> bool {
        name_of(element).is_some_and(|name| {
            words.contains(&&*name.text)
                && !self.fragments.contains(&name.text)
                && labelled(self.opener, name).is_none()
        })
    }

    fn sequence(&mut self, sequence: &'a Sequence) -> Option<Lowered> {
        if let Some(node) = &sequence.node {
            return self.fail(errors::not_in_pattern("a node name", node.place));
        }
        let elements = sequence.elements.as_slice();
        if let [before @ .., keyword, block] = elements
            && self.is_word(keyword, &["extend"])
        {
            return self.extended(before, keyword.place, block);
        } else if let Some(keyword) = elements.iter().find(|element| self.is_word(element, &["extend"])) {
            return self.fail(errors::bad_extension(keyword.place));
        }
        match (elements, elements.iter().position(|element| self.is_word(element, &["until", "nested"]))) {
            ([opener @ .., keyword, arguments], Some(position)) if position == opener.len() => {
                let is_until = self.is_word(keyword, &["until"]);
                if is_until { self.until(opener, arguments) } else { self.pairs(opener, arguments) }
                    .map(Lowered::of)
            }
            (_, Some(position)) => self.fail(errors::closer_not_last(elements[position].place)),
            (_, None) => self.row(elements),
        }
    }
}

fn name_of(expression: &Expression) -> Option<&Name> {
    if let ExpressionKind::Reference { name, .. } = &expression.kind { Some(name) } else { None }
}

/// The position of the element with this label.
fn labelled(opener: &[Expression], name: &Name) -> Option<usize> {
    opener.iter().position(|part| part.label.as_ref().is_some_and(|label| label.text == name.text))
}

fn repeat(body: Hir, min: u32, max: Option<u32>) -> Hir {
    Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(body) })
}

/// `Properties::minimum_len` gives up on a regex with a part that can match nothing at all.
fn matches_empty(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_empty(&repetition.sub),
        HirKind::Alternation(choices) => choices.iter().any(matches_empty),
        other => other.subs().iter().all(matches_empty),
    }
}
