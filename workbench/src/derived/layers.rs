//! Writes precedence out as nonterminals, so that methods without tables give the trees that `ll` and `lalr` give.
//!
//! An operand stands between two operators. A copy of its rule for that pair keeps only the productions that hold
//! on to their own operands against both. Only a rule that starts or ends with itself is copied, with the rules
//! of its cycle and those between it and its right operands.

use std::collections::HashMap;

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{Associativity, Grammar, LevelId, Rule, RuleId};

use super::{retained, without_productions};
use crate::budget::Budget;
use crate::limits;

/// Whether precedence rules out sentences, and not only trees.
pub(crate) fn has_nonassoc(grammar: &Grammar) -> bool {
    grammar.levels.iter().any(|level| level.associativity == Associativity::Forbidden)
}

/// A nonterminal, with the levels of the operators on its two sides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    rule: NonterminalId,
    left: Option<LevelId>,
    right: Option<LevelId>,
}

/// The levels at which a production takes an operand from before it and from after it.
#[derive(Clone, Copy)]
struct Pull {
    before: Option<LevelId>,
    after: Option<LevelId>,
    /// Whether it ends with a rule that holds its right operand, and the level for that.
    is_passed_on: bool,
    /// Whether it is nothing but another rule of its cycle, which then stands between the same operators.
    is_unit: bool,
}

impl Pull {
    fn of(production: &Production, bnf: &Bnf, sets: &BnfSets, grammar: &Grammar) -> Self {
        let Production { head, symbols, level, .. } = production;
        let rule = |id: NonterminalId| grammar.rules.get(id.0 as usize);
        let (between, last) = (
            rule(*head).and_then(|rule| rule.ends_operand_of),
            symbols.last().and_then(|it| it.nonterminal()),
        );
        let is_operand = |called: NonterminalId| {
            let mut further = rule(*head).into_iter().flat_map(|rule| &rule.further_operands);
            called == between.map_or(*head, NonterminalId::from)
                || further.any(|&it| NonterminalId::from(it) == called)
        };
        let leads_back = symbols.first().and_then(|it| it.nonterminal()).is_some_and(|first| {
            first == *head
                || rule(first).and(rule(*head)).is_some()
                    && grammar.families().share_cycle(RuleId(first.0), RuleId(head.0))
        });
        let alternative = production
            .alternative
            .map(|index| &grammar.rules[bnf.nonterminals[*head].rule].alternatives[index]);
        let of_token = |token| alternative.and_then(|alternative| grammar.operator_level(alternative, token));
        let has_left_operand = symbols.len() > 1 && leads_back;
        Self {
            before: has_left_operand
                .then(|| sets.first_of(&symbols[1..]).iter().find_map(of_token))
                .flatten(),
            after: level.filter(|_| last.is_some_and(is_operand) && (symbols.len() > 1 || between.is_some())),
            is_passed_on: last
                .and_then(rule)
                .and_then(|it| it.ends_operand_of)
                .is_some_and(|it| is_operand(it.into())),
            is_unit: leads_back && symbols.len() == 1 && last != Some(*head),
        }
    }
}

