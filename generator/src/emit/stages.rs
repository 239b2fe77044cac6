//! The function for a rule that is parsed together with others, as left recursion through rules is.
//!
//! It is a loop over what has been matched so far. With `prefix = call | Name; call = prefix "(" ")";`:
//!
//! ```text
//! let mut matched = { p.expect(Name)?; Matched::Prefix };
//! loop {
//!     matched = match matched {
//!         Matched::Prefix => match p.kind() { LParen => { ...; Matched::Call } _ => break },
//!         other => other,
//!     };
//!     matched = match matched { Matched::Call => Matched::Prefix, other => other };
//! }
//! ```
//!
//! The optimiser jumps straight from one stage to a later one, but not round the loop. Behind `parse_`, each variant
//! holds the value of its rule, and one `match` has all stages, so that values are moved less.

use descant_automata::ll::{DecisionId, Member, Path, RulePlan};
use descant_grammar::graph::{self, Graph};
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{RuleId, Rust};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::bindings::Scope;
use super::descent::{Demand, Descent};
use super::names::{Names, distinct, pascal_case};

/// The variant for each rule.
pub(super) fn variants(names: &Names) -> IdVec<RuleId, Ident> {
    let wish = |name: &Ident| (0, pascal_case(name.to_string().trim_start_matches("r#")));
    distinct(names.rules.iter().map(wish).collect_vec())
}

define_id! {
    /// The place of a rule among those that a function parses.
    StageId
}

/// The stages in an order in which only left recursion leads backwards.
fn forward_order(plan: &RulePlan<'_>, goal: RuleId) -> Vec<StageId> {
    let mut places = SortedMap::default();
    plan.rules(goal).enumerate().for_each(|(index, rule)| _ = places.get_or(rule, StageId::new(index)));
    let next = |paths: &[Path<'_>]| -> Vec<StageId> {
        paths
            .iter()
            .flat_map(|path| &path.members)
            .filter_map(|member| places.get(&member.rule).copied())
            .collect_vec()
    };
    let own = plan.operators.as_ref().map_or(Vec::new(), |(_, paths)| next(paths));
    let graph: Graph<StageId> =
        std::iter::once(own).chain(plan.stages.iter().map(|stage| next(&stage.paths))).collect();
    graph::reverse_postorder(&graph, next(std::slice::from_ref(&plan.operand)).into_iter().chain(graph.ids()))
}

impl Descent<'_> {
    /// Statements that match `goal`, and behind `parse_` leave its value in `__value`.
    pub(super) fn stages(&self, goal: RuleId) -> TokenStream {
        let (plan, has_values) = (&self.parser.plan.rules[goal], self.actions.is_some());
        let seed = self.path(&plan.operand, &Scope::new(goal), Demand { known: None, value: has_values });
        let leave = self.leave(goal);
        let own =
            plan.operators.as_ref().map_or(leave, |(decision, paths)| self.stage(goal, *decision, paths));
        let recovering = match self.actions {
            Some(_) => self.parser.members_with_stand_ins(self.emitter.grammar, goal),
            None => Vec::new(),
        };
        let others = plan.stages.iter().map(|stage| self.stage(goal, stage.decision, &stage.paths));
        let arms = std::iter::once(own).chain(others).zip(plan.rules(goal)).map(|(arm, rule)| {
            if recovering.contains(&rule) { quote!(__call.next_round(); #arm) } else { arm }
        });
        let variants = plan.rules(goal).map(|rule| &self.variants[rule]).collect_vec();
        let Some(actions) = self.actions else {
            let arms = arms.collect_vec();
            let order = forward_order(plan, goal);
            let (stages, arms) =
                (order.iter().map(|it| variants[it.index()]), order.iter().map(|it| &arms[it.index()]));
            return quote! {
                enum Matched { #(#variants),* }
                let mut matched = { #seed };
                loop { #(matched = match matched { Matched::#stages => { #arms } other => other };)* }
            };
        };
        let value_type = actions.value_type(goal);
        let types = plan.rules(goal).map(|rule| actions.value_type(rule));
        let declared =
            plan.rules(goal).filter_map(|rule| self.emitter.grammar.rules[rule].value_type.as_ref());
        let named = declared.flat_map(Rust::lifetimes).collect_vec();
        let mut lifetimes = actions.lifetimes();
        lifetimes.retain(|lifetime| named.iter().any(|name| lifetime.0 == name));
        let generics = (!lifetimes.is_empty()).then(|| quote!(<#(#lifetimes),*>));
        let declaration = quote!(enum __Matched #generics { #(#variants(#types)),* });
        let rounds = quote! {
            loop { __matched = match __matched { #(__Matched::#variants(mut __value) => { #arms })* }; }
        };
        let stand_in = |&rule: &RuleId| {
            let (variant, value) = (&self.variants[rule], actions.stand_in(rule));
            quote!(__Matched::#variant(#value))
        };
        let mut stand_ins = recovering.iter().map(stand_in).collect_vec();
        let Some(last) = stand_ins.pop() else {
            return quote!(#declaration let mut __matched = { #seed }; let __value: #value_type = #rounds;);
        };
        let members = (0..stand_ins.len()).map(super::number);
        let stand_in = if stand_ins.is_empty() {
            last
        } else {
            quote!(match __call.member() { #(#members => #stand_ins,)* _ => #last })
        };
        // A stand-in takes the place of all that is matched so far, and the loop goes on from it.
        quote! {
            #declaration
            let (mut __call, mut __stand_in) = (__p.begin_call(), __rt::None);
            let __value = loop {
                let __whole = __p.unless_broken::<#value_type>(&mut __call, |__p, __call| {
                    let mut __matched =
                        if let __rt::Some(__matched) = __stand_in { __matched } else { #seed };
                    __rt::Ok(#rounds)
                })?;
                __stand_in = __rt::Some(if let __rt::Some(__value) = __whole { break __value } else { #stand_in });
            };
        }
    }

    fn stage(&self, goal: RuleId, decision: DecisionId, paths: &[Path<'_>]) -> TokenStream {
        let (scope, value) = (Scope::after_operand(goal, self.actions.is_some()), self.actions.is_some());
        match paths {
            // The rule is just another's name for it.
            [only]
                if self.parser.plan.decisions[decision].branches.len() == 1
                    && only.members.iter().all(|member| member.elements.len() == 1) =>
            {
                self.path(only, &scope, Demand { known: None, value })
            }
            _ => self.choice(decision, paths, &scope, value),
        }
    }

    /// What leaves the loop in the function for `goal`.
    pub(super) fn leave(&self, goal: RuleId) -> TokenStream {
        let has_value = self.actions.is_some() && !self.parser.plan.rules[goal].stages.is_empty();
        if has_value { quote!(break __value) } else { quote!(break) }
    }

    /// `code` ends a member in the function for `goal`. If that has stages, this goes on to say which comes next.
    pub(super) fn finished(&self, goal: RuleId, member: &Member<'_>, code: TokenStream) -> TokenStream {
        if member.alternative.is_none() || self.parser.plan.rules[goal].stages.is_empty() {
            return code;
        }
        let (variant, is_typed) =
            (&self.variants[member.rule], self.emitter.grammar.rules[member.rule].value_type.is_some());
        match self.actions {
            None => quote!(#code Matched::#variant),
            Some(_) if is_typed => quote!(__Matched::#variant(#code)),
            Some(_) if member.alternative.is_some_and(|it| it.action.is_some()) => {
                quote!(#code __Matched::#variant(()))
            }
            Some(_) => quote!(__Matched::#variant(())),
        }
    }
}
