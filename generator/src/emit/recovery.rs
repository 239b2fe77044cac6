//! What only `recover_` needs: its tables, and the stand-ins of `#[recover]` rules. The runtime's `recovery` explains them.

use descant_grammar::RuleId;
use descant_runtime::__internal::RecoveryTables;
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::actions::{Actions, Visible, bind_span, may_fail};
use super::numbers::Statics;

impl Emitter<'_> {
    pub(super) fn recovery_tables(&self) -> TokenStream {
        let RecoveryTables { roles, required, has_predicates } = self.compiled.recovery_tables();
        let mut statics = Statics::new(self);
        let roles = statics.table(
            "RECOVERY_ROLES",
            "What each instruction or production means to `recover_`.",
            &roles,
        );
        let required = statics.lists(
            "REQUIRED",
            "For each production, the literals that a repair can insert and change no value.",
            &required,
        );
        let statics = statics.items;
        quote! {
            /// For `recover_`.
            static RECOVERY: rt::RecoveryTables = rt::RecoveryTables { roles: #roles, required: #required, has_predicates: #has_predicates };

            #statics
        }
    }
}

impl Actions<'_> {
    /// An expression for what stands in for a rule, if it has `#[recover]`.
    pub(super) fn stand_in(&self, rule: RuleId) -> Option<TokenStream> {
        let (block, visible) =
            (self.emitter.grammar.rules[rule].stand_in.as_ref()?, Visible { rule, alternative: None });
        let span = self.built_in("span", block, &visible).as_ref().map(bind_span);
        let (mut code, value_type) = (self.reporting(block, &visible), self.value_type(rule));
        // It cannot fail, so `?` and `return` are about its own value.
        if may_fail(block) {
            code = quote!(__rt::once::<#value_type>(|| #code));
        }
        let code = self.lending(block, &value_type, code);
        Some(quote!({ #span #code }))
    }

    /// The statements of recursive descent that leave a rule's value in `__value`. `operator` is an expression that
    /// makes a new value of that, or else breaks.
    pub(super) fn rule_body(
        &self,
        rule: RuleId,
        operand: &TokenStream,
        operator: Option<TokenStream>,
    ) -> TokenStream {
        let (value_type, operator) = (self.value_type(rule), operator.into_iter());
        let Some(stand_in) = self.stand_in(rule) else {
            return quote! {
                let mut __value: #value_type = { #operand };
                #(loop { __value = { #operator }; })*
            };
        };
        quote! {
            let mut __call = __p.begin_call();
            let __operand = __p.unless_broken::<#value_type>(&mut __call, |__p, _| __rt::Ok({ #operand }))?;
            let mut __value: #value_type = if let __rt::Some(__value) = __operand { __value } else #stand_in;
            #(
                let __value = loop {
                    let __whole = __p.unless_broken(&mut __call, |__p, __call| {
                        let mut __value = __value;
                        loop {
                            __call.next_round();
                            __value = { #operator };
                        }
                        __rt::Ok(__value)
                    })?;
                    __value = if let __rt::Some(__value) = __whole { break __value } else #stand_in;
                };
            )*
        }
    }
}
