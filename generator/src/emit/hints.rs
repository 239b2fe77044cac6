//! Chooses where the parser gets a copy of the scanner's direct code for just the tokens that can come next.
//!
//! The optimiser then goes from a byte straight to the parser's branch for it, and each place has its own history in
//! the branch predictor. This is for small grammars: in a large one the copies cost more than they save.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, code_span, docs, number};
use crate::grammar::{Alternative, Grammar, ModeId, RuleId, TokenSet};
use crate::graph;
use crate::id_set::IdSet;
use crate::ll::LlParser;
use crate::scanner::Arm;
use crate::sorted::SortedMap;
use crate::sources::Place;

/// The states of direct code that may be copied, in all.
const BUDGET: usize = 400;
/// The most calls of a rule that is inlined.
const MOST_COPIES: usize = 4;

#[derive(Default)]
pub(super) struct Hints {
    by_place: SortedMap<(RuleId, Place), usize>,
    /// Sets of arms, with the tokens that they were first chosen for.
    masks: Vec<(u64, TokenSet)>,
    inlined: IdSet<RuleId>,
}

impl Hints {
    pub(super) fn new(emitter: &Emitter<'_>, parser: &LlParser<'_>) -> Self {
        let arms = &emitter.direct_code[ModeId::MAIN].arms;
        let mut hints = Self::default();
        if !emitter.grammar.is_stateless() || arms.len() > u64::BITS as usize {
            return hints;
        }
        let Some(places) = parser.tokens_after(&emitter.compiled.sets, BUDGET) else { return hints };
        let chosen = |next: &TokenSet| -> Vec<(usize, &Arm)> {
            arms.iter().enumerate().filter(|(_, arm)| !arm.tokens.intersection(next).is_empty()).collect()
        };
        let cost = |chosen: &[(usize, &Arm)]| chosen.iter().map(|(_, arm)| arm.states).sum::<usize>();
        let choices: Vec<_> =
            places.entries().iter().map(|(place, next)| (place, next, chosen(next))).collect();
        let fits = choices.iter().map(|(_, _, chosen)| cost(chosen) + 1).sum::<usize>() <= BUDGET;
        if !fits {
            return hints;
        }
        hints.inlined = switches(emitter.grammar);
        let spaces = arms
            .iter()
            .enumerate()
            .filter(|(_, arm)| arm.is_space)
            .fold(0, |mask, (index, _)| mask | 1 << index);
        for (place, next, chosen) in choices {
            if !chosen.is_empty() {
                let mask = chosen.iter().fold(spaces, |mask, (index, _)| mask | 1 << index);
                let known = hints.masks.iter().position(|(known, _)| *known == mask);
                hints.by_place.get_or(*place, known.unwrap_or(hints.masks.len()));
                hints.masks.extend(known.is_none().then(|| (mask, next.clone())));
            }
        }
        hints
    }

    pub(super) fn inlines(&self, rule: RuleId) -> bool {
        self.inlined.contains(rule)
    }

    /// The constant for what comes after the token at a place.
    pub(super) fn at(&self, rule: RuleId, place: Place) -> Option<Ident> {
        self.by_place.get(&(rule, place)).copied().map(name)
    }

    pub(super) fn constants(&self, emitter: &Emitter<'_>) -> TokenStream {
        let constant = |(index, (mask, tokens)): (usize, &(u64, TokenSet))| {
            let docs = docs([format!(
                "The scanner's arms for {}.",
                code_span(&emitter.grammar.spell(tokens.iter()))
            )]);
            let (name, mask) = (name(index), number(*mask));
            quote!(#docs const #name: u64 = #mask;)
        };
        self.masks.iter().enumerate().map(constant).collect()
    }
}

/// The rules that only choose among tokens and other rules. They belong inside their callers, where the choice can
/// join the scanning before it, unless that makes many copies.
fn switches(grammar: &Grammar) -> IdSet<RuleId> {
    let is_simple =
        |alternative: &Alternative| matches!(&alternative.elements[..], [only] if only.children().is_empty());
    let is_switch = |rule: RuleId| grammar.rules[rule].alternatives.iter().all(is_simple);
    let callers = graph::reversed(&grammar.calls());
    let has_few_copies = |rule: RuleId| {
        callers[rule].len() <= MOST_COPIES
            && !callers[rule].iter().any(|&caller| is_switch(caller) && !grammar.rules[caller].is_entry)
    };
    grammar.rules.ids().filter(|&rule| is_switch(rule) && has_few_copies(rule)).collect()
}

fn name(index: usize) -> Ident {
    format_ident!("NEXT_{index}")
}
