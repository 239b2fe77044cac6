//! Runs intermediate code. Activations live on the heap, so recursion in MMS is no recursion here.

mod arrays;
mod calls;
mod input;
mod output;
mod word;

use std::fmt::Display;
use std::io::{self, BufWriter, Read, Write};

use self::arrays::Arrays;
use self::calls::Activation;
use self::input::Input;
use self::word::Word;
use crate::fault::Fault;
use crate::ir::{
    Bounds, Instruction, Label, Offset, Operand, Procedure, Program, Target, Test, Value, Variable,
};
use crate::language::{ProcedureId, Scalar};

/// The most bytes of variables, and again of arrays, that a run may hold. An error is better than being killed.
const MEMORY: u64 = 4 << 30;

/// The size of the buffers for input and for output.
const BUFFER_BYTES: usize = 1 << 16;

/// When output is passed on, besides before a wait for input and at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Buffering {
    /// After each line, for someone who watches.
    Lines,
    /// When the buffer is full.
    Blocks,
}

/// Why a run ended early.
pub(crate) enum Stop {
    Fault { line: u32, message: String },
    CannotWrite(io::Error),
}

impl Stop {
    #[cold]
    fn at(line: u32, fault: Fault, details: &[&dyn Display]) -> Self {
        Self::Fault { line, message: fault.message(details) }
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::CannotWrite(error)
    }
}

type Result<T> = std::result::Result<T, Stop>;

/// Runs a program to its end. All its output is flushed, whatever the result.
pub(crate) fn run(
    program: &Program,
    input: &mut dyn Read,
    output: &mut dyn Write,
    buffering: Buffering,
) -> Result<()> {
    let main = Activation::of_main(program);
    let mut machine = Machine {
        program,
        labels: program.procedures.iter().map(Procedure::label_positions).collect(),
        cells: vec![Word::default(); main.end],
        current: main,
        callers: Vec::new(),
        arrays: Arrays::default(),
        call_line: 0,
        input: Input::new(input),
        output: BufWriter::with_capacity(BUFFER_BYTES, output),
        buffering,
    };
    let result = machine.run();
    machine.output.flush()?;
    result
}

struct Machine<'a> {
    program: &'a Program,
    /// The position of each label, by procedure.
    labels: Vec<Vec<usize>>,
    /// The variables and temporaries of all activations, oldest first.
    cells: Vec<Word>,
    current: Activation<'a>,
    callers: Vec<Activation<'a>>,
    arrays: Arrays,
    /// The line of the latest call.
    call_line: u32,
    input: Input<'a>,
    output: BufWriter<&'a mut dyn Write>,
    buffering: Buffering,
}

