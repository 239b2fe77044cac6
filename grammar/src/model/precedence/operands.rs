//! Finds the right operands that are calls of another rule than the one that has the operator.
//!
//! A right operand leaves the operators that bind loosely to its caller. So a call at the end of an alternative is one
//! only if, once the alternative is complete, the caller can take all the operators of the called rule:
//!
//! ```text
//! sum = e "+" e;   e = sum | N;           a `sum` is an `e`, without a further token
//! e<P> = e<P> "+" e<any> | P;             each instance has the operators of `e<any>`
//! ```

use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::IdVec;
use crate::lists::CollectVec;
use crate::model::{Element, ElementKind, Grammar, RuleId, TokenSet};

/// For each left-recursive rule, those whose calls at its end are right operands, but for [`Rule::operand`].
///
/// [`Rule::operand`]: crate::Rule::operand
pub(super) fn further_operands(grammar: &Grammar, left_recursive: &IdSet<RuleId>) -> Graph<RuleId> {
    let (finder, ends) =
        (Finder::new(grammar, left_recursive), final_recursive_calls(grammar, left_recursive));
    let operands = |rule: RuleId| {
        let is_operand = |&called: &RuleId| {
            grammar.rules[rule].operand(rule) != Some(called)
                && finder.becomes[rule].iter().any(|outer| outer == called || finder.stands_in(outer, called))
        };
        ends[rule].iter().filter(is_operand).collect_vec()
    };
    grammar
        .rules
        .ids()
        .map(|rule| if left_recursive.contains(rule) { operands(rule) } else { Vec::new() })
        .collect()
}

/// The left-recursive rules that each rule ends with, itself or through rules that are not left recursive.
fn final_recursive_calls(grammar: &Grammar, left_recursive: &IdSet<RuleId>) -> IdVec<RuleId, IdSet<RuleId>> {
    let (mut through, mut ends) = (Graph::default(), IdVec::default());
    for (id, rule) in grammar.rules.entries() {
        let calls = rule.alternatives.iter().flat_map(|alternative| {
            let start = usize::from(grammar.families().has_left_operand(id, alternative));
            grammar.sets().final_calls(&alternative.elements[start..])
        });
        let (recursive, others): (Vec<_>, Vec<_>) =
            calls.partition(|&called| left_recursive.contains(called));
        through.push(others);
        ends.push(recursive.into_iter().collect());
    }
    graph::propagate(&through, &mut ends);
    ends
}

struct Finder<'g> {
    grammar: &'g Grammar,
    /// The rules of its cycle that a match of each rule is a match of too, that rule included.
    becomes: IdVec<RuleId, IdSet<RuleId>>,
    /// What follows each rule where it is a left operand.
    operators: IdVec<RuleId, Vec<&'g [Element]>>,
}

impl<'g> Finder<'g> {
    fn new(grammar: &'g Grammar, left_recursive: &IdSet<RuleId>) -> Self {
        let count = grammar.rules.len();
        let (mut becomes, mut operators) =
            (IdVec::filled(IdSet::default(), count), IdVec::filled(Vec::new(), count));
        let mut units = Graph::filled(Vec::new(), count);
        for rule in left_recursive.iter() {
            becomes[rule].insert(rule);
            for alternative in &grammar.rules[rule].alternatives {
                if let Some(leader) =
                    alternative.leader().filter(|&it| grammar.families().share_cycle(it, rule))
                {
                    let rest = &alternative.elements[1..];
                    operators[leader].push(rest);
                    units[leader].extend(grammar.sets().are_nullable(rest).then_some(rule));
                }
            }
        }
        graph::propagate(&units, &mut becomes);
        Self { grammar, becomes, operators }
    }

    /// Whether `outer`, of another cycle, starts an operator with each token that `inner` does, and has one of them word
    /// for word. Nothing but precedence could then tell whose operator it is, unless `inner` is greedy.
    fn stands_in(&self, outer: RuleId, inner: RuleId) -> bool {
        let (grammar, sets) = (self.grammar, self.grammar.sets());
        let operators = |rule| self.becomes[rule].iter().flat_map(|it| self.operators[it].iter().copied());
        let starts = |rule| {
            let mut tokens = TokenSet::default();
            for operator in operators(rule) {
                tokens.union_with(&sets.first_of(operator));
            }
            tokens
        };
        let are_alike = |ours: &[Element], theirs: &[Element]| {
            let word = |element: &Element| {
                let called = element.called_rule().map(|rule| if rule == outer { inner } else { rule });
                (std::mem::discriminant(&element.kind), element.token(), called)
            };
            let [ours, theirs] = [ours, theirs].map(|it| it.iter().flat_map(Element::descendants));
            ours.map(word).eq(theirs.map(word))
        };
        let is_plain = |operator: &&[Element]| {
            !sets.are_nullable(operator) && !matches!(operator[0].kind, ElementKind::Predicate(_))
        };
        !grammar.families().share_cycle(outer, inner)
            && !grammar.rules[inner].is_greedy
            && operators(inner)
                .filter(is_plain)
                .any(|ours| operators(outer).any(|theirs| are_alike(ours, theirs)))
            && !starts(outer).union_with(&starts(inner))
    }
}
