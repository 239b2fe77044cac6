//! Translates three-address code to code for the JVM's operand stack.
//!
//! The code that computes a temporary is held back until its one reader needs it, so most temporaries stay
//! on the stack. Where that would change the order of evaluation, all that is held back is stored first.

use std::mem;

use super::code::Condition::{self, Ints, Zero};
use super::code::{Code, Insn, Op, code, goto};
use super::layout::Layout;
use super::support::{activations, arguments, arrays, descriptor, input, output};
use crate::ir::{
    Bounds, Callee, Declaration, Instruction, Offset, Operand, Program, Target, Temporary, Test, Value,
    Variable,
};
use crate::language::{Arithmetic, ProcedureId, Relation, Scalar, Type};

/// The most instructions held back for one temporary. It bounds the stack, and leaves places to split at.
const LONGEST_HELD: usize = 48;

pub(super) fn translate(layout: &mut Layout) -> Code {
    let program = layout.context.program;
    let instructions = &program[layout.procedure].code;
    let mut translator =
        Translator { program, layout, code: Code::new(), held: Vec::new(), matched_bounds: 0 };
    for instruction in instructions {
        translator.instruction(instruction);
    }
    translator.code
}

struct Translator<'l, 'a> {
    program: &'a Program,
    layout: &'l mut Layout<'a>,
    code: Code,
    /// The temporaries whose code has not been emitted, in the order in which it must run.
    held: Vec<(Temporary, Code)>,
    /// How many of the caller's bounds the code so far has read from their table.
    matched_bounds: u32,
}

