//! Writes precedence out as nonterminals, so that methods without tables give the trees that `ll` and `lalr` give.
//!
//! An operand stands between two operators. A copy of its rule for that pair keeps only the productions that hold
//! on to their own operands against both. Only a rule that starts or ends with itself is copied.

use std::collections::HashMap;

use super::without_productions;
use crate::bnf::{Bnf, BnfSets, NonterminalId, Production, Symbol};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Associativity, Grammar, LevelId};
use crate::workbench::budget::Budget;
use crate::workbench::limits;

/// Whether precedence rules out sentences, and not only trees.
pub(in crate::workbench) fn has_nonassoc(grammar: &Grammar) -> bool {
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
}

impl Pull {
    fn of(production: &Production, sets: &BnfSets, grammar: &Grammar) -> Self {
        let Production { head, symbols, level, .. } = production;
        let is_itself = |symbol| symbols.len() > 1 && symbol == Some(&Symbol::Nonterminal(*head));
        // Against what is on its left, an operator counts with the level of its token.
        let of_token = || sets.first_of(&symbols[1..]).iter().find_map(|token| grammar.tokens[token].level);
        Self {
            before: if is_itself(symbols.first()) { of_token().or(*level) } else { None },
            after: if is_itself(symbols.last()) { *level } else { None },
        }
    }
}

/// Each nonterminal keeps its number, and the copies follow.
pub(in crate::workbench) fn layered(bnf: &Bnf, grammar: &Grammar) -> Result<Bnf, Diagnostic> {
    let sets = BnfSets::new(bnf);
    let pulls: Vec<Pull> =
        bnf.productions.iter().map(|production| Pull::of(production, &sets, grammar)).collect();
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
        let is_one_sided = |pull: &Pull| pull.before != pull.after;
        let far_left =
            left.filter(|_| own_pulls().filter(is_one_sided).any(|pull| !beats_left(left, pull, grammar)));
        let far_right =
            right.filter(|_| own_pulls().filter(is_one_sided).any(|pull| !beats_right(pull, right, grammar)));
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
                    let name = format!("{}.{}", original.name, operands.len() - bnf.nonterminals.len());
                    result.add_nonterminal(name, original.rule, original.role.clone())
                }))
            };
            if pull.before.is_some() {
                production.symbols[0] = copy_for(Operand { rule, left, right: pull.before });
            }
            if pull.after.is_some() {
                production.symbols[last] = copy_for(Operand { rule, left: pull.after, right });
            }
            budget.spend(if head == rule { 0 } else { last })?;
            result.add_production(production);
        }
        head.0 += 1;
    }
    Ok(result)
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
