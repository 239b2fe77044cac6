//! Packs a table for the runtime.
//!
//! A state's commonest reduction becomes its default, and a state that does nothing else disappears into the
//! shifts and gotos that lead to it. Equal rows are merged and the others interlock, for tokens and nonterminals
//! apart. A default can make the parser reduce before a wrong token, but never shift it.
//!
//! For `s = "(" s ")" | "x"`, two of six states disappear, and two of the other four share a row of actions:
//!
//! ```text
//! state           $       "("      ")"      "x"      s      becomes
//! • s                     shift 1           shift 5  2      row A, at cell 0
//! "(" • s ")"             shift 1           shift 5  3      row A
//! s •             accept                                    row B, at cell 1
//! "(" s • ")"                      shift 4                  row C, at cell 2
//! "(" s ")" •     reduce           reduce                   position 4, which is production 0
//! "x" •           reduce           reduce                   position 5, which is production 1
//! ```
//!
//! The runtime's `lr/mod.rs` shows the packed result, and how it is read.

use descant_grammar::graph;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, TokenId};
use descant_runtime::__internal::sort;
use descant_runtime::__internal::{Lists, LrAction, LrTables, Table as Packed};

use super::automaton::StateId;
use super::comb::{Comb, SparseRow};
use super::items::Augmented;
use super::table::{Conflict, Table};
use super::{dense, exits, loops};
use crate::bnf::{NonterminalId, Production, ProductionId, Symbol};

/// Choices between actions, which the parser settles by trying them for at most `lookahead` tokens.
#[derive(Default)]
pub(super) struct Forks {
    pub(super) choices: Vec<Conflict>,
    pub(super) lookahead: usize,
}

pub(super) fn compress(grammar: &Grammar, rules: &Augmented, table: &Table, forks: &Forks) -> LrTables {
    let layout = Layout::new(rules, table, forks);
    let mut rows = layout.states.iter().map(|&state| layout.action_row(state)).collect_vec();
    let fork_pairs = layout.add_forks(forks, &mut rows);
    let actions = Comb::pack(&rows, rules.token_count);
    let goto_rows = layout.states.iter().map(|&state| layout.goto_row(state)).collect_vec();
    let gotos = Comb::pack(&goto_rows, rules.bnf.nonterminals.len());
    let defaults = layout.states.iter().map(|&state| layout.default_action(state).encode()).collect_vec();
    let by_production = |number: fn(&Production) -> u32| {
        Packed::pack(&rules.bnf.productions.iter().map(number).collect_vec())
    };
    let tables = LrTables {
        states: layout.states.len() as u32,
        action_rows: Packed::pack(&actions.bases),
        checks: Packed::pack(&actions.columns),
        actions: Packed::pack(&actions.values),
        defaults: Packed::pack(&defaults),
        goto_rows: Packed::pack(&gotos.bases),
        gotos: Packed::pack(&gotos.values),
        heads: by_production(|production| production.head.0),
        lengths: by_production(|production| production.symbols.len() as u32),
        nodes: by_production(|production| production.node.map_or(0, |node| node.0)),
        forks: Packed::pack(&fork_pairs),
        lookahead: forks.lookahead.max(1),
        phrases: phrases(grammar, rules, table, &layout.states),
        routes: exits::routes(grammar, rules, &table.automaton, &layout.states),
        dense: dense::empty(),
    };
    let dense = dense::unpack(&tables, &goto_rows, rules.token_count, rules.bnf.nonterminals.len());
    LrTables { dense: dense.unwrap_or_else(dense::empty), ..tables }
}

/// Which states remain, and what the runtime calls each.
struct Layout<'a> {
    rules: &'a Augmented,
    table: &'a Table,
    defaults: IdVec<StateId, Option<ProductionId>>,
    /// By position. After the states proper comes a copy for each way of a fork.
    states: Vec<StateId>,
    first_copy: usize,
    positions: IdVec<StateId, u32>,
}

impl<'a> Layout<'a> {
    fn new(rules: &'a Augmented, table: &'a Table, forks: &Forks) -> Self {
        // Where reductions can go in a circle, a default might enter one that the lookaheads keep out of.
        let are_defaults_safe = loops::suspects(rules, &table.automaton).is_empty();
        let mut defaults: IdVec<StateId, _> = table
            .automaton
            .ids()
            .map(|state| commonest_reduction(table, state).filter(|_| are_defaults_safe))
            .collect();
        for fork in &forks.choices {
            defaults[fork.state] = None;
        }
        let fused = |state: StateId| {
            let row = &table.rows[state];
            let does_nothing_else = row.shifted.is_empty()
                && row.forbidden.is_empty()
                && row.reduced.iter().filter(|tokens| !tokens.is_empty()).count() == 1;
            defaults[state].filter(|&production| {
                does_nothing_else && !rules.bnf.productions[production].symbols.is_empty()
            })
        };
        let mut states = table.live.iter().filter(|&state| fused(state).is_none()).collect_vec();
        let first_copy = states.len();
        for fork in &forks.choices {
            states.extend(std::iter::repeat_n(
                fork.state,
                usize::from(fork.choices.can_shift) + fork.choices.reductions.len(),
            ));
        }
        let mut positions: IdVec<StateId, u32> = table
            .automaton
            .ids()
            .map(|state| fused(state).map_or(0, |production| states.len() as u32 + production.0))
            .collect();
        for (position, &state) in (0..).zip(&states[..first_copy]) {
            positions[state] = position;
        }
        Self { rules, table, defaults, states, first_copy, positions }
    }

