//! The nodes that `#[outline]` lists, with their names.

use std::collections::HashMap;

use descant_grammar::Grammar;
use descant_runtime::{Event, Span};

use super::roles::{Memo, Role, Roles, parsed_children};
use super::{Node, Tree};

/// The most characters of a name that are shown. An editor has room for no more.
const LONGEST_NAME: usize = 100;
/// The bytes that are read to find those: four for each character, and as many again for white space. Nested names may
/// overlap, so reading all could take quadratic time.
const MOST_BYTES: usize = LONGEST_NAME * 8;

pub(crate) struct Symbol {
    pub(crate) name: String,
    /// An index into [`OUTLINE_KINDS`](descant_grammar::OUTLINE_KINDS).
    pub(crate) kind: u8,
    pub(crate) span: Span,
    pub(crate) name_span: Span,
    /// The number of symbols around it.
    pub(crate) depth: usize,
}

/// The role of a name is the kind of its symbol.
pub(super) struct Outliner(Roles);

impl Outliner {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let outlines: HashMap<_, _> = grammar
            .outlines
            .iter()
            .rev()
            .map(|outline| ((outline.rule, outline.alternative), outline))
            .collect();
        Self(Roles::new(grammar, &|alternative, element| {
            let outline = outlines.get(&alternative)?;
            (element.name(grammar) == Some(&outline.name)).then_some(Role::Override(outline.kind.into()))
        }))
    }

    pub(super) fn of(&self, tree: &Tree<'_, '_>) -> Vec<Symbol> {
        let (mut symbols, mut open, mut memo) = (Vec::new(), Vec::new(), Memo::default());
        for event in tree.walk() {
            match event {
                Event::Enter(node) => {
                    if let Some((kind, name_span)) = self.kind_and_name(node, &mut memo)
                        && let Some(name) = abridged(&tree.text()[name_span.range()])
                    {
                        let length = node.text().trim_ascii_end().len() as u32;
                        let span = Span::new(node.span().start, node.span().start + length).to(name_span);
                        symbols.push(Symbol { name, kind, span, name_span, depth: open.len() });
                        open.push(node);
                    }
                }
                Event::Leave(node) => _ = open.pop_if(|last| *last == node),
                Event::Token(_) => {}
            }
        }
        symbols
    }

    /// The name reaches from the first child that has it to the last.
    fn kind_and_name(&self, node: Node<'_, '_>, memo: &mut Memo) -> Option<(u8, Span)> {
        let child_roles = self.0.of_children(node, memo)?;
        let parts = parsed_children(node).zip(child_roles.iter());
        parts
            .filter_map(|(child, role)| Some(((*role)? as u8, child.span())))
            .filter(|(_, span)| !span.is_empty())
            .reduce(|(kind, first), (_, last)| (kind, first.to(last)))
    }
}

/// The text on one line, or `None` if nothing is left of it.
fn abridged(text: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&text[..text.len().min(MOST_BYTES)]);
    let words: Vec<&str> = start.split_whitespace().collect();
    (!words.is_empty()).then(|| words.join(" ").chars().take(LONGEST_NAME).collect())
}
