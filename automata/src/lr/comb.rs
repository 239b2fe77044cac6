//! Packs sparse rows into one array by sliding each until it falls on free cells: row displacement.
use std::cmp::Reverse;
use std::collections::HashMap;

use descant_grammar::lists::CollectVec;
use descant_runtime::__internal::sort;

/// The cells of a row that matter.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct SparseRow {
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<u32>,
}

impl SparseRow {
    pub(super) fn push(&mut self, column: u32, value: u32) {
        self.columns.push(column);
        self.values.push(value);
    }

    /// Changes a cell that the row has.
    pub(super) fn set(&mut self, column: u32, value: u32) {
        if let Some(index) = self.columns.iter().position(|&other| other == column) {
            self.values[index] = value;
        }
    }
}

/// Cell `bases[row] + column` belongs to `row` just if it names that column. Equal rows have one base, and no others.
pub(super) struct Comb {
    pub(super) bases: Vec<u32>,
    /// The row width, in a free cell.
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<u32>,
}

impl Comb {
    /// Every column is less than `width`.
    pub(super) fn pack(rows: &[SparseRow], width: usize) -> Self {
        let mut order = (0..rows.len()).collect_vec();
        sort::by_key(&mut order, |&index| Reverse(rows[index].columns.len()));
        let mut comb = Self { bases: vec![0; rows.len()], columns: Vec::new(), values: Vec::new() };
        let mut space = Space { width, ..Space::default() };
        let mut placed = HashMap::new();
        for index in order {
            let row = &rows[index];
            comb.bases[index] = *placed.entry(row).or_insert_with(|| {
                let base = space.claim(&row.columns);
                let length = comb.columns.len().max(base + width);
                comb.columns.resize(length, width as u32);
                comb.values.resize(length, 0);
                for (&column, &value) in row.columns.iter().zip(&row.values) {
                    comb.columns[base + column as usize] = column;
                    comb.values[base + column as usize] = value;
                }
                base as u32
            });
        }
        comb
    }
}

/// Which cells and bases are taken, as bits, so that 64 bases are tried at once.
#[derive(Default)]
struct Space {
    width: usize,
    cells: Vec<u64>,
    bases: Vec<u64>,
    /// The size of the last row, and the word of its base.
    last: (usize, usize),
}

impl Space {
    /// Rows come largest first. One that is about as large as the last is unlikely to fit where that did not, so
    /// the search only starts afresh when they have shrunk by an eighth, which keeps packing near linear.
    fn claim(&mut self, columns: &[u32]) -> usize {
        if columns.len() * 8 < self.last.0 * 7 || self.bases.is_empty() {
            self.last = (columns.len(), 0);
        }
        let mut word = self.last.1.saturating_sub(self.width / 64 + 1);
        let base = loop {
            if word >= self.bases.len() {
                self.bases.resize(word + 1, 0);
                self.cells.resize(word + self.width / 64 + 3, 0);
            }
            let fitting = self.fitting(word, columns);
            if fitting != 0 {
                break word * 64 + fitting.trailing_zeros() as usize;
            }
            word += 1;
        };
        self.last.1 = self.last.1.max(word);
        self.bases[word] |= 1 << (base % 64);
        for &column in columns {
            let cell = base + column as usize;
            self.cells[cell / 64] |= 1 << (cell % 64);
        }
        base
    }

    /// A bit for each base in `word` at which the row fits.
    fn fitting(&self, word: usize, mut columns: &[u32]) -> u64 {
        let cells = self.cells.as_slice();
        let mut fitting = !self.bases[word];
        while let [column, ref rest @ ..] = *columns
            && fitting != 0
        {
            let (at, shift) = (word + column as usize / 64, column % 64);
            fitting &= !(cells[at] >> shift | cells[at + 1] << 1 << (63 - shift));
            columns = rest;
        }
        fitting
    }
}
