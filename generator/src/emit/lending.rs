//! Contexts that are no references, in a grammar with `#[recover]`.
//!
//! Elsewhere such a context is moved into each rule and handed back with the value, so a failed action drops it. Here the
//! parse goes on after one. So the context waits in a *slot*, to which rules have a reference, and only the user's Rust
//! takes it out for a moment. That way it still sees the context with its own type.

use descant_grammar::lists::CollectVec;
use descant_grammar::{Parameter, Rust};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::actions::Actions;

impl Actions<'_> {
    /// Each context, with its slot if it has one.
    fn slots(&self) -> impl Iterator<Item = (&Parameter, Option<Ident>)> {
        self.emitter.grammar.contexts.iter().enumerate().map(|(index, context)| {
            (context, (self.lends_contexts && is_owned(context)).then(|| format_ident!("__slot{index}")))
        })
    }

    /// The contexts as a rule's function takes them. Each is followed by a comma.
    pub(super) fn context_parameters(&self) -> TokenStream {
        let parameter = |(context, slot): (&Parameter, Option<Ident>)| match slot {
            Some(slot) => {
                let context_type = self.emitter.written(&context.rust_type);
                quote!(#slot: &mut __rt::Option<#context_type>,)
            }
            None => self.parameters(std::slice::from_ref(context)),
        };
        self.slots().map(parameter).collect()
    }

    /// What a rule's function calls them.
    pub(super) fn context_names(&self) -> Vec<Ident> {
        self.slots()
            .map(|(context, slot)| slot.unwrap_or_else(|| self.emitter.variable(&context.name)))
            .collect_vec()
    }

    /// An entry point's `value`, with the slots in scope.
    pub(super) fn with_slots(&self, value: TokenStream) -> TokenStream {
        let (names, slots): (Vec<_>, Vec<_>) = self
            .slots()
            .filter_map(|(context, slot)| Some((self.emitter.variable(&context.name), slot?)))
            .unzip();
        if slots.is_empty() {
            return value;
        }
        quote!({ #(let #slots = &mut __rt::Some(#names);)* #value })
    }

    /// `code`, with the contexts that `block` uses out of their slots. It must not leave early.
    pub(super) fn lending(&self, block: &Rust, value_type: &TokenStream, code: TokenStream) -> TokenStream {
        let (take, put): (TokenStream, TokenStream) = self
            .slots()
            .filter(|(context, _)| block.mentions(&context.name.text))
            .filter_map(|(context, slot)| Some(self.take_and_put(context, &slot?)))
            .unzip();
        if take.is_empty() {
            code
        } else {
            quote!({ #take let __result: #value_type = #code; #put __result })
        }
    }

    /// For a call with `arguments`: the statements that take out the contexts that these use, and the contexts as the
    /// arguments after them, which put them back.
    pub(super) fn contexts_after(&self, arguments: &[Rust]) -> (TokenStream, Vec<TokenStream>) {
        let pass = |((context, slot), name): ((&Parameter, Option<Ident>), Ident)| match slot {
            Some(slot) if arguments.iter().any(|argument| argument.mentions(&context.name.text)) => {
                let (take, put) = self.take_and_put(context, &slot);
                (take, quote!({ #put &mut *#slot }))
            }
            _ => (quote!(), quote!(#name)),
        };
        self.slots().zip(self.context_names()).map(pass).unzip()
    }

    fn take_and_put(&self, context: &Parameter, slot: &Ident) -> (TokenStream, TokenStream) {
        let name = self.emitter.variable(&context.name);
        (quote!(let mut #name = #slot.take().ok_or(__rt::Stop)?;), quote!(*#slot = __rt::Some(#name);))
    }
}

pub(super) fn is_owned(context: &Parameter) -> bool {
    !context.rust_type.tokens.to_string().starts_with('&')
}
