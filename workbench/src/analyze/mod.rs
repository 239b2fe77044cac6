//! Collects the facts about a grammar: its sets, its flawed rules, its classes and the sizes of its automata.

mod json;
mod ll_k;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeMap;

use descant_automata::bnf::{Bnf, BnfSets};
use descant_automata::lr::{Analysis, Construction, Summary};
use descant_automata::scanner::Scanner;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics, Severity};
use descant_grammar::graph;
use descant_grammar::{Alternative, Grammar, Method, Rule, RuleId, Sets, TokenSet};

use super::{derived, ll1};

/// How the facts about a grammar are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactFormat {
    /// As tables to read.
    Text,
    /// As one JSON object.
    Json,
}

/// The methods whose classes and tables are asked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    All,
    /// Those that code can be generated for.
    Generated,
    Only(Method),
    Canonical,
    /// A method that takes any grammar has no class and no table.
    General,
}

/// A class of grammars, and whether the rules as written are in it.
pub(super) struct Class {
    key: &'static str,
    pub(super) name: String,
    /// `None` if a limit stopped the test.
    pub(super) holds: Option<bool>,
}

/// The rules that have each property, under its key in JSON.
type Properties = [(&'static str, Vec<RuleId>); 5];

pub(super) struct Facts<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    pub(super) properties: Properties,
    pub(super) classes: Vec<Class>,
    /// The rules in which one token can leave a choice, with those tokens.
    ll_conflicts: Vec<(RuleId, TokenSet)>,
    /// Those of the NFA, the DFA and the minimal DFA.
    scanner_states: [usize; 3],
    /// The contextual tokens that compete with another, and the other tokens that they compete with.
    contextual: TokenSet,
    contested: TokenSet,
    /// `None` if a limit stopped the construction.
    tables: Vec<(&'static str, Option<Summary>)>,
}

impl<'g> Facts<'g> {
    /// A limit that is passed leaves a gap, and a warning.
    pub(super) fn new(
        grammar: &'g Grammar,
        sets: &'g Sets,
        scanner: &Scanner,
        scope: Scope,
        k: Option<usize>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let plain = derived::textbook(grammar, sets);
        let properties = properties(grammar, sets, &plain);
        let plain = derived::useful(&plain);
        let mut ll_conflicts = BTreeMap::<RuleId, TokenSet>::new();
        for (id, tokens) in ll1::conflicts(&plain, &ll1::lookaheads(&plain)) {
            ll_conflicts.entry(plain.nonterminals[id].rule).or_default().union_with(&tokens);
        }
        let mut facts = Self {
            grammar,
            sets,
            properties,
            classes: vec![Class {
                key: "ll1",
                name: "LL(1)".to_owned(),
                holds: Some(ll_conflicts.is_empty()),
            }],
            ll_conflicts: ll_conflicts.into_iter().collect(),
            scanner_states: [
                scanner.nfa.steps.len(),
                scanner.dfa.live_states().len(),
                scanner.minimal.live_states().len(),
            ],
            contextual: scanner.context.contextual.clone(),
            contested: (scanner.context.contested.iter())
                .filter(|&token| !scanner.context.contextual.contains(token))
                .collect(),
            tables: Vec::new(),
        };
        if let (Scope::All | Scope::Only(Method::Ll), Some(k)) = (scope, k) {
            let name = format!("LL({k})");
            facts.classes.push(Class {
                key: "llk",
                holds: within_limit(ll_k::is_ll_k(&plain, k), &name, diagnostics),
                name,
            });
        }
        if !matches!(scope, Scope::Only(Method::Ll) | Scope::General) {
            facts.add_lr(scope, k, diagnostics);
        }
        facts
    }

    fn add_lr(&mut self, scope: Scope, k: Option<usize>, diagnostics: &mut Diagnostics) {
        let analysis = within_limit(Analysis::new(self.grammar), "every LR table", diagnostics);
        self.classes.push(Class {
            key: "lr0",
            name: "LR(0)".to_owned(),
            holds: analysis.as_ref().map(Analysis::is_lr0),
        });
        let methods = [
            ("slr", "slr1", "SLR", Method::Slr),
            ("lalr", "lalr1", "LALR", Method::Lalr),
            ("lr1", "lr1", "LR", Method::Lr1),
        ];
        let methods = methods
            .into_iter()
            .filter(|&(.., method)| [Scope::All, Scope::Generated, Scope::Only(method)].contains(&scope));
        let mut wanted: Vec<_> = methods
            .map(|(table, key, name, method)| {
                (table, key, format!("{name}(1)"), Construction::Method(method))
            })
            .collect();
        if matches!(scope, Scope::All | Scope::Canonical) {
            let (key, k) = (if k.is_some() { "lrk" } else { "lr1" }, k.unwrap_or(1));
            wanted.push(("canonical", key, format!("LR({k})"), Construction::Canonical(k)));
        }
        for (table, key, name, construction) in wanted {
            let summary = analysis.as_ref().and_then(|analysis| {
                within_limit(analysis.summary(construction), &format!("the `{table}` table"), diagnostics)
            });
            self.tables.push((table, summary));
            if self.classes.iter().all(|class| class.key != key) {
                let holds = analysis.as_ref().and_then(|analysis| {
                    within_limit(analysis.is_in_class(construction), &name, diagnostics)
                });
                self.classes.push(Class { key, name, holds });
            }
        }
    }

    /// The tokens in all sets that are printed.
    pub(super) fn size(&self) -> usize {
        let of_rule = |(id, rule): (RuleId, &Rule)| {
            let lookaheads =
                rule.alternatives.iter().map(|alternative| self.lookahead(id, alternative).len());
            self.sets.first[id].len() + self.sets.follow[id].len() + lookaheads.sum::<usize>()
        };
        self.grammar.written_rules().map(of_rule).sum()
    }

    /// The tokens that an alternative starts with, and those that follow its rule if it can be empty.
    fn lookahead(&self, rule: RuleId, alternative: &Alternative) -> TokenSet {
        let mut tokens = self.sets.first_of(&alternative.elements);
        if self.sets.are_nullable(&alternative.elements) {
            tokens.union_with(&self.sets.follow[rule]);
        }
        tokens
    }
}

fn properties(grammar: &Grammar, sets: &Sets, plain: &Bnf) -> Properties {
    // A loop over something nullable is a cycle of its helper alone, and counts for its rule.
    let cycles = derived::cyclic(plain, &BnfSets::new(plain));
    let mut cyclic: Vec<RuleId> =
        cycles.into_iter().flatten().map(|id| plain.nonterminals[id].rule).collect();
    cyclic.sort_unstable();
    cyclic.dedup();
    let mut left_recursive = graph::cyclic_components(&sets.left_corners).concat();
    left_recursive.sort_unstable();
    let rules = |has: &dyn Fn(RuleId) -> bool| {
        grammar.written_rules().map(|(id, _)| id).filter(|&rule| has(rule)).collect()
    };
    [
        ("nullable", rules(&|rule| sets.nullable.contains(rule))),
        ("unreachable", rules(&|rule| !sets.reachable.contains(rule))),
        ("unproductive", rules(&|rule| !sets.productive.contains(rule))),
        ("cyclic", cyclic),
        ("left_recursive", left_recursive),
    ]
}

/// Turns the error about a limit into a warning that `subject` is left open.
fn within_limit<T>(result: Result<T, Diagnostic>, subject: &str, diagnostics: &mut Diagnostics) -> Option<T> {
    let warning = |limit: Diagnostic| Diagnostic {
        severity: Severity::Warning,
        title: format!("{subject} is left open: {}", limit.title),
        ..limit
    };
    result.map_err(|limit| diagnostics.push(warning(limit))).ok()
}
