//! The ways to parse that the command line offers, and the tables that each needs.

use descant_automata::lr::{self, Construction};
use descant_grammar::Method;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Place;
use descant_reader::Project;
use descant_runtime::__internal::{ParserTables, Tables};

use super::guards;
use super::parse::GeneralMethod;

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

/// The method that the grammar asks for.
#[must_use]
pub fn own_parser(project: &Project) -> ParserChoice {
    ParserChoice::Generated(project.grammar.as_ref().map_or(Method::Ll, |grammar| grammar.settings.method))
}

/// Tables for the interpreter or, for a general method, for scanning alone.
pub fn tables_for(project: &mut Project, choice: ParserChoice) -> Option<Tables> {
    if let ParserChoice::Generated(method) = choice {
        project.set_method(method);
        return project.run(descant_automata::tables);
    }
    if let Some(predicate) = project.grammar.as_ref()?.predicate() {
        project.diagnostics.push(uninterpretable_predicate(predicate.place));
    }
    if let (ParserChoice::General(_), Some(refusal)) = (choice, guards::refusal(project.grammar.as_ref()?)) {
        project.diagnostics.push(refusal);
    }
    let tables = project.run(descant_automata::scanner_tables)?;
    let (ParserChoice::Canonical(k), Some(grammar)) = (choice, &project.grammar) else {
        return Some(tables);
    };
    descant_grammar::check_rules(grammar, grammar.sets(), &mut project.diagnostics);
    let plan = lr::canonical_plan(grammar, k, &mut project.diagnostics)?;
    let grammar = grammar.specialized(Method::Lr1);
    Some(Tables {
        parser: ParserTables::Lr(plan.tables),
        phrases: descant_automata::compiled::phrases(grammar, grammar.sets()).into(),
        ..tables
    })
}

pub(crate) fn uninterpretable_predicate(place: Place) -> Diagnostic {
    Diagnostic::error("this method cannot take a grammar with predicates")
        .label(place, "only compiled code can evaluate this predicate")
        .help("`descant parse` with the method `ll` takes each predicate to be either; generated code runs them")
}
