//! The stages of the compiler, in order, up to where the two back ends part.

use crate::diagnostic::Errors;
use crate::language::Dialect;
use crate::optimise::{Optimisation, optimise};
use crate::source::Source;
use crate::{ir, lower, semantics, syntax};

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub dialect: Dialect,
    pub optimisation: Optimisation,
}

pub(crate) fn compile(source: &Source, options: Options) -> Result<ir::Program, Errors> {
    let tree = syntax::parse(&source.text)?;
    let symbols = semantics::check(&tree, options.dialect)?;
    let mut program = lower::lower(&tree, &symbols, source, options.dialect);
    if options.optimisation == Optimisation::On {
        optimise(&mut program);
    }
    program.procedures.iter_mut().for_each(ir::reuse_temporaries);
    Ok(program)
}
