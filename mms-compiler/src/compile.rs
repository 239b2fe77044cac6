//! The stages of the compiler, in order, up to where the two back ends part.

use crate::diagnostic::Errors;
use crate::language::Dialect;
use crate::optimise::{Optimisation, optimise};
use crate::semantics::symbols::Symbols;
use crate::source::Source;
use crate::syntax::ast;
use crate::{ir, lower, semantics, syntax};

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub dialect: Dialect,
    pub optimisation: Optimisation,
}

/// Parses and checks a program. One with syntax errors is checked as far as it can be.
pub(crate) fn analyse(text: &str, dialect: Dialect) -> Result<(ast::Program<'_>, Symbols<'_>), Errors> {
    let tree = syntax::parse(text).map_err(|mut errors| {
        if let Some((rest, doubts)) = syntax::recover(text, &errors.syntax) {
            errors.semantic = semantics::check_broken(&rest, dialect, doubts);
        }
        errors
    })?;
    let symbols = semantics::check(&tree, dialect)?;
    Ok((tree, symbols))
}

pub(crate) fn compile(source: &Source, options: Options) -> Result<ir::Program, Errors> {
    let (tree, symbols) = analyse(&source.text, options.dialect)?;
    let mut program = lower::lower(&tree, &symbols, source, options.dialect);
    if options.optimisation == Optimisation::On {
        optimise(&mut program);
    }
    program.procedures.iter_mut().for_each(ir::reuse_temporaries);
    Ok(program)
}
