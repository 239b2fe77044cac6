//! The values of elements as variables, in the rules behind `parse_`.
//!
//! Alternatives that share a prefix may label it differently. An element is then held in a numbered variable, and
//! gets its label once the alternatives that are left agree on one.

use descant_automata::ll::{Member, Path};
use descant_grammar::lists::CollectVec;
use descant_grammar::{Alternative, Element, Name, RuleId, Rust};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::actions::{Visible, gathered};
use super::descent::Descent;
use super::leading::Leading;
use super::{Emitter, number};

/// The variable that holds an element's value.
#[derive(Clone)]
struct Variable {
    position: usize,
    name: Ident,
    is_label: bool,
}

/// What is known at a point of a rule.
#[derive(Clone)]
pub(super) struct Scope<'g> {
    rule: RuleId,
    /// The alternative whose Rust can see the labels here. Shared prefixes hold no Rust, so any of theirs will do.
    alternative: Option<&'g Alternative>,
    /// Those of the sequence at hand.
    variables: Vec<Variable>,
}

impl<'g> Scope<'g> {
    pub(super) fn new(rule: RuleId) -> Self {
        Self { rule, alternative: None, variables: Vec::new() }
    }

    /// The scope of alternatives whose first element is matched, and if it `has_value` is held in `__value`.
    pub(super) fn after_operand(rule: RuleId, has_value: bool) -> Self {
        let operand =
            has_value.then(|| Variable { position: 0, name: format_ident!("__value"), is_label: false });
        Self { variables: Vec::from_iter(operand), ..Self::new(rule) }
    }

    /// The scope of the items of `path`.
    pub(super) fn around(&self, path: &Path<'g>) -> Self {
        Self {
            alternative: path.members[0].alternative.filter(|_| path.members.len() == 1).or(self.alternative),
            ..self.inner()
        }
    }

    /// The scope of a sequence inside this one.
    pub(super) fn inner(&self) -> Self {
        Self { rule: self.rule, alternative: self.alternative, variables: Vec::new() }
    }

    /// Gives their labels to the earlier elements that the members of `path` now agree on.
    pub(super) fn enter(&mut self, path: &Path<'_>, emitter: &Emitter<'_>) -> TokenStream {
        let mut code = TokenStream::new();
        for index in 0..self.variables.len() {
            let Variable { position, is_label, .. } = self.variables[index];
            if let Some(label) = self
                .common_label(&path.members, position)
                .filter(|_| !is_label)
                .map(|label| emitter.variable(label))
            {
                let held = std::mem::replace(
                    &mut self.variables[index],
                    Variable { position, name: label.clone(), is_label: true },
                )
                .name;
                code.extend(quote!(let mut #label = #held;));
            }
        }
        code
    }

    pub(super) fn visible(&self) -> Visible<'g> {
        Visible { rule: self.rule, alternative: self.alternative }
    }

    /// The label of a member's element, if any Rust uses it.
    fn used_label<'m>(&self, member: &Member<'m>, position: usize) -> Option<&'m Name> {
        let label = member.elements[position].label.as_ref()?;
        member.alternative.or(self.alternative)?.mentions(&label.text).then_some(label)
    }

    /// A label for an element that all members can live with: those that do not use it must not notice it.
    fn common_label<'m>(&self, members: &[Member<'m>], position: usize) -> Option<&'m Name> {
        let label = members.iter().find_map(|member| self.used_label(member, position))?;
        let accepts = |member: &Member<'m>| match self.used_label(member, position) {
            Some(own) => own.text == label.text,
            None => member
                .alternative
                .or(self.alternative)
                .is_none_or(|alternative| !alternative.mentions(&label.text)),
        };
        members.iter().all(accepts).then_some(label)
    }
}

