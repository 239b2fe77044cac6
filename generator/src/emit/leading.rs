//! Finds the rules that must tell the runtime where their node begins, for the sake of empty matches.
//!
//! An empty match lies after the token before it, unless it begins a node: then it lies at that node's first token.
//! In `item = flag Name;`, the action of an empty `flag` cannot know which, so `item` says it before the call. Only
//! rules that can run such an action before their first token do so, and others pay nothing.

use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::{Element, ElementKind, Grammar, RuleId, Rust, Sets, TokenSet};

use super::actions::may_fail;

pub(super) struct Leading<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// The rules that can ask for a span before they have matched a token, themselves or through a call.
    ask_early: IdSet<RuleId>,
}

impl<'a> Leading<'a> {
    pub(super) fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let mut leading = Self { grammar, sets, ask_early: IdSet::default() };
        let asks_itself = |&rule: &RuleId| {
            let stand_in = &grammar.rules[rule].stand_in;
            sets.nullable.contains(rule) && stand_in.iter().any(asks_for_span)
                || grammar.rules[rule].alternatives.iter().any(|alternative| {
                    leading.ask_at_start(&alternative.elements)
                        || sets.are_nullable(&alternative.elements)
                            && alternative.action.iter().any(asks_for_span)
                })
        };
        leading.ask_early =
            graph::reachable(&graph::reversed(&sets.left_corners), grammar.rules.ids().filter(asks_itself));
        leading
    }

    /// The tokens at which the function that parses `rules` must announce a node.
    pub(super) fn announcing_tokens(&self, rules: impl Iterator<Item = RuleId>) -> TokenSet {
        let mut tokens = TokenSet::default();
        for alternative in rules.flat_map(|rule| &self.grammar.rules[rule].alternatives) {
            if alternative.node.is_some() && self.ask_at_start(&alternative.elements) {
                tokens.union_with(&self.sets.first_of(&alternative.elements));
            }
        }
        tokens
    }

    /// Whether a sequence can ask for a span before its first token.
    fn ask_at_start(&self, elements: &[Element]) -> bool {
        let nullable = elements.iter().take_while(|element| self.sets.is_nullable(element)).count();
        elements.iter().take(nullable + 1).any(|element| {
            element.rust().iter().any(asks_for_span)
                || match &element.kind {
                    ElementKind::Call { rule, .. } => self.ask_early.contains(*rule),
                    ElementKind::Group(choices) => {
                        choices.iter().any(|choice| self.ask_at_start(&choice.elements))
                    }
                    _ => element
                        .children()
                        .into_iter()
                        .any(|child| self.ask_at_start(std::slice::from_ref(child))),
                }
        })
    }
}

/// A failure is located at the span.
fn asks_for_span(rust: &Rust) -> bool {
    rust.mentions("span") || may_fail(rust)
}
