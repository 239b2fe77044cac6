//! Chooses where the parser gets a copy of the scanner's direct code for just the tokens that can come next.
//!
//! The optimiser then goes from a byte straight to the parser's branch for it, and each place has its own history in
//! the branch predictor. This is for small grammars: in a large one the copies cost more than they save.

use descant_automata::compiled::{Compiled, Parser};
use descant_automata::scanner::{Arm, DirectCode};
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::sources::Place;
use descant_grammar::{Alternative, Grammar, RuleId, TokenId, TokenSet};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::labels::arm_names;
use super::names::{Names, distinct, snake_case};
use super::{Emitter, code_span, docs, number, scanner};

/// The states of direct code that may be copied, in all. A state is some 50 to 100 bytes of machine code, so the
/// copies stay near the 32 kB of a first-level instruction cache. JSON fits; a programming language needs thousands.
const BUDGET: usize = 400;
/// The most calls of a rule that is inlined. Each copies its scanning once more. A data format's `value` is called
/// from the top, a list and a map, and this leaves room for one more.
const MOST_COPIES: usize = 4;
/// The most tokens and rules that the name of a mask lists. Its doc comment has them all.
const MOST_NAMED: usize = 3;

define_id! {
    /// A set of the scanner's arms.
    MaskId
}

struct Mask {
    /// Indices of arms.
    arms: Vec<usize>,
    /// The tokens that they were first chosen for.
    tokens: TokenSet,
}

#[derive(Default)]
pub(super) struct Hints {
    by_place: SortedMap<(RuleId, Place), MaskId>,
    masks: IdVec<MaskId, Mask>,
    mask_names: IdVec<MaskId, Ident>,
    /// Empty if there are no hints, since then no arm is ever left out.
    arm_names: Vec<Ident>,
    inlined: IdSet<RuleId>,
}

impl Hints {
    /// `code` is that of the main mode.
    pub(super) fn new(
        compiled: &Compiled<'_>,
        code: &DirectCode,
        names: &Names,
        mistakes: &TokenSet,
    ) -> Self {
        let (grammar, arms, mut hints) = (compiled.grammar, &code.arms, Self::default());
        let Parser::Ll(parser) = &compiled.parser else { return hints };
        if !grammar.is_stateless() || !compiled.scanner.context.is_empty() || arms.len() > u64::BITS as usize
        {
            return hints;
        }
        let Some(places) = parser.tokens_after(compiled.sets, BUDGET) else { return hints };
        let yields = |arm: &Arm, next: &TokenSet| !arm.tokens.intersection(next).is_empty();
        let cost = |next: &TokenSet| {
            arms.iter().filter(|arm| yields(arm, next)).map(|arm| arm.states).sum::<usize>()
        };
        if places.entries().iter().map(|(_, next)| cost(next) + 1).sum::<usize>() > BUDGET {
            return hints;
        }
        hints.inlined = inlined_rules(grammar);
        // Copies pass plain spaces before their `match`.
        let spacing = scanner::spacing_arm(grammar, code).map(|(arm, _)| arm);
        let is_other_space = |arm: usize| arms[arm].is_space && Some(arm) != spacing;
        for (place, next) in places.entries().iter().filter(|(_, next)| cost(next) > 0) {
            let chosen =
                (0..arms.len()).filter(|&arm| is_other_space(arm) || yields(&arms[arm], next)).collect_vec();
            let known = hints.masks.iter().position(|mask| mask.arms == chosen).map(MaskId::new);
            let mask = known.unwrap_or_else(|| hints.masks.push(Mask { arms: chosen, tokens: next.clone() }));
            hints.by_place.get_or(*place, mask);
        }
        hints.mask_names = distinct(
            hints.masks.iter().map(|mask| (0, mask_name(compiled, names, &mask.tokens))).collect_vec(),
        );
        if !hints.masks.is_empty() {
            hints.arm_names = arm_names(code, names, mistakes);
        }
        hints
    }

