//! Which productions and symbols matter to `recover_`.

use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, RuleId};
use descant_runtime::__internal::{Lists, Table};

use super::Plan;
use crate::bnf::{Bnf, Production};
use crate::required::RequiredLiterals;

impl Bnf {
    /// The number under which a reduction asks for a rule's stand-in. It is that of no production.
    pub fn stand_in_number(&self, rule: RuleId) -> u32 {
        self.productions.len() as u32 + rule.0
    }
}

impl Plan {
    /// By production.
    pub(crate) fn stand_ins(&self, grammar: &Grammar) -> Vec<u32> {
        let stand_in = |production: &Production| match self.bnf.nonterminals[production.head].rule {
            rule if production.alternative.is_some() && grammar.rules[rule].stand_in.is_some() => {
                self.bnf.stand_in_number(rule)
            }
            _ => 0,
        };
        self.bnf.productions.iter().map(stand_in).collect_vec()
    }

    /// By production, their positions.
    pub(crate) fn required_literals(&self, grammar: &Grammar) -> Lists {
        let (literals, mut starts, mut required) = (RequiredLiterals::new(grammar), vec![0], Vec::new());
        for production in self.bnf.productions.iter() {
            let rule = self.bnf.nonterminals[production.head].rule;
            let tokens = (0..).zip(&production.symbols).filter(|(_, symbol)| symbol.nonterminal().is_none());
            for ((position, _), &place) in tokens.zip(&production.token_places) {
                required.extend(literals.contains(rule, place).then_some(position));
            }
            starts.push(required.len() as u32);
        }
        Lists { starts: Table::pack(&starts), items: Table::pack(&required) }
    }
}
