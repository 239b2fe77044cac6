//! Rules as regular expressions over children, with calls: all of a grammar that views depend on.

use std::cmp::Reverse;
use std::collections::HashMap;

use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::{Alternative, Element, ElementKind, Grammar, NodeId, RuleId, Sets, TokenId};
use descant_runtime::__internal::sort;

define_id! {
    /// The text of a label.
    LabelId
}

/// What an accessor is named after. A child has the labels around it as its roles, or else its rule or token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Label(LabelId),
    /// The instances of a template share the role of the first.
    Rule(RuleId),
    Token(TokenId),
}

impl Role {
    /// How the runtime knows it.
    pub(super) fn number(self) -> u32 {
        match self {
            Self::Label(label) => label.0 * 3,
            Self::Rule(rule) => rule.0 * 3 + 1,
            Self::Token(token) => token.0 * 3 + 2,
        }
    }
}

pub(super) enum Pattern {
    Token(TokenId),
    /// `EndOfInput`, which is no child.
    End,
    Node(NodeId),
    Call(RuleId),
    Sequence(Vec<Self>),
    /// In the order of preference.
    Choice(Vec<Self>),
    Optional(Box<Self>),
    /// Once or more.
    Repeat {
        body: Box<Self>,
        separator: Option<Box<Self>>,
        may_trail: bool,
    },
    Label(LabelId, Box<Self>),
    /// Punctuation, which the labels around it do not cover: `x:("(" expr ")")` is the expression.
    Aside(Box<Self>),
}

impl Pattern {
    /// The parts of a sequence, or else the pattern itself.
    pub(super) fn parts(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub(super) fn collect_calls(&self, calls: &mut Vec<RuleId>) {
        match self {
            Self::Token(_) | Self::End | Self::Node(_) => {}
            Self::Call(rule) => calls.push(*rule),
            Self::Sequence(parts) | Self::Choice(parts) => {
                for part in parts {
                    part.collect_calls(calls);
                }
            }
            Self::Optional(body) | Self::Label(_, body) | Self::Aside(body) => body.collect_calls(calls),
            Self::Repeat { body, separator, .. } => {
                for part in std::iter::once(body).chain(separator) {
                    part.collect_calls(calls);
                }
            }
        }
    }
}

pub(super) struct Patterns<'g> {
    /// What a call of each rule adds to the caller's children.
    pub(super) rules: IdVec<RuleId, Pattern>,
    /// For each node kind, the shape and the children of each alternative that makes it.
    pub(super) nodes: IdVec<NodeId, Vec<(NodeId, Pattern)>>,
    pub(super) labels: IdVec<LabelId, &'g str>,
    pub(super) rule_roles: IdVec<RuleId, Role>,
}

impl<'g> Patterns<'g> {
    pub(super) fn new(grammar: &'g Grammar, sets: &Sets) -> Self {
        let mut lowering = Lowering {
            sets,
            is_ordered: false,
            is_greedy: false,
            labels: IdVec::default(),
            label_ids: HashMap::new(),
        };
        let mut nodes: IdVec<NodeId, Vec<_>> = grammar.nodes.iter().map(|_| Vec::new()).collect();
        let mut lower = |lowering: &mut Lowering<'_, 'g>, alternative: &'g Alternative| {
            let children = lowering.sequence(&alternative.elements);
            let Some(shape) = alternative.node else { return children };
            nodes[grammar.nodes[shape].kind].push((shape, children));
            Pattern::Node(shape)
        };
        let rules = grammar.rules.iter().map(|rule| {
            let mut alternatives = rule.alternatives.iter().collect_vec();
            (lowering.is_ordered, lowering.is_greedy) = (rule.is_ordered, rule.is_greedy);
            sort::by_key(&mut alternatives, |alternative| lowering.preference(&alternative.elements));
            choice(
                alternatives.into_iter().map(|alternative| lower(&mut lowering, alternative)).collect_vec(),
            )
        });
        let (rules, mut first_instances) = (rules.collect(), HashMap::new());
        let rule_roles = grammar
            .rules
            .entries()
            .map(|(id, rule)| Role::Rule(*first_instances.entry(&rule.base_name).or_insert(id)))
            .collect();
        Self { rules, nodes, labels: lowering.labels, rule_roles }
    }
}

