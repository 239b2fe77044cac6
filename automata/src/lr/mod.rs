//! Builds LR tables: an automaton, its lookaheads, an action for each state and token, and the packed result.

mod analysis;
mod automaton;
mod canonical;
mod comb;
mod compress;
mod conflicts;
mod dense;
mod errors;
mod example;
mod exits;
mod flow;
mod ielr;
mod items;
mod long_operators;
mod lookahead;
mod loops;
mod recovery;
mod resolution;
mod run;
mod strings;
mod table;
#[cfg(test)]
mod tests;

pub use analysis::{Analysis, ConflictListing, Construction, StateListing, Summary, canonical_plan};
use automaton::Automaton;
use compress::Forks;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::lists::CollectVec;
use descant_grammar::{ElementKind, Grammar, Method, Rule, Sets};
use descant_runtime::__internal::LrTables;
use errors::TooLarge;
use items::Augmented;
use resolution::{Annotations, Resolver};
pub use run::Action;
use table::{ConflictCounts, Table};

use crate::bnf::Bnf;

/// An LR parser. The tables know each production by its number in `bnf`.
#[derive(Debug)]
pub struct Plan {
    pub bnf: Bnf,
    pub tables: LrTables,
}

/// `None` if errors were reported.
pub fn plan(grammar: &Grammar, method: Method, diagnostics: &mut Diagnostics) -> Option<Plan> {
    reporting(grammar, diagnostics, |builder| {
        let table = builder.table(method, Annotations::Honoured).map_err(|limit| limit.report(grammar))?;
        Ok((table, Forks::default(), method))
    })
}

/// Builds a plan from the table that `construct` makes, unless the grammar needs recursive descent.
fn reporting(
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
    construct: impl FnOnce(&Builder<'_>) -> Result<(Table, Forks, Method), Diagnostic>,
) -> Option<Plan> {
    // Earlier errors may have cost the grammar some productions, and with them some of the conflicts that it expects.
    let would_mislead = diagnostics.error_count() > 0
        && (grammar.settings.expect.is_some() || repeats_nothing(grammar, grammar.sets()));
    let build = || {
        let builder = Builder::new(grammar).map_err(|limit| vec![limit])?;
        let (table, forks, method) = construct(&builder).map_err(|limit| vec![limit])?;
        builder.check_conflicts_and_loops(&table, method)?;
        let mut warnings = long_operators::check(builder.resolver(Annotations::Honoured), &table);
        warnings.extend(grammar.ordered_place().map(errors::idle_order));
        let tables = compress::compress(builder.grammar, &builder.rules, &table, &forks);
        Ok((Plan { bnf: builder.rules.bnf, tables }, warnings))
    };
    let refusals = refusals(grammar);
    let (plan, messages) = match if refusals.is_empty() && !would_mislead { build() } else { Err(refusals) } {
        Ok((plan, warnings)) => (Some(plan), warnings),
        Err(errors) => (None, errors),
    };
    for message in messages {
        diagnostics.push(message);
    }
    plan
}

fn repeats_nothing(grammar: &Grammar, sets: &Sets) -> bool {
    let mut elements = grammar.rules.iter().flat_map(Rule::elements);
    elements
        .any(|element| matches!(&element.kind, ElementKind::Repeat(repeat) if sets.repeats_nothing(repeat)))
}

/// The first of `lalr` and `lr1` that takes the grammar as it is.
pub(crate) fn method_that_fits(grammar: &Grammar) -> Option<Method> {
    let builder = refusals(grammar).is_empty().then(|| Builder::new(grammar))?.ok()?;
    for method in [Method::Lalr, Method::Lr1] {
        let table = builder.table(method, Annotations::Honoured).ok()?;
        if table.conflict_counts() == builder.expected()
            && loops::find(&builder.rules, &table).is_none()
            && long_operators::check(builder.resolver(Annotations::Honoured), &table).is_empty()
        {
            return Some(method);
        } else if builder.expected() == ConflictCounts::default()
            && conflicts::outlast_splitting(&builder.rules, &table)
        {
            break;
        }
    }
    None
}

/// What only recursive descent can do.
fn refusals(grammar: &Grammar) -> Vec<Diagnostic> {
    let attributes = grammar
        .rules
        .iter()
        .filter_map(|rule| Some(errors::inherited_attributes(rule, rule.parameters.first()?.name.place)));
    let predicates = grammar
        .rules
        .iter()
        .flat_map(Rule::elements)
        .filter(|element| matches!(element.kind, ElementKind::Predicate(_)));
    // One message says it all, and a grammar may have hundreds of guards.
    let guard = grammar.guard().map(|element| errors::guard(element.place));
    attributes.chain(predicates.map(|element| errors::predicate(element.place))).chain(guard).collect_vec()
}

/// What all methods start from.
struct Builder<'g> {
    grammar: &'g Grammar,
    rules: Augmented,
    lr0: Automaton,
}

