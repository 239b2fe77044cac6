//! The functions `expected_r`, `document_r`, `prefix_r`, `stream_r` and `feed_r`, and the module `streams`.
//!
//! The runtime finds where an item ends. Its value then comes from a `parse_` function, so each takes what that does.

use descant_automata::compiled::Parser;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Element, RuleId};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::actions::Actions;
use super::names::{distinct, identifier, pascal_case};
use super::{Emitter, docs, number};

/// How an entry point's value is computed, as the module that holds its functions spells it.
struct Evaluation {
    /// The path to the generated module.
    outer: TokenStream,
    runtime: Ident,
    generics: TokenStream,
    source: Ident,
    parameters: TokenStream,
    value: TokenStream,
    errors: TokenStream,
    closure: TokenStream,
}

impl Emitter<'_> {
    /// All but what runs actions.
    pub(super) fn embedding(&self) -> Option<TokenStream> {
        let entries = self.grammar.entries().enumerate();
        entries.clone().next()?;
        let (actions, module, types) = (Actions::new(self), self.unused_name("streams"), self.stream_types());
        let functions = entries.zip(types.iter()).map(|((index, rule), stream)| {
            let functions = self.embedding_functions(index, rule, &quote!(#module::#stream));
            let without_value = (!actions.computes(rule)).then(|| {
                let evaluation = Evaluation {
                    outer: quote!(),
                    runtime: identifier("rt"),
                    generics: quote!('src),
                    source: identifier("src"),
                    parameters: quote!(),
                    value: quote!(()),
                    errors: quote!(Errors),
                    closure: quote!(|_, _| Ok(())),
                };
                self.item_functions(index, rule, &evaluation)
            });
            quote!(#functions #without_value)
        });
        let types = types.iter();
        Some(quote! {
            #(#functions)*

            /// The type of each entry point's streams.
            pub mod #module {
                #(super::rt::stream_type!(#types);)*
            }
        })
    }

    fn embedding_functions(&self, index: usize, rule: RuleId, stream: &TokenStream) -> TokenStream {
        let (name, source) = (&self.grammar.rules[rule].name, self.source_type());
        let owned = if self.grammar.settings.is_bytes { quote!(rt::Vec<u8>) } else { quote!(rt::String) };
        let [expected, document, reading, fed] = ["expected", "document", "stream", "feed"]
            .map(|prefix| self.unused_name(&format!("{prefix}_{name}")));
        let [expected_docs, document_docs, reading_docs, fed_docs] = [
            format!("What can be written at `offset` in `src`, as a part of one `{name}`."),
            format!("`text` and its tree as one `{name}`, which follows each edit."),
            format!("One `{name}` after another from `reader`."),
            format!("One `{name}` after another from the bytes that the caller feeds it."),
        ]
        .map(|line| docs([line]));
        let (entry, tree, index) = (entry_name(name), format_ident!("tree_{name}"), number(index));
        let new_entry = match &self.compiled.parser {
            Parser::Ll(parser) if parser.looks_back() || self.compiled.has_predicates => {
                quote!(interpreted(Syntax, #index))
            }
            _ => {
                let recognizer = self.recognizer_closure(rule);
                quote!(new(Syntax, #index, #recognizer))
            }
        };
        // The actions that predicates depend on run again at each edit, and so need new arguments.
        let takes_arguments =
            !self.grammar.contexts.is_empty() || !self.grammar.rules[rule].parameters.is_empty();
        let document = if self.compiled.has_predicates && takes_arguments {
            let more_docs = docs([format!("`tree` is to call [`{tree}`] with its arguments.")]);
            quote! {
                #more_docs
                pub fn #document<F: ::core::ops::Fn(&#source) -> Tree<'_>>(text: #owned, tree: F) -> ::descant_runtime::Document<Syntax, F> {
                    ::descant_runtime::Document::new(Syntax, #index, tree, text)
                }
            }
        } else {
            quote! {
                #[inline]
                pub fn #document(text: #owned) -> ::descant_runtime::Document<Syntax> {
                    ::descant_runtime::Document::new(Syntax, #index, |src| #tree(src), text)
                }
            }
        };
        quote! {
            #expected_docs
            #[inline]
            pub fn #expected(src: &#source, offset: usize) -> ::descant_runtime::Completion<TokenKind> {
                rt::completion(Syntax, src, #index, offset)
            }

            #document_docs
            #document

            #reading_docs
            #[inline]
            pub fn #reading<R: ::descant_runtime::Supply>(reader: R) -> #stream<R> {
                #stream(::descant_runtime::Stream::new(#entry(), reader))
            }

            #fed_docs
            #[inline]
            pub fn #fed() -> #stream {
                #reading(::descant_runtime::Fed)
            }

            #[inline]
            fn #entry() -> rt::Entry<Syntax> {
                rt::Entry::#new_entry
            }
        }
    }

    /// `prefix_r`, and `next` for the streams.
    fn item_functions(&self, index: usize, rule: RuleId, evaluation: &Evaluation) -> TokenStream {
        let Evaluation { outer, runtime, generics, source, parameters, value, errors, closure } = evaluation;
        let (name, source_type, entry) =
            (&self.grammar.rules[rule].name, self.source_type(), entry_name(&self.grammar.rules[rule].name));
        let (prefix, module, types) =
            (self.prefix_name(rule), self.unused_name("streams"), self.stream_types());
        let stream = &(*types)[index];
        let prefix_docs = docs([format!(
            "The value of the longest `{name}` at the start of `{source}`, and the offset after it."
        )]);
        let next_docs =
            docs([format!("The value or the errors of the next `{name}`, as soon as that is certain.")]);
        quote! {
            #prefix_docs
            #[inline]
            pub fn #prefix<#generics>(#source: &'src #source_type, #parameters) -> #runtime::Result<(#value, ::core::primitive::usize), #errors> {
                #runtime::prefix(#outer #entry(), #source, #closure)
            }

            impl<__R: ::descant_runtime::Supply> #outer #module::#stream<__R> {
                #next_docs
                #[inline]
                pub fn next<#generics>(&'src mut self, #parameters) -> __R::Next<#runtime::Result<#value, #errors>> {
                    self.0.next_with(#closure)
                }
            }
        }
    }

    /// A function's path would stand for one lifetime of the input, and a closure stands for all.
    fn recognizer_closure(&self, rule: RuleId) -> TokenStream {
        let recognizer = self.recognizer(rule);
        let is_path = matches!(recognizer.clone().into_iter().next(), Some(TokenTree::Ident(_)));
        if is_path { quote!(|p| #recognizer(p)) } else { recognizer }
    }

    pub(super) fn prefix_name(&self, rule: RuleId) -> Ident {
        self.unused_name(&format!("prefix_{}", self.grammar.rules[rule].name))
    }

    /// By the index of an entry point.
    fn stream_types(&self) -> IdVec<RuleId, Ident> {
        distinct(
            self.grammar.entries().map(|rule| (0, pascal_case(&self.grammar.rules[rule].name))).collect_vec(),
        )
    }

    /// `name`, with `_` after it if the grammar's own Rust has something of that name, which this must not hide.
    fn unused_name(&self, name: &str) -> Ident {
        let mut name = name.to_owned();
        if self.names.in_rust.contains(&name) {
            let is_entry =
                |name: &str| name.split_once('_').is_some_and(|(_, rule)| self.names.entries.contains(rule));
            name.push('_');
            while self.names.in_rust.contains(&name) || is_entry(&name) {
                name.push('_');
            }
        }
        identifier(&name)
    }
}

impl Actions<'_> {
    /// `prefix_r`, and `next` for the streams, for an entry point that has `parse_` functions.
    pub(super) fn item_functions(&self, index: usize, rule: RuleId) -> TokenStream {
        let (emitter, grammar) = (self.emitter, self.emitter.grammar);
        let all = [&grammar.contexts[..], &grammar.rules[rule].parameters].concat();
        let arguments = all.iter().map(|parameter| emitter.variable(&parameter.name)).collect_vec();
        let [scanning, given] = emitter.forms("parse", rule, "").map(|form| form.name);
        let evaluation = Evaluation {
            outer: quote!(super::),
            runtime: identifier("__rt"),
            generics: self.generics(),
            source: identifier(if all.iter().any(|parameter| parameter.name.text == "src") {
                "__src"
            } else {
                "src"
            }),
            parameters: self.parameters(&all),
            value: self.value_type(rule),
            errors: self.errors_type(),
            closure: quote! {
                move |__text, __tokens| match __tokens {
                    __rt::None => self::#scanning(__text #(, #arguments)*),
                    __rt::Some(__tokens) => self::#given(__text, __tokens #(, #arguments)*),
                }
            },
        };
        emitter.item_functions(index, rule, &evaluation)
    }
}

fn entry_name(rule: &str) -> Ident {
    format_ident!("entry_{rule}")
}

/// The names in a grammar's Rust that the generated module could come to have, and that are not part of a longer path.
pub(super) fn names_in_rust(grammar: &descant_grammar::Grammar) -> Vec<String> {
    let rules = grammar.rules.iter();
    let actions = rules
        .clone()
        .flat_map(|rule| &rule.alternatives)
        .filter_map(|alternative| alternative.action.as_ref());
    let inside = rules.clone().flat_map(|rule| rule.elements().flat_map(Element::rust));
    let parameters = rules.clone().flat_map(|rule| &rule.parameters).chain(&grammar.contexts);
    let types = parameters.map(|it| &it.rust_type).chain(rules.filter_map(|rule| rule.value_type.as_ref()));
    let mut names = Vec::new();
    let mut note = |word: String| {
        if ["expected_", "document_", "prefix_", "stream_", "feed_", "streams"]
            .iter()
            .any(|start| word.starts_with(start))
        {
            names.push(word);
        }
    };
    // An import brings the last part of its path.
    for import in &grammar.uses {
        import.any(|token| {
            if let TokenTree::Ident(word) = token {
                note(word.to_string());
            }
            false
        });
    }
    for rust in actions.chain(inside).chain(types).chain(&grammar.extensions) {
        let mut colons = 0;
        rust.any(|token| {
            match token {
                TokenTree::Ident(word) if colons < 2 => note(word.to_string()),
                _ => {}
            }
            colons =
                if matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':') { colons + 1 } else { 0 };
            false
        });
    }
    names
}
