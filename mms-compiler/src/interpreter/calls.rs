//! Activations: how calls make them, how static links find them, and how returns and jumps end them.

use std::mem;

use super::{MEMORY, Machine, Result, Stop, Word};
use crate::fault::{DEEPEST_RECURSION, Fault};
use crate::ir::{Callee, Instruction, Operand, Program};
use crate::language::{Dialect, ProcedureId, Type};

/// One run of a procedure. It is known by its depth: the number of activations older than itself.
#[derive(Clone, Copy)]
pub(super) struct Activation<'a> {
    pub procedure: ProcedureId,
    pub code: &'a [Instruction],
    /// The position of the next instruction.
    pub next: usize,
    /// Where its variables and its temporaries start among the machine's cells, and where they end.
    pub variables: usize,
    pub temporaries: usize,
    pub end: usize,
    /// The static link: the depth of the activation of the declaring procedure that this one sees.
    link: usize,
    /// How many arrays are older than this activation.
    older_arrays: usize,
}

impl<'a> Activation<'a> {
    pub(super) fn of_main(program: &'a Program) -> Self {
        Self::new(program, ProcedureId::MAIN, 0)
    }

    fn new(program: &'a Program, procedure: ProcedureId, start: usize) -> Self {
        let temporaries = start + program[procedure].variables.len();
        let end = temporaries + program[procedure].temporary_count as usize;
        let code = &program[procedure].code;
        Self { procedure, code, next: 0, variables: start, temporaries, end, link: 0, older_arrays: 0 }
    }
}

impl Machine<'_> {
    pub(super) fn call(&mut self, callee: Callee, arguments: &[Operand], call_line: u32) -> Result<()> {
        self.call_line = call_line;
        if self.callers.len() == DEEPEST_RECURSION as usize {
            return Err(Stop::at(call_line, Fault::RecursionTooDeep, &[&DEEPEST_RECURSION]));
        }
        let (procedure, link) = match callee {
            Callee::Procedure(procedure) => self.close_over(procedure).closure(),
            Callee::Parameter(variable) => self.load(variable).closure(),
        };
        let new = Activation::new(self.program, procedure, self.current.end);
        if (new.end * size_of::<Word>()) as u64 > MEMORY
            || self.cells.try_reserve(new.end - new.variables).is_err()
        {
            return Err(Stop::at(call_line, Fault::StackExhausted, &[]));
        }

        for argument in arguments {
            self.cells.push(self.get(*argument));
        }
        if let Callee::Parameter(_) = callee {
            self.check_arguments(procedure, arguments)?;
        }
        self.cells.resize(new.end, Word::default());
        let new = Activation { link, older_arrays: self.arrays.count(), ..new };
        self.callers.push(mem::replace(&mut self.current, new));
        Ok(())
    }

    /// Does for the arguments just pushed what the compiler does in a direct call: checks and widens them.
    fn check_arguments(&mut self, callee: ProcedureId, arguments: &[Operand]) -> Result<()> {
        let (name, parameters) = (&self.program[callee].name, self.program[callee].parameters());
        if parameters.len() != arguments.len() {
            return Err(Stop::at(
                self.call_line,
                Fault::ArgumentCount,
                &[name, &parameters.len(), &arguments.len()],
            ));
        }
        for (position, cell) in self.cells[self.current.end..].iter_mut().enumerate() {
            match (self.program.type_of(arguments[position]), parameters[position].ty) {
                (found, wanted) if found == wanted => {}
                (Type::INTEGER, Type::REAL) if self.program.dialect == Dialect::Relaxed => {
                    *cell = cell.widened();
                }
                (found, wanted) => {
                    return Err(Stop::at(
                        self.call_line,
                        Fault::ArgumentType,
                        &[&(position + 1), name, &wanted, &found],
                    ));
                }
            }
        }
        Ok(())
    }

    /// Ends every activation that is newer than the one at `depth`.
    pub(super) fn unwind_to(&mut self, depth: usize) {
        let oldest_to_end = self.callers.get(depth + 1).unwrap_or(&self.current);
        self.arrays.truncate(oldest_to_end.older_arrays);
        self.current = self.callers[depth];
        self.callers.truncate(depth);
        self.cells.truncate(self.current.end);
    }

    #[inline(never)]
    pub(super) fn close_over(&self, procedure: ProcedureId) -> Word {
        let parent = self.program[procedure].parent.expect("the program cannot be named");
        Word::from_closure(procedure, self.visible(parent))
    }

    /// The depth of the activation of `owner` that the running code sees.
    #[inline(never)]
    pub(super) fn visible(&self, owner: ProcedureId) -> usize {
        if owner == self.current.procedure {
            return self.callers.len();
        }
        let mut depth = self.current.link;
        while self.callers[depth].procedure != owner {
            depth = self.callers[depth].link;
        }
        depth
    }
}