impl Descent<'_> {
    /// The functions of all rules that `parse_` functions reach.
    pub(super) fn evaluators(&self) -> TokenStream {
        let leading = Leading::new(self.emitter.grammar, self.emitter.compiled.sets);
        let functions = self
            .actions
            .iter()
            .flat_map(|actions| actions.rules.iter())
            .filter(|&rule| !self.parser.plan.rules[rule].is_absorbed)
            .map(|rule| self.evaluator(rule, &leading));
        quote! {
            /// The rules, for `parse_`.
            struct __Rules;

            impl __Rules { #(#functions)* }
        }
    }

    /// The call of an entry point's function, as an expression for its value.
    pub(super) fn evaluator_call(&self, id: RuleId) -> TokenStream {
        let (name, leading) =
            (&self.emitter.names.rules[id], self.emitter.entry_arguments(self.parser, id, &self.outer()));
        let parameters = self.emitter.grammar.rules[id]
            .parameters
            .iter()
            .map(|parameter| self.emitter.variable(&parameter.name));
        let call = self
            .actions
            .map(|actions| {
                actions.call(
                    &quote!(__Rules::#name),
                    &quote!(__p #(, #leading)* #(, #parameters)*),
                    &[],
                    true,
                )
            })
            .unwrap_or_default();
        if self.parser.run_time_decisions.is_empty() || self.emitter.compiled.has_predicates {
            return call;
        }
        let recognizer = self.emitter.descent_entry(self.parser, id, &self.outer());
        quote!({ __p.record_choices(#recognizer)?; #call })
    }

    /// The statement that tells the runtime where the rule's node begins, if an empty match needs to know.
    fn begin_node(&self, id: RuleId, leading: &Leading<'_>) -> Option<TokenStream> {
        let tokens = leading.announcing_tokens(self.parser.plan.rules[id].rules(id));
        let kinds = tokens.iter().map(|token| self.kind(token));
        (!tokens.is_empty()).then(|| quote!(if let #(#kinds)|* = __p.kind() { __p.begin_node(); }))
    }

    fn evaluator(&self, id: RuleId, leading: &Leading<'_>) -> TokenStream {
        let Some(actions) = self.actions else { return quote!() };
        let (rule, plan) = (&self.emitter.grammar.rules[id], &self.parser.plan.rules[id]);
        let (name, docs, value_type) =
            (&self.emitter.names.rules[id], self.rule_docs(id), actions.value_type(id));
        let (generics, parameters, contexts) =
            (actions.generics(), actions.parameters(&rule.parameters), actions.context_parameters());
        let own_parameters = self.parameters(id);
        let (enter, leave) =
            self.depth_checked.contains(id).then(|| (quote!(__p.enter()?;), quote!(__p.leave();))).unzip();
        let (inline, parser_type) = (self.inlining(id), actions.parser_type());
        let body = if plan.is_family() { self.stages(id) } else { self.operand_and_operators(id) };
        let begin_node = self.begin_node(id, leading);
        let (result_type, result) =
            (actions.with_owned_context_types(&value_type), actions.with_owned_contexts(&quote!(__value)));
        quote! {
            #docs
            #inline
            fn #name<#generics>(__p: #parser_type, #own_parameters #parameters #contexts) -> __rt::Result<#result_type, __rt::Stop> {
                #enter
                let __start = __p.offset();
                #begin_node
                #body
                #leave
                __rt::Ok(#result)
            }
        }
    }

    /// The variable for the element at `position`, if any member needs its value.
    pub(super) fn variable_for(
        &self,
        path: &Path<'_>,
        position: usize,
        is_value_demanded: bool,
        scope: &mut Scope<'_>,
    ) -> Option<Ident> {
        self.actions?;
        let needs = |member: &Member<'_>| {
            scope.used_label(member, position).is_some()
                || is_value_demanded && self.default_parts(member).contains(&position)
        };
        path.members
            .iter()
            .any(needs)
            .then(|| {
                let label = scope.common_label(&path.members, position);
                let name =
                    label.map_or_else(|| format_ident!("__{position}"), |label| self.emitter.variable(label));
                (name, label.is_some())
            })
            .map(|(name, is_label)| {
                scope.variables.push(Variable { position, name: name.clone(), is_label });
                name
            })
    }

    /// The positions of the elements that make up a member's value, unless an action or the lack of a type says otherwise.
    fn default_parts(&self, member: &Member<'_>) -> Vec<usize> {
        let grammar = self.emitter.grammar;
        match member.alternative {
            Some(alternative)
                if alternative.action.is_some() || grammar.rules[member.rule].value_type.is_none() =>
            {
                Vec::new()
            }
            _ => grammar.value_parts(member.elements),
        }
    }

    /// What ends a member: its action, or its default value.
    pub(super) fn result(
        &self,
        member: &Member<'_>,
        scope: &Scope<'_>,
        is_value_demanded: bool,
    ) -> TokenStream {
        let Some(actions) = self.actions.filter(|_| is_value_demanded) else { return quote!() };
        if let Some(alternative) = member.alternative
            && let Some(action) = &alternative.action
        {
            return actions.result(action, &Visible { rule: member.rule, alternative: Some(alternative) });
        }
        let variable = |position| {
            scope
                .variables
                .iter()
                .find(|variable| variable.position == position)
                .map(|variable| &variable.name)
        };
        if member.elements.iter().any(|element| element.share.is_some()) {
            let part = |(position, element): (usize, &Element)| {
                Some((element.share?, variable(position)?.to_token_stream()))
            };
            return gathered(member.elements.iter().enumerate().filter_map(part));
        }
        let parts = self.default_parts(member).into_iter().filter_map(variable).collect_vec();
        let value = if let [only] = parts[..] { quote!(#only) } else { quote!((#(#parts),*)) };
        match member.alternative {
            Some(alternative) if !parts.is_empty() => {
                actions.default_value(&value, member.rule, alternative.place)
            }
            // The alternatives of a group must agree on a type, and only calls can fail to.
            None if member.elements.iter().any(|element| element.called_rule().is_some()) => {
                self.emitter.placed(member.elements[0].place, &value)
            }
            _ => value,
        }
    }

    pub(super) fn guard(&self, predicate: Option<&Rust>, scope: &Scope<'_>) -> Option<TokenStream> {
        let (predicate, Some(actions)) = (predicate?, self.actions) else { return Some(quote!(p.held())) };
        let (condition, index) = (
            actions.condition(predicate, &scope.visible()),
            number(self.parser.predicate_number(predicate.place)),
        );
        Some(
            quote!(({ let __holds = if let __rt::Some(__guess) = __p.guess() { __guess } else { #condition }; __p.note_outcome(#index, __holds) })),
        )
    }

    /// The predicate of a branch. It runs before the branch is entered, so it borrows elements that await their label.
    pub(super) fn path_guard(&self, path: &Path<'_>, scope: &Scope<'_>) -> Option<TokenStream> {
        let condition = self.guard(path.guard, &scope.around(path))?;
        let elements: &[Element] = path.members[0].elements;
        let borrows = scope.variables.iter().filter(|variable| !variable.is_label).filter_map(
            |Variable { position, name, .. }| {
                let label = self.emitter.variable(elements[*position].label.as_ref()?);
                Some(quote!(let #label = &#name;))
            },
        );
        Some(quote!(({ #(#borrows)* #condition })))
    }
}