/// Each nonterminal keeps its number, and the copies follow.
pub(crate) fn layered(bnf: &Bnf, grammar: &Grammar) -> Result<Bnf, Diagnostic> {
    let sets = BnfSets::new(bnf);
    let pulls: Vec<Pull> =
        bnf.productions.iter().map(|production| Pull::of(production, bnf, &sets, grammar)).collect();
    let mut operands: Vec<Operand> =
        bnf.nonterminals.ids().map(|rule| Operand { rule, left: None, right: None }).collect();
    let mut copies: HashMap<Operand, NonterminalId> =
        operands.iter().map(|&operand| (operand, operand.rule)).collect();
    let (mut result, mut budget) = (without_productions(bnf), Budget::new(limits::LAYERS));
    let mut head = NonterminalId(0);
    while let Some(&Operand { rule, left, right }) = operands.get(head.0 as usize) {
        let original = &bnf.nonterminals[rule];
        let own_pulls = || original.productions.iter().map(|id| pulls[id.0 as usize]);
        // An infix operator that may stand here binds at least as tightly as its neighbours. So its operands
        // need to remember those only if they bar a prefix or postfix operator, which saves most copies.
        // Where the operands are other rules, their operators are not among those at hand.
        let is_spread = is_spread(rule, grammar);
        let is_one_sided = |pull: &Pull| pull.before != pull.after || pull.is_passed_on || is_spread;
        let far_left =
            left.filter(|_| own_pulls().filter(is_one_sided).any(|pull| !beats_left(left, pull, grammar)));
        let far_right = right.filter(|_| {
            own_pulls()
                .filter(is_one_sided)
                .any(|pull| pull.is_passed_on || !beats_right(pull, right, grammar))
        });
        // Only copies count, since the rules themselves are no larger than the grammar.
        budget.spend(if head == rule { 0 } else { original.productions.len() })?;
        for (&id, pull) in original.productions.iter().zip(own_pulls()) {
            if !beats_left(left, pull, grammar) || !beats_right(pull, right, grammar) {
                continue;
            }
            let mut production = Production { head, ..bnf.productions[id].clone() };
            let last = production.symbols.len().saturating_sub(1);
            let (left, right) = if is_one_sided(&pull) { (left, right) } else { (far_left, far_right) };
            let mut copy_for = |operand: Operand| {
                Symbol::Nonterminal(*copies.entry(operand).or_insert_with(|| {
                    operands.push(operand);
                    let original = &bnf.nonterminals[operand.rule];
                    let name = format!("{}.{}", original.name, operands.len() - bnf.nonterminals.len());
                    result.add_nonterminal(name, original.rule, original.role.clone())
                }))
            };
            if let Some(&Symbol::Nonterminal(rule)) = bnf.productions[id].symbols.first()
                && (pull.before.is_some() || pull.is_unit)
            {
                production.symbols[0] = copy_for(Operand { rule, left, right: pull.before.or(right) });
            }
            if let Some(&Symbol::Nonterminal(rule)) = bnf.productions[id].symbols.last()
                && (pull.after.is_some() || pull.is_passed_on)
            {
                production.symbols[last] = copy_for(Operand { rule, left: pull.after, right });
            }
            budget.spend(if head == rule { 0 } else { last })?;
            result.add_production(production);
        }
        head.0 += 1;
    }
    if !bnf.nonterminals.ids().any(|rule| is_spread(rule, grammar)) {
        return Ok(result);
    }
    // The copy of a rule that is one operator has no production where that operator cannot stand.
    let sets = BnfSets::new(&result);
    Ok(retained(&result, |production| sets.is_productive(&production.symbols)))
}

/// Whether some of a rule's operators or operands are other rules.
fn is_spread(rule: NonterminalId, grammar: &Grammar) -> bool {
    let has_others =
        |own: &Rule| !own.further_operands.is_empty() || grammar.families().cycle(RuleId(rule.0)).len() > 1;
    !grammar.levels.is_empty() && grammar.rules.get(rule.0 as usize).is_some_and(has_others)
}

/// Whether a production may take its first operand from an operator on its left.
fn beats_left(left: Option<LevelId>, pull: Pull, grammar: &Grammar) -> bool {
    left.zip(pull.before)
        .is_none_or(|(left, own)| own > left || own == left && allows(own, Associativity::Right, grammar))
}

/// Whether a production may take its last operand from an operator on its right.
fn beats_right(pull: Pull, right: Option<LevelId>, grammar: &Grammar) -> bool {
    pull.after
        .zip(right)
        .is_none_or(|(own, right)| own > right || own == right && allows(own, Associativity::Left, grammar))
}

fn allows(level: LevelId, grouping: Associativity, grammar: &Grammar) -> bool {
    [grouping, Associativity::Unspecified].contains(&grammar.levels[level].associativity)
}
