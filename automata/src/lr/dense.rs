//! Unpacks a small automaton into the form that recognises fastest.

use descant_runtime::__internal::{DenseTable, LrAction, LrTables, Table as Packed};

use super::comb::SparseRow;

/// The most cells of a dense table. At four bytes each they fill a first-level cache.
const MOST_CELLS: usize = 8192;

pub(super) fn empty() -> DenseTable {
    DenseTable { cells: Packed::pack(&[]), width: 0 }
}

/// `goto_rows` tell which gotos exist. `None` if the automaton is too large, or has forks.
pub(super) fn unpack(
    tables: &LrTables,
    goto_rows: &[SparseRow],
    tokens: usize,
    nonterminals: usize,
) -> Option<DenseTable> {
    let width = tokens + nonterminals;
    if goto_rows.len() * width > MOST_CELLS || !tables.forks.bytes.is_empty() {
        return None;
    }
    let translate = |position: u32| match tables.reduction(position) {
        Some(mut reduction) => {
            reduction.head += tokens as u32;
            DenseTable::position_of(reduction)
        }
        None => Some(position * width as u32),
    };
    let mut cells = vec![0; goto_rows.len() * width];
    for ((state, gotos), row) in (0..).zip(goto_rows).zip(cells.chunks_mut(width)) {
        for (kind, cell) in (0..).zip(&mut row[..tokens]) {
            let action = match tables.action(state, kind) {
                LrAction::Shift(target) => LrAction::Shift(translate(skip_silent(tables, state, target))?),
                LrAction::Reduce(target) => LrAction::Reduce(translate(target)?),
                other => other,
            };
            *cell = action.encode();
        }
        for (&nonterminal, &target) in gotos.columns.iter().zip(&gotos.values) {
            row[tokens + nonterminal as usize] = translate(skip_silent(tables, state, target))?;
        }
    }
    Some(DenseTable { cells: Packed::pack(&cells), width: width as u32 })
}

/// Where a step from `state` to `position` ends up after the reductions that only rename its symbol.
fn skip_silent(tables: &LrTables, state: u32, mut position: u32) -> u32 {
    while let Some(reduction) =
        tables.reduction(position).filter(|reduction| reduction.length == 1 && reduction.node == 0)
    {
        position = tables.goto(state, reduction.head);
    }
    position
}
