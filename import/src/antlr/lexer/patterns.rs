//! The patterns of all lexer rules, brought into forms that Descant has.

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph::{self, Graph};
use descant_grammar::index::{IdVec, define_id};

use super::tails;
use crate::antlr::errors;
use crate::antlr::model::{Comments, Expr, Kind, Name, Rule, Suffix};
use crate::antlr::sets::Set;
use crate::limits;
use crate::losses::Losses;

define_id! {
    /// A lexer rule, or a copy that the import has made of one.
    PatternId
}

pub(in crate::antlr) struct Pattern {
    pub(in crate::antlr) name: Name,
    pub(in crate::antlr) comments: Comments,
    /// What its name stands for in other patterns.
    pub(in crate::antlr) body: Expr,
    /// The rule that it is, or is a copy of.
    pub(in crate::antlr) rule: PatternId,
    /// Whether it only serves other patterns, and makes no token.
    pub(super) is_fragment: bool,
    /// Whether other rules have taken its pattern in, so that it is not written.
    pub(in crate::antlr) is_absorbed: bool,
    extent: Extent,
}

/// How large a pattern is, with all names written out.
#[derive(Clone, Copy)]
struct Extent {
    parts: usize,
    depth: usize,
}

#[derive(Default)]
pub(in crate::antlr) struct Patterns {
    /// The rules in their order, and then the copies.
    pub(in crate::antlr) all: IdVec<PatternId, Pattern>,
    ids: HashMap<String, PatternId>,
    /// The most levels of a recursion that are written out.
    pub(super) levels: usize,
}

impl Patterns {
    /// Recursion is still there, for [`Self::settle`].
    pub(super) fn new(rules: &[Rule], ignores_case: bool, levels: usize) -> Result<Self, Diagnostic> {
        let mut patterns = Self { levels, ..Self::default() };
        for rule in rules {
            let options = rule.alternatives.iter().map(|alternative| alternative.body.clone());
            let mut body = Expr::from(Kind::Choice(options.collect()));
            settle_characters(&mut body, rule.ignores_case.unwrap_or(ignores_case))?;
            let id = patterns.add(rule.name.clone(), body, None);
            patterns.all[id].comments = rule.comments.clone();
            patterns.all[id].is_fragment = rule.is_fragment;
        }
        Ok(patterns)
    }

    pub(super) fn add(&mut self, name: Name, body: Expr, original: Option<PatternId>) -> PatternId {
        let id = PatternId(self.all.len() as u32);
        self.ids.insert(name.text.clone(), id);
        let rule = original.unwrap_or(id);
        self.all.push(Pattern {
            name,
            comments: Comments::default(),
            body,
            rule,
            is_fragment: true,
            is_absorbed: false,
            extent: Extent { parts: 1, depth: 1 },
        })
    }

    pub(in crate::antlr) fn id(&self, name: &str) -> PatternId {
        self.ids[name]
    }

    pub(super) fn body(&self, name: &str) -> &Expr {
        &self.all[self.id(name)].body
    }

    pub(in crate::antlr) fn mentions<'a>(&'a self, body: &'a Expr) -> impl Iterator<Item = PatternId> + 'a {
        body.descendants().filter_map(Expr::name).map(|name| self.id(name))
    }

    pub(in crate::antlr) fn graph(&self) -> Graph<PatternId> {
        self.all.iter().map(|pattern| self.mentions(&pattern.body).collect()).collect()
    }

    /// Removes recursion, and moves each `EOF` to the end. `may_nest` says which rules can be a `nested` token.
    pub(super) fn settle(
        &mut self,
        may_nest: &impl Fn(PatternId) -> bool,
        losses: &mut Losses,
    ) -> Result<(), Diagnostic> {
        let (graph, mut total) = (self.graph(), 0);
        for mut members in graph::components(&graph) {
            if members.len() > 1 || graph[members[0]].contains(&members[0]) {
                members = self.remove_recursion(members, may_nest, losses)?;
            }
            for id in members {
                self.measure(id)?;
                self.move_ends(id);
                total += self.measure(id)?;
                if total > limits::IMPORTED_PATTERN_PARTS {
                    return Err(self.too_large(id));
                }
            }
        }
        Ok(())
    }

    /// Returns the number of its parts, unless it passes a limit. The limits keep the functions that follow names,
    /// such as [`Self::holds`], from taking too much time or stack.
    pub(super) fn measure(&mut self, id: PatternId) -> Result<usize, Diagnostic> {
        let extent = self.extent(&self.all[id].body);
        self.all[id].extent = extent;
        let is_within =
            extent.parts <= limits::IMPORTED_PATTERN_PARTS && extent.depth <= limits::IMPORTED_LEXER_NESTING;
        if is_within { Ok(extent.parts) } else { Err(self.too_large(id)) }
    }

    fn too_large(&self, id: PatternId) -> Diagnostic {
        errors::pattern_too_large(self.all[id].name.place)
    }

    fn extent(&self, expression: &Expr) -> Extent {
        let named = expression.name().map(|name| self.all[self.id(name)].extent);
        let inner = expression.parts().iter().map(|part| self.extent(part)).chain(named);
        inner.fold(Extent { parts: 1, depth: 1 }, |whole, part| Extent {
            parts: whole.parts.saturating_add(part.parts),
            depth: whole.depth.max(part.depth + 1),
        })
    }