    pub(super) fn inlines(&self, rule: RuleId) -> bool {
        self.inlined.contains(rule)
    }

    /// The constant for what comes after the token at a place.
    pub(super) fn at(&self, rule: RuleId, place: Place) -> Option<Ident> {
        self.by_place.get(&(rule, place)).map(|&mask| self.mask_names[mask].clone())
    }

    /// The constant for an arm of the main mode, if a hint can leave it out.
    pub(super) fn arm(&self, index: usize) -> Option<&Ident> {
        self.arm_names.get(index)
    }

    pub(super) fn constants(&self, emitter: &Emitter<'_>) -> TokenStream {
        if self.masks.is_empty() {
            return quote!();
        }
        let constant = |(id, Mask { arms, tokens }): (MaskId, &Mask)| {
            let docs = docs([format!(
                "The scanner's arms for {}.",
                code_span(&emitter.grammar.spell(tokens.iter()))
            )]);
            let (name, arms) = (&self.mask_names[id], arms.iter().map(|&arm| &self.arm_names[arm]));
            quote!(#docs const #name: u64 = #(arm::#arms)|*;)
        };
        let (masks, arms, bits) =
            (self.masks.entries().map(constant), &self.arm_names, (0..self.arm_names.len()).map(number));
        quote! {
            /// A bit for each arm of the scanner's first `match`. Where the parser knows what can come next, it gets a
            /// copy of the scanner with only those arms, and calls the whole one for any other token.
            mod arm {
                #(pub(super) const #arms: u64 = 1 << #bits;)*
            }

            #(#masks)*
        }
    }
}

/// Such as `NEXT_VALUE_OR_RBRACKET`, where `value` is the rule that most of the tokens start.
fn mask_name(compiled: &Compiled<'_>, names: &Names, tokens: &TokenSet) -> String {
    let starts = |first: &TokenSet| first.len() > 1 && first.intersection(tokens).len() == first.len();
    let rule =
        compiled.sets.first.entries().filter(|(_, first)| starts(first)).max_by_key(|(_, first)| first.len());
    let others = tokens
        .iter()
        .filter(|&token| token != TokenId::END && rule.is_none_or(|(_, first)| !first.contains(token)));
    let parts =
        rule.map(|(rule, _)| &names.rules[rule]).into_iter().chain(others.map(|token| &names.tokens[token]));
    let mut parts = parts.map(|name| snake_case(&name.to_string())).collect_vec();
    if parts.len() > MOST_NAMED {
        parts.splice(MOST_NAMED - 1.., ["more".to_owned()]);
    }
    format!("next_{}", parts.join("_or_")).to_ascii_uppercase()
}

/// The rules that belong inside their callers, where their first step can join the scanning before it: those that only
/// choose among tokens and other rules, unless that makes many copies, and those that are called in one place.
fn inlined_rules(grammar: &Grammar) -> IdSet<RuleId> {
    let is_simple =
        |alternative: &Alternative| matches!(&alternative.elements[..], [only] if only.children().is_empty());
    let is_switch = |rule: RuleId| grammar.rules[rule].alternatives.iter().all(is_simple);
    let callers = graph::reversed(&grammar.calls());
    let has_few_copies = |rule: RuleId| {
        callers[rule].len() <= MOST_COPIES
            && !callers[rule].iter().any(|&caller| is_switch(caller) && !grammar.rules[caller].is_entry)
    };
    let mut inlined: IdSet<RuleId> =
        grammar.rules.ids().filter(|&rule| is_switch(rule) && has_few_copies(rule)).collect();
    // A rule that takes in another stays a function, so that nothing is copied again and every cycle keeps a call.
    let mut hosts = IdSet::default();
    for rule in grammar.rules.ids() {
        if let [caller] = callers[rule][..]
            && caller != rule
            && !(grammar.rules[rule].is_entry || hosts.contains(rule) || inlined.contains(caller))
        {
            inlined.insert(rule);
            hosts.insert(caller);
        }
    }
    inlined
}