impl Translator<'_, '_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let code = match *instruction {
            Instruction::Assign(Target::Temporary(temporary), ref value) => {
                return self.hold(temporary, value);
            }
            Instruction::Assign(target, ref value) => {
                let value = self.value(value);
                self.layout.store(target, value)
            }
            Instruction::Store { array, offset, value } => {
                let [_, store] = element_access(self.program[array].ty);
                code! { self.load(array), self.operands(&[offset, value]), store }
            }
            Instruction::Allocate { array, line } if self.layout.is_constant(array) => {
                let code = self.allocate(array, line);
                return self.layout.initialiser.extend(code);
            }
            Instruction::Allocate { array, line } => self.allocate(array, line),
            Instruction::Release(array) if self.layout.is_constant(array) => return,
            Instruction::Release(array) => self.layout.store(Target::Variable(array), code! { Op::Null }),
            Instruction::Match { array, dimension } => {
                let position = self.matched_bounds;
                self.matched_bounds += 2;
                let bounds = self.bounds(self.program[array].bounds[dimension]);
                code! { position, bounds, self.name(array), arrays::MATCH }
            }
            Instruction::Write(ty, value) => code! { self.operand(value), output::write(ty) },
            Instruction::Label(label) => code! { label },
            Instruction::Jump(target) => code! { goto(target) },
            Instruction::Branch { ref test, jump_if, target } => {
                let (operands, condition, relation) = self.test(test);
                let relation = if jump_if { relation } else { relation.opposite() };
                code! { operands, condition(relation).goto(target) }
            }
            Instruction::Escape { owner, target } => {
                code! { self.layout.frame_of(owner), target.0, activations::JUMP, Op::Throw }
            }
            Instruction::Call { callee, ref arguments, line } => self.call(callee, arguments, line),
            Instruction::Return => code! { Op::Return },
        };
        self.store_held();
        self.code.extend(code);
    }

    fn value(&mut self, value: &Value) -> Code {
        match *value {
            Value::Copy(operand) => self.operand(operand),
            Value::Widen(operand) => code! { self.operand(operand), Op::IntToDouble },
            Value::Negate(Scalar::Real, operand) => code! { self.operand(operand), Op::NegateDouble },
            Value::Negate(_, operand) => code! { self.operand(operand), Op::Negate },
            Value::Arithmetic(ty, left, operator, right) => {
                code! { self.operands(&[left, right]), arithmetic(ty, operator) }
            }
            Value::Offset(ref offset) => {
                let Offset { array, outer, index, bounds, line } = **offset;
                let (operands, check) = match outer {
                    None => (self.operand(index), arrays::OFFSET),
                    Some(outer) => (self.operands(&[outer, index]), arrays::INNER_OFFSET),
                };
                code! { operands, self.bounds(bounds), self.name(array), line, check }
            }
            Value::Element { array, offset } => {
                let [load, _] = element_access(self.program[array].ty);
                code! { self.load(array), self.operand(offset), load }
            }
            Value::Read { ty, line } => code! { line, input::read(ty) },
        }
    }

    /// Pushes one or two ints, between which the returned relation holds exactly if the test does.
    fn test(&mut self, test: &Test) -> (Code, fn(Relation) -> Condition, Relation) {
        match *test {
            Test::Boolean(operand) => (self.operand(operand), Zero, Relation::NotEqual),
            Test::Compare(Scalar::Real, left, relation, right) => {
                // NaN must come out on the side that fails the test.
                let compare = match relation {
                    Relation::Less | Relation::LessOrEqual => Op::CompareNanGreater,
                    _ => Op::CompareNanLess,
                };
                (code! { self.operands(&[left, right]), compare }, Zero, relation)
            }
            Test::Compare(_, left, relation, right) => (self.operands(&[left, right]), Ints, relation),
        }
    }

    fn allocate(&mut self, array: Variable, line: u32) -> Code {
        let Declaration { ty, bounds, .. } = &self.program[array];
        let new_array = Insn::NewArray(descriptor(Type::Scalar(ty.element())));
        let value = code! { 2 * bounds.len() as u32, self.name(array), line, arrays::LENGTH, new_array };
        let bounds = self.pass_bounds(&[Operand::Variable(array)]);
        code! { bounds, self.layout.store(Target::Variable(array), value) }
    }

    fn call(&mut self, callee: Callee, arguments: &[Operand], line: u32) -> Code {
        let context = self.layout.context;
        let depth = code! { self.layout.depth, line, activations::DEEPER };
        let call = match callee {
            Callee::Parameter(variable) => code! {
                self.pass_in_table(arguments);
                self.load(variable), depth, arguments.len() as u32, activations::CALL;
            },
            Callee::Procedure(id) if context.uses_table(id) => code! {
                self.pass_in_table(arguments);
                self.link_for(id), depth, context.signature(id);
            },
            Callee::Procedure(id) => {
                code! { self.link_for(id), self.operands(arguments), depth, context.signature(id) }
            }
        };
        code! { self.pass_bounds(arguments), call }
    }

    /// Puts the bounds of the arrays among the operands in their table.
    fn pass_bounds(&mut self, operands: &[Operand]) -> Code {
        let program = self.program;
        let dimensions = operands.iter().flat_map(|operand| match *operand {
            Operand::Variable(variable) => &program[variable].bounds[..],
            _ => &[],
        });
        let pass = |(position, bound)| arguments::pass_bound(position, self.operand(bound));
        (0..).zip(dimensions.flat_map(|bounds| [bounds.low, bounds.high])).flat_map(pass).collect()
    }

    fn pass_in_table(&mut self, operands: &[Operand]) -> Code {
        let values = self.each_operand(operands);
        let types: Vec<Type> = operands.iter().map(|operand| self.program.type_of(*operand)).collect();
        (0..)
            .zip(types)
            .zip(values)
            .flat_map(|((position, ty), value)| arguments::pass(position, ty, value))
            .collect()
    }

    fn operands(&mut self, operands: &[Operand]) -> Code {
        self.each_operand(operands).into_iter().flatten().collect()
    }

    fn each_operand(&mut self, operands: &[Operand]) -> Vec<Code> {
        // The last operand was computed last, so it is the first to come off `held`.
        let mut values: Vec<_> = operands.iter().rev().map(|operand| self.operand(*operand)).collect();
        values.reverse();
        values
    }

    fn operand(&mut self, operand: Operand) -> Code {
        match operand {
            Operand::Integer(value) => code! { value },
            Operand::Real(value) => code! { value },
            Operand::Boolean(value) => code! { i32::from(value) },
            Operand::Variable(variable) => self.load(variable),
            Operand::Temporary(temporary) => {
                if let Some((_, code)) = self.held.pop_if(|(last, _)| *last == temporary) {
                    return code;
                }
                self.store_held();
                self.layout.load(Target::Temporary(temporary))
            }
            Operand::Closure(id) => activations::NEW_CLOSURE
                .in_class(&self.layout.context.closure_class(id))
                .make(self.link_for(id)),
        }
    }

    fn hold(&mut self, temporary: Temporary, value: &Value) {
        let code = self.value(value);
        let is_long = code.len() > LONGEST_HELD;
        self.held.push((temporary, code));
        if is_long {
            self.store_held();
        }
    }

    fn store_held(&mut self) {
        for (temporary, code) in mem::take(&mut self.held) {
            self.code.extend(self.layout.store(Target::Temporary(temporary), code));
        }
    }

    fn link_for(&self, callee: ProcedureId) -> Code {
        self.layout.frame_of(self.program[callee].parent.expect("the program cannot be named"))
    }

    fn bounds(&mut self, bounds: Bounds) -> Code {
        code! { self.operand(bounds.low), self.operand(bounds.high) }
    }

    fn load(&mut self, variable: Variable) -> Code {
        self.layout.load(Target::Variable(variable))
    }

    fn name(&self, variable: Variable) -> Insn {
        Insn::String(self.program[variable].name.clone().into())
    }
}

/// The instructions that load and store an element.
fn element_access(array: Type) -> [Op; 2] {
    match array.element() {
        Scalar::Integer => [Op::LoadInt, Op::StoreInt],
        Scalar::Real => [Op::LoadDouble, Op::StoreDouble],
        Scalar::Boolean => [Op::LoadByte, Op::StoreByte],
    }
}

fn arithmetic(ty: Scalar, operator: Arithmetic) -> Op {
    match (ty, operator) {
        (Scalar::Real, Arithmetic::Add) => Op::AddDouble,
        (Scalar::Real, Arithmetic::Subtract) => Op::SubtractDouble,
        (Scalar::Real, Arithmetic::Multiply) => Op::MultiplyDouble,
        (_, Arithmetic::Divide) => Op::DivideDouble,
        (_, Arithmetic::Add) => Op::Add,
        (_, Arithmetic::Subtract) => Op::Subtract,
        (_, Arithmetic::Multiply) => Op::Multiply,
    }
}
