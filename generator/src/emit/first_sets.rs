//! Names for the long lists of tokens in a decision's patterns.
//!
//! Such a list is mostly what some rules can start with, and where keywords may be names it has hundreds of them. A macro
//! for each of those FIRST sets says that in a word, and leaves rustc the same pattern to compile:
//!
//! ```text
//! match p.kind() {
//!     first_of::EXPRESSION!() | TokenKind::Semicolon => ...
//! ```

use std::cell::Cell;
use std::cmp::Reverse;

use descant_automata::compiled::Compiled;
use descant_grammar::lists::CollectVec;
use descant_grammar::{RuleId, TokenSet, graph};
use descant_runtime::__internal::sort;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{distinct, snake_case};
use super::{Emitter, code_span, docs};

/// Fewer tokens fit a line or two, and say more than a name.
const FEWEST_NAMED: usize = 8;

/// The largest first.
pub(super) struct FirstSets<'a>(Vec<FirstSet<'a>>);

struct FirstSet<'a> {
    rule: RuleId,
    tokens: &'a TokenSet,
    name: Ident,
    is_used: Cell<bool>,
}

impl<'a> FirstSets<'a> {
    pub(super) fn new(compiled: &Compiled<'a>) -> Self {
        let (rules, first) = (&compiled.grammar.rules, &compiled.sets.first);
        let sizes = compiled.sets.reachable.iter().map(|rule| (rule, first[rule].len()));
        let mut large = sizes.filter(|&(_, size)| size >= FEWEST_NAMED).collect_vec();
        // Of rules with one set, that with the most callers is the best known: `expression`, and not `argument`.
        let callers = graph::reversed(&compiled.grammar.calls_outside_guards());
        sort::by_key(&mut large, |&(rule, size)| (Reverse(size), &first[rule], Reverse(callers[rule].len())));
        large.dedup_by_key(|&mut (rule, _)| &first[rule]);
        let wishes = large.iter().map(|&(rule, _)| (0, snake_case(&rules[rule].base_name).to_uppercase()));
        let names = distinct::<RuleId>(wishes.collect_vec());
        let set = |(&(rule, _), name): (&(RuleId, usize), &Ident)| FirstSet {
            rule,
            tokens: &first[rule],
            name: name.clone(),
            is_used: Cell::new(false),
        };
        Self(large.iter().zip(names.iter()).map(set).collect_vec())
    }

    /// The macros for some disjoint sets among `tokens`, and the tokens that those leave.
    pub(super) fn cover(&self, tokens: &TokenSet) -> (Vec<&Ident>, TokenSet) {
        let (mut names, mut left) = (Vec::new(), tokens.clone());
        for set in &self.0 {
            if set.tokens.is_subset(&left) {
                left = left.without(set.tokens);
                set.is_used.set(true);
                names.push(&set.name);
            }
        }
        (names, left)
    }

    /// The macros that [`FirstSets::cover`] has named so far.
    pub(super) fn module(&self, emitter: &Emitter<'_>) -> Option<TokenStream> {
        let definition = |FirstSet { rule, tokens, name, .. }: &FirstSet<'_>| {
            let docs = docs([code_span(&emitter.grammar.rules[*rule].name)]);
            let kinds = tokens.iter().map(|token| &emitter.names.tokens[token]);
            quote!(#docs macro_rules! #name { () => (#(__TokenKind::#kinds)|*); })
        };
        let used = self.0.iter().filter(|set| set.is_used.get()).collect_vec();
        let (definitions, names) = (used.iter().map(|set| definition(set)), used.iter().map(|set| &set.name));
        (!used.is_empty()).then(|| {
            quote! {
                /// The tokens that a rule can start with, as a pattern.
                mod first_of {
                    #(#definitions)*
                    pub(super) use {#(#names),*};
                }

                /// A macro's paths are looked up where it is called, and beside actions the kinds have this name.
                use TokenKind as __TokenKind;
            }
        })
    }
}
