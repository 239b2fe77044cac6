//! The code behind the `parse_` functions of an LR parser: an enum of all values, and a function for each
//! alternative, helper and action in mid-rule that computes something.

use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::labels::Site;
use super::nesting::Nesting;
use super::values::{Demands, Value, used_elements};
use crate::bnf::{Bnf, Marker, NonterminalId, Production, ProductionId, Role, Symbol};
use crate::emit::actions::{Actions, Visible};
use crate::emit::{Emitter, code_span, docs, number};
use crate::grammar::{Element, RuleId, Rust, ValueType};
use crate::index::IdVec;
use crate::sorted::SortedSet;
use crate::sources::Place;

pub(super) struct Reductions<'a> {
    emitter: &'a Emitter<'a>,
    actions: &'a Actions<'a>,
    bnf: &'a Bnf,
    demands: Demands<'a>,
    nesting: Nesting,
    /// The types of the enum's variants. The first is that of tokens.
    types: Vec<TokenStream>,
    /// `None` for a nonterminal that leaves no value.
    variants: IdVec<NonterminalId, Option<usize>>,
    /// The enum, with the lifetimes that its types name.
    enum_type: TokenStream,
}

impl<'a> Reductions<'a> {
    pub(super) fn new(emitter: &'a Emitter<'a>, actions: &'a Actions<'a>, bnf: &'a Bnf) -> Self {
        let grammar = emitter.grammar;
        let demands = Demands::new(grammar, bnf, &actions.rules);
        let mut types = vec![ValueType::Lexeme.to_rust(grammar)];
        let mut known = HashMap::from([(types[0].to_string(), 0)]);
        let mut variants = IdVec::filled(None, bnf.nonterminals.len());
        for id in demands.reached.iter() {
            let value_type = demands.value_type(Symbol::Nonterminal(id));
            if value_type != ValueType::UNIT {
                let rust = value_type.to_rust(grammar);
                variants[id] = Some(*known.entry(rust.to_string()).or_insert_with(|| {
                    types.push(rust);
                    types.len() - 1
                }));
            }
        }
        // A lifetime that only a context has would be fixed by the stack, and the context could not be lent out again.
        let named = Rust { tokens: quote!(#(#types)*), place: Place::START }.lifetimes();
        let lifetimes =
            actions.lifetimes().into_iter().filter(|lifetime| named.contains(&lifetime.ident.to_string()));
        let enum_type = quote!(__Value<#(#lifetimes),*>);
        Self {
            emitter,
            actions,
            bnf,
            demands,
            nesting: Nesting::new(grammar, bnf),
            types,
            variants,
            enum_type,
        }
    }

    /// An expression for the value of an entry point.
    pub(super) fn entry_value(&self, rule: RuleId) -> TokenStream {
        let (start, contexts) = (self.emitter.start_state(rule), self.actions.context_names());
        let evaluation = quote!(__Rules::evaluate(__p, #start #(, #contexts)*)?);
        let accessor = self.variants[rule.into()].map(accessor);
        accessor.map_or_else(
            || quote!(__rt::discard(#evaluation)),
            |accessor| quote!(__Value::#accessor(#evaluation)?),
        )
    }

    pub(super) fn items(&self) -> TokenStream {
        let (mut arms, mut functions) = (Vec::new(), Vec::new());
        let contexts = self.actions.context_names();
        for id in self.demands.reached.iter() {
            let productions = &self.bnf.nonterminals[id].productions;
            let alternative = |production: &ProductionId| self.bnf.productions[*production].alternative;
            for forms in productions.chunk_by(|one, other| alternative(one) == alternative(other)) {
                let Some(body) = self.body(forms) else { continue };
                let (name, numbers) =
                    (format_ident!("reduce_{}", forms[0].0), forms.iter().map(|form| number(form.0)));
                arms.push(quote!(#(#numbers)|* => Self::#name(__p, __stack, __production #(, #contexts)*),));
                functions.push(self.function(&name, &self.describe(&self.bnf.productions[forms[0]]), &body));
            }
        }
        let nothing = self.actions.with_owned_contexts(&quote!(__rt::None));
        let dispatch = quote!(match __production { #(#arms)* _ => __rt::Ok(#nothing) });
        let dispatch =
            self.function(&format_ident!("reduce"), &docs(["The value of a production."]), &dispatch);
        let (values, evaluate) = (self.value_enum(), self.evaluate());
        quote! {
            #values

            /// The reductions, for `parse_`.
            struct __Rules;

            impl __Rules { #evaluate #dispatch #(#functions)* }
        }
    }

    fn value_enum(&self) -> TokenStream {
        let (enum_type, types) = (&self.enum_type, &self.types);
        let (variants, accessors): (Vec<_>, Vec<_>) =
            (0..types.len()).map(|index| (variant(index), accessor(index))).unzip();
        let generics: TokenStream = enum_type.clone().into_iter().skip(1).collect();
        quote! {
            /// What a symbol can leave on the stack.
            enum #enum_type { #(#variants(#types)),* }

            impl #generics #enum_type {
                #(
                    #[inline]
                    fn #accessors(value: __rt::Option<Self>) -> __rt::Result<#types, __rt::Stop> {
                        if let __rt::Some(Self::#variants(value)) = value { __rt::Ok(value) } else { __rt::Err(__rt::Stop) }
                    }
                )*
            }
        }
    }

    /// The contexts that are no references wait in `__owned` between reductions.
    fn evaluate(&self) -> TokenStream {
        let (actions, enum_type, token) = (self.actions, &self.enum_type, variant(0));
        let (generics, contexts) = (actions.generics(), actions.parameters(&self.emitter.grammar.contexts));
        let (names, owned) = (self.actions.context_names(), actions.with_owned_contexts(&quote!(())));
        let result = actions.with_owned_contexts(&quote!(__value));
        quote! {
            /// Parses from a start state, and returns the value of its entry point.
            fn evaluate<#generics>(
                __p: &mut __rt::Parser<impl __Input<'src>, __rt::Actions>, __state: ::core::primitive::u32, #contexts
            ) -> __rt::Result<__rt::Option<#enum_type>, __rt::Stop> {
                let mut __owned = __rt::Some(#owned);
                __p.evaluate_lr(__state, __Value::#token, |__p, __stack, __production| {
                    let #owned = __owned.take().ok_or(__rt::Stop)?;
                    let #result = Self::reduce(__p, __stack, __production #(, #names)*)?;
                    __owned = __rt::Some(#owned);
                    __rt::Ok(__value)
                })
            }
        }
    }

    fn function(&self, name: &Ident, docs: &TokenStream, body: &TokenStream) -> TokenStream {
        let (actions, enum_type) = (self.actions, &self.enum_type);
        let (generics, contexts) = (actions.generics(), actions.parameters(&self.emitter.grammar.contexts));
        let result = actions.with_owned_context_types(&quote!(__rt::Option<#enum_type>));
        quote! {
            #docs
            #[inline]
            fn #name<#generics>(
                __p: &mut __rt::Parser<impl __Input<'src>, __rt::Actions>,
                __stack: &mut __rt::Handle<#enum_type>,
                __production: ::core::primitive::usize,
                #contexts
            ) -> __rt::Result<#result, __rt::Stop> {
                #body
            }
        }
    }

    fn describe(&self, production: &Production) -> TokenStream {
        let (grammar, head) = (self.emitter.grammar, &self.bnf.nonterminals[production.head]);
        let rule = &grammar.rules[head.rule];
        docs([match production.alternative {
            Some(index) => code_span(&format!(
                "{} = {}",
                rule.name,
                Element::spell_all(&rule.alternatives[index].elements, grammar)
            )),
            None => format!("{} in {}", code_span(&head.name), code_span(&rule.name)),
        }])
    }

    /// The code for all productions of one alternative or helper, unless they do nothing.
    fn body(&self, forms: &[ProductionId]) -> Option<TokenStream> {
        let production = &self.bnf.productions[forms[0]];
        let head = &self.bnf.nonterminals[production.head];
        let variant = self.variants[production.head].map(variant);
        let code = match (&head.role, production.alternative) {
            (Role::Marker(marker), _) => self.marker(head.rule, marker)?,
            (_, Some(index)) => self.alternative(head.rule, index, forms)?,
            _ => variant.as_ref().map(|_| self.bind(&[format_ident!("__value")], forms))?,
        };
        let value = variant
            .map_or_else(|| quote!(__rt::None), |variant| quote!(__rt::Some(__Value::#variant(__value))));
        let result = self.actions.with_owned_contexts(&value);
        Some(quote!(#code __rt::Ok(#result)))
    }

    fn alternative(&self, rule: RuleId, index: usize, forms: &[ProductionId]) -> Option<TokenStream> {
        let grammar = self.emitter.grammar;
        let alternative = &grammar.rules[rule].alternatives[index];
        let name = |position: usize| match alternative.elements[position]
            .label
            .as_ref()
            .filter(|_| alternative.action.is_some())
        {
            Some(label) => self.emitter.variable(label),
            None => format_ident!("__{position}"),
        };
        let names: Vec<Ident> = used_elements(grammar, rule, alternative).into_iter().map(name).collect();
        let value = if let Some(action) = &alternative.action {
            self.actions.result(action, &Visible { rule, alternative: Some(alternative) })
        } else {
            grammar.rules[rule].value_type.as_ref()?;
            self.actions.default_value(&quote!((#(#names),*)), rule, alternative.place)
        };
        let bindings = self.bind(&names, forms);
        Some(quote!(#bindings let __value = { #value };))
    }

    /// Binds `__start`, and `names` to the wanted values of whichever form is being reduced.
    fn bind(&self, names: &[Ident], forms: &[ProductionId]) -> TokenStream {
        let mut blocks: Vec<TokenStream> =
            forms.iter().map(|&form| self.form(&self.bnf.productions[form])).collect();
        let last = blocks.pop();
        let numbers = forms.iter().map(|form| number(form.0));
        let values = if blocks.is_empty() {
            quote!(#last)
        } else {
            quote!(match __production { #(#numbers => #blocks)* _ => #last })
        };
        quote!(let (__start, #(mut #names),*) = #values;)
    }

    /// A block for the start of a production and its wanted values.
    fn form(&self, production: &Production) -> TokenStream {
        let (values, length) = (self.demands.wanted_values(production), number(production.symbols.len()));
        let mut spread = SortedSet::default();
        for value in &values {
            value.visit_sources(&mut |position, part| {
                if part.is_some() {
                    spread.insert(position);
                }
            });
        }
        let spread = spread.iter().map(|&position| {
            let (name, value) =
                (format_ident!("__rest{position}"), self.expression(&Value::Symbol(position), production));
            quote!(let #name = #value;)
        });
        let deeper =
            self.nesting.deeper_symbols(production).filter(|_| self.variants[production.head].is_some());
        let (deeper, values) =
            (deeper.map(number).into_iter(), values.iter().map(|value| self.expression(value, production)));
        quote!({ #(__stack.nest(#deeper);)* #(#spread)* (__stack.start(#length), #(#values),*) })
    }

    fn expression(&self, value: &Value, production: &Production) -> TokenStream {
        match value {
            &Value::Symbol(position) => {
                self.take(production.symbols[position], production.symbols.len() - position)
            }
            &Value::Part { position, part } => {
                let (name, part) = (format_ident!("__rest{position}"), number(part));
                quote!(#name.#part)
            }
            Value::Absent => quote!(__rt::None),
            Value::Present(inner) => {
                let inner = self.expression(inner, production);
                quote!(__rt::Some(#inner))
            }
            Value::NewList => quote!(__rt::Vec::new()),
            Value::Appended(both) => {
                let [list, item] = both.each_ref().map(|inner| self.expression(inner, production));
                quote!(__rt::appended(#list, #item))
            }
            Value::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.expression(part, production));
                quote!((#(#parts),*))
            }
        }
    }

    fn marker(&self, rule: RuleId, marker: &Marker) -> Option<TokenStream> {
        let grammar = self.emitter.grammar;
        let site = Site::find(grammar, &grammar.rules[rule], &marker.action)?;
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (index, binding) in marker.bindings.iter().enumerate() {
            if marker.bindings[index + 1..].iter().any(|inner| inner.label.text == binding.label.text) {
                continue;
            }
            let (name, depth) = (self.emitter.variable(&binding.label), marker.depth - binding.position);
            let value = self.take(binding.symbol, depth);
            before.push(quote!(let mut #name = #value;));
            if let Some(index) =
                self.variant_of(binding.symbol).filter(|_| site.is_needed_afterwards(&binding.label))
            {
                let (variant, depth) = (variant(index), number(depth));
                after.push(quote!(__stack.put(#depth, __Value::#variant(#name));));
            }
        }
        let effect =
            self.actions.effect(&marker.action, &Visible { rule, alternative: Some(site.alternative) });
        let depth = number(marker.depth);
        Some(quote!(let __start = __stack.start(#depth); #(#before)* #effect #(#after)*))
    }

    /// The value of the symbol at this depth of the stack.
    fn take(&self, symbol: Symbol, depth: usize) -> TokenStream {
        let depth = number(depth);
        self.variant_of(symbol)
            .map(accessor)
            .map_or_else(|| quote!(()), |accessor| quote!(__Value::#accessor(__stack.take(#depth))?))
    }

    fn variant_of(&self, symbol: Symbol) -> Option<usize> {
        symbol.nonterminal().map_or(Some(0), |nonterminal| self.variants[nonterminal])
    }
}

fn variant(index: usize) -> Ident {
    if index == 0 { format_ident!("Token") } else { format_ident!("Value{index}") }
}

fn accessor(index: usize) -> Ident {
    Ident::new(&variant(index).to_string().to_lowercase(), Span::call_site())
}
