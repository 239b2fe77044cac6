//! The code behind the `parse_` functions of an LR parser: an enum of all values, and a function for each
//! alternative, helper and action in mid-rule that computes something.

use std::collections::HashMap;

use descant_automata::bnf::{Bnf, Marker, NonterminalId, Production, ProductionId, Role, Symbol};
use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedSet;
use descant_grammar::sources::Place;
use descant_grammar::{Element, RuleId, Rust, ValueType};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::labels::Site;
use super::nesting::Nesting;
use super::values::{Demands, Value, used_elements};
use crate::emit::actions::{Actions, Visible, gathered};
use crate::emit::names::{distinct, pascal_case, snake_case};
use crate::emit::{Emitter, code_span, docs, number};

pub(super) struct Reductions<'a> {
    emitter: &'a Emitter<'a>,
    actions: &'a Actions<'a>,
    bnf: &'a Bnf,
    demands: Demands<'a>,
    nesting: Nesting,
    /// The types of the enum's variants. The first is that of tokens.
    types: Vec<TokenStream>,
    /// Each is named after the first rule that leaves it.
    variant_names: Vec<Ident>,
    /// The function that takes the value out of each variant.
    accessors: Vec<Ident>,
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
        let mut wishes = vec!["Token".to_owned()];
        let mut variants = IdVec::filled(None, bnf.nonterminals.len());
        for id in demands.reached.iter() {
            let value_type = demands.value_type(Symbol::Nonterminal(id));
            if value_type != ValueType::UNIT {
                let rust = value_type.to_rust(grammar);
                variants[id] = Some(*known.entry(rust.to_string()).or_insert_with(|| {
                    let rule = &grammar.rules[bnf.nonterminals[id].rule];
                    let place = rule
                        .value_type
                        .as_ref()
                        .filter(|_| value_type == ValueType::Rule(bnf.nonterminals[id].rule));
                    let place = place.map_or(
                        bnf.productions_of(id).next().map_or(Place::START, |first| first.place),
                        |rust| rust.place,
                    );
                    types.push(emitter.placed(place, &rust));
                    wishes.push(pascal_case(&stem(emitter, bnf, id)));
                    types.len() - 1
                }));
            }
        }
        // A lifetime that only a context has would be fixed by the stack, and the context could not be lent out again.
        let named = Rust { tokens: quote!(#(#types)*), place: Place::START }.lifetimes();
        let lifetimes =
            actions.lifetimes().into_iter().filter(|lifetime| named.contains(&lifetime.0.to_string()));
        let enum_type = quote!(__Value<#(#lifetimes),*>);
        let variant_names =
            distinct::<NonterminalId>(wishes.into_iter().map(|wish| (0, wish)).collect_vec()).to_vec();
        let accessors =
            variant_names.iter().map(|name| (0, format!("into_{}", snake_case(&name.to_string()))));
        Self {
            accessors: distinct::<NonterminalId>(accessors.collect_vec()).to_vec(),
            variant_names,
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
        let accessor = self.variants[rule.into()].map(|index| &self.accessors[index]);
        accessor.map_or_else(
            || quote!(__rt::discard(#evaluation)),
            |accessor| quote!(__Value::#accessor(#evaluation)?),
        )
    }

    pub(super) fn items(&self) -> TokenStream {
        let mut reductions = Vec::new();
        let contexts = self.actions.context_names();
        for id in self.demands.reached.iter() {
            let productions = &self.bnf.nonterminals[id].productions;
            let alternative = |production: &ProductionId| self.bnf.productions[*production].alternative;
            for forms in productions.chunk_by(|one, other| alternative(one) == alternative(other)) {
                reductions.push_all(self.body(forms).map(|body| (id, forms, body)));
            }
        }
        let wishes =
            reductions.iter().map(|&(id, ..)| (0, format!("reduce_{}", stem(self.emitter, self.bnf, id))));
        let (mut arms, mut functions) = (Vec::new(), Vec::new());
        for (name, (_, forms, body)) in distinct::<ProductionId>(wishes.collect_vec()).iter().zip(&reductions)
        {
            let numbers = forms.chunk_by(|one, next| one.0 + 1 == next.0).map(|run| {
                let (first, last) =
                    (number(run[0].0), run[1..].last().map(|last| number(last.0)).into_iter());
                quote!(#first #(..=#last)*)
            });
            arms.push(quote!(#(#numbers)|* => Self::#name(__p, __stack, __production #(, #contexts)*),));
            functions.push(self.function(name, &self.describe(&self.bnf.productions[forms[0]]), body));
        }
        arms.push_all(self.actions.rules.iter().filter_map(|rule| self.stand_in(rule)));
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

    /// The arm for a rule's stand-in. All of the match is one symbol by then.
    fn stand_in(&self, rule: RuleId) -> Option<TokenStream> {
        let (value, value_type) = (self.actions.stand_in(rule)?, self.actions.value_type(rule));
        let (number, result) = (number(self.bnf.stand_in_number(rule)), self.result(rule.into()));
        Some(
            quote!(#number => { let __start = __stack.start(1); let __value: #value_type = #value; #result }),
        )
    }

    /// What a reduction returns, once it has the `__value` of `head`.
    fn result(&self, head: NonterminalId) -> TokenStream {
        let variant = self.variants[head].map(|index| &self.variant_names[index]);
        let value = variant
            .map_or_else(|| quote!(__rt::None), |variant| quote!(__rt::Some(__Value::#variant(__value))));
        let result = self.actions.with_owned_contexts(&value);
        quote!(__rt::Ok(#result))
    }

    fn value_enum(&self) -> TokenStream {
        let (enum_type, types) = (&self.enum_type, &self.types);
        let (variants, accessors) = (&self.variant_names, &self.accessors);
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
        let (actions, enum_type, token) = (self.actions, &self.enum_type, &self.variant_names[0]);
        let (generics, parser_type, contexts) =
            (actions.generics(), actions.parser_type(), actions.context_parameters());
        let (names, owned) = (self.actions.context_names(), actions.with_owned_contexts(&quote!(())));
        let result = actions.with_owned_contexts(&quote!(__value));
        let reduce = quote!(Self::reduce(__p, __stack, __production #(, #names)*));
        let (waiting, reduce) = if actions.owned_contexts().next().is_none() {
            (quote!(), reduce)
        } else {
            let reduce = quote!({
                let #owned = __owned.take().ok_or(__rt::Stop)?;
                let #result = #reduce?;
                __owned = __rt::Some(#owned);
                __rt::Ok(__value)
            });
            (quote!(let mut __owned = __rt::Some(#owned);), reduce)
        };
        quote! {
            /// Parses from a start state, and returns the value of its entry point.
            fn evaluate<#generics>(
                __p: #parser_type, __state: ::core::primitive::u32, #contexts
            ) -> __rt::Result<__rt::Option<#enum_type>, __rt::Stop> {
                #waiting
                __p.evaluate_lr(__state, __Value::#token, |__p, __stack, __production| #reduce)
            }
        }
    }

    fn function(&self, name: &Ident, docs: &TokenStream, body: &TokenStream) -> TokenStream {
        let (actions, enum_type) = (self.actions, &self.enum_type);
        let (generics, parser_type, contexts) =
            (actions.generics(), actions.parser_type(), actions.context_parameters());
        let result = actions.with_owned_context_types(&quote!(__rt::Option<#enum_type>));
        quote! {
            #docs
            #[inline]
            fn #name<#generics>(
                __p: #parser_type,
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
        let code = match (&head.role, production.alternative) {
            (Role::Marker(marker), _) => self.marker(head.rule, marker)?,
            (_, Some(index)) => self.alternative(head.rule, index, forms)?,
            _ => self.variants[production.head].map(|_| self.bind(&[format_ident!("__value")], forms))?,
        };
        let result = self.result(production.head);
        Some(quote!(#code #result))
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
        let names = used_elements(grammar, rule, alternative).into_iter().map(name).collect_vec();
        let value = if let Some(action) = &alternative.action {
            self.actions.result(action, &Visible { rule, alternative: Some(alternative) })
        } else {
            grammar.rules[rule].value_type.as_ref()?;
            let value = if let [only] = &names[..] { quote!(#only) } else { quote!((#(#names),*)) };
            self.actions.default_value(&value, rule, alternative.place)
        };
        let bindings = self.bind(&names, forms);
        // With the type at hand, rustc reports a mismatch in the action, and not where the value is stored.
        let value_type = self.actions.value_type(rule);
        Some(quote!(#bindings let __value: #value_type = { #value };))
    }

    /// Binds `__start`, and `names` to the wanted values of whichever form is being reduced.
    fn bind(&self, names: &[Ident], forms: &[ProductionId]) -> TokenStream {
        let mut blocks =
            forms.iter().map(|&form| self.form(&self.bnf.productions[form], forms.len() > 1)).collect_vec();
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
    fn form(&self, production: &Production, has_rivals: bool) -> TokenStream {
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
        let mut tuple = quote!((__stack.start(#length), #(#values),*));
        // The forms of an alternative can disagree on a type, which rustc reports here.
        if has_rivals {
            tuple = self.emitter.placed(production.place, &tuple);
        }
        quote!({ #(__stack.nest(#deeper);)* #(#spread)* #tuple })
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
            Value::Gathered(parts) => {
                gathered(parts.iter().map(|(share, part)| (*share, self.expression(part, production))))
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
                let (variant, depth) = (&self.variant_names[index], number(depth));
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
            .map(|index| &self.accessors[index])
            .map_or_else(|| quote!(()), |accessor| quote!(__Value::#accessor(__stack.take(#depth))?))
    }

    fn variant_of(&self, symbol: Symbol) -> Option<usize> {
        symbol.nonterminal().map_or(Some(0), |nonterminal| self.variants[nonterminal])
    }
}

/// What the names for a nonterminal are made of: its rule's name, and what part of that rule it is.
fn stem(emitter: &Emitter<'_>, bnf: &Bnf, id: NonterminalId) -> String {
    let nonterminal = &bnf.nonterminals[id];
    let part = match nonterminal.role {
        Role::Helper(ValueType::Vec(_)) => "_list",
        Role::Helper(_) => "_part",
        Role::Marker(_) => "_action",
        Role::Rule => "",
    };
    snake_case(&emitter.names.rules[nonterminal.rule].to_string()) + part
}
