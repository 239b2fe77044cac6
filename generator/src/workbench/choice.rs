//! The ways to parse that the command line offers, and the tables that each needs.

use descant_runtime::__private::{ParserTables, Tables};

use super::parse::GeneralMethod;
use crate::grammar::Method;
use crate::lr::{self, Construction};
use crate::project::{Project, uninterpretable_predicate};

/// Any of the ways to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParserChoice {
    /// One for which code can be generated too.
    Generated(Method),
    /// Canonical LR tables with so many tokens of lookahead.
    Canonical(usize),
    /// One that takes any grammar.
    General(GeneralMethod),
}

impl ParserChoice {
    /// The LR table that stands for it. For a method that has none, that is the LALR(1) table.
    pub(super) fn construction(self) -> Construction {
        match self {
            Self::Generated(method) => Construction::Method(method),
            Self::Canonical(k) => Construction::Canonical(k),
            Self::General(_) => Construction::Method(Method::Lalr),
        }
    }
}

impl Project {
    /// The method that the grammar asks for.
    #[must_use]
    pub fn own_parser(&self) -> ParserChoice {
        ParserChoice::Generated(self.grammar.as_ref().map_or(Method::Ll, |grammar| grammar.settings.method))
    }

    /// Tables for the interpreter or, for a general method, for scanning alone.
    pub fn tables_for(&mut self, choice: ParserChoice) -> Option<Tables> {
        if let ParserChoice::Generated(method) = choice {
            self.set_method(method);
            return self.tables();
        }
        if let Some(predicate) = self.grammar.as_ref()?.predicate() {
            self.diagnostics.push(uninterpretable_predicate(predicate.place));
        }
        let tables = self.scanner_tables()?;
        let (ParserChoice::Canonical(k), Some(grammar)) = (choice, &self.grammar) else {
            return Some(tables);
        };
        crate::grammar::check_rules(grammar, grammar.sets(), &mut self.diagnostics);
        let plan = lr::canonical_plan(grammar, k, &mut self.diagnostics)?;
        let grammar = grammar.specialized(Method::Lr1);
        Some(Tables {
            parser: ParserTables::Lr(plan.tables),
            phrases: crate::compiled::phrases(grammar, grammar.sets()).into(),
            ..tables
        })
    }
}
