//! Which elements make up a value, and of what type.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Element, ElementKind, Grammar, RuleId, Share};
use crate::lists::CollectVec;

/// The type of an element's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    Lexeme,
    /// That which a rule declares.
    Rule(RuleId),
    Option(Box<Self>),
    Vec(Box<Self>),
    /// Of none, or of several.
    Tuple(Vec<Self>),
}

impl ValueType {
    pub const UNIT: Self = Self::Tuple(Vec::new());

    /// The type as the module of the actions writes it.
    pub fn to_rust(&self, grammar: &Grammar) -> TokenStream {
        match self {
            Self::Lexeme => quote!(__Lexeme<'src>),
            Self::Rule(rule) => grammar.rules[*rule]
                .value_type
                .as_ref()
                .map_or_else(|| quote!(()), |rust| rust.tokens.clone()),
            Self::Option(inner) => {
                let inner = inner.to_rust(grammar);
                quote!(__rt::Option<#inner>)
            }
            Self::Vec(inner) => {
                let inner = inner.to_rust(grammar);
                quote!(__rt::Vec<#inner>)
            }
            Self::Tuple(parts) => {
                let parts = parts.iter().map(|part| part.to_rust(grammar));
                quote!((#(#parts),*))
            }
        }
    }
}

impl Grammar {
    /// The type of an element. A group's alternatives have to agree, so its first one stands for all.
    pub fn value_type(&self, element: &Element) -> ValueType {
        match &element.kind {
            ElementKind::Token { .. } => ValueType::Lexeme,
            ElementKind::Call { rule, .. } if self.rules[*rule].value_type.is_some() => {
                ValueType::Rule(*rule)
            }
            ElementKind::Group(sequences) => self.sequence_type(&sequences[0].elements),
            ElementKind::Optional { body, .. } => ValueType::Option(Box::new(self.value_type(body))),
            ElementKind::Repeat(repeat) => ValueType::Vec(Box::new(self.value_type(&repeat.body))),
            ElementKind::Call { .. }
            | ElementKind::Action(_)
            | ElementKind::Predicate(_)
            | ElementKind::Guard(_) => ValueType::UNIT,
        }
    }

    /// The type of a sequence that has no action.
    pub fn sequence_type(&self, elements: &[Element]) -> ValueType {
        if let Some(first) = elements.iter().find(|element| element.share.is_some()) {
            return match (first.share, self.value_type(first)) {
                (Some(Share::Rest), ValueType::Option(list)) => *list,
                (Some(Share::Items), list) => list,
                (_, item) => ValueType::Vec(Box::new(item)),
            };
        }
        match self.value_parts(elements)[..] {
            [only] => self.value_type(&elements[only]),
            ref parts => {
                ValueType::Tuple(parts.iter().map(|&part| self.value_type(&elements[part])).collect_vec())
            }
        }
    }

    /// The positions of the elements that make up the value of a sequence that has no action.
    pub fn value_parts(&self, elements: &[Element]) -> Vec<usize> {
        let is_mute = |element: &Element| {
            matches!(element.kind, ElementKind::Action(_) | ElementKind::Predicate(_))
                || element.is_only_guards() && element.share.is_none()
        };
        let mut parts = (0..elements.len()).filter(|&position| !is_mute(&elements[position])).collect_vec();
        if elements.iter().any(|element| element.share.is_some()) {
            parts.retain(|&position| elements[position].share.is_some());
        } else if parts.len() > 1 {
            parts.retain(|&position| self.carries_value(&elements[position]));
        }
        parts
    }

    /// Whether an element is more than literals and untyped rules, or is labelled.
    pub(super) fn carries_value(&self, element: &Element) -> bool {
        element.label.is_some()
            || match &element.kind {
                ElementKind::Token { is_literal, .. } => !is_literal,
                ElementKind::Call { rule, .. } => self.rules[*rule].value_type.is_some(),
                ElementKind::Repeat(repeat) => self.carries_value(&repeat.body),
                _ => {
                    let children = element.children();
                    let is_counted = children.iter().any(|child| child.share.is_some());
                    children
                        .into_iter()
                        .any(|child| child.share.is_some() == is_counted && self.carries_value(child))
                }
            }
    }
}