impl<'g> Builder<'g> {
    fn new(written: &'g Grammar) -> Result<Self, Diagnostic> {
        let grammar = written.specialized(Method::Lalr);
        let rules = Augmented::new(grammar, grammar.sets())?;
        let lr0 = automaton::build(&rules).map_err(|limit| limit.report(grammar))?;
        Ok(Self { grammar, rules, lr0 })
    }

    fn resolver(&self, annotations: Annotations) -> Resolver<'_> {
        Resolver { grammar: self.grammar, rules: &self.rules, annotations }
    }

    /// `ll` counts as `lalr`.
    fn table(&self, method: Method, annotations: Annotations) -> Result<Table, TooLarge> {
        let (rules, resolver) = (&self.rules, self.resolver(annotations));
        let (automaton, lookaheads) = match method {
            Method::Slr => (self.lr0.clone(), lookahead::slr(rules, &self.lr0)),
            Method::Ll | Method::Lalr => (self.lr0.clone(), lookahead::lalr(rules, &self.lr0)),
            Method::Lr1 => {
                let automaton = ielr::split(resolver, &self.lr0, &lookahead::lalr(rules, &self.lr0))?;
                let lookaheads = lookahead::lalr(rules, &automaton);
                (automaton, lookaheads)
            }
        };
        Ok(Table::new(resolver, automaton, &lookaheads))
    }

    fn expected(&self) -> ConflictCounts {
        self.grammar.settings.expect.map_or_else(ConflictCounts::default, |expect| ConflictCounts {
            shift_reduce: expect.shift_reduce,
            reduce_reduce: expect.reduce_reduce,
        })
    }

    /// Whether a parser may be made of the table that `method` gave.
    fn check_conflicts_and_loops(&self, table: &Table, method: Method) -> Result<(), Vec<Diagnostic>> {
        let (grammar, found, expected) = (self.grammar, table.conflict_counts(), self.expected());
        if found != expected {
            let mut errors = Vec::from_iter(
                grammar.settings.expect.map(|expect| errors::unexpected_counts(expect, found)),
            );
            if found.shift_reduce > expected.shift_reduce || found.reduce_reduce > expected.reduce_reduce {
                let stronger = || self.stronger_tables(method, found);
                errors.extend(conflicts::explain(self.resolver(Annotations::Honoured), table, stronger));
            }
            if grammar.ordered_place().is_some() {
                errors = errors.into_iter().map(|error| error.help(errors::ORDERED_NEEDS_LL)).collect_vec();
            }
            return Err(errors);
        }
        let Some((production, token)) = loops::find(&self.rules, table) else { return Ok(()) };
        let production = &self.rules.bnf.productions[production];
        let rule = &grammar.rules[self.rules.bnf.nonterminals[production.head].rule];
        Err(vec![errors::endless_reductions(rule, production.place, &grammar.tokens[token].name)])
    }

    /// Splitting states never removes a shift/reduce conflict.
    fn stronger_tables(&self, method: Method, found: ConflictCounts) -> Vec<conflicts::Stronger> {
        let helps = |other| match other {
            Method::Lalr => method == Method::Slr,
            Method::Lr1 => method != Method::Lr1 && found.reduce_reduce > 0,
            Method::Ll | Method::Slr => false,
        };
        let methods = Method::NAMES.into_iter().filter(|&(_, other)| helps(other));
        methods
            .filter_map(|(name, other)| Some((name, self.table(other, Annotations::Honoured).ok()?)))
            .collect_vec()
    }
}
