//! Guards as tests in recursive descent. One that the next token does not decide is left to the interpreter.

use descant_automata::ll::{ItemId, holds_after};
use descant_grammar::{Guard, TokenSet};
use descant_runtime::__internal::Gap;
use proc_macro2::TokenStream;
use quote::quote;

use super::conditions::{Condition, Test};
use super::descent::Descent;
use super::number;

impl Descent<'_> {
    /// Statements that stop unless the guard holds.
    pub(super) fn check_guard(&self, guard: Guard, id: ItemId) -> TokenStream {
        let (p, rt, fail) = (&self.words.parser, &self.words.runtime, self.fail());
        let Guard::Ahead { rule, is_negative } = guard else {
            let refused = Gap::ALL.into_iter().filter(|&gap| !holds_after(guard, gap)).map(Gap::bit).sum();
            let test = self.holds(&Condition { tests: vec![Test::Gap(refused)], predicate: None });
            return quote!(if #test { #fail; });
        };
        let (filters, mut admitted, mut undecided) =
            (self.parser.filters(id), TokenSet::default(), TokenSet::default());
        for filter in &filters {
            admitted.union_with(&filter.admitted);
        }
        for filter in &filters {
            undecided.union_with(&filter.undecided);
            undecided.union_with(&admitted.without(&filter.admitted));
        }
        let refused = self.emitter.grammar.tokens.ids().collect::<TokenSet>().without(&admitted);
        let at_once = (!refused.is_empty()).then(|| {
            let test = if refused.len() <= admitted.len() {
                self.holds(&Condition::on_token(&refused))
            } else {
                self.fails(&Condition::on_token(&admitted))
            };
            quote!(if #test { #fail; })
        });
        let later = (!undecided.is_empty()).then(|| {
            let (position, not) = (number(self.parser.position_of(rule)), (!is_negative).then(|| quote!(!)));
            let is_due = self.actions.map(|_| quote!(#p.checks_guards() &&));
            let predicate = Some(quote!(#is_due #not #p.sees(#rt::at(#position, 0, &[]))?));
            let is_all = undecided == admitted;
            let tests = if is_all { Vec::new() } else { Condition::on_token(&undecided).tests };
            let test = self.holds(&Condition { tests, predicate });
            quote!(if #test { #fail; })
        });
        quote!(#at_once #later)
    }
}