    fn shift(&self, state: StateId, token: TokenId, target: StateId) -> LrAction {
        if token.0 == TokenId::END.0 && self.table.automaton[state].accepts {
            LrAction::Accept
        } else {
            LrAction::Shift(self.positions[target])
        }
    }

    fn reduce(&self, production: ProductionId) -> LrAction {
        LrAction::Reduce(self.states.len() as u32 + production.0)
    }

    fn default_action(&self, state: StateId) -> LrAction {
        self.defaults[state].map_or(LrAction::Fail, |production| self.reduce(production))
    }

    /// The actions that differ from the default.
    fn action_row(&self, state: StateId) -> SparseRow {
        let (plain, mut row) = (&self.table.rows[state], SparseRow::default());
        for &(token, target) in self.table.shifts(state).iter() {
            row.push(token.0, self.shift(state, token, target).encode());
        }
        for (&production, tokens) in self.table.automaton[state].reductions.iter().zip(&plain.reduced) {
            if Some(production) != self.defaults[state] {
                tokens.iter().for_each(|token| row.push(token.0, self.reduce(production).encode()));
            }
        }
        if self.defaults[state].is_some() {
            plain.forbidden.iter().for_each(|token| row.push(token.0, LrAction::Fail.encode()));
        }
        row
    }

    fn goto_row(&self, state: StateId) -> SparseRow {
        let mut row = SparseRow::default();
        for &(nonterminal, target) in &self.table.automaton[state].gotos {
            row.push(nonterminal.0, self.positions[target]);
        }
        row
    }

    /// Gives each way of a fork its copy of the state, and returns the pairs of positions that lead there.
    fn add_forks(&self, forks: &Forks, rows: &mut [SparseRow]) -> Vec<u32> {
        let first_fork = (self.states.len() + self.rules.bnf.productions.len()) as u32;
        let (mut pairs, mut copy) = (Vec::new(), self.first_copy);
        for &Conflict { state, token, ref choices, .. } in &forks.choices {
            let fork = |pairs: &[u32]| first_fork + pairs.len() as u32 / 2;
            rows[self.positions[state] as usize].set(token.0, LrAction::Reduce(fork(&pairs)).encode());
            let target = || self.table.automaton[state].target(Symbol::Token(token));
            let shift = choices.can_shift.then(|| self.shift(state, token, target()));
            let ways = shift
                .into_iter()
                .chain(choices.reductions.iter().map(|&production| self.reduce(production)))
                .collect_vec();
            for (index, way) in ways.iter().enumerate() {
                rows[copy] = SparseRow { columns: vec![token.0], values: vec![way.encode()] };
                match ways.len() - index {
                    1 => {}
                    2 => pairs.extend([copy as u32, copy as u32 + 1]),
                    _ => pairs.extend([copy as u32, fork(&pairs) + 1]),
                }
                copy += 1;
            }
        }
        pairs
    }
}

fn commonest_reduction(table: &Table, state: StateId) -> Option<ProductionId> {
    let reductions = table.automaton[state].reductions.iter().zip(&table.rows[state].reduced);
    let used = reductions.filter(|(_, tokens)| !tokens.is_empty());
    used.max_by_key(|(_, tokens)| tokens.len()).map(|(&production, _)| production)
}

/// A described rule's phrase is its position among the described rules.
fn phrases(grammar: &Grammar, rules: &Augmented, table: &Table, states: &[StateId]) -> Lists {
    let mut phrases = IdVec::<NonterminalId, Option<u32>>::filled(None, rules.bnf.nonterminals.len());
    for (phrase, rule) in (0..).zip(grammar.described_rules()) {
        phrases[rule.into()] = Some(phrase);
    }
    if phrases.iter().all(Option::is_none) {
        return Lists { starts: Packed::pack(&[]), items: Packed::pack(&[]) };
    }
    let mut ranks = IdVec::<NonterminalId, usize>::filled(0, phrases.len());
    for (rank, nonterminal) in
        graph::components(&rules.bnf.left_corners()).into_iter().rev().flatten().enumerate()
    {
        ranks[nonterminal] = rank;
    }
    exits::lists(states.iter().map(|&state| {
        let gotos = table.automaton[state].gotos.iter();
        let mut described = gotos.filter_map(|goto| Some((ranks[goto.0], phrases[goto.0]?))).collect_vec();
        sort::ascending(&mut described);
        described.into_iter().map(|(_, phrase)| phrase).collect_vec()
    }))
}
