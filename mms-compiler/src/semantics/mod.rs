//! Semantic analysis: resolves every name and checks every type, in one walk over the tree.
//!
//! A construct with an error has no type (`None`), and nothing is said about what has none. That is why
//! one run reports every error, and no error is the consequence of another.

mod errors;
mod expressions;
mod statements;
mod strict;
pub(crate) mod symbols;

use std::mem;

use descant_runtime::Diagnostic;

use self::errors::Wanted;
use self::symbols::{BlockId, ConstantBound, Lookup, Meaning, Scopes, Symbol, SymbolId, Symbols};
use crate::diagnostic::Errors;
use crate::language::{Dialect, ProcedureId};
use crate::syntax::Doubts;
use crate::syntax::ast::{Block, Declaration, Name, Procedure, Program, Statement};

/// Checks a program. Returns its symbols, or its errors in source order.
pub(crate) fn check<'src>(program: &Program<'src>, dialect: Dialect) -> Result<Symbols<'src>, Errors> {
    let checker = walk(program, dialect, Doubts::default());
    let mut errors = checker.errors;
    errors.extend(strict::check_syntax(program, dialect));
    verdict(errors).map(|()| checker.scopes.symbols)
}

/// The errors of names and types in what is left of a program with syntax errors, but none that a repair may have caused.
pub(crate) fn check_broken<'src>(
    program: &Program<'src>,
    dialect: Dialect,
    doubts: Doubts<'src>,
) -> Vec<Diagnostic> {
    let Checker { mut errors, doubts, .. } = walk(program, dialect, doubts);
    errors.retain(|error| !doubts.cover(error.span()));
    errors
}

fn walk<'src>(program: &Program<'src>, dialect: Dialect, doubts: Doubts<'src>) -> Checker<'src> {
    let mut checker = Checker {
        dialect,
        doubts,
        scopes: Scopes::default(),
        errors: Vec::new(),
        owner: Owner::new(ProcedureId::MAIN),
        block: BlockId::default(),
        block_count: 0,
        procedure_count: 0,
        in_bounds: false,
    };
    checker.block(&program.block, 0);
    checker
}

/// Checks only that a program's syntax belongs to the dialect.
pub(crate) fn check_dialect(program: &Program, dialect: Dialect) -> Result<(), Errors> {
    verdict(strict::check_syntax(program, dialect))
}

fn verdict(mut errors: Vec<Diagnostic>) -> Result<(), Errors> {
    errors.sort_by_key(|error| error.span().start);
    if errors.is_empty() {
        Ok(())
    } else {
        Err(Errors { syntax: descant_runtime::Errors::default(), semantic: errors })
    }
}

struct Checker<'src> {
    dialect: Dialect,
    doubts: Doubts<'src>,
    scopes: Scopes<'src>,
    errors: Vec<Diagnostic>,
    owner: Owner,
    block: BlockId,
    /// How many blocks and procedures have been numbered.
    block_count: u32,
    procedure_count: u32,
    /// Whether array bounds are being checked, which see fewer names than people expect.
    in_bounds: bool,
}

/// The procedure being checked, and the slots that it has given out.
struct Owner {
    id: ProcedureId,
    variables: u32,
    labels: u32,
}

impl Owner {
    fn new(id: ProcedureId) -> Self {
        Self { id, variables: 0, labels: 0 }
    }
}

impl<'src> Checker<'src> {
    fn block(&mut self, block: &Block<'src>, level: u32) {
        // Bounds see enclosing scopes only, so they are checked before this one opens.
        let meanings: Vec<_> = block.variables.iter().map(|variable| self.meaning(variable)).collect();

        self.block_count += 1;
        let outer = mem::replace(&mut self.block, BlockId { level, number: self.block_count });
        self.scopes.open();
        for (variable, meaning) in block.variables.iter().zip(meanings) {
            self.declare(variable.name, meaning);
        }
        for procedure in &block.procedures {
            let parameters = procedure.parameters.iter().map(|parameter| parameter.ty.meaning());
            self.declare(procedure.name, Meaning::Procedure(parameters.collect()));
        }
        block.statements.iter().for_each(|statement| self.declare_labels(statement));

        block.procedures.iter().for_each(|procedure| self.procedure(procedure));
        self.statements(&block.statements);
        self.scopes.close();
        self.block = outer;
    }

    fn procedure(&mut self, procedure: &Procedure<'src>) {
        let id = ProcedureId(self.scopes.symbols[procedure.name].slot);
        // The table lists parameters under the body's block, though their scope is around it.
        let body = BlockId { level: self.block.level + 1, number: self.block_count + 1 };
        let outer = (mem::replace(&mut self.owner, Owner::new(id)), mem::replace(&mut self.block, body));
        self.scopes.open();
        for parameter in &procedure.parameters {
            let meaning = self.meaning(parameter);
            self.declare(parameter.name, meaning);
        }
        self.block(&procedure.body, body.level);
        self.scopes.close();
        (self.owner, self.block) = outer;
    }

    fn meaning(&mut self, declaration: &Declaration<'src>) -> Meaning {
        self.in_bounds = true;
        let bounds: Vec<[ConstantBound; 2]> = (declaration.ty.bounds().iter())
            .map(|bounds| [&bounds.low, &bounds.high].map(|bound| self.integer(bound, "an array bound")))
            .collect();
        self.in_bounds = false;
        Meaning::Variable(declaration.ty.meaning(), bounds)
    }

    fn declare_labels(&mut self, statement: &Statement<'src>) {
        if let Some(label) = statement.label {
            self.declare(label, Meaning::Label);
        }
        statement.kind.nested().for_each(|inner| self.declare_labels(inner));
    }

    fn declare(&mut self, name: Name<'src>, meaning: Meaning) {
        let take = |next: &mut u32| mem::replace(next, *next + 1);
        let slot = match meaning {
            Meaning::Variable(..) => take(&mut self.owner.variables),
            Meaning::Label => take(&mut self.owner.labels),
            Meaning::Procedure(_) => take(&mut self.procedure_count) + 1, // The program itself is 0.
        };
        let symbol = Symbol { name, meaning, owner: self.owner.id, slot, block: self.block };
        if let Err(earlier) = self.scopes.declare(symbol)
            && !self.doubts.is_unclear(name.text)
        {
            self.errors.push(errors::declared_twice(name, earlier));
        }
    }

    fn resolve(&mut self, name: Name<'src>, wanted: Wanted) -> Option<SymbolId> {
        match self.scopes.resolve(name) {
            _ if self.doubts.is_unclear(name.text) => None,
            Lookup::Found(symbol) => Some(symbol),
            Lookup::Ambiguous => None,
            Lookup::Undeclared if self.doubts.may_be_declared(name.text) => None,
            Lookup::Undeclared if self.in_bounds => self.report(errors::undeclared_in_bounds(name)),
            Lookup::Undeclared => self.report(errors::undeclared(name, wanted)),
        }
    }

    /// Records an error, and returns the `None` that keeps its consequences quiet.
    fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }
}
