//! What lies in and around a node: repairs, trivia and ancestors.

use super::trivia::Trivia;
use super::{ERROR_NODE, Leaf, Node, Tree};
use crate::language::Language;
use crate::text::Span;

impl<'t, L: Language> Node<'t, L> {
    /// Whether a repair skipped or inserted a token anywhere inside it. For the root, whether the tree has errors.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// let tree = lists::tree_list("[[a], [b c]]");
    /// let broken: Vec<_> = tree.walk().nodes().map(|node| node.has_error()).collect();
    /// assert_eq!(broken, [true, false, true]);
    /// ```
    #[must_use]
    pub fn has_error(self) -> bool {
        let storage = &self.tree.storage;
        let is_repair = |index| {
            storage.is_missing(index)
                || storage.is_node(index) && Self::new(self.tree, index).shape() == ERROR_NODE
        };
        !self.tree.errors.is_empty()
            && (self.index == storage.root() || (storage.first(self.index)..=self.index).any(is_repair))
    }

    /// It and the nodes around it, out to the root.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// let tree = lists::tree_list("[a, [b]]");
    /// let texts: Vec<_> = tree.token_at(5).unwrap().parent().ancestors().map(|node| node.text()).collect();
    /// assert_eq!(texts, ["[b]", "[a, [b]]"]);
    /// ```
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(Some(self), |node| node.parent())
    }

    /// All trivia between its first token and the token before, in order. A node without text has none.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// let tree = lists::tree_list("[a,\n[b] ]");
    /// let inner = tree.token_at(5).unwrap().parent();
    /// assert_eq!(inner.leading_trivia().map(|piece| piece.text()).collect::<String>(), "\n");
    /// assert_eq!(inner.trailing_trivia().map(|piece| piece.text()).collect::<String>(), " ");
    /// ```
    pub fn leading_trivia(self) -> impl Iterator<Item = Leaf<'t, L>> + Clone {
        self.tree.trivia_in(self.text_tokens().next().map(|first| self.tree.gap_before(first)))
    }

    /// All trivia between its last token and the token after, in order. So it is also what leads the next node.
    pub fn trailing_trivia(self) -> impl Iterator<Item = Leaf<'t, L>> + Clone {
        self.tree.trivia_in(self.text_tokens().next_back().map(|last| self.tree.gap_after(last)))
    }

    /// The indices of its tokens that have text.
    fn text_tokens(self) -> impl DoubleEndedIterator<Item = u32> {
        let elements = self.tree.storage.elements();
        (elements.first(self.index)..self.index).filter(move |&index| elements.at(index).has_text())
    }
}

impl<'t, L: Language> Leaf<'t, L> {
    /// The nodes around it, from its parent out to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t, L>> + Clone {
        self.parent().ancestors()
    }

    /// All trivia between it and the token before, in order. Trivia has none, nor has a token without text.
    pub fn leading_trivia(self) -> impl Iterator<Item = Self> + Clone {
        self.tree.trivia_in(self.text_token().map(|index| self.tree.gap_before(index)))
    }

    /// All trivia between it and the token after, in order.
    pub fn trailing_trivia(self) -> impl Iterator<Item = Self> + Clone {
        self.tree.trivia_in(self.text_token().map(|index| self.tree.gap_after(index)))
    }

    fn text_token(self) -> Option<u32> {
        Some(self.index).filter(|&index| self.tree.storage.elements().at(index).has_text())
    }
}

impl<L: Language> Tree<'_, L> {
    /// The innermost node whose span covers `span`, or `None` if that is no range of the input. An empty span between
    /// two nodes gives the shorter one, or else the second. Nodes without text are never found.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// use descant_runtime::Span;
    ///
    /// let tree = lists::tree_list("[a, [b, c]]");
    /// assert_eq!(tree.node_at(Span::new(5, 9)).unwrap().text(), "[b, c]");
    /// assert_eq!(tree.node_at(Span::new(1, 6)), Some(tree.root()));
    /// ```
    pub fn node_at(&self, span: Span) -> Option<Node<'_, L>> {
        let covers = |node: &Node<'_, L>| span.start <= span.end && span.end <= node.span().end;
        let around = |offset| self.token_at(offset)?.ancestors().find(covers);
        let before = span.start.checked_sub(1).filter(|_| span.is_empty()).and_then(around);
        let candidates = around(span.start).into_iter().chain(before).chain(Some(self.root()).filter(covers));
        // Of two with one span, the inner comes first in postorder.
        candidates.min_by_key(|node| (node.span().len(), core::cmp::Reverse(node.span().start), node.index))
    }

    fn gap_before(&self, token: u32) -> Span {
        let start = token.checked_sub(1).map_or(0, |before| self.storage.text_end_before(before));
        Span::new(start, self.storage.span(token).start)
    }

    fn gap_after(&self, token: u32) -> Span {
        let (storage, root) = (&self.storage, self.storage.root());
        let next = (token + 1..root).find(|&index| storage.elements().at(index).has_text());
        Span::new(
            storage.span(token).end,
            next.map_or(storage.span(root).end, |next| storage.span(next).start),
        )
    }

    /// All of a gap has one parent.
    fn trivia_in(&self, gap: Option<Span>) -> impl Iterator<Item = Leaf<'_, L>> + Clone {
        let gap = gap.unwrap_or_default();
        let first = if gap.is_empty() { None } else { self.token_at(gap.start) };
        Trivia::new(self, gap).filter_map(move |piece| Some(Leaf::trivia(self, first?.index, piece)))
    }
}
