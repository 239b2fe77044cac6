//! Assembles programs for the runtime's matcher of a node's children, as typed views and editors use it.
//!
//! This is Thompson's construction as code. `Fork(n)` goes on both at the next step and at step `n`:
//!
//! ```text
//! a | b     0: Fork(3)  1: a  2: Jump(4)  3: b
//! a?        0: Fork(2)  1: a
//! a+ % s    0: a  1: Fork(4)  2: s  3: Jump(0)
//! ```

use descant_grammar::lists::CollectVec;
use descant_runtime::__internal::{Step, Table};

/// The control flow, for a compiler that holds the steps so far.
pub trait Assembler: Sized {
    fn steps(&mut self) -> &mut Vec<Step>;

    /// The index of the next step.
    fn here(&mut self) -> u32 {
        self.steps().len() as u32
    }

    fn choice<T>(&mut self, ways: &[T], mut compile: impl FnMut(&mut Self, &T)) {
        let Some((last, others)) = ways.split_last() else { return };
        let mut exits = Vec::new();
        for way in others {
            self.optional(|this| {
                compile(this, way);
                exits.push(reserve(this.steps()));
            });
        }
        compile(self, last);
        lead_here(self.steps(), &exits, Step::Jump);
    }

    fn optional(&mut self, body: impl FnOnce(&mut Self)) {
        let skip = reserve(self.steps());
        body(self);
        lead_here(self.steps(), &[skip], Step::Fork);
    }

    /// Once or more. `may_trail` lets the separator come last too.
    fn repeat(&mut self, body: impl FnOnce(&mut Self), separator: impl FnOnce(&mut Self), may_trail: bool) {
        let start = self.here();
        body(self);
        let mut exits = vec![reserve(self.steps())];
        separator(self);
        if may_trail {
            exits.push(reserve(self.steps()));
        }
        self.steps().push(Step::Jump(start));
        lead_here(self.steps(), &exits, Step::Fork);
    }
}

/// Leaves room for a step whose target is not known yet, and returns its index.
fn reserve(steps: &mut Vec<Step>) -> usize {
    steps.push(Step::Return);
    steps.len() - 1
}

/// Fills reserved steps with one that leads to the next step to be added.
fn lead_here(steps: &mut [Step], reserved: &[usize], step: fn(u32) -> Step) {
    for &index in reserved {
        steps[index] = step(steps.len() as u32);
    }
}

/// The table for complete programs.
pub fn pack(mut steps: Vec<Step>) -> Table {
    // The matcher knows a tail call by the `Return` right after it.
    for index in (0..steps.len()).rev() {
        if matches!(steps[index], Step::Jump(target) if steps[target as usize] == Step::Return) {
            steps[index] = Step::Return;
        }
    }
    Table::pack(&steps.into_iter().map(Step::encode).collect_vec())
}
