//! Optimises intermediate code. No result changes: not NaN, not negative zero, not a run-time error.

mod fold;
mod prune;

use crate::ir::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Optimisation {
    Off,
    On,
}

pub(crate) fn optimise(program: &mut Program) {
    program.procedures.iter_mut().for_each(fold::fold_constants);
    prune::remove_unreachable(program);
    // A boolean such as `1 < 2` is a constant only now that its other branch has gone.
    program.procedures.iter_mut().for_each(fold::fold_constants);
}
