//! The sizes at which the workbench stops. `docs/limits.md` lists them for users.

use super::budget::Limit;

/// Rows of one table of a trace.
pub(super) const TRACE_ROWS: usize = 10_000;

const TRY_EARLEY: &str = "use a shorter input, or `--parser earley`";
const TRY_TABLES: &str =
    "use a shorter input, or make the grammar fit `ll` or `lalr`, which take linear time";

pub(super) const LAYERS: Limit = Limit {
    task: "writing precedence out as rules",
    most: 5_000_000,
    unit: "symbols",
    remedy: "use fewer precedence levels in one rule",
};
pub(super) const EARLEY_STEPS: Limit =
    Limit { task: "Earley's method", most: 50_000_000, unit: "steps", remedy: TRY_TABLES };
pub(super) const EARLEY_ITEMS: Limit =
    Limit { task: "Earley's method", most: 16_000_000, unit: "items", remedy: TRY_TABLES };
/// The cells of the matrix, times the work for one.
pub(super) const CYK_STEPS: Limit =
    Limit { task: "the CYK method", most: 200_000_000, unit: "steps", remedy: TRY_EARLEY };
pub(super) const BACKTRACKING: Limit =
    Limit { task: "backtracking", most: 5_000_000, unit: "steps", remedy: TRY_EARLEY };
pub(super) const DERIVATION: Limit = Limit {
    task: "building the tree",
    most: 20_000_000,
    unit: "productions",
    remedy: "use a shorter input, or fewer rules that match nothing",
};
pub(super) const TRANSFORMATION: Limit = Limit {
    task: "the transformation",
    most: 5_000_000,
    unit: "symbols",
    remedy: "this form can be exponentially larger than the grammar; transform a part of it",
};
pub(super) const ENUMERATION: Limit = Limit {
    task: "listing the sentences",
    most: 50_000_000,
    unit: "steps",
    remedy: "lower `--max-length`, or draw random sentences with `--count`",
};
pub(super) const SENTENCE: Limit = Limit {
    task: "drawing a sentence",
    most: 1_000_000,
    unit: "symbols",
    remedy: "give the rules shorter alternatives",
};
pub(super) const LL_K: Limit =
    Limit { task: "the LL(k) test", most: 10_000_000, unit: "steps", remedy: "lower `--k`" };
pub(super) const LISTING: Limit = Limit {
    task: "listing the automaton",
    most: 20_000_000,
    unit: "ranges",
    remedy: "show a grammar with fewer tokens",
};
pub(super) const SETS: Limit = Limit {
    task: "listing the sets",
    most: 10_000_000,
    unit: "tokens",
    remedy: "analyse a part of the grammar",
};
