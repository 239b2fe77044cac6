//! An LR parser: its tables, which the runtime drives, and a function for each reduction that computes something.
//!
//! `values` says how the value of each element is put together, and which are wanted at all. `labels` and `nesting`
//! answer what `reductions` has to know beyond that to write the functions.

mod labels;
mod nesting;
mod reductions;
mod values;

use descant_runtime::__private::{Lists, LrTables};
use proc_macro2::TokenStream;
use quote::quote;

use self::reductions::Reductions;
use super::actions::Actions;
use super::tables::table;
use super::{Emitter, number};
use crate::grammar::RuleId;
use crate::lr::Plan;

impl Emitter<'_> {
    pub(super) fn lr(&self, plan: &Plan) -> TokenStream {
        let actions = Actions::new(self);
        let reductions = Reductions::new(self, &actions, &plan.bnf);
        actions.module(|| reductions.items(), |rule| reductions.entry_value(rule))
    }

    /// The function that `check_` and `tree_` run for an entry point.
    pub(super) fn lr_entry(&self, rule: RuleId) -> TokenStream {
        let start = self.start_state(rule);
        quote!(|p| p.run_lr(#start))
    }

    fn start_state(&self, entry: RuleId) -> proc_macro2::Literal {
        number(self.grammar.entries().take_while(|&other| other != entry).count())
    }
}

pub(super) fn lr_tables(tables: &LrTables) -> TokenStream {
    let LrTables {
        action_rows,
        checks,
        actions,
        defaults,
        goto_rows,
        gotos,
        heads,
        lengths,
        nodes,
        forks,
        routes,
        ..
    } = tables;
    let [action_rows, checks, actions, defaults, goto_rows, gotos, heads, lengths, nodes, forks, symbols] = [
        action_rows,
        checks,
        actions,
        defaults,
        goto_rows,
        gotos,
        heads,
        lengths,
        nodes,
        forks,
        &routes.symbols,
    ]
    .map(table);
    let (states, lookahead) = (number(tables.states), number(tables.lookahead));
    let (cells, width) = (table(&tables.dense.cells), number(tables.dense.width));
    let [phrases, exits] = [&tables.phrases, &routes.exits].map(lists);
    quote! {
        rt::ParserTables::Lr(rt::LrTables {
            states: #states,
            action_rows: #action_rows,
            checks: #checks,
            actions: #actions,
            defaults: #defaults,
            goto_rows: #goto_rows,
            gotos: #gotos,
            heads: #heads,
            lengths: #lengths,
            nodes: #nodes,
            forks: #forks,
            lookahead: #lookahead,
            phrases: #phrases,
            routes: rt::RouteTables { exits: #exits, symbols: #symbols },
            dense: rt::DenseTable { cells: #cells, width: #width },
        })
    }
}

fn lists(Lists { starts, items }: &Lists) -> TokenStream {
    let (starts, items) = (table(starts), table(items));
    quote!(rt::Lists { starts: #starts, items: #items })
}
