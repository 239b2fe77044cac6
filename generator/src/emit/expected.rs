//! The contextual tokens that recursive descent can take after each of its tokens, which it tells the scanner.
//!
//! What can come inside a rule is a constant. What can come after the rule depends on the call, so callers pass it:
//!
//! ```text
//! item = Word "!"?;      fn item(p, follow) {
//!                            p.bump_into(TAKES_BANG.or(follow));
//!                            if p.kind() == Bang { p.bump_into(follow); }
//! ```

use std::collections::HashMap;

use descant_automata::compiled::{Compiled, Parser};
use descant_automata::ll::{ItemId, Outlook};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::{RuleId, TokenId, TokenSet};
use descant_runtime::__internal::Gap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::conditions::gap_name;
use super::names::{Names, distinct, snake_case};
use super::{Emitter, code_span, docs, number};

/// The tokens that a set's name lists before it counts the others.
const MOST_NAMED: usize = 2;

define_id! {
    /// A set of contextual tokens.
    SetId
}

/// What can come after a token or a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Next {
    inside: SetId,
    /// The part of what follows the rule that can come too. `None` is all of it, and guards may leave less.
    passing: Option<SetId>,
}

/// Empty unless the grammar has contextual tokens and is parsed by recursive descent.
#[derive(Default)]
pub(super) struct ExpectedSets {
    after: HashMap<ItemId, Next>,
    /// Each has its tokens for every gap that the grammar tells apart. The first is the empty one.
    sets: IdVec<SetId, Vec<TokenSet>>,
    names: IdVec<SetId, Ident>,
    /// The rules that a contextual token can follow.
    takes_follow: IdSet<RuleId>,
}

impl ExpectedSets {
    const NOTHING: SetId = SetId(0);

    pub(super) fn new(compiled: &Compiled<'_>, names: &Names) -> Self {
        let contextual = &compiled.scanner.context.contextual;
        let (Parser::Ll(parser), false) = (&compiled.parser, contextual.is_empty()) else {
            return Self::default();
        };
        let is_followed = |&rule: &RuleId| !compiled.sets.follow[rule].intersection(contextual).is_empty();
        let mut this = Self {
            takes_follow: compiled.sets.reachable.iter().filter(is_followed).collect(),
            ..Self::default()
        };
        let nothing = vec![TokenSet::default(); parser.gaps().len()];
        let mut ids = HashMap::from([(nothing.clone(), this.sets.push(nothing))]);
        for (item, rule, Outlook { inside, passing }) in
            parser.continuations(contextual).filter(|it| compiled.sets.reachable.contains(it.1))
        {
            let mut id = |set: Vec<TokenSet>| *ids.entry(set.clone()).or_insert_with(|| this.sets.push(set));
            let passes_all = passing.iter().all(|tokens| tokens == contextual);
            let inside = id(inside);
            let passing = if this.takes_follow.contains(rule) {
                (!passes_all).then(|| id(passing))
            } else {
                Some(Self::NOTHING)
            };
            this.after.insert(item, Next { inside, passing });
        }
        this.names = distinct(this.sets.iter().map(|by_gap| (0, name(by_gap, names))).collect_vec());
        this
    }

    pub(super) fn after(&self, item: ItemId) -> Option<Next> {
        self.after.get(&item).copied()
    }

    pub(super) fn takes_follow(&self, rule: RuleId) -> bool {
        self.takes_follow.contains(rule)
    }

    /// An expression for the set. `outer` is the path to the constants, and `follow` the rule's parameter.
    pub(super) fn expression(&self, next: Next, outer: &TokenStream, follow: &Ident) -> TokenStream {
        let inside = &self.names[next.inside];
        let passed = match next.passing {
            Some(Self::NOTHING) => return quote!(#outer #inside),
            Some(passing) => {
                let passing = &self.names[passing];
                quote!(#follow.and(#outer #passing))
            }
            None => quote!(#follow),
        };
        if next.inside == Self::NOTHING { passed } else { quote!(#outer #inside.or(#passed)) }
    }

    /// The argument for an entry point, which only the end of input follows.
    pub(super) fn after_entry(&self, rule: RuleId, outer: &TokenStream) -> Option<TokenStream> {
        let nothing = self.names.first().filter(|_| self.takes_follow(rule))?;
        Some(quote!(#outer #nothing))
    }

    pub(super) fn constants(&self, emitter: &Emitter<'_>) -> Option<TokenStream> {
        let context = &emitter.compiled.scanner.context;
        self.sets.first()?;
        let token_names: IdVec<TokenId, Ident> = distinct(
            emitter.grammar.tokens.ids().map(|token| (0, constant_name(token, &emitter.names))).collect_vec(),
        );
        let (words, token_name) = (number(context.words()), |token| &token_names[token]);
        let bits = context.bits().map(|(token, bit)| {
            let (name, bit) = (token_name(token), number(bit));
            let maker = if context.has_gaps { quote!(bits) } else { quote!(bit) };
            quote!(pub(super) const #name: super::Expected = super::Expected::#maker(#bit);)
        });
        let sets = self.sets.iter().zip(self.names.iter()).map(|(by_gap, name)| {
            let tokens = union(by_gap);
            let members = tokens.iter().map(|token| {
                let gaps = Gap::ALL.into_iter().zip(by_gap).filter(|(_, tokens)| tokens.contains(token));
                let (name, gaps) = (token_name(token), gaps.map(|(gap, _)| gap_name(gap)).collect_vec());
                if gaps.len() == by_gap.len() {
                    quote!(#name)
                } else {
                    quote!(#name.after(&[#(rt::Gap::#gaps),*]))
                }
            });
            let docs =
                (tokens.len() > MOST_NAMED).then(|| docs([code_span(&emitter.grammar.spell(tokens.iter()))]));
            quote!(#docs const #name: Expected = Expected::any(&[#(contextual::#members),*]);)
        });
        Some(quote! {
            /// A set of the tokens that the scanner tries only where the parser can take them.
            type Expected = rt::Expected<#words>;

            /// Each of those tokens, as a set of one.
            mod contextual { #(#bits)* }

            #(#sets)*
        })
    }
}

fn union(by_gap: &[TokenSet]) -> TokenSet {
    by_gap.iter().flat_map(TokenSet::iter).collect()
}

/// `TAKES_REGEX`, `TAKES_KEY_STRING_AND_3_MORE`.
fn name(by_gap: &[TokenSet], names: &Names) -> String {
    let tokens = union(by_gap);
    let mut words = tokens.iter().take(MOST_NAMED).map(|token| constant_name(token, names)).collect_vec();
    match tokens.len() {
        0 => words.push("NOTHING".to_owned()),
        count if count > MOST_NAMED => words.push(format!("AND_{}_MORE", count - MOST_NAMED)),
        _ => {}
    }
    if by_gap.iter().any(|some| *some != tokens) {
        words.push("BY_GAP".to_owned());
    }
    format!("TAKES_{}", words.join("_"))
}

fn constant_name(token: TokenId, names: &Names) -> String {
    snake_case(&names.tokens[token].to_string()).to_uppercase()
}
