//! How an action fails or reports an error, with and without the item `error`.

use descant_grammar::Rust;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::actions::{Actions, Visible};

impl Actions<'_> {
    fn error_type(&self) -> Option<TokenStream> {
        Some(self.emitter.written(self.emitter.grammar.error_type.as_ref()?))
    }

    /// What the functions that run actions return for errors.
    pub(super) fn errors_type(&self) -> TokenStream {
        let error = self.error_type().into_iter();
        quote!(::descant_runtime::Errors #(<#error>)*)
    }

    /// The type of `__p`.
    pub(super) fn parser_type(&self) -> TokenStream {
        let error = self.error_type().into_iter();
        quote!(&mut __rt::Parser<impl __Input<'src>, __rt::Actions #(<#error>)*>)
    }

    /// The function `fail` and its error. `?` must convert into that whatever converts into the grammar's type, and
    /// coherence allows this only for a type of the user's crate.
    pub(super) fn failure_items(&self) -> Option<TokenStream> {
        let (error, generics) = (self.error_type()?, self.generics());
        Some(quote! {
            /// An error, and the place that `fail` gave it.
            struct __Placed<__E>(__rt::Option<::descant_runtime::Span>, __E);

            impl<#generics, __Cause> ::core::convert::From<__Cause> for __Placed<#error>
            where
                #error: ::core::convert::From<__Cause>
            {
                fn from(__cause: __Cause) -> Self {
                    Self(__rt::None, ::core::convert::From::from(__cause))
                }
            }

            fn __fail<#generics, __T>(__span: ::descant_runtime::Span, __error: #error) -> __rt::Result<__T, __Placed<#error>> {
                __rt::Err(__Placed(__rt::Some(__span), __error))
            }
        })
    }

    /// A block's code, with `report` in scope if it may use that.
    pub(super) fn reporting(&self, block: &Rust, visible: &Visible<'_>) -> TokenStream {
        let code = self.emitter.written(block);
        match self.error_type().and_then(|_| self.built_in("report", block, visible)) {
            Some(report) => quote!({ let #report = __p.reporter(); #code }),
            None => code,
        }
    }

    /// Whether a block may use `fail`.
    pub(super) fn places_errors(&self, block: &Rust, visible: &Visible<'_>) -> bool {
        self.error_type().is_some() && self.built_in("fail", block, visible).is_some()
    }

    /// An expression for a `Result` of a block that may fail. Its error is `Stop`.
    pub(super) fn attempt(
        &self,
        block: &Rust,
        visible: &Visible<'_>,
        value_type: &TokenStream,
    ) -> TokenStream {
        let code = self.reporting(block, visible);
        let at_block =
            block.tokens.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span());
        let attempt = quote_spanned!(at_block=> __rt::Ok(#code));
        let Some(error) = self.error_type() else {
            return quote!(__p.attempt::<#value_type>(__start, || #attempt));
        };
        let outcome = if self.places_errors(block, visible) {
            quote!({
                use __fail as fail;
                __rt::once::<__rt::Result<#value_type, __Placed<#error>>>(|| #attempt).map_err(|__placed| (__placed.0, __placed.1))
            })
        } else {
            quote!(__rt::once::<__rt::Result<#value_type, #error>>(|| #attempt).map_err(|__error| (__rt::None, __error)))
        };
        quote!({ let __outcome = #outcome; __p.settle(__start, __outcome) })
    }
}
