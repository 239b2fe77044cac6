//! Cuts out of a grammar what has unknown names in it, so that the conflicts that are left are real.
//!
//! An unknown name might be any token, with any level. So nothing can be said of how its alternative starts, ends or
//! binds; but the rules that it calls are still in use, and their conflicts count. With `!` for the error token,
//!
//! ```text
//! e = e Plsu term | Nmber | "x";    becomes    e = "x" | ! (! e !)? (! term !)?;
//! ```

use super::{Alternative, Element, ElementKind, Grammar, Rule, Sequence, TokenId};
use crate::lists::CollectVec;

impl Grammar {
    /// `None` if all is resolved.
    pub fn without_unresolved(&self) -> Option<Self> {
        self.rules.iter().flat_map(Rule::elements).find(|element| is_unresolved(element))?;
        let mut rest = self.clone();
        // This is how the examples of conflicts will show what was cut out.
        "...".clone_into(&mut rest.tokens[TokenId::ERROR].name);
        for rule in rest.rules.iter_mut() {
            let (damaged, whole): (Vec<Alternative>, _) =
                rule.alternatives.drain(..).partition(|alternative| elements(alternative).any(is_unresolved));
            rule.alternatives = whole;
            let Some(fence) = damaged.iter().flat_map(elements).find(|element| is_unresolved(element)) else {
                continue;
            };
            let bare = |kind| Element::new(kind, fence.place);
            let calls = damaged.iter().flat_map(elements).filter(|element| element.called_rule().is_some());
            let fenced = calls.map(|call| {
                let elements = [fence, call, fence].map(|element| bare(element.kind.clone())).into();
                let group = bare(ElementKind::Group(vec![Sequence { elements, place: fence.place }]));
                bare(ElementKind::Optional { body: Box::new(group), is_greedy: true })
            });
            let elements = std::iter::once(bare(fence.kind.clone())).chain(fenced).collect_vec();
            rule.alternatives.push(Alternative { elements, action: None, level: None, ..damaged[0].clone() });
        }
        Some(rest)
    }
}

fn is_unresolved(element: &Element) -> bool {
    element.token() == Some(TokenId::ERROR)
}

fn elements(alternative: &Alternative) -> impl Iterator<Item = &Element> {
    alternative.elements.iter().flat_map(Element::descendants)
}