impl Machine<'_> {
    fn run(&mut self) -> Result<()> {
        loop {
            let instruction = &self.current.code[self.current.next];
            self.current.next += 1;
            match *instruction {
                Instruction::Assign(target, ref value) => {
                    let word = self.evaluate(value)?;
                    let address = match target {
                        Target::Variable(variable) => self.address(variable),
                        Target::Temporary(temporary) => self.current.temporaries + temporary.number as usize,
                    };
                    self.cells[address] = word;
                }
                Instruction::Store { array, offset, value } => {
                    let (array, offset, value) = (self.load(array), self.get(offset), self.get(value));
                    self.arrays.set(array, offset, value);
                }
                Instruction::Allocate { array, line } => self.allocate(array, line)?,
                Instruction::Release(array) => self.arrays.release(self.load(array)),
                Instruction::Match { array, dimension } => self.match_bounds(array, dimension)?,
                Instruction::Write(ty, value) => {
                    let word = self.get(value);
                    output::write_line(&mut self.output, ty, word)?;
                    if self.buffering == Buffering::Lines {
                        self.output.flush()?;
                    }
                }
                Instruction::Label(_) => {}
                Instruction::Jump(target) => self.jump(target),
                Instruction::Branch { ref test, jump_if, target } => {
                    if self.test(test) == jump_if {
                        self.jump(target);
                    }
                }
                Instruction::Escape { owner, target } => {
                    self.unwind_to(self.visible(owner));
                    self.jump(target);
                }
                Instruction::Call { callee, ref arguments, line } => self.call(callee, arguments, line)?,
                Instruction::Return if self.callers.is_empty() => return Ok(()),
                Instruction::Return => self.unwind_to(self.callers.len() - 1),
            }
        }
    }

    fn evaluate(&mut self, value: &Value) -> Result<Word> {
        Ok(match *value {
            Value::Copy(operand) => self.get(operand),
            Value::Widen(operand) => self.get(operand).widened(),
            Value::Negate(Scalar::Real, operand) => (-self.get(operand).real()).into(),
            Value::Negate(_, operand) => self.get(operand).integer().wrapping_neg().into(),
            Value::Arithmetic(Scalar::Real, left, operator, right) => {
                operator.on_reals(self.get(left).real(), self.get(right).real()).into()
            }
            Value::Arithmetic(_, left, operator, right) => {
                operator.on_integers(self.get(left).integer(), self.get(right).integer()).into()
            }
            Value::Offset(ref offset) => self.offset(offset)?.into(),
            Value::Element { array, offset } => self.arrays.get(self.load(array), self.get(offset)),
            Value::Read { ty, line } => self.input.read(ty, line, &mut self.output)?,
        })
    }

    fn test(&self, test: &Test) -> bool {
        match *test {
            Test::Boolean(operand) => self.get(operand).boolean(),
            Test::Compare(Scalar::Real, left, relation, right) => {
                relation.holds(self.get(left).real(), self.get(right).real())
            }
            Test::Compare(_, left, relation, right) => {
                relation.holds(self.get(left).integer(), self.get(right).integer())
            }
        }
    }

    fn jump(&mut self, target: Label) {
        self.current.next = self.labels[self.current.procedure.index()][target.index()] + 1;
    }

    fn offset(&self, offset: &Offset) -> Result<i32> {
        let outer = offset.outer.map_or(0, |outer| self.get(outer).integer());
        let (index, [low, high]) = (self.get(offset.index).integer(), self.bounds(offset.bounds));
        Offset::compute(outer, index, low, high).ok_or_else(|| {
            let name = &self.program[offset.array].name;
            Stop::at(offset.line, Fault::IndexOutOfBounds, &[&index, &low, &high, name])
        })
    }

    fn allocate(&mut self, array: Variable, line: u32) -> Result<()> {
        let bounds = self.program[array].bounds.iter().map(|bounds| self.bounds(*bounds)).collect();
        let address = self.address(array);
        self.arrays.allocate(&mut self.cells[address], &self.program[array], bounds, line)
    }

    fn match_bounds(&self, array: Variable, dimension: usize) -> Result<()> {
        let wanted = self.bounds(self.program[array].bounds[dimension]);
        let found = self.arrays.bounds(self.load(array), dimension);
        if wanted == found {
            return Ok(());
        }
        let name = &self.program[array].name;
        Err(Stop::at(
            self.call_line,
            Fault::MismatchedArray,
            &[name, &wanted[0], &wanted[1], &found[0], &found[1]],
        ))
    }

    fn bounds(&self, bounds: Bounds) -> [i32; 2] {
        [self.get(bounds.low).integer(), self.get(bounds.high).integer()]
    }

    #[inline(always)]
    #[allow(clippy::inline_always, reason = "each use then has its own branch to predict")]
    fn get(&self, operand: Operand) -> Word {
        match operand {
            Operand::Integer(value) => value.into(),
            Operand::Real(value) => value.into(),
            Operand::Boolean(value) => value.into(),
            Operand::Variable(variable) => self.load(variable),
            Operand::Temporary(temporary) => self.cells[self.current.temporaries + temporary.number as usize],
            Operand::Closure(procedure) => self.close_over(procedure),
        }
    }

    fn load(&self, variable: Variable) -> Word {
        self.cells[self.address(variable)]
    }

    fn address(&self, Variable { owner, slot }: Variable) -> usize {
        let start = match owner {
            _ if owner == self.current.procedure => self.current.variables,
            ProcedureId::MAIN => 0,
            _ => self.callers[self.visible(owner)].variables,
        };
        start + slot as usize
    }
}
