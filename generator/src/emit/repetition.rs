//! The loops of recursive descent, with and without separators.

use descant_automata::ll::{DecisionId, Item, Path, PathEnd, Repetition};
use proc_macro2::TokenStream;
use quote::quote;

use super::bindings::Scope;
use super::descent::{Demand, Descent};

impl Descent<'_> {
    /// If it `collects`, it pushes the values of its items onto `__items`.
    pub(super) fn repetition(
        &self,
        repetition: &Repetition<'_>,
        scope: &Scope<'_>,
        collects: bool,
    ) -> TokenStream {
        if repetition
            .enter
            .into_iter()
            .chain([repetition.again])
            .chain(repetition.after_separator)
            .any(|it| self.tries(it))
        {
            return self.repetition_by_trials(repetition, scope);
        }
        let goes_on = |decision: DecisionId| {
            self.goes_on(decision, self.guard(self.parser.plan.decisions[decision].branches[0].guard, scope))
        };
        let body = |known| {
            let code = self.item(&repetition.body, scope, Demand { known, value: collects });
            if collects {
                quote!(let __item = #code; __items.push(__item);)
            } else {
                self.round(repetition, code)
            }
        };
        if let (Some(enter), None) = (repetition.enter, &repetition.separator) {
            let (test, body) = (self.holds(&goes_on(enter)), body(self.known_token(enter, 0)));
            return quote!(while #test { #body });
        }
        let (body, again, require) =
            (body(None), goes_on(repetition.again), self.require(self.guard(repetition.guard, scope)));
        let known = self.known_token(repetition.again, 0);
        let separator = repetition
            .separator
            .as_ref()
            .map(|separator| self.item(separator, scope, Demand { known, value: false }));
        let after_separator = match repetition.after_separator {
            Some(decision) => {
                let stops = self.fails(&goes_on(decision));
                Some(quote!(if #stops { break; }))
            }
            None => require.clone().filter(|_| separator.is_some()),
        };
        let code = if let Some(item) = self.deferred_item(repetition).filter(|_| collects) {
            // Copying a value that has only just been written stalls the processor, so the separator is passed first.
            // A `?` would make the copy early all the same.
            let again = self.holds(&again);
            quote! {
                loop {
                    let __item = #item;
                    let __goes_on = __item.is_ok() && #again;
                    if __goes_on { #separator }
                    let __rt::Ok(__item) = __item else { return __rt::Err(__rt::Stop) };
                    __items.push(__item);
                    if !__goes_on { break; }
                    #after_separator
                }
            }
        } else {
            let stops = self.fails(&again);
            quote!(loop { #body if #stops { break; } #separator #after_separator })
        };
        repetition
            .enter
            .map(|enter| self.holds(&goes_on(enter)))
            .map_or_else(|| quote!(#require #code), |test| quote!(if #test { #code }))
    }

    /// Makes the `code` of a repetition's body a checkpoint, so that a wrong guess in it costs only that round.
    pub(super) fn round(&self, repetition: &Repetition<'_>, code: TokenStream) -> TokenStream {
        if self.actions.is_none() && self.may_guess(&repetition.body) {
            quote!(p.revising(|p| { #code Ok(()) })?;)
        } else {
            code
        }
    }

    fn may_guess(&self, item: &Item<'_>) -> bool {
        match item {
            Item::Call { rule, .. } => self.guessing.contains(*rule),
            Item::Group(path) => self.may_guess_on(path),
            Item::Optional(decision, body) => self.tries(*decision) || self.may_guess(body),
            Item::Repeat(inner) => self.tries(inner.again) || self.may_guess(&inner.body),
            Item::Token(..) | Item::Action(_) | Item::Require(_) | Item::Guard(..) => false,
        }
    }

    fn may_guess_on(&self, path: &Path<'_>) -> bool {
        path.items.iter().any(|item| self.may_guess(item))
            || matches!(&path.end, PathEnd::Choice(decision, paths)
                if self.tries(*decision) || paths.iter().any(|path| self.may_guess_on(path)))
    }

    /// The call for a list's item, without its `?`, if nothing can notice when its result is looked at.
    fn deferred_item(&self, repetition: &Repetition<'_>) -> Option<TokenStream> {
        let (Item::Call { rule, arguments: [], level, id }, Some(Item::Token(..))) =
            (&repetition.body, &repetition.separator)
        else {
            return None;
        };
        let (function, leading) = self.callee(*rule, *level, *id);
        self.actions.filter(|_| !self.emitter.compiled.has_predicates)?.plain_call(&function, &leading)
    }
}
