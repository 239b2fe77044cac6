//! Reads `#[highlight]` and `#[outline]`.

use descant_grammar::lists::CollectVec;
use descant_grammar::{Alternative, Element, HIGHLIGHT_CLASSES, OUTLINE_KINDS, Outline, Rule, RuleId};

use super::attributes::{Attributes, name_of};
use super::{Resolver, errors};
use crate::syntax::ast::{Argument, Attribute};

impl Resolver<'_> {
    pub(super) fn highlight(&mut self, attributes: &Attributes<'_>) -> Option<u8> {
        self.index_among(&HIGHLIGHT_CLASSES, "class", attributes.argument("highlight")?)
    }

    fn index_among(&mut self, known: &[&str], noun: &str, argument: &Argument) -> Option<u8> {
        let name = name_of(argument);
        let index = known.iter().position(|known| *known == name.text).map(|index| index as u8);
        self.report(index.ok_or_else(|| errors::unknown(noun, &name, known.iter().copied())))
    }

    /// That of an alternative comes first, and so wins over that of its rule.
    pub(super) fn define_outlines(&mut self, id: RuleId) {
        let Rule { alternatives, place, .. } = &self.grammar.rules[id];
        let (count, of_rule) = (alternatives.len(), self.outlines.get(place).copied());
        for index in 0..count {
            if let Some(own) = self.outlines.get(&self.grammar.rules[id].alternatives[index].place) {
                self.define_outline(own, id, index..index + 1);
            }
        }
        if let Some(of_rule) = of_rule {
            self.define_outline(of_rule, id, 0..count);
        }
    }

    fn define_outline(&mut self, attribute: &Attribute, rule: RuleId, among: std::ops::Range<usize>) {
        let Some(kind) = self.index_among(&OUTLINE_KINDS, "kind of symbol", &attribute.arguments[0]) else {
            return;
        };
        let (name, grammar) = (name_of(&attribute.arguments[1]), &self.grammar);
        let has_name = |alternative: &Alternative| {
            let mut elements = alternative.elements.iter().flat_map(Element::descendants);
            elements.any(|element| element.name(grammar) == Some(&name.text))
        };
        let alternatives = &grammar.rules[rule].alternatives;
        let named = among.filter(|&index| has_name(&alternatives[index])).collect_vec();
        if named.is_empty() {
            self.report::<()>(Err(errors::outline_without_name(&name)));
        } else if let Some(&index) = named.iter().find(|&&index| alternatives[index].node.is_none()) {
            self.diagnostics.push(errors::outline_without_node(attribute.place, alternatives[index].place));
        }
        for alternative in named {
            self.grammar.outlines.push(Outline { rule, alternative, kind, name: name.text.clone() });
        }
    }
}
