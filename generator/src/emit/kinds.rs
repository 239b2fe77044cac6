//! `TokenKind`, `NodeKind`, and the type that stands for the language.

use descant_automata::compiled::Parser;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Node, NodeId, Token, TokenId, quoted};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::identifier;
use super::{Emitter, code_span, docs, number};

impl Emitter<'_> {
    /// The constants of `Language` that differ from their defaults.
    fn properties(&self) -> TokenStream {
        let (grammar, is_contextual) = (self.grammar, !self.compiled.scanner.context.is_empty());
        let has_only_layout = grammar.indentation.is_some() && !grammar.changes_modes() && !is_contextual;
        let looks_back = matches!(&self.compiled.parser, Parser::Ll(parser) if parser.looks_back());
        let properties = [
            (quote!(HAS_ONLY_LAYOUT), has_only_layout),
            (quote!(HAS_END_IN_RULES), grammar.has_end_in_rules()),
            (quote!(HAS_PREDICATES), self.compiled.has_predicates),
            (quote!(IS_CONTEXTUAL), is_contextual),
            (quote!(LOOKS_BACK), looks_back),
        ];
        let names = properties.into_iter().filter_map(|(name, holds)| holds.then_some(name));

        let fragments = &self.compiled.scanner.nfa.fragments;
        let has_delimiters = fragments.iter().any(|fragment| fragment.outcome.delimiter.is_some());
        let delimiters = (!has_delimiters).then(|| quote! { const HAS_DELIMITERS: bool = false; });
        quote!(#(const #names: bool = true;)* #delimiters)
    }

    pub(super) fn kinds(&self) -> TokenStream {
        let grammar = self.grammar;
        let (tokens, nodes): (&[Ident], &[Ident]) = (&self.names.tokens, &self.names.nodes);
        let token_docs = grammar.tokens.entries().map(|(id, token)| token_docs(id, token));
        let node_variants = grammar.node_kinds().map(|id| {
            let (docs, name, index) =
                (node_docs(id, &grammar.nodes[id]), &self.names.nodes[id], number(id.0));
            quote!(#docs #name = #index)
        });
        let (token_indices, node_indices) =
            (indices(&quote!(TokenKind), tokens), indices(&quote!(NodeKind), nodes));
        let node_kinds = grammar.node_kinds().map(|id| self.names.nodes[id].clone()).collect_vec();
        let (all_tokens, all_nodes) = (all(tokens), all(&node_kinds));
        let language_docs = if grammar.docs.is_empty() {
            docs(["The language, as a parameter of the runtime's types."])
        } else {
            docs(&grammar.docs)
        };
        let (source, is_stateless) = (self.source_type(), grammar.is_stateless());
        let properties = self.properties();
        let (extend, extensions) = self.extensions();
        quote! {
            /// The kinds of tokens.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[repr(u16)]
            pub enum TokenKind { #(#token_docs #tokens,)* }

            impl TokenKind {
                #all_tokens

                /// Its name in the grammar, or else its literal in double quotes.
                pub fn name(self) -> &'static str {
                    &TABLES.token(self as u16).name
                }

                /// Its text, if it is a literal and that is UTF-8.
                pub fn literal(self) -> Option<&'static str> {
                    TABLES.token(self as u16).spelling()
                }
            }

            impl rt::TokenEnum for TokenKind {
                #[inline]
                fn infos() -> &'static [rt::TokenInfo] {
                    &TABLES.tokens
                }
            }

            /// As messages write it.
            impl ::core::fmt::Display for TokenKind {
                #[inline]
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    formatter.pad(&TABLES.token(*self as u16).description)
                }
            }

            /// The kinds of nodes.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[repr(u16)]
            pub enum NodeKind { #(#node_variants,)* }

            impl NodeKind {
                #all_nodes

                /// Its name in the grammar.
                pub fn name(self) -> &'static str {
                    TABLES.node_name(self as u16)
                }
            }

            /// Its name in the grammar.
            impl ::core::fmt::Display for NodeKind {
                #[inline]
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    formatter.pad(self.name())
                }
            }

            #token_indices
            #node_indices

            #language_docs
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct Syntax;

            impl ::descant_runtime::Language for Syntax {
                type Source = #source;
                type TokenKind = TokenKind;
                type NodeKind = NodeKind;

                const IS_STATELESS: bool = #is_stateless;
                #properties

                #[inline]
                fn tables(&self) -> &rt::Tables {
                    &TABLES
                }

                #[inline(always)]
                fn scan<const SKIPS_TRIVIA: bool, const ARMS: u64>(text: &[u8], start: usize, mode: u16) -> rt::Scanned<TokenKind> {
                    scanner::scan::<SKIPS_TRIVIA, ARMS>(text, start, mode)
                }

                #extend
            }

            #extensions
        }
    }

    /// The statement that completes a node of this shape.
    pub(super) fn close_node(&self, shape: NodeId) -> TokenStream {
        let (name, index) = (&self.names.nodes[shape], number(shape.0));
        if self.grammar.nodes[shape].kind == shape {
            quote!(p.close(NodeKind::#name, start);)
        } else {
            quote!(p.close_shape(NodeKind::#name, #index, start);)
        }
    }

    pub(super) fn source_type(&self) -> TokenStream {
        if self.grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) }
    }
}

/// The constant `ALL`. A variant of that name would hide it.
fn all(variants: &[Ident]) -> TokenStream {
    let mut name = "ALL".to_owned();
    while variants.iter().any(|variant| *variant == name) {
        name.push('_');
    }
    let name = identifier(&name);
    quote! {
        /// Every kind, in ascending order.
        pub const #name: &'static [Self] = &[#(Self::#variants),*];
    }
}

/// The optimiser makes no more of `from_index` than a comparison.
fn indices(name: &TokenStream, variants: &[Ident]) -> TokenStream {
    let (first, others, numbers) = (&variants[0], &variants[1..], (1..variants.len()).map(number));
    quote! {
        impl rt::Kind for #name {
            #[inline]
            fn from_index(index: u16) -> Self {
                match index {
                    #(#numbers => Self::#others,)*
                    _ => Self::#first,
                }
            }

            #[inline(always)]
            fn index(self) -> u16 {
                self as u16
            }
        }
    }
}

pub(super) fn token_docs(id: TokenId, token: &Token) -> TokenStream {
    match (id, &token.literal) {
        (TokenId::END, _) => docs(["The end of input."]),
        (TokenId::ERROR, _) => docs(["Text that is no token."]),
        (TokenId::GAP, _) => docs([
            "Trivia that no token describes: a byte-order mark, or the text between the caller's own tokens.",
        ]),
        _ if !token.docs.is_empty() => docs(&token.docs),
        (_, Some(literal)) => docs([code_span(&quoted(literal))]),
        (_, None) => {
            docs([format!("The {} `{}`.", if token.is_trivia { "trivia" } else { "token" }, token.name)])
        }
    }
}

pub(super) fn node_docs(id: NodeId, node: &Node) -> TokenStream {
    match id {
        NodeId::ERROR => docs(["Tokens that a repair skipped."]),
        _ if node.docs.is_empty() => docs([format!("The node `{}`.", node.name)]),
        _ => docs(&node.docs),
    }
}