fn choice(mut patterns: Vec<Pattern>) -> Pattern {
    patterns.dedup_by(
        |one, other| matches!((one, other), (Pattern::Node(one), Pattern::Node(other)) if one == other),
    );
    if patterns.len() == 1 { patterns.remove(0) } else { Pattern::Choice(patterns) }
}

fn leaves_no_trace(element: &Element) -> bool {
    matches!(element.kind, ElementKind::Action(_) | ElementKind::Predicate(_)) || element.is_only_guards()
}

fn is_punctuation(element: &Element) -> bool {
    element.label.is_none()
        && match element.kind {
            ElementKind::Token { is_literal, .. } => is_literal,
            ElementKind::Call { .. } => false,
            _ => element.children().into_iter().all(is_punctuation),
        }
}

struct Lowering<'a, 'g> {
    sets: &'a Sets,
    /// How the choices of the element that is being lowered are made.
    is_ordered: bool,
    is_greedy: bool,
    labels: IdVec<LabelId, &'g str>,
    label_ids: HashMap<&'g str, LabelId>,
}

impl<'g> Lowering<'_, 'g> {
    /// Where the grammar allows two readings, `#[greedy]` has chosen the one that goes on, or else `#[ordered]` the first.
    fn preference(&self, elements: &[Element]) -> Option<(bool, Reverse<usize>)> {
        let length = elements.iter().filter(|element| !element.is_only_guards()).count();
        (self.is_greedy || !self.is_ordered).then(|| (self.sets.are_nullable(elements), Reverse(length)))
    }

    fn sequence(&mut self, elements: &'g [Element]) -> Pattern {
        let has_substance = !elements.iter().all(is_punctuation);
        let is_counted = elements.iter().any(|element| element.share.is_some());
        let mut parts = Vec::new();
        for element in elements.iter().filter(|element| !leaves_no_trace(element)) {
            let part = self.element(element);
            let is_aside =
                if is_counted { element.share.is_none() } else { has_substance && is_punctuation(element) };
            parts.push(if is_aside { Pattern::Aside(part.into()) } else { part });
        }
        if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) }
    }

    fn element(&mut self, element: &'g Element) -> Pattern {
        let outer = self.is_ordered;
        self.is_ordered |= element.is_ordered;
        let pattern = match &element.kind {
            ElementKind::Token { id: TokenId::END, .. } => Pattern::End,
            ElementKind::Token { id, .. } => Pattern::Token(*id),
            ElementKind::Call { rule, .. } => Pattern::Call(*rule),
            ElementKind::Group(sequences) => {
                let mut sequences = sequences.iter().map(|sequence| &sequence.elements[..]).collect_vec();
                sort::by_key(&mut sequences, |elements| self.preference(elements));
                choice(sequences.into_iter().map(|elements| self.sequence(elements)).collect_vec())
            }
            ElementKind::Optional { body, .. } => Pattern::Optional(self.element(body).into()),
            ElementKind::Repeat(repeat) => {
                let body = self.element(&repeat.body).into();
                let separator = repeat.separator.as_ref().map(|separator| self.element(separator));
                let separator = separator.map(|separator| Pattern::Aside(separator.into()).into());
                let items = Pattern::Repeat { body, separator, may_trail: repeat.may_trail };
                if repeat.at_least_one { items } else { Pattern::Optional(items.into()) }
            }
            ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => {
                Pattern::Sequence(Vec::new())
            }
        };
        self.is_ordered = outer;
        let Some(label) = &element.label else { return pattern };
        let id = *self.label_ids.entry(&label.text).or_insert_with(|| self.labels.push(&label.text));
        Pattern::Label(id, pattern.into())
    }
}
