//! The public aliases, and the functions `tokens`, `check_r` and `tree_r`.

use descant_grammar::RuleId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, docs};

pub(super) const CHECK: &str = "Checks that `src` is one `{}`, and builds nothing.";
pub(super) const TREE: &str = "The tree of `src` as one `{}`, with any errors repaired and listed.";

/// One of the two forms of a function: the one that scans, or its twin that takes the caller's tokens.
pub(super) struct Form {
    pub(super) name: Ident,
    pub(super) docs: TokenStream,
    pub(super) takes_tokens: bool,
}

impl Emitter<'_> {
    pub(super) fn api(&self) -> TokenStream {
        let source = self.source_type();
        // With predicates they need the actions, and are written with those.
        let entries = self.grammar.entries().enumerate().filter(|_| !self.compiled.has_predicates);
        let functions = entries.map(|(index, rule)| self.entry_functions(index, rule));
        quote! {
            pub use ::descant_runtime::{Errors, Span};

            /// A piece of the input, and its kind.
            pub type Token = ::descant_runtime::Token<TokenKind>;
            /// A token's value in an action. It dereferences to its text.
            pub type Lexeme<'src> = ::descant_runtime::Lexeme<'src, TokenKind, #source>;
            /// The lossless syntax tree of an input.
            pub type Tree<'src> = ::descant_runtime::Tree<'src, Syntax>;

            /// The tokens of `src`, without trivia.
            #[inline]
            pub fn tokens(src: &#source) -> ::descant_runtime::Tokens<'_, Syntax> {
                ::descant_runtime::Tokens::new(Syntax, src)
            }

            #(#functions)*

            /// This language's tokens, from its scanner or from the caller.
            trait Input<'src>: rt::Input<'src, Language = Syntax> {}

            impl<'src, T: rt::Input<'src, Language = Syntax>> Input<'src> for T {}
        }
    }

    /// The two forms of the function `prefix` for an entry point. In `summary`, `{}` stands for the rule's name.
    pub(super) fn forms(&self, prefix: &str, rule: RuleId, summary: &str) -> [Form; 2] {
        let (name, rule_docs) = (&self.grammar.rules[rule].name, &self.grammar.rules[rule].docs);
        let mut twin = format!("{name}_from");
        while self.names.entries.contains(&twin) {
            twin.push('_');
        }
        let mut lines = vec![summary.replace("{}", name)];
        lines.extend((!rule_docs.is_empty()).then(String::new).into_iter().chain(rule_docs.iter().cloned()));
        let twin_docs = docs([format!("Like [`{prefix}_{name}`], with the caller's own tokens.")]);
        [
            Form { name: format_ident!("{prefix}_{name}"), docs: docs(lines), takes_tokens: false },
            Form { name: format_ident!("{prefix}_{twin}"), docs: twin_docs, takes_tokens: true },
        ]
    }

    fn entry_functions(&self, index: usize, rule: RuleId) -> TokenStream {
        let (source, index, parse) = (self.source_type(), super::number(index), self.recognizer(rule));
        let parts = |form: &Form| {
            if form.takes_tokens {
                (quote!(tokens: &[Token]), quote!(rt::Given::new(Syntax, src, tokens)))
            } else {
                (quote!(), quote!(rt::Scanner::new(Syntax, src)))
            }
        };
        let checks = self.forms("check", rule, CHECK).map(|form| {
            let ((tokens, input), Form { name, docs, .. }) = (parts(&form), form);
            quote! {
                #docs
                #[inline]
                pub fn #name(src: &#source, #tokens) -> Result<(), Errors> {
                    rt::check(#input, #index, #parse)
                }
            }
        });
        let trees = self.forms("tree", rule, TREE).map(|form| {
            let ((tokens, input), Form { name, docs, .. }) = (parts(&form), form);
            quote! {
                #docs
                #[inline]
                pub fn #name<'src>(src: &'src #source, #tokens) -> Tree<'src> {
                    rt::tree(#input, #index, #parse)
                }
            }
        });
        quote!(#(#checks)* #(#trees)*)
    }

    /// The function that `check_` and `tree_` run for an entry point.
    pub(super) fn recognizer(&self, rule: RuleId) -> TokenStream {
        match &self.compiled.parser {
            descant_automata::compiled::Parser::Ll(parser) => self.descent_entry(parser, rule, &quote!()),
            descant_automata::compiled::Parser::Lr(_) => self.lr_entry(rule),
        }
    }
}
