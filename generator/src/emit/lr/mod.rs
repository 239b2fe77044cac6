//! An LR parser: its tables, which the runtime drives, and a function for each reduction that computes something.
//!
//! `values` says how the value of each element is put together, and which are wanted at all. `labels` and `nesting`
//! answer what `reductions` has to know beyond that to write the functions.

mod labels;
mod nesting;
mod reductions;
mod values;

use descant_automata::lr::Plan;
use descant_grammar::RuleId;
use descant_runtime::__internal::LrTables;
use proc_macro2::TokenStream;
use quote::quote;

use self::reductions::Reductions;
use super::actions::Actions;
use super::numbers::{Numbers, Statics};
use super::{Emitter, number};

impl Emitter<'_> {
    pub(super) fn lr(&self, plan: &Plan) -> TokenStream {
        let actions = Actions::new(self);
        let reductions = Reductions::new(self, &actions, &plan.bnf);
        actions.module(&|| reductions.items(), &|rule| reductions.entry_value(rule))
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

pub(super) fn lr_tables(tables: &LrTables, statics: &mut Statics<'_>) -> TokenStream {
    let [action_rows, checks, actions, defaults, goto_rows, gotos, heads, lengths, nodes, forks, symbols] = [
        (
            "ACTION_ROWS",
            "For each state, where its row starts in `CHECKS` and `ACTIONS`.",
            &tables.action_rows,
        ),
        ("CHECKS", "Rows interlock, so each cell names the kind of token that it is for.", &tables.checks),
        ("ACTIONS", "For each cell, whether to shift or to reduce, and where that leads.", &tables.actions),
        ("DEFAULTS", "For each state, the action on the tokens that its row lacks.", &tables.defaults),
        ("GOTO_ROWS", "For each state, where its row starts in `GOTOS`.", &tables.goto_rows),
        (
            "GOTOS",
            "For each state and nonterminal, where the parser goes on after a reduction.",
            &tables.gotos,
        ),
        ("HEADS", "For each production, its nonterminal.", &tables.heads),
        ("LENGTHS", "For each production, the number of its symbols.", &tables.lengths),
        ("PRODUCTION_NODES", "For each production, the kind of its node, or zero.", &tables.nodes),
        ("FORKS", "Both ways of each choice that only later tokens settle.", &tables.forks),
        (
            "ROUTE_SYMBOLS",
            "The symbols that a repair inserts on its way out of a state.",
            &tables.routes.symbols,
        ),
    ]
    .map(|(name, meaning, table)| statics.table(name, meaning, table));
    let (states, lookahead, width) =
        (number(tables.states), number(tables.lookahead), number(tables.dense.width));
    let cells = statics.table(
        "DENSE_ROWS",
        "The same automaton for `check_` and `tree_`: for each state, its actions and then its gotos.",
        Numbers { row: Some(tables.dense.width as usize), ..(&tables.dense.cells).into() },
    );
    let phrases = statics.lists(
        "STATE_PHRASES",
        "For each state, the described rules that can begin there.",
        &tables.phrases,
    );
    let exits = statics.lists(
        "EXITS",
        "For each state, the ways in which a repair can leave it.",
        &tables.routes.exits,
    );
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
