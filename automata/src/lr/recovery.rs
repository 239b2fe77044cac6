//! Which productions and symbols matter to `recover_`.

use descant_grammar::{Grammar, RuleId};
use descant_runtime::__internal::{Lists, RecoveryTables, Table};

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
    pub fn recovery_tables(&self, grammar: &Grammar) -> RecoveryTables {
        let (bnf, literals) = (&self.bnf, RequiredLiterals::new(grammar));
        let rule_of = |production: &Production| bnf.nonterminals[production.head].rule;
        let (mut starts, mut required) = (vec![0], Vec::new());
        for production in bnf.productions.iter() {
            let tokens = (0..).zip(&production.symbols).filter(|(_, symbol)| symbol.nonterminal().is_none());
            for ((position, _), &place) in tokens.zip(&production.token_places) {
                required.extend(literals.contains(rule_of(production), place).then_some(position));
            }
            starts.push(required.len() as u32);
        }
        let stand_in = |production: &Production| match rule_of(production) {
            rule if production.alternative.is_some() && grammar.rules[rule].stand_in.is_some() => {
                bnf.stand_in_number(rule)
            }
            _ => 0,
        };
        let stand_ins: Vec<u32> =
            bnf.productions.iter().filter(|_| grammar.has_stand_ins()).map(stand_in).collect();
        RecoveryTables {
            required: Lists { starts: Table::pack(&starts), items: Table::pack(&required) },
            stand_ins: Table::pack(&stand_ins),
        }
    }
}
