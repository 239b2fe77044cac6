//! Drives a generated visitor, without recursion.

use crate::language::Language;
use crate::tree::{Child, Event, Node};

/// What a visitor does after it has entered a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flow {
    /// Visits the node's children, and then leaves it.
    Continue,
    /// Leaves the node at once.
    SkipChildren,
    /// Ends the visit, and leaves none of the open nodes.
    Stop,
}

/// Reports `top` and what is inside it. Only the answers to `Event::Enter` count.
#[doc(hidden)]
pub fn visit<'t, L: Language>(top: Node<'t, L>, mut report: impl FnMut(Event<'t, L>) -> Flow) {
    let (mut open, mut next) = (alloc::vec::Vec::new(), Some(Child::Node(top)));
    loop {
        next = match next {
            Some(Child::Token(token)) => {
                report(Event::Token(token));
                token.next_sibling()
            }
            Some(Child::Node(node)) => {
                open.push(node);
                match report(Event::Enter(node)) {
                    Flow::Continue => node.children().next(),
                    Flow::SkipChildren => None,
                    Flow::Stop => return,
                }
            }
            None => {
                let Some(node) = open.pop() else { return };
                report(Event::Leave(node));
                if open.is_empty() { None } else { node.next_sibling() }
            }
        };
    }
}
