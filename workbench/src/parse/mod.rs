//! Parses with the methods that take any grammar, and traces every method.
//!
//! Each method yields a leftmost derivation in some plain grammar, whose productions know the nodes that they
//! leave. Only Earley's method knows where a wrong input first goes wrong, and which contextual tokens
//! can come, so the others ask it.

mod ambiguity;
mod backtrack;
mod bottom_up;
mod cyk;
mod derivation;
mod earley;
mod table_traces;
#[cfg(test)]
mod tests;
mod top_down;
mod trace;

pub(super) use derivation::Event;
pub(super) use earley::Guide;
pub(super) use table_traces::{ll_trace, lr_trace};

use descant_automata::bnf::{Bnf, BnfSets, MidRuleActions, ProductionId};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{Grammar, RuleId, TokenId, TokenSet};
use descant_runtime::__internal::{Tables, TokenList};

use self::bottom_up::BottomUp;
use self::earley::{Chart, Earley};
use self::top_down::TopDown;
use self::trace::{Side, Trace};
use super::derived::{self, NonEmpty, Shape};

/// A method that takes any grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeneralMethod {
    /// Earley's item sets.
    Earley,
    /// The matrix of Cocke, Younger and Kasami.
    Cyk,
    /// The expand/consume automaton, with backtracking.
    TopDown,
    /// The shift/reduce automaton, with backtracking.
    BottomUp,
}

pub(super) enum Outcome {
    Accepted {
        derivation: Vec<ProductionId>,
        ambiguity: Option<earley::Ambiguity>,
    },
    /// `position` is the index of the first token that cannot continue a sentence.
    Rejected {
        position: usize,
        expected: TokenSet,
        derivation: Vec<ProductionId>,
    },
}

/// One method, made ready for one entry point.
pub(super) struct GeneralParser<'g> {
    grammar: &'g Grammar,
    method: GeneralMethod,
    bnf: Bnf,
    /// What the method works on instead, if it cannot have empty productions.
    nonempty: Option<NonEmpty>,
}

impl<'g> GeneralParser<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        method: GeneralMethod,
        entry: RuleId,
    ) -> Result<Self, Diagnostic> {
        let grammar = derived::with_levels(grammar);
        let sets = grammar.sets();
        // Loops recurse on the side that suits the method.
        let plain = if method == GeneralMethod::TopDown {
            derived::textbook(grammar, sets)
        } else {
            Bnf::lower(grammar, sets, MidRuleActions::Ignored)?
        };
        let layered = derived::layered(&Bnf { starts: vec![entry.into()], ..plain }, grammar)?;
        let bnf = derived::useful(&derived::without_ends(layered));
        let shape = match method {
            GeneralMethod::Earley => None,
            GeneralMethod::Cyk => Some(Shape::Binary),
            GeneralMethod::BottomUp => Some(Shape::Whole),
            GeneralMethod::TopDown => derived::mixes_left_recursion_with_nullables(&bnf, &BnfSets::new(&bnf))
                .then_some(Shape::Whole),
        };
        Ok(Self { grammar, method, nonempty: shape.map(|shape| NonEmpty::new(&bnf, shape)), bnf })
    }

    /// The tokens of `text` in their contexts. An error is a limit that was passed.
    pub(super) fn scan(&self, tables: &Tables, text: &[u8]) -> Result<TokenList, Diagnostic> {
        Guide::scan(&self.bnf, tables, text)
    }

    /// An error is a limit that was passed. `trace` is given what happened up to then.
    pub(super) fn parse(&self, input: &[TokenId], trace: Option<&mut String>) -> Result<Outcome, Diagnostic> {
        let mut steps = trace.is_some().then(|| Trace::new(self.grammar, input));
        let outcome = self.recognize(input, steps.as_mut());
        if let Some((mut steps, trace)) = steps.zip(trace) {
            if let Ok(Outcome::Accepted { derivation, .. }) = &outcome {
                steps.derivation(
                    &self.bnf,
                    derivation,
                    if self.method == GeneralMethod::BottomUp { Side::Right } else { Side::Left },
                );
            }
            *trace = steps.finish();
        }
        outcome
    }

    fn recognize(&self, input: &[TokenId], trace: Option<&mut Trace<'_>>) -> Result<Outcome, Diagnostic> {
        let earley = Earley::new(&self.bnf);
        if self.method == GeneralMethod::Earley {
            if let Some(trace) = trace {
                earley.chart(input, 0)?.trace(trace);
            }
            return outcome(&earley.parse(input)?);
        }
        match self.derive(input, trace) {
            // The method knows nothing of `#[ordered]`, so its tree may be another than the parser's.
            Ok(Some(derivation)) if self.grammar.ordered_place().is_some() => {
                Ok(Outcome::Accepted { derivation, ambiguity: earley.parse(input)?.ambiguity()? })
            }
            Ok(Some(derivation)) => Ok(Outcome::Accepted { derivation, ambiguity: None }),
            Ok(None) => outcome(&earley.parse(input)?),
            // Backtracking takes longest on a wrong input, where the mistake matters more than the limit.
            Err(limit) => earley
                .parse(input)
                .ok()
                .filter(|chart| chart.error_position().is_some())
                .map_or(Err(limit), |chart| outcome(&chart)),
        }
    }

    /// The leftmost derivation that a method other than Earley's finds by itself.
    fn derive(
        &self,
        input: &[TokenId],
        trace: Option<&mut Trace<'_>>,
    ) -> Result<Option<Vec<ProductionId>>, Diagnostic> {
        let (bnf, start) =
            (self.nonempty.as_ref().map_or(&self.bnf, |nonempty| &nonempty.bnf), self.bnf.starts[0]);
        let derivation = match (&self.nonempty, self.method) {
            (Some(nonempty), _) if input.is_empty() => nonempty.was_nullable(start).then(Vec::new),
            (_, GeneralMethod::Cyk) => cyk::parse(bnf, input, trace)?,
            (_, GeneralMethod::BottomUp) => {
                backtrack::search(BottomUp::new(bnf, input), bnf, trace)?.map(|mut reductions| {
                    reductions.reverse();
                    derivation::mirrored(bnf, &reductions)
                })
            }
            _ => backtrack::search(TopDown::new(bnf, input), bnf, trace)?,
        };
        match (derivation, &self.nonempty) {
            (Some(derivation), Some(nonempty)) => nonempty.restore(start, &derivation).map(Some),
            (derivation, _) => Ok(derivation),
        }
    }

    /// A walk over the tree of a derivation. That of a rejected input stops short.
    pub(super) fn events<'a>(&'a self, derivation: &'a [ProductionId]) -> impl Iterator<Item = Event> + 'a {
        derivation::events(&self.bnf, derivation)
    }
}

fn outcome(chart: &Chart<'_>) -> Result<Outcome, Diagnostic> {
    let derivation = chart.derivation()?;
    Ok(match chart.error_position() {
        Some(position) => Outcome::Rejected { position, expected: chart.expected(), derivation },
        None => Outcome::Accepted { derivation, ambiguity: chart.ambiguity()? },
    })
}
