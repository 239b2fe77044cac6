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
    if text.len() < 40 {
        verify_surroundings(tree);
    }
}

/// Judges trivia, errors and the search for nodes by lists of all nodes and pieces. That takes quadratic time.
fn verify_surroundings<L: Language>(tree: &Tree<'_, L>) {
    let has_text = |leaf: &Leaf<'_, L>| !leaf.span().is_empty();
    let pieces: Vec<_> = tree.walk().with_trivia().tokens().filter(has_text).collect();
    let split = |leaf| pieces.split(move |piece| Some(*piece) == leaf).collect::<Vec<_>>();
    let nodes: Vec<_> = tree.walk().nodes().collect();
    for &node in &nodes {
        let tokens: Vec<_> = node.walk().tokens().filter(has_text).collect();
        if let ([before, _], [_, after]) =
            (&split(tokens.first().copied())[..], &split(tokens.last().copied())[..])
        {
            let leading = before.rsplit(|piece| !piece.is_trivia()).next().unwrap();
            let trailing = after.split(|piece| !piece.is_trivia()).next().unwrap();
            assert!(node.leading_trivia().eq(leading.iter().copied()), "{node:#?}");
            assert!(node.trailing_trivia().eq(trailing.iter().copied()), "{node:#?}");
            assert!(tokens[0].leading_trivia().eq(node.leading_trivia()));
            assert!(tokens[tokens.len() - 1].trailing_trivia().eq(node.trailing_trivia()));
            let found = tree.node_at(node.span()).unwrap();
            let innermost = nodes.iter().rfind(|other| other.span() == node.span());
            assert!(Some(&found) == innermost && found.ancestors().any(|outer| outer == node), "{node:#?}");
        } else {
            assert_eq!(node.leading_trivia().chain(node.trailing_trivia()).count(), 0);
        }
        let is_repaired =
            node.walk().nodes().any(Node::is_error) || node.walk().tokens().any(Leaf::is_missing);
        assert_eq!(node.has_error(), is_repaired || node == tree.root() && !tree.errors().is_empty());
    }
    let end = tree.root().span().end;
    for offset in 0..=end {
        let covering =
            nodes.iter().map(|node| node.span()).filter(|span| span.start <= offset && offset <= span.end);
        let shortest = covering.map(Span::len).filter(|&length| length > 0).min();
        assert_eq!(tree.node_at(Span::new(offset, offset)).unwrap().span().len(), shortest.unwrap_or(0));
    }
    assert!(tree.node_at(Span::new(0, end + 1)).is_none() && tree.node_at(Span::new(1, 0)).is_none());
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
