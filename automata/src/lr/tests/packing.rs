//! Compressed tables, judged by the plain ones, and those by the language.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::{Method, TokenId};
use descant_runtime::__internal::{LrAction, LrTables, Table as Packed};

use super::random::{Random, derives, inputs, plain_grammar};
use super::{LALR, LR1, SLR, analysis, grammar};
use crate::bnf::{Bnf, Symbol};
use crate::lr::automaton::StateId;
use crate::lr::comb::{Comb, SparseRow};
use crate::lr::compress::compress;
use crate::lr::loops;
use crate::lr::resolution::{Action, Annotations};
use crate::lr::table::Table;

/// No run on the small inputs here reduces so often, unless it never ends.
const ENDLESS: usize = 2000;

/// The productions of a sentence in the order of their reduction, or else the position of the error.
type Outcome = Result<Vec<u32>, usize>;

/// `None` if the run never ends.
fn run_plain(bnf: &Bnf, table: &Table, input: &[TokenId]) -> Option<Outcome> {
    let (mut stack, mut reduced, mut position) = (vec![StateId(0)], Vec::new(), 0);
    while reduced.len() < ENDLESS {
        let token = input.get(position).copied().unwrap_or(TokenId::END);
        let symbol = match table.action(stack[stack.len() - 1], token) {
            Some(Action::Shift) if token == TokenId::END => return Some(Ok(reduced)),
            Some(Action::Shift) => {
                position += 1;
                Symbol::Token(token)
            }
            Some(Action::Reduce(production)) => {
                reduced.push(production.0);
                stack.truncate(stack.len() - bnf.productions[production].symbols.len());
                Symbol::Nonterminal(bnf.productions[production].head)
            }
            Some(Action::Forbidden) | None => return Some(Err(position)),
        };
        stack.push(table.automaton[stack[stack.len() - 1]].target(symbol));
    }
    None
}

fn run_packed(tables: &LrTables, input: &[TokenId]) -> Option<Outcome> {
    let (mut stack, mut reduced, mut position) = (vec![0], Vec::new(), 0);
    while reduced.len() < ENDLESS {
        let mut next = match tables
            .action(stack[stack.len() - 1], input.get(position).map_or(0, |token| token.0 as u16))
        {
            LrAction::Fail => return Some(Err(position)),
            LrAction::Accept => return Some(Ok(reduced)),
            LrAction::Reduce(next) => next,
            LrAction::Shift(next) => {
                position += 1;
                stack.push(next);
                if next < tables.states {
                    continue;
                }
                next
            }
        };
        while let Some(production) = next.checked_sub(tables.states) {
            reduced.push(production);
            stack.truncate(stack.len() - tables.lengths.get(production as usize) as usize);
            next = tables.goto(stack[stack.len() - 1], tables.heads.get(production as usize));
            stack.push(next);
        }
    }
    None
}

#[test]
fn compressed_and_plain_tables_agree_and_neither_loops_unannounced() {
    let (mut sentences, mut looping) = (0, 0);
    for seed in 0..600 {
        let text = plain_grammar(seed);
        let grammar = grammar(&text);
        let analysis = analysis(&grammar);
        let rules = &analysis.builder.rules;
        let (table, forks) =
            analysis.table([SLR, LALR, LR1][seed as usize % 3], Annotations::Honoured).unwrap();
        if loops::find(rules, &table).is_some() {
            looping += 1;
            continue;
        }
        let packed = compress(&grammar, rules, &table, &forks);
        for input in inputs(&grammar, 4) {
            let plain = run_plain(&rules.bnf, &table, &input);
            assert!(plain.is_some() && plain == run_packed(&packed, &input), "{text} on {input:?}");
            sentences += usize::from(matches!(plain, Some(Ok(_))));
        }
    }
    assert!(sentences > 500 && looping > 5, "{sentences} sentences, {looping} grammars that loop");
}

#[test]
fn a_table_without_conflicts_accepts_just_the_language() {
    for seed in 0..200 {
        let grammar = grammar(&plain_grammar(seed));
        let analysis = analysis(&grammar);
        let (table, _) = analysis.table(LR1, Annotations::Ignored).unwrap();
        let bnf = &analysis.builder.rules.bnf;
        for input in inputs(&grammar, 3).into_iter().filter(|_| table.conflicts.is_empty()) {
            let is_accepted = matches!(run_plain(bnf, &table, &input), Some(Ok(_)));
            assert_eq!(is_accepted, derives(bnf, &input), "{} on {input:?}", plain_grammar(seed));
        }
    }
}

#[test]
fn interlocked_rows_keep_their_cells_and_gain_none() {
    let (mut random, width) = (Random::new(1), 150);
    let mut rows: Vec<SparseRow> = (0..300).map(|_| SparseRow::default()).collect();
    for row in &mut rows {
        let sparseness = 1 + random.below(200);
        for column in 0..width {
            if random.below(sparseness) == 0 {
                row.push(column, random.below(3) as u32);
            }
        }
    }
    let comb = Comb::pack(&rows, width as usize);
    for (row, &base) in rows.iter().zip(&comb.bases) {
        let cells = (0..width).filter(|&column| comb.columns[(base + column) as usize] == column);
        let found = cells.map(|column| (column, comb.values[(base + column) as usize]));
        assert!(found.eq(row.columns.iter().copied().zip(row.values.iter().copied())));
    }
    assert!(comb.values.len() < 2 * rows.iter().map(|row| row.columns.len()).sum::<usize>());
}

#[test]
fn the_tables_are_those_that_the_comments_draw() {
    let grammar = grammar(r#"pub s = "(" s ")" | "x";"#);
    let plan = crate::lr::plan(&grammar, Method::Lalr, &mut Diagnostics::default()).unwrap();
    let LrTables { states, action_rows, checks, actions, .. } = &plan.tables;
    let cells = |table: &Packed, count: usize| (0..count).map(|index| table.get(index)).collect::<Vec<_>>();
    assert_eq!((*states, cells(action_rows, 4)), (4, vec![0, 0, 1, 2]));
    assert_eq!(cells(checks, 7), [6, 0, 6, 3, 6, 5, 4]);
    let drawn = [LrAction::Accept, LrAction::Shift(1), LrAction::Shift(5), LrAction::Shift(4)];
    assert_eq!([1, 3, 5, 6].map(|cell| actions.get(cell)), drawn.map(LrAction::encode));
}
