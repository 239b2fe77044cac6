//! The tables of `recover_`, and the grammars that cannot have it.

use descant_grammar::Grammar;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_runtime::__internal::{Lists, RecoveryTables, Table};

use crate::compiled::{Compiled, Parser};

impl Compiled<'_> {
    pub fn has_recovery(&self) -> bool {
        can_recover(self.grammar)
    }

    pub fn recovery_tables(&self) -> RecoveryTables {
        let (mut roles, required) = match &self.parser {
            Parser::Ll(parser) => {
                (parser.roles(self.grammar), Lists { starts: Table::pack(&[]), items: Table::pack(&[]) })
            }
            Parser::Lr(plan) => (plan.stand_ins(self.grammar), plan.required_literals(self.grammar)),
        };
        while roles.pop_if(|role| *role == 0).is_some() {}
        RecoveryTables { roles: Table::pack(&roles), required, has_predicates: self.has_predicates }
    }
}

/// The input is scanned and repaired before any action runs, so no predicate may have a say in its tokens.
fn can_recover(grammar: &Grammar) -> bool {
    grammar.predicate().is_none() || grammar.tokens.iter().all(|token| !token.is_contextual)
}

pub(crate) fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if let Some(stand_in) = grammar.rules.iter().find_map(|rule| rule.stand_in.as_ref())
        && let Some(predicate) = grammar.predicate().filter(|_| !can_recover(grammar))
    {
        diagnostics.push(
            Diagnostic::error("`#[recover]` cannot be used with both predicates and contextual tokens")
                .label(stand_in.place, "for this, the input is scanned and repaired before any action runs")
                .label(predicate.place, "but this may decide how the text after it is scanned")
                .help("decide by a guard or `#[ordered]` in place of the predicate, or use `tree_` for broken input"),
        );
    }
}
