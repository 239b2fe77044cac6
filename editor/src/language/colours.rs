//! Gives each token of a tree its class: that of the element that it has matched, or else its own.

use descant_grammar::index::IdVec;
use descant_grammar::{Element, Grammar, HIGHLIGHT_CLASSES, NodeId, graph};
use descant_runtime::{Event, Span};

use super::roles::{ChildRoles, Memo, Role, Roles};
use super::{Tree, inference, is_blank};

/// One of the classes that `#[highlight]` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(pub(crate) u8);

impl Class {
    pub(super) const COMMENT: Self = Self::named("comment");
    pub(super) const KEYWORD: Self = Self::named("keyword");
    pub(super) const NUMBER: Self = Self::named("number");
    pub(super) const OPERATOR: Self = Self::named("operator");
    pub(super) const STRING: Self = Self::named("string");
    /// Any name may be one, so this yields to a class from further out.
    const VARIABLE: Self = Self::named("variable");

    const fn named(name: &str) -> Self {
        let mut index = 0;
        while !are_equal(HIGHLIGHT_CLASSES[index].as_bytes(), name.as_bytes()) {
            index += 1;
        }
        Self(index as u8)
    }

    /// As a grammar writes it.
    #[must_use]
    pub fn name(self) -> &'static str {
        HIGHLIGHT_CLASSES[usize::from(self.0)]
    }
}

/// `==`, for constants.
const fn are_equal(one: &[u8], other: &[u8]) -> bool {
    match (one, other) {
        ([first, one @ ..], [second, other @ ..]) => *first == *second && are_equal(one, other),
        _ => one.is_empty() && other.is_empty(),
    }
}

pub(super) struct Colours {
    /// By kind.
    tokens: Vec<Option<Class>>,
    /// Each role is a class.
    roles: Roles,
    /// Whether a node can hold nested constructs. The class of an element does not reach into those.
    can_nest: IdVec<NodeId, bool>,
}

/// A node that the walk is in.
#[derive(Default)]
struct Open {
    child_roles: Option<ChildRoles>,
    children_seen: usize,
    inherited: Option<Class>,
}

impl Open {
    fn class_of_next_child(&mut self) -> Option<Class> {
        let own = self
            .child_roles
            .as_ref()
            .and_then(|child_roles| child_roles[self.children_seen])
            .map(|role| Class(role as u8));
        self.children_seen += 1;
        if own == Some(Class::VARIABLE) { self.inherited.or(own) } else { own.or(self.inherited) }
    }
}

impl Colours {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let tokens =
            grammar.tokens.iter().map(|it| it.highlight.map(Class).or_else(|| inference::class(grammar, it)));
        let roles = Roles::new(grammar, &|_, element| {
            let class = element.highlight?;
            Some(if Class(class) == Class::VARIABLE {
                Role::Fallback(class.into())
            } else {
                Role::Override(class.into())
            })
        });
        let calls = grammar.calls_outside_guards();
        let nesting = graph::reachable(&graph::reversed(&calls), graph::cyclic_components(&calls).concat());
        let mut can_nest = IdVec::filled(false, grammar.nodes.len());
        can_nest[NodeId::ERROR] = true;
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            let mut called =
                alternative.elements.iter().flat_map(Element::descendants).filter_map(Element::called_rule);
            if let Some(shape) = alternative.node {
                can_nest[shape] |= called.any(|rule| nesting.contains(rule));
            }
        }
        Self { tokens: tokens.collect(), roles, can_nest }
    }

    pub(super) fn of(&self, tree: &Tree<'_, '_>) -> Vec<(Span, Class)> {
        let (mut colours, mut memo) = (Vec::new(), Memo::default());
        let (mut innermost, mut outer) = (Open::default(), Vec::new());
        for event in tree.walk().with_trivia() {
            match event {
                Event::Enter(node) => {
                    let class = if node.is_error() { None } else { innermost.class_of_next_child() };
                    let inherited = class.filter(|_| !self.can_nest[NodeId(node.kind().into())]);
                    let open = Open {
                        child_roles: self.roles.of_children(node, &mut memo),
                        children_seen: 0,
                        inherited,
                    };
                    outer.push(std::mem::replace(&mut innermost, open));
                }
                Event::Leave(_) => innermost = outer.pop().unwrap_or_default(),
                Event::Token(token) => {
                    let class = if token.is_trivia() { None } else { innermost.class_of_next_child() };
                    let class =
                        class.or(self.tokens[usize::from(token.kind())]).filter(|_| !is_blank(token.text()));
                    colours.extend(class.map(|class| (token.span(), class)));
                }
            }
        }
        colours
    }
}
