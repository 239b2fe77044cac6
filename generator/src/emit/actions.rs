//! The module of the `parse_` functions, and the user's Rust inside it. This serves every parsing method.
//!
//! The user's imports live in that module, so all that the generator names there starts with `__`.

use std::collections::HashSet;

use descant_automata::compiled::Parser;
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Alternative, Element, Parameter, RuleId, Rust, Share};
use descant_runtime::__internal::sort;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::api::{CHECK, Form, TREE};
use super::lending::is_owned;
use super::names::{Lifetime, identifier};
use super::{Emitter, number};

/// What a function that runs the actions gives. The last two are written here only if predicates need those.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Product {
    Value,
    RecoveredValue,
    Verdict,
    Tree,
}

const PRODUCTS: [(Product, &str, &str); 4] = [
    (Product::Value, "parse", "The value of `src` as one `{}`. This runs the actions, and builds no tree."),
    (
        Product::RecoveredValue,
        "recover",
        "The value of `src` as one `{}` with stand-ins for its broken parts, if the rules have them, and all its errors.",
    ),
    (Product::Verdict, "check", CHECK),
    (Product::Tree, "tree", TREE),
];

/// Where a piece of Rust stands, which decides the names that it can see.
pub(super) struct Visible<'g> {
    pub(super) rule: RuleId,
    pub(super) alternative: Option<&'g Alternative>,
}

/// The code that it makes expects `__p` to be the parser, and `__start` the offset at which the alternative began.
pub(super) struct Actions<'a> {
    pub(super) emitter: &'a Emitter<'a>,
    /// See `lending`.
    pub(super) lends_contexts: bool,
    /// The entry points that have a type, or lead to code; each with its index among all entry points.
    entries: Vec<(usize, RuleId)>,
    /// The rules that those reach.
    pub(super) rules: IdSet<RuleId>,
}

impl<'a> Actions<'a> {
    pub(super) fn new(emitter: &'a Emitter<'a>) -> Self {
        let (grammar, calls) = (emitter.grammar, emitter.grammar.calls_outside_guards());
        let lead_to_code = graph::reachable(
            &graph::reversed(&calls),
            grammar.rules.ids().filter(|&rule| grammar.rules[rule].has_code()),
        );
        let has_function = |rule: RuleId| {
            grammar.rules[rule].value_type.is_some()
                || lead_to_code.contains(rule)
                || emitter.compiled.has_predicates
        };
        let entries = grammar.entries().enumerate().filter(|&(_, rule)| has_function(rule)).collect_vec();
        Self {
            emitter,
            lends_contexts: grammar.has_stand_ins(),
            rules: graph::reachable(&calls, entries.iter().map(|&(_, rule)| rule)),
            entries,
        }
    }

    /// Whether an entry point has `parse_` functions.
    pub(super) fn computes(&self, rule: RuleId) -> bool {
        self.entries.iter().any(|&(_, entry)| entry == rule)
    }

