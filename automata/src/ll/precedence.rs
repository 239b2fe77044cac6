//! Precedence climbing: the levels with which right operands are called, and the operators that such a call takes.
//!
//! Levels count from 1 here, and a rule that is no operand is called with 0. With `left "+"; left "*"; right "^";`:
//!
//! ```text
//! operator  its right operand has the level  it is taken by a call with a level below
//!    +                 1                                      1
//!    *                 2                                      2
//!    ^                 3                                      4
//! ```

use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Alternative, Associativity, Grammar, LevelId, RuleId, Sets, TokenId, TokenSet};
use descant_runtime::__internal::sort;

use super::plan::{Course, Decision, Plan};

pub(super) fn number(level: LevelId) -> u16 {
    level.0 as u16 + 1
}

/// How an operator competes for its left operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// It takes the operand from operators of levels below this.
    pub power: u16,
    /// Whether it is an error after an operator of the level `power`.
    pub is_nonassociative: bool,
}

impl Binding {
    pub(super) fn new(level: LevelId, grammar: &Grammar) -> Self {
        let associativity = grammar.levels[level].associativity;
        let groups_right = matches!(associativity, Associativity::Right | Associativity::Unspecified);
        Self {
            power: number(level) + u16::from(groups_right),
            is_nonassociative: associativity == Associativity::Forbidden,
        }
    }

    /// That of `token` as the start of the alternative's operator.
    pub(super) fn of(alternative: &Alternative, token: TokenId, grammar: &Grammar) -> Option<Self> {
        Some(Self::new(grammar.operator_level(alternative, token)?, grammar))
    }

    /// What it does against each of some ascending levels, in a form that is equal if all of that is.
    pub(super) fn effect(self, levels: &[u16]) -> (usize, bool) {
        let beaten = levels.partition_point(|&level| level < self.power);
        (beaten, self.is_nonassociative && levels.get(beaten) == Some(&self.power))
    }
}

/// The branches and first tokens of a decision's `nonassoc` operators. `starts` has the tokens of each branch.
pub(super) fn unchained(
    grammar: &Grammar,
    plan: &Plan<'_>,
    decision: &Decision<'_>,
    starts: &[TokenSet],
) -> SortedMap<(usize, TokenId), Binding> {
    let (rule, mut bindings) = (&plan.rules[decision.rule], SortedMap::default());
    for (branch, path) in rule.after(decision.owner).into_iter().flat_map(|(_, paths)| paths).enumerate() {
        for token in starts[branch].iter().filter(|_| decision.branches[branch].course != Course::Outward) {
            let operators = rule.operators_at(path, token, grammar.sets()).into_iter();
            let mut all = operators.map(|alternative| Binding::of(alternative, token, grammar));
            if let Some(Some(first)) = all.next()
                && first.is_nonassociative
                && all.all(|other| other.is_none_or(|other| other == first))
            {
                bindings.get_or((branch, token), first);
            }
        }
    }
    bindings
}

/// The `nonassoc` levels with which the right operands of a cycle's rules are called, in ascending order.
pub(super) fn nonassociative_levels_in(
    grammar: &Grammar,
    cycle: &[RuleId],
    operand_levels: &IdVec<RuleId, Vec<u16>>,
) -> Vec<u16> {
    let operands = cycle.iter().flat_map(|&rule| grammar.rules[rule].operands(rule));
    let mut levels = operands.flat_map(|operand| &operand_levels[operand]).copied().collect_vec();
    levels.retain(|&level| {
        grammar.levels[LevelId(u32::from(level) - 1)].associativity == Associativity::Forbidden
    });
    sort::ascending(&mut levels);
    levels.dedup();
    levels
}

/// For each rule, the levels with which it is called as a right operand, in ascending order.
pub(super) fn operand_levels(grammar: &Grammar, sets: &Sets) -> IdVec<RuleId, Vec<u16>> {
    let mut levels = IdVec::filled(Vec::new(), grammar.rules.len());
    for (id, rule) in grammar.rules.entries() {
        for operand in rule.operands(id) {
            for alternative in &rule.alternatives {
                let start = usize::from(grammar.families().has_left_operand(id, alternative));
                let ends_in_it =
                    |_: &LevelId| sets.final_calls(&alternative.elements[start..]).contains(&operand);
                levels[operand].extend(alternative.level.filter(ends_in_it).map(number));
            }
        }
    }
    for levels in levels.iter_mut() {
        sort::ascending(levels);
        levels.dedup();
    }
    levels
}
