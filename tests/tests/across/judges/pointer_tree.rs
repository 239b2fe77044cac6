//! Copies a tree into nested vectors by one way of navigation, and holds every other way against that copy.

use descant_runtime::{Child, Event, Language, Leaf, Node, Span, Tree};

struct Subtree<'t, L: Language> {
    child: Child<'t, L>,
    children: Vec<Self>,
}

/// Panics unless the tree is sound, and gives back its input.
pub(crate) fn verify<L: Language>(tree: &Tree<'_, L>) {
    let (root, text) = (tree.root(), tree.text().as_ref());
    assert_eq!(root.span(), Span::new(0, text.len() as u32));
    assert!(root.parent().is_none() && root.next_sibling().is_none() && root.previous_sibling().is_none());
    Subtree::new(Child::Node(root)).verify();

    let (mut open, mut reached) = (Vec::new(), 0);
    for event in tree.walk().with_trivia() {
        match event {
            Event::Enter(node) => open.push(node),
            Event::Leave(node) => assert_eq!(open.pop(), Some(node)),
            Event::Token(leaf) => {
                assert_eq!(Some(&leaf.parent()), open.last(), "the parent of {leaf:#?} in {tree:#?}");
                assert_eq!(leaf.span().start, reached, "{leaf:#?} in {tree:#?}");
                reached = leaf.span().end;
                for offset in [leaf.span().start, reached.saturating_sub(1)] {
                    assert!(
                        leaf.span().is_empty() || tree.token_at(offset) == Some(leaf),
                        "{offset} in {tree:#?}"
                    );
                }
            }
        }
    }
    assert_eq!(reached as usize, text.len());
    assert_eq!(tree.token_at(reached), None);
}

impl<'t, L: Language> Subtree<'t, L> {
    fn new(child: Child<'t, L>) -> Self {
        Self { child, children: child.node().into_iter().flat_map(Node::children).map(Self::new).collect() }
    }

    /// In preorder, with each node a second time after its children.
    fn events(&self) -> Vec<Child<'t, L>> {
        let inside = self.children.iter().flat_map(Self::events);
        [self.child].into_iter().chain(inside).chain(self.child.node().map(Child::Node)).collect()
    }

    fn verify(&self) {
        let Child::Node(node) = self.child else { return };
        let children: Vec<_> = self.children.iter().map(|subtree| subtree.child).collect();
        assert!(node.children().rev().eq(children.iter().rev().copied()));
        for (index, &child) in children.iter().enumerate() {
            let relatives = match child {
                Child::Node(node) => (node.parent(), node.previous_sibling(), node.next_sibling()),
                Child::Token(leaf) => (Some(leaf.parent()), leaf.previous_sibling(), leaf.next_sibling()),
            };
            assert_eq!(
                relatives,
                (Some(node), children[..index].last().copied(), children.get(index + 1).copied())
            );
            assert!(
                node.span().start <= child.span().start && child.span().end <= node.span().end,
                "{node:#?}"
            );
        }
        assert!(children.is_sorted_by(|one, next| one.span().end <= next.span().start), "{node:#?}");

        let events = self.events();
        assert!(events.iter().copied().eq(node.walk().map(|event| match event {
            Event::Enter(node) | Event::Leave(node) => Child::Node(node),
            Event::Token(leaf) => Child::Token(leaf),
        })));
        let spans = || {
            events.iter().filter_map(|event| event.token()).map(Leaf::span).filter(|span| !span.is_empty())
        };
        match (spans().next(), spans().next_back()) {
            _ if node.parent().is_none() => {}
            (Some(first), Some(last)) => assert_eq!(node.span(), Span::new(first.start, last.end)),
            _ => assert!(node.span().is_empty()),
        }
        let pieces = node.walk().with_trivia().tokens().flat_map(|leaf| leaf.text().as_ref());
        assert!(pieces.eq(node.text().as_ref()), "{node:#?}");
        self.children.iter().for_each(Self::verify);
    }
}