    /// `items` are the method's own; `evaluate` gives an expression for an entry point's value, which may use `?`.
    pub(super) fn module(
        &self,
        items: &dyn Fn() -> TokenStream,
        evaluate: &dyn Fn(RuleId) -> TokenStream,
    ) -> TokenStream {
        if self.entries.is_empty() {
            return quote!();
        }
        let (mut names, mut functions, words) = (Vec::new(), Vec::new(), self.words());
        for &(index, rule) in &self.entries {
            let value = self.with_slots(evaluate(rule));
            for (product, prefix, summary) in PRODUCTS {
                if self.offers(product) {
                    for mut form in self.emitter.forms(prefix, rule, summary) {
                        let name = form.name.clone();
                        // An action may call a function of the user's by this name, which must not be hidden.
                        if product != Product::Value && words.contains(&name.to_string()) {
                            form.name = identifier(&format!("__{name}"));
                        }
                        let alias = (form.name != name).then_some(name).into_iter();
                        functions.push(self.function(&form, product, index, rule, &value));
                        let own = form.name;
                        names.push(quote!(#own #(as #alias)*));
                    }
                }
            }
            functions.push(self.item_functions(index, rule));
            let prefix = self.emitter.prefix_name(rule);
            names.push(quote!(#prefix));
        }
        let (uses, items) =
            (self.emitter.grammar.uses.iter().map(|import| self.emitter.written(import)), items());
        let (surroundings, failures) = (self.surroundings(), self.failure_items());
        let tables = self.offers(Product::RecoveredValue).then(|| self.emitter.recovery_tables());
        quote! {
            pub use self::actions::{#(#names),*};

            #[allow(private_interfaces, unreachable_code, unused_assignments, unused_braces, unused_parens)]
            #[allow(path_statements, unused_doc_comments)]
            mod actions {
                #surroundings
                use super::{Input as __Input, Lexeme as __Lexeme, Syntax as __Syntax, Token as __Token, TokenKind as __TokenKind};
                use ::descant_runtime::__private as __rt;
                #(use #uses;)*

                #(#functions)*
                #failures
                #items
            }

            #tables
        }
    }

    /// The identifiers in the grammar's actions and imports.
    fn words(&self) -> HashSet<String> {
        let (grammar, mut words) = (self.emitter.grammar, HashSet::new());
        let blocks = grammar.rules.iter().flat_map(|rule| {
            let actions = rule.alternatives.iter().flat_map(|alternative| &alternative.action);
            actions.chain(&rule.stand_in).chain(rule.elements().flat_map(Element::rust))
        });
        for rust in blocks.chain(&grammar.uses) {
            rust.any(|token| {
                words.extend(matches!(token, TokenTree::Ident(_)).then(|| token.to_string()));
                false
            });
        }
        words
    }

    fn offers(&self, product: Product) -> bool {
        let compiled = self.emitter.compiled;
        match product {
            Product::Value => true,
            Product::RecoveredValue => compiled.has_recovery(),
            Product::Verdict | Product::Tree => compiled.has_predicates,
        }
    }

    /// Imports the module that includes the grammar. Two globs that bring one name make it ambiguous, so beside a glob of
    /// the grammar's, the generated names that actions have no use for are hidden.
    pub(super) fn surroundings(&self) -> TokenStream {
        let is_glob = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '*');
        if !self.emitter.grammar.uses.iter().any(|import| import.any(is_glob)) {
            return quote!(
                use super::super::*;
            );
        }
        let hidden = ["Token", "Tree", "NodeKind", "Syntax", "ast"].map(identifier);
        quote! {
            use self::__surroundings::*;
            #[allow(hidden_glob_reexports)]
            mod __surroundings {
                pub(super) use super::super::super::*;
                #(enum #hidden {})*
            }
        }
    }

    fn function(
        &self,
        Form { name, docs, takes_tokens }: &Form,
        product: Product,
        index: usize,
        rule: RuleId,
        value: &TokenStream,
    ) -> TokenStream {
        let grammar = self.emitter.grammar;
        let (generics, source, index, value_type) =
            (self.generics(), self.emitter.source_type(), number(index), self.value_type(rule));
        let (contexts, parameters) =
            (self.parameters(&grammar.contexts), self.parameters(&grammar.rules[rule].parameters));
        let is_taken = |name: &str| {
            grammar
                .contexts
                .iter()
                .chain(&grammar.rules[rule].parameters)
                .any(|parameter| parameter.name.text == name)
        };
        let [src, tokens] = ["src", "tokens"]
            .map(|name| identifier(&if is_taken(name) { format!("__{name}") } else { name.to_owned() }));
        let (tokens, input) = match takes_tokens {
            true => (quote!(#tokens: &[__Token],), quote!(__rt::Given::new(__Syntax, #src, #tokens))),
            false => (quote!(), quote!(__rt::Scanner::new(__Syntax, #src))),
        };
        let nesting_limit = grammar
            .settings
            .nesting_limit
            .map(number)
            .map_or_else(|| quote!(None), |limit| quote!(Some(#limit)));
        let (run, errors) =
            (quote!(#input, #index, __options, move |__p| __rt::Ok(#value)), self.errors_type());
        let (result_type, result) = match (product, &self.emitter.compiled.parser) {
            (Product::RecoveredValue, _) => (
                quote!((__rt::Option<#value_type>, #errors)),
                quote!(__rt::recover(#input, #index, __options, &super::RECOVERY, move |__p| __rt::Ok(#value))),
            ),
            (Product::Verdict, _) => {
                (quote!(__rt::Result<(), #errors>), quote!(__rt::parse(#run).map(__rt::discard)))
            }
            (Product::Tree, Parser::Ll(parser)) => {
                let builder = self.emitter.descent_entry(parser, rule, &quote!(super::));
                (quote!(super::Tree<'src>), quote!(__rt::tree_after_actions(#run, #builder)))
            }
            _ => (quote!(__rt::Result<#value_type, #errors>), quote!(__rt::parse(#run))),
        };
        quote! {
            #docs
            #[inline]
            pub fn #name<#generics>(#src: &'src #source, #tokens #contexts #parameters) -> #result_type {
                let __options = __rt::Options { nesting_limit: __rt::#nesting_limit };
                #result
            }
        }
    }

    /// `'src`, and the lifetimes that the contexts name.
    pub(super) fn generics(&self) -> TokenStream {
        let lifetimes = self.lifetimes();
        quote!(#(#lifetimes),*)
    }

    pub(super) fn lifetimes(&self) -> Vec<Lifetime> {
        let mut names = vec!["src".to_owned()];
        for context in
            self.emitter.grammar.contexts.iter().filter(|context| !context.rust_type.has_word("for"))
        {
            names.append(&mut context.rust_type.lifetimes());
        }
        names.retain(|name| name != "static" && name != "_");
        sort::ascending(&mut names);
        names.dedup();
        names.iter().map(|name| Lifetime(Ident::new(name, Span::call_site()))).collect_vec()
    }

    /// Each is followed by a comma.
    pub(super) fn parameters(&self, parameters: &[Parameter]) -> TokenStream {
        let names = parameters.iter().map(|parameter| self.emitter.variable(&parameter.name));
        let types = parameters.iter().map(|parameter| self.emitter.written(&parameter.rust_type));
        quote!(#(mut #names: #types,)*)
    }

    pub(super) fn value_type(&self, rule: RuleId) -> TokenStream {
        self.emitter.grammar.rules[rule]
            .value_type
            .as_ref()
            .map_or_else(|| quote!(()), |rust| self.emitter.written(rust))
    }

    /// A context that is no reference is moved into each rule and handed back, so that actions see it with its own type.
    pub(super) fn owned_contexts(&self) -> impl Iterator<Item = &Parameter> {
        self.emitter.grammar.contexts.iter().filter(|context| !self.lends_contexts && is_owned(context))
    }

    pub(super) fn with_owned_contexts(&self, value: &TokenStream) -> TokenStream {
        let names = self.owned_contexts().map(|context| self.emitter.variable(&context.name)).collect_vec();
        if names.is_empty() { value.clone() } else { quote!((#value, #(#names),*)) }
    }

    pub(super) fn with_owned_context_types(&self, value_type: &TokenStream) -> TokenStream {
        let types =
            self.owned_contexts().map(|context| self.emitter.written(&context.rust_type)).collect_vec();
        if types.is_empty() { value_type.clone() } else { quote!((#value_type, #(#types),*)) }
    }

    /// Calls a rule's function: an expression if its value is wanted, and otherwise a statement.
    pub(super) fn call(
        &self,
        function: &TokenStream,
        leading: &TokenStream,
        arguments: &[Rust],
        wants_value: bool,
    ) -> TokenStream {
        let (take, contexts) = self.contexts_after(arguments);
        let values = self.arguments(arguments).into_iter();
        let mut call = quote!(#function(#leading #(, #values)* #(, #contexts)*)?);
        if self.owned_contexts().next().is_some() {
            let targets = self.with_owned_contexts(&quote!(__returned));
            call = quote!({ let __returned; #targets = #call; __returned });
        }
        if !take.is_empty() {
            call = quote!({ #take #call });
        }
        if let Some(at) = arguments.iter().find_map(|argument| argument.mention("span")) {
            let span = bind_span(&Ident::new("span", Span::call_site().resolved_at(at)));
            call = quote!({ #span #call });
        }
        if wants_value { call } else { quote!(__rt::discard(#call);) }
    }

    /// A call without arguments of its own, as a `Result` of the value. `None` if it has contexts to hand back.
    pub(super) fn plain_call(&self, function: &TokenStream, leading: &TokenStream) -> Option<TokenStream> {
        let contexts = self.context_names();
        self.owned_contexts().next().is_none().then(|| quote!(#function(#leading #(, #contexts)*)))
    }

    /// An expression for the value of an alternative that ends in `action`.
    pub(super) fn result(&self, action: &Rust, visible: &Visible<'_>) -> TokenStream {
        if self.emitter.grammar.rules[visible.rule].value_type.is_none() {
            return self.effect(action, visible);
        }
        self.evaluate(action, visible, &self.value_type(visible.rule))
    }

    /// A statement that runs an action for its effect.
    pub(super) fn effect(&self, action: &Rust, visible: &Visible<'_>) -> TokenStream {
        let code = self.evaluate(action, visible, &quote!(_));
        quote!(__rt::discard(#code);)
    }

    /// An expression for a predicate, which may look at the `next` token.
    pub(super) fn condition(&self, predicate: &Rust, visible: &Visible<'_>) -> TokenStream {
        let next = self.built_in("next", predicate, visible).map(|next| quote!(let #next = __p.lexeme();));
        let code = self.evaluate(predicate, visible, &quote!(::core::primitive::bool));
        quote!(({ #next #code }))
    }

    /// An expression for the value of an alternative without an action.
    pub(super) fn default_value(&self, value: &TokenStream, rule: RuleId, place: Place) -> TokenStream {
        let Some(rule_type) = &self.emitter.grammar.rules[rule].value_type else { return value.clone() };
        // Of a macro call's tokens only the Rust is at hand, so there it points at the rule's type.
        let at_type =
            rule_type.tokens.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span());
        let value = value.clone().into_iter().map(|mut token| {
            token.set_span(token.span().located_at(at_type));
            token
        });
        self.emitter.placed(place, &value.collect())
    }

    fn evaluate(&self, block: &Rust, visible: &Visible<'_>, value_type: &TokenStream) -> TokenStream {
        let span = self.built_in("span", block, visible).as_ref().map(bind_span);
        if !may_fail(block) && !self.places_errors(block, visible) {
            let code = self.lending(block, value_type, self.reporting(block, visible));
            return quote!({ #span #code });
        }
        let attempt = self.lending(block, &quote!(_), self.attempt(block, visible, value_type));
        // A block at the start of a statement would end that.
        let is_block = matches!(attempt.clone().into_iter().next(), Some(TokenTree::Group(_)));
        if is_block { quote!({ #span (#attempt)? }) } else { quote!({ #span #attempt? }) }
    }

    /// The built-in variable `name`, if `rust` wants it and no name of the user's hides it.
    pub(super) fn built_in(&self, name: &str, rust: &Rust, visible: &Visible<'_>) -> Option<Ident> {
        let grammar = self.emitter.grammar;
        let elements = visible
            .alternative
            .iter()
            .flat_map(|alternative| &alternative.elements)
            .flat_map(Element::descendants);
        let labels =
            elements.filter_map(|element| element.label.as_ref()).filter(|label| label.place < rust.place);
        let parameters = grammar
            .contexts
            .iter()
            .chain(&grammar.rules[visible.rule].parameters)
            .map(|parameter| &parameter.name);
        let mention = rust.mention(name)?;
        labels
            .chain(parameters)
            .all(|own| own.text != name)
            .then(|| Ident::new(name, Span::call_site().resolved_at(mention)))
    }

    /// The arguments of a call as one piece, since they share the place of their parentheses.
    fn arguments(&self, arguments: &[Rust]) -> Option<TokenStream> {
        let Place { file, span } = arguments.first()?.place;
        let inside = Place { file, span: descant_runtime::Span::new(span.start + 1, span.end - 1) };
        let values = arguments.iter().map(|argument| &argument.tokens);
        Some(self.emitter.placed(inside, &quote!(#(#values),*)))
    }
}

/// The list of a counted repetition, from the values of its elements.
pub(super) fn gathered(parts: impl Iterator<Item = (Share, TokenStream)>) -> TokenStream {
    let (mut items, mut rest) = (Vec::new(), quote!(__rt::None));
    for (share, value) in parts {
        match share {
            Share::Item => items.push(value),
            Share::Items => rest = quote!(__rt::Some(#value)),
            Share::Rest => rest = value,
        }
    }
    quote!(__rt::gathered([#(#items),*], #rest))
}

pub(super) fn bind_span(name: &Ident) -> TokenStream {
    quote!(let #name = __p.span_from(__start);)
}

pub(super) fn may_fail(block: &Rust) -> bool {
    block.any(|token| match token {
        TokenTree::Punct(mark) => mark.as_char() == '?',
        TokenTree::Ident(word) => word == "return",
        _ => false,
    })
}
