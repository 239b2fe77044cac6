//! A decision's verdict as a condition or a `match`.

use proc_macro2::{Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::descent::Descent;
use super::number;
use crate::grammar::{TokenId, TokenSet};
use crate::ll::{Case, DecisionId, Verdict};
use crate::sort;

/// Tokens, and what else must hold for each. `None` is true.
#[derive(Default)]
struct Conditions(Vec<(TokenSet, Option<TokenStream>)>);

impl Conditions {
    fn add(&mut self, tokens: &TokenSet, condition: Option<TokenStream>) {
        let text = condition.as_ref().map(TokenStream::to_string);
        match self.0.iter_mut().find(|(_, known)| known.as_ref().map(TokenStream::to_string) == text) {
            Some((known, _)) => _ = known.union_with(tokens),
            None => self.0.push((tokens.clone(), condition)),
        }
    }

    fn tokens(&self) -> TokenSet {
        self.0.iter().flat_map(|(tokens, _)| tokens.iter()).collect()
    }
}

fn both(one: Option<TokenStream>, other: Option<TokenStream>) -> Option<TokenStream> {
    match (one, other) {
        (Some(one), Some(other)) => Some(quote!(#one && #other)),
        (one, other) => one.or(other),
    }
}

/// The opposite of a condition, as a person would write it.
pub(super) fn negated(condition: &TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = condition.clone().into_iter().collect();
    let position = |mark: char| {
        tokens.iter().position(|token| matches!(token, TokenTree::Punct(own) if own.as_char() == mark))
    };
    match (position('&'), position('=')) {
        (Some(_), _) => quote!(!(#condition)),
        (None, None) => quote!(!#condition),
        (None, Some(equals)) => {
            tokens[equals] = Punct::new('!', Spacing::Joint).into();
            tokens.into_iter().collect()
        }
    }
}

impl Descent<'_> {
    /// The one token, if there is just one, that is current when a branch is taken.
    pub(super) fn known_token(&self, decision: DecisionId, branch: usize) -> Option<TokenId> {
        let verdict = &self.parser.verdicts[decision];
        let tokens = &verdict.starts[branch];
        tokens.iter().next().filter(|_| verdict.default != Some(branch) && tokens.len() == 1)
    }

    /// Whether an option or a repetition goes on. `guard` is its predicate.
    pub(super) fn goes_on(&self, decision: DecisionId, guard: Option<TokenStream>) -> TokenStream {
        let (p, conditions) = (&self.words.parser, self.conditions(decision, 0));
        let test = both(Some(self.test(&quote!(#p.kind()), &conditions)), guard);
        self.note_expected(&conditions.tokens())
            .map_or_else(|| quote!(#test), |note| quote!(({ #note #test })))
    }

    /// Takes one of `branches`, which are predicates and code.
    pub(super) fn choose(
        &self,
        decision: DecisionId,
        branches: Vec<(Option<TokenStream>, TokenStream)>,
    ) -> TokenStream {
        let (verdict, p, fail) = (&self.parser.verdicts[decision], &self.words.parser, self.fail());
        let mut arms: Vec<(TokenSet, Option<TokenStream>, TokenStream)> = Vec::new();
        for operator in verdict.operators.iter().filter(|operator| operator.is_nonassociative) {
            let (level, power) = (&self.words.level, number(operator.power));
            arms.push(([operator.token].into_iter().collect(), Some(quote!(#level == #power)), fail.clone()));
        }
        let mut branches: Vec<_> = branches.into_iter().enumerate().collect();
        sort::by_key(&mut branches, |(_, (guard, _))| guard.is_none());
        let (mut otherwise, mut expected) = (fail, TokenSet::default());
        for (branch, (guard, code)) in branches {
            if verdict.default == Some(branch) {
                otherwise = code;
                continue;
            }
            let conditions = self.conditions(decision, branch);
            let (tokens, condition) = (conditions.tokens(), both(self.refinement(&conditions), guard));
            expected.union_with(&tokens);
            match arms.last_mut() {
                _ if tokens.is_empty() => {}
                Some((same, None, last)) if condition.is_none() && last.to_string() == code.to_string() => {
                    same.union_with(&tokens);
                }
                _ => arms.push((tokens, condition, code)),
            }
        }
        let arms = arms.into_iter().map(|(tokens, condition, code)| {
            let (pattern, condition) = (self.pattern(&tokens), condition.into_iter());
            quote!(#pattern #(if #condition)* => { #code })
        });
        let note = self.note_expected(&expected);
        quote!(#note match #p.kind() { #(#arms)* _ => { #otherwise } })
    }

    /// When a branch is taken, given that those before it were not.
    fn conditions(&self, decision: DecisionId, branch: usize) -> Conditions {
        let verdict = &self.parser.verdicts[decision];
        let by_lookahead = match self.parser.plan.decisions[decision].branches[branch].guard {
            Some(_) => Conditions(vec![(verdict.starts[branch].clone(), None)]),
            None => self.by_lookahead(verdict, &verdict.cases, branch, 0),
        };
        if verdict.operators.is_empty() {
            return by_lookahead;
        }
        let (mut conditions, level) = (Conditions::default(), &self.words.level);
        for (tokens, condition) in by_lookahead.0 {
            for token in tokens.iter() {
                let binds = verdict
                    .operator(token)
                    .map(|operator| number(operator.power))
                    .map(|power| quote!(#level < #power));
                conditions.add(&[token].into_iter().collect(), both(binds, condition.clone()));
            }
        }
        conditions
    }

    fn by_lookahead(&self, verdict: &Verdict, cases: &[Case], branch: usize, distance: usize) -> Conditions {
        let mut conditions = Conditions::default();
        for case in cases.iter().filter(|case| case.branches.contains(&branch)) {
            let has_later_rival =
                case.branches.iter().any(|&other| other > branch || verdict.default == Some(other));
            let (p, next) = (&self.words.parser, number(distance + 1));
            let condition = has_later_rival.then(|| {
                self.test(
                    &quote!(#p.peek(#next)),
                    &self.by_lookahead(verdict, &case.then, branch, distance + 1),
                )
            });
            conditions.add(&case.tokens, condition);
        }
        conditions
    }

    /// Whether the token `kind` meets its condition.
    fn test(&self, kind: &TokenStream, conditions: &Conditions) -> TokenStream {
        match &conditions.0[..] {
            [] => quote!(false),
            [(tokens, condition)] => {
                let (pattern, condition) = (self.pattern(tokens), condition.iter());
                if tokens.len() == 1 {
                    quote!(#kind == #pattern #(&& #condition)*)
                } else {
                    quote!(::core::matches!(#kind, #pattern) #(&& #condition)*)
                }
            }
            several => {
                let patterns = several.iter().map(|(tokens, _)| self.pattern(tokens));
                let conditions =
                    several.iter().map(|(_, condition)| condition.clone().unwrap_or_else(|| quote!(true)));
                quote!((match #kind { #(#patterns => #conditions,)* _ => false }))
            }
        }
    }

    /// What must hold besides that the current token is one of those in `conditions`.
    fn refinement(&self, conditions: &Conditions) -> Option<TokenStream> {
        let p = &self.words.parser;
        match &conditions.0[..] {
            [] => None,
            [(_, condition)] => condition.clone(),
            _ => Some(self.test(&quote!(#p.kind()), conditions)),
        }
    }

    fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        let kinds = tokens.iter().map(|token| self.kind(token));
        quote!(#(#kinds)|*)
    }

    /// A grammar with predicates keeps track of what could have come.
    pub(super) fn note_expected(&self, tokens: &TokenSet) -> Option<TokenStream> {
        let (p, kinds) = (&self.words.parser, tokens.iter().map(|token| self.kind(token)));
        (!self.emitter.compiled.has_trees()).then(|| quote!(#p.would_accept(&[#(#kinds),*]);))
    }
}
