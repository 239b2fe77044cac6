//! Trees as text: an S-expression for `{:?}`, and an outline for `{:#?}`.

use core::fmt::{self, Debug, Formatter, Write};

use super::{Child, Children, Event, Leaf, Node, Tree, Walk, WalkWithTrivia};
use crate::language::{Kind, Language};
use crate::text::JsonString;

/// An outline indents no further, so that its size stays proportional to the tree's.
const DEEPEST_INDENT: usize = 64;

impl<'t, L: Language> Node<'t, L> {
    pub(crate) fn name(self) -> &'t str {
        &self.tree.language.tables().nodes[usize::from(self.kind().index())]
    }

    fn write(events: impl Iterator<Item = Event<'t, L>>, formatter: &mut Formatter<'_>) -> fmt::Result {
        if formatter.alternate() {
            Self::write_outline(events, formatter)
        } else {
            Self::write_expression(events, formatter)
        }
    }

    fn write_expression(
        events: impl Iterator<Item = Event<'t, L>>,
        formatter: &mut Formatter<'_>,
    ) -> fmt::Result {
        for (position, event) in events.enumerate() {
            if position > 0 && !matches!(event, Event::Leave(_)) {
                formatter.write_char(' ')?;
            }
            match event {
                Event::Enter(node) => write!(formatter, "({}", node.name()),
                Event::Token(token) => write!(formatter, "{token:?}"),
                Event::Leave(_) => formatter.write_char(')'),
            }?;
        }
        Ok(())
    }

    fn write_outline(
        events: impl Iterator<Item = Event<'t, L>>,
        formatter: &mut Formatter<'_>,
    ) -> fmt::Result {
        let mut depth = 0;
        for event in events {
            if matches!(event, Event::Leave(_)) {
                depth -= 1;
                continue;
            } else if depth > 0 {
                write!(formatter, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
            }
            match event {
                Event::Token(token) => write!(formatter, "{token:#?}")?,
                Event::Enter(node) | Event::Leave(node) => {
                    write!(formatter, "{} {}", node.name(), node.span())?;
                    depth += 1;
                }
            }
        }
        Ok(())
    }
}

impl<L: Language> Debug for Node<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Self::write(self.walk(), formatter)
    }
}

/// Prints like its node, and the trivia too.
#[doc(hidden)]
pub struct WithTrivia<'t, L: Language>(pub Node<'t, L>);

impl<L: Language> Debug for WithTrivia<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Node::write(self.0.walk().with_trivia(), formatter)
    }
}

#[cfg(feature = "serde")]
impl<'t, L: Language> Leaf<'t, L> {
    pub(crate) fn name(self) -> &'t str {
        &self.tree.language.tables().token(self.kind().index()).name
    }
}

impl<L: Language> Debug for Leaf<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let info = self.tree.language.tables().token(self.kind().index());
        let (name, span, text) = (&info.name, self.span(), JsonString(self.text().as_ref()));
        match (formatter.alternate(), self.is_missing()) {
            (false, true) => write!(formatter, "(MISSING {name})"),
            (false, false) if span.is_empty() => formatter.write_str(name),
            (false, false) => write!(formatter, "{text}"),
            (true, true) => write!(formatter, "MISSING {name} {span}"),
            (true, false) if span.is_empty() || name.ends_with('"') && info.literal.as_bytes() == text.0 => {
                write!(formatter, "{name} {span}")
            }
            (true, false) => write!(formatter, "{name} {span} {text}"),
        }
    }
}

impl<L: Language> Debug for Tree<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

impl<L: Language> Debug for Child<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => node.fmt(formatter),
            Self::Token(token) => token.fmt(formatter),
        }
    }
}

impl<L: Language> Debug for Children<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

impl<L: Language> Debug for Walk<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

impl<L: Language> Debug for WalkWithTrivia<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

impl<L: Language> Debug for Event<'_, L> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enter(node) => write!(formatter, "Enter({})", node.name()),
            Self::Token(token) => write!(formatter, "Token({token:?})"),
            Self::Leave(node) => write!(formatter, "Leave({})", node.name()),
        }
    }
}
