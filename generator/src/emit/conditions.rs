//! What generated code tests at a decision, as data that can be compared and negated before it is written.

use descant_grammar::TokenSet;
use descant_runtime::__internal::Gap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::descent::Descent;
use super::number;

/// A test of the tokens ahead and of the precedence level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Test {
    /// The token so many places ahead is in one of the sets, and passes the tests that come with that set.
    Token {
        distance: usize,
        arms: Arms,
    },
    LevelBelow(u16),
    LevelIs(u16),
    /// The gap before the current token is in this set.
    Gap(u8),
}

/// Disjoint sets of tokens, each with the tests that must all hold besides.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Arms(Vec<(TokenSet, Vec<Test>)>);

impl Arms {
    pub(super) fn add(&mut self, tokens: &TokenSet, tests: Vec<Test>) {
        match self.0.iter_mut().find(|(_, known)| *known == tests) {
            Some((known, _)) => _ = known.union_with(tokens),
            None => self.0.push((tokens.clone(), tests)),
        }
    }

    pub(super) fn tokens(&self) -> TokenSet {
        self.0.iter().flat_map(|(tokens, _)| tokens.iter()).collect()
    }

    /// What must hold besides that the current token is one of [`Arms::tokens`].
    pub(super) fn refinement(mut self) -> Vec<Test> {
        match self.0.len() {
            0 | 1 => self.0.pop().map(|(_, tests)| tests).unwrap_or_default(),
            _ => vec![Test::Token { distance: 0, arms: self }],
        }
    }
}

/// Tests that must all hold, and then the grammar's own predicate.
#[derive(Default)]
pub(super) struct Condition {
    pub(super) tests: Vec<Test>,
    pub(super) predicate: Option<TokenStream>,
}

impl Condition {
    /// That the current token is one of these.
    pub(super) fn on_token(tokens: &TokenSet) -> Self {
        let arms = Arms(Vec::from_iter((!tokens.is_empty()).then(|| (tokens.clone(), Vec::new()))));
        Self { tests: vec![Test::Token { distance: 0, arms }], predicate: None }
    }

    pub(super) fn is_always(&self) -> bool {
        self.tests.is_empty() && self.predicate.is_none()
    }
}

impl Descent<'_> {
    pub(super) fn holds(&self, condition: &Condition) -> TokenStream {
        let parts = condition.tests.iter().map(|test| self.test(test)).chain(condition.predicate.clone());
        if condition.is_always() { quote!(true) } else { quote!(#(#parts)&&*) }
    }

    /// The opposite, as a person would write it.
    pub(super) fn fails(&self, condition: &Condition) -> TokenStream {
        if let Condition { tests, predicate: None } = condition
            && let [Test::Token { distance, arms }] = &tests[..]
            && let [(tokens, further)] = &arms.0[..]
            && further.is_empty()
        {
            let (kind, pattern) = (self.kind_at(*distance), self.pattern(tokens));
            return if tokens.len() == 1 {
                quote!(#kind != #pattern)
            } else {
                quote!(!::core::matches!(#kind, #pattern))
            };
        }
        let holds = self.holds(condition);
        quote!(!(#holds))
    }

    fn test(&self, test: &Test) -> TokenStream {
        let level = &self.words.level;
        let (kind, arms) = match test {
            Test::LevelBelow(power) => {
                let power = number(*power);
                return quote!(#level < #power);
            }
            Test::LevelIs(power) => {
                let power = number(*power);
                return quote!(#level == #power);
            }
            Test::Gap(set) => {
                let (p, rt) = (&self.words.parser, &self.words.runtime);
                let (inside, outside): (Vec<Gap>, _) =
                    Gap::ALL.into_iter().partition(|gap| set & gap.bit() != 0);
                let (operator, gap) =
                    if let [only] = inside[..] { (quote!(==), only) } else { (quote!(!=), outside[0]) };
                let name = gap_name(gap);
                return quote!(#p.gap() #operator #rt::Gap::#name);
            }
            Test::Token { distance, arms } => (self.kind_at(*distance), &arms.0),
        };
        match &arms[..] {
            [] => quote!(false),
            [(tokens, further)] => {
                let (pattern, further) = (self.pattern(tokens), further.iter().map(|test| self.test(test)));
                if tokens.len() == 1 {
                    quote!(#kind == #pattern #(&& #further)*)
                } else {
                    quote!(::core::matches!(#kind, #pattern) #(&& #further)*)
                }
            }
            several => {
                let patterns = several.iter().map(|(tokens, _)| self.pattern(tokens));
                let results = several.iter().map(|(_, tests)| {
                    self.holds(&Condition { tests: tests.clone(), ..Condition::default() })
                });
                quote!((match #kind { #(#patterns => #results,)* _ => false }))
            }
        }
    }

    fn kind_at(&self, distance: usize) -> TokenStream {
        let (p, places) = (&self.words.parser, number(distance));
        if distance == 0 { quote!(#p.kind()) } else { quote!(#p.peek(#places)) }
    }

    pub(super) fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        let (outer, (sets, left)) = (self.outer(), self.first_sets.cover(tokens));
        let sets = sets.into_iter().map(|name| quote!(#outer first_of::#name!()));
        let parts = sets.chain(left.iter().map(|token| self.kind(token)));
        quote!(#(#parts)|*)
    }
}

pub(super) fn gap_name(gap: Gap) -> Ident {
    format_ident!("{}", format!("{gap:?}"))
}
