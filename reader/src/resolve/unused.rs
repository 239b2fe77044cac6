//! Warns of what is defined and never used.

use std::collections::HashSet;

use descant_grammar::graph;
use descant_grammar::lists::PushAll;
use descant_grammar::sources::Place;
use descant_grammar::{Element, TokenSet};

use super::{Resolver, RuleMeaning, errors};

impl Resolver<'_> {
    pub(super) fn warn_of_unused(&mut self) {
        let grammar = &self.grammar;
        let allowed: HashSet<Place> = self.may_be_unused.iter().copied().collect();
        let mut warnings = Vec::new();
        warnings.push_all(
            self.fragments.unused().map(|unused| errors::unused("fragment", unused.name, unused.place)),
        );
        warnings.push_all(self.modes.unused().map(|mode| errors::unused_mode(mode.name, mode.place)));
        if grammar.entries().next().is_some() {
            let roots = grammar
                .rules
                .ids()
                .filter(|&rule| grammar.rules[rule].is_entry || allowed.contains(&grammar.rules[rule].place));
            let reachable = graph::reachable(&grammar.calls(), roots);
            for rule in &self.rules.definitions {
                let is_used = if let RuleMeaning::Plain(id) = rule.meaning {
                    reachable.contains(id)
                } else {
                    rule.is_used
                };
                warnings.extend((!is_used).then(|| errors::unused("rule", rule.name, rule.place)));
            }
            let mentioned: TokenSet =
                grammar.rules.iter().flat_map(|rule| rule.elements().filter_map(Element::token)).collect();
            for (id, token) in grammar.tokens.entries() {
                if !(id.is_built_in() || token.is_trivia || mentioned.contains(id)) {
                    warnings.push(errors::unused("token", &token.name, token.place));
                }
            }
            warnings.push_all(
                self.level_names
                    .unused()
                    .map(|level| errors::unused_level(level.name, level.place, self.tokens.keys())),
            );
        } else if let Some(first) = grammar.rules.first() {
            warnings.push(errors::no_entry_point(first));
        }
        for warning in warnings {
            if warning.place().is_none_or(|place| !allowed.contains(&place)) {
                self.diagnostics.push(warning);
            }
        }
    }
}
