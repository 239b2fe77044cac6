//! Marks the operators that are more than a token: those of several tokens, and chains such as `e ("+" e)+`.

use super::{Draft, Recursion, token_rules};
use crate::index::IdVec;
use crate::lists::CollectVec;
use crate::model::{Alternative, Element, ElementKind, Grammar, RuleId, Sets, TokenSet};

pub(super) fn mark(grammar: &Grammar, recursion: &Recursion, draft: &mut Draft) {
    let sets = grammar.sets();
    let reader = Reader { grammar, sets, token_rules: token_rules(grammar) };
    for rule in recursion.left_recursive.iter() {
        for alternative in &mut draft.rules[rule].alternatives {
            if alternative.level.is_none() || !recursion.has_left_operand(rule, &alternative.elements) {
                continue;
            }
            if alternative.prec.is_some() {
                alternative.long_operators = reader.long_operators(alternative);
                draft.is_changed |= !alternative.long_operators.is_empty();
            }
            if is_chain(rule, alternative, grammar, recursion)
                && let Some(Element { kind: ElementKind::Repeat(repeat), .. }) =
                    alternative.elements.last_mut()
            {
                repeat.is_chain = true;
                draft.is_changed = true;
            }
        }
    }
}

/// Whether the alternative ends in a repetition of its own operators, each with a right operand.
fn is_chain(rule: RuleId, alternative: &Alternative, grammar: &Grammar, recursion: &Recursion) -> bool {
    let sets = grammar.sets();
    let [_, .., Element { kind: ElementKind::Repeat(repeat), .. }] = &alternative.elements[..] else {
        return false;
    };
    let round = repeat.separator.iter().chain([&repeat.body]).cloned().collect_vec();
    let operators = sets.first_of(&alternative.elements[1..]);
    grammar.families().has_left_operand(rule, alternative)
        && !repeat.may_trail
        && sets.final_calls(&round).into_iter().any(|called| recursion.is_operand(rule, called))
        && sets.first_of(&round).iter().all(|token| {
            operators.contains(token) && grammar.operator_level(alternative, token) == alternative.level
        })
}

/// Reads the first two tokens of an operator.
struct Reader<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    token_rules: IdVec<RuleId, Option<u8>>,
}

/// The ways through some elements that have read at most one token.
#[derive(Clone, Default)]
struct Ways {
    can_be_empty: bool,
    after_one: TokenSet,
}

impl Ways {
    fn merge(&mut self, other: &Self) {
        self.can_be_empty |= other.can_be_empty;
        self.after_one.union_with(&other.after_one);
    }
}

impl Reader<'_> {
    /// The tokens of other levels that start its operators, and that a further token always follows.
    fn long_operators(&self, alternative: &Alternative) -> TokenSet {
        let (operator, mut alone) = (&alternative.elements[1..], TokenSet::default());
        let ways = self.read(operator, Ways { can_be_empty: true, ..Ways::default() }, true, &mut alone);
        alone.union_with(&ways.after_one);
        let has_other_level =
            |token| self.grammar.tokens[token].level.is_some_and(|own| Some(own) != alternative.level);
        self.sets
            .first_of(operator)
            .iter()
            .filter(|&token| has_other_level(token) && !alone.contains(token))
            .collect()
    }

    /// Adds to `alone` the first tokens that an operand follows. An operator may be a rule of any kind that
    /// `is_outermost`; deeper rules count only if they choose among tokens.
    fn read(&self, elements: &[Element], mut ways: Ways, is_outermost: bool, alone: &mut TokenSet) -> Ways {
        for element in elements {
            if !ways.can_be_empty && ways.after_one.is_empty() {
                break;
            }
            let mut after = Ways::default();
            let mut add = |elements: &[Element], is_outermost| {
                after.merge(&self.read(elements, ways.clone(), is_outermost, alone));
            };
            match &element.kind {
                ElementKind::Token { id, .. } => {
                    after.after_one = ways.can_be_empty.then_some(*id).into_iter().collect();
                }
                ElementKind::Call { rule, .. }
                    if self.token_rules[*rule].is_some() || is_outermost && ways.after_one.is_empty() =>
                {
                    self.grammar.rules[*rule]
                        .alternatives
                        .iter()
                        .for_each(|inner| add(&inner.elements, false));
                }
                ElementKind::Call { rule, .. } => {
                    alone.union_with(&ways.after_one);
                    if ways.can_be_empty {
                        alone.union_with(&self.sets.first[*rule]);
                    }
                }
                ElementKind::Group(sequences) => {
                    for inner in sequences {
                        add(&inner.elements, is_outermost);
                    }
                }
                ElementKind::Optional { body, .. } => add(std::slice::from_ref(body), is_outermost),
                ElementKind::Repeat(repeat) => add(std::slice::from_ref(&repeat.body), is_outermost),
                ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => {}
            }
            if self.sets.is_nullable(element) {
                after.merge(&ways);
            }
            ways = after;
        }
        ways
    }
}
