//! The blocks of `extend`, as functions that the runtime's scanner calls.

use descant_grammar::Closer;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::actions::Actions;
use super::{Emitter, number};

impl Emitter<'_> {
    /// The method of `Language`, and the module of the functions that it calls. Both are empty without an `extend`.
    pub(super) fn extensions(&self) -> (TokenStream, TokenStream) {
        let (grammar, nfa) = (self.grammar, &self.compiled.scanner.nfa);
        let source = if grammar.settings.is_bytes {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        };
        let (mut arms, mut functions) = (Vec::new(), Vec::new());
        for outcome in nfa.fragments.iter().map(|fragment| fragment.outcome) {
            let Some(Closer::Extension(place)) = nfa.closer(grammar, outcome) else { continue };
            let Some(block) = grammar.extensions.iter().find(|block| block.place == *place) else { continue };
            let (outcome, name) = (outcome.number(grammar), format_ident!("__extend{}", functions.len()));
            let [text, rest] = ["text", "rest"].map(|name| {
                Ident::new(
                    name,
                    Span::call_site().resolved_at(block.mention(name).unwrap_or_else(Span::call_site)),
                )
            });
            let (outcome, code) = (number(outcome), self.written(block));
            arms.push(quote!(#outcome => extensions::#name(text, rest),));
            functions.push(quote! {
                pub(super) fn #name(#text: &#source, #rest: &#source) -> ::core::option::Option<::core::primitive::usize> { #code }
            });
        }
        if functions.is_empty() {
            return (quote!(), quote!());
        }
        let uses = grammar.uses.iter().map(|import| self.written(import));
        let surroundings = Actions::new(self).surroundings();
        let method = quote! {
            fn extend(outcome: u16, text: &Self::Source, rest: &Self::Source) -> Option<usize> {
                match outcome { #(#arms)* _ => None, }
            }
        };
        let module = quote! {
            /// The blocks of `extend`.
            #[allow(unused_braces)]
            mod extensions {
                #surroundings
                #(use #uses;)*

                #(#functions)*
            }
        };
        (method, module)
    }
}
