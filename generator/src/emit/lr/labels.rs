//! Whether an action in mid-rule must give a labelled value back to the stack, or is its last user and may consume it.

use descant_grammar::lists::CollectVec;
use descant_grammar::{Alternative, Element, ElementKind, Grammar, Name, Rule, Rust};

/// An action in mid-rule, and the alternative that it stands in.
pub(super) struct Site<'g> {
    grammar: &'g Grammar,
    rule: &'g Rule,
    action: &'g Rust,
    pub(super) alternative: &'g Alternative,
}

impl<'g> Site<'g> {
    pub(super) fn find(grammar: &'g Grammar, rule: &'g Rule, action: &'g Rust) -> Option<Self> {
        let holds_it =
            |alternative: &&Alternative| alternative.elements.iter().any(|element| holds(element, action));
        Some(Self { grammar, rule, action, alternative: rule.alternatives.iter().find(holds_it)? })
    }

    pub(super) fn is_needed_afterwards(&self, label: &Name) -> bool {
        let Alternative { elements, action, .. } = self.alternative;
        let is_outermost = elements.iter().any(|element| has_label(element, label));
        is_outermost && action.as_ref().is_some_and(|action| action.mentions(&label.text))
            || self.in_sequence(elements, label, action.is_none() && self.rule.value_type.is_some())
    }

    /// Looks for the label's sequence in and below one that holds the action.
    fn in_sequence(&self, elements: &[Element], label: &Name, is_value_wanted: bool) -> bool {
        if elements.iter().any(|element| has_label(element, label)) {
            return is_value_wanted || self.is_mentioned_later(elements, label);
        }
        let parts = if is_value_wanted { self.grammar.value_parts(elements) } else { Vec::new() };
        elements.iter().enumerate().filter(|(_, element)| holds(element, self.action)).any(
            |(position, element)| {
                let is_used = element.label.as_ref().is_some_and(|own| self.alternative.mentions(&own.text));
                let is_wanted = is_used || parts.contains(&position);
                match &element.kind {
                    ElementKind::Repeat(repeat) => {
                        self.in_sequence(std::slice::from_ref(&repeat.body), label, is_wanted)
                            || self.in_sequence(repeat.separator.as_slice(), label, false)
                    }
                    _ => {
                        sequences(element).into_iter().any(|inner| self.in_sequence(inner, label, is_wanted))
                    }
                }
            },
        )
    }

    /// Whether code that can run after the action uses the label. In a loop, the action itself can.
    fn is_mentioned_later(&self, elements: &[Element], label: &Name) -> bool {
        let Some(position) = elements.iter().position(|element| holds(element, self.action)) else {
            return false;
        };
        let mut later =
            elements[position + 1..].iter().flat_map(Element::descendants).flat_map(Element::rust);
        matches!(elements[position].kind, ElementKind::Repeat(_))
            || later.any(|rust| rust.mentions(&label.text))
            || sequences(&elements[position]).into_iter().any(|inner| self.is_mentioned_later(inner, label))
    }
}

fn holds(element: &Element, action: &Rust) -> bool {
    element.descendants().flat_map(Element::rust).any(|rust| rust.place == action.place)
}

fn has_label(element: &Element, label: &Name) -> bool {
    element.label.as_ref().is_some_and(|own| own.place == label.place)
}

/// The alternatives of a group, or the body of an option.
fn sequences(element: &Element) -> Vec<&[Element]> {
    match &element.kind {
        ElementKind::Group(sequences) => {
            sequences.iter().map(|sequence| sequence.elements.as_slice()).collect_vec()
        }
        ElementKind::Optional { body, .. } => vec![std::slice::from_ref(body)],
        _ => Vec::new(),
    }
}