    /// Descant wants the end of input last in a pattern, and in no loop.
    fn move_ends(&mut self, id: PatternId) {
        let is_end = |part: &Expr| part.kind == Kind::End;
        let holds_end =
            |part: &Expr| is_end(part) || part.name().is_some_and(|it| self.holds(self.body(it), &is_end));
        if tails::is_only_last(&self.all[id].body, &holds_end) {
            return;
        }
        let mut body = self.all[id].body.clone();
        while body.descendants().any(|part| holds_end(part) && !is_end(part)) {
            body.rewrite(&mut |part| {
                if let Some(name) = part.name().filter(|_| holds_end(part)) {
                    *part = self.body(name).clone();
                }
            });
        }
        let ending = tails::before(&body, &is_end, &|part| self.is_nullable(part));
        let ending = ending.map(|before| Expr::sequence([before, Kind::End.into()]));
        let ways = Expr::choice(tails::without(&body, &is_end).into_iter().chain(ending));
        self.all[id].body = ways.unwrap_or_else(|| Kind::Set(Set::default()).into());
    }

    /// Whether any part is sought, in the expression or in the rules that it names.
    pub(super) fn holds(&self, expression: &Expr, is_sought: &impl Fn(&Expr) -> bool) -> bool {
        let in_rule = |name| self.holds(self.body(name), is_sought);
        expression.descendants().any(|part| is_sought(part) || part.name().is_some_and(in_rule))
    }

    pub(super) fn is_nullable(&self, expression: &Expr) -> bool {
        expression.is_nullable(&|name| self.is_nullable(self.body(name)))
    }

    /// Whether it matches the empty text before the end of input. ANTLR asks for no token at the end.
    pub(super) fn matches_empty(&self, expression: &Expr) -> bool {
        let before_end = tails::without(expression, &|part| part.kind == Kind::End);
        before_end.is_some_and(|it| it.is_nullable(&|name| self.matches_empty(self.body(name))))
    }

    /// Whether any text matches. A set of surrogates has none.
    pub(super) fn can_match(&self, expression: &Expr) -> bool {
        match &expression.kind {
            Kind::Set(set) => !set.class().ranges().is_empty(),
            Kind::Name(name) => self.can_match(self.body(name)),
            Kind::Choice(options) => options.iter().any(|option| self.can_match(option)),
            Kind::Sequence(_) | Kind::Repeat { suffix: Suffix::Plus, .. } => {
                expression.parts().iter().all(|part| self.can_match(part))
            }
            _ => true,
        }
    }

    /// What an expression comes to, without parentheses and names around it.
    pub(super) fn resolved<'a>(&'a self, expression: &'a Expr) -> &'a Expr {
        expression.bare().name().map_or(expression.bare(), |name| self.resolved(self.body(name)))
    }

    /// Its text and whether case is ignored, if it is one literal.
    pub(in crate::antlr) fn literal<'a>(&'a self, expression: &'a Expr) -> Option<(&'a str, bool)> {
        if let Kind::Text { text, ignores_case } = &self.resolved(expression).kind {
            Some((text, *ignores_case))
        } else {
            None
        }
    }

    /// A pattern for all that this one matches but the empty text, if there is more.
    pub(super) fn without_empty(&self, expression: &Expr) -> Option<Expr> {
        match &expression.kind {
            _ if !self.is_nullable(expression) => Some(expression.clone()),
            Kind::Name(name) => self.without_empty(self.body(name)),
            Kind::Choice(options) => Expr::choice(options.iter().filter_map(|it| self.without_empty(it))),
            Kind::Sequence(parts) => Expr::choice((0..parts.len()).filter_map(|first| {
                let head = self.without_empty(&parts[first])?;
                Some(Expr::sequence([head].into_iter().chain(parts[first + 1..].iter().cloned())))
            })),
            Kind::Repeat { body, suffix: Suffix::Optional, .. } => self.without_empty(body),
            Kind::Repeat { body, is_lazy, .. } => {
                Some(self.without_empty(body)?.repeated(Suffix::Plus, *is_lazy))
            }
            _ => None,
        }
    }
}

/// Turns each `~` into a set, and tells literals and sets whether case is ignored.
fn settle_characters(expression: &mut Expr, is_caseless: bool) -> Result<(), Diagnostic> {
    if let Kind::Not(members) = &expression.kind {
        let mut all = Set { is_negated: true, ..Set::default() };
        for member in members {
            match &member.kind {
                Kind::Set(set) => {
                    all.ranges.extend(&set.ranges);
                    all.properties.extend(set.properties.iter().cloned());
                }
                Kind::Text { text, .. } if text.chars().count() == 1 => {
                    all.ranges.extend(text.chars().map(|only| (only.into(), only.into())));
                }
                // No set holds the end of input in the first place.
                Kind::End => {}
                _ => return Err(errors::not_one_character(member.place)),
            }
        }
        expression.kind = Kind::Set(all);
    }
    expression.label = None;
    if let Kind::Text { ignores_case, .. } | Kind::Set(Set { ignores_case, .. }) = &mut expression.kind {
        *ignores_case = is_caseless;
    }
    expression.parts_mut().iter_mut().try_for_each(|part| settle_characters(part, is_caseless))
}
