//! Prints the intermediate code. A variable is shown as `name.slot`, and as `owner.name.slot` from inside
//! another procedure.

use std::fmt::{self, Display, Formatter};

use super::{Bounds, Callee, Instruction, Label, Offset, Operand, Program, Target, Test, Value, Variable};
use crate::language::ProcedureId;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (id, procedure) in self.live() {
            let printer = Printer { program: self, procedure: id };
            match procedure.parent {
                None => writeln!(f, "program {}", procedure.name)?,
                Some(parent) => writeln!(f, "\nproc {} in {}", printer.name(id), printer.name(parent))?,
            }
            for (slot, variable) in procedure.variables.iter().enumerate() {
                let kind = if slot < procedure.parameter_count { "param" } else { "var" };
                let shared = if variable.is_shared { ", shared" } else { "" };
                writeln!(f, "    {kind} {}.{slot}: {}{shared}", variable.name, variable.ty)?;
            }
            for instruction in &procedure.code {
                let indent = if matches!(instruction, Instruction::Label(_)) { "  " } else { "    " };
                writeln!(f, "{indent}{}", printer.instruction(instruction))?;
            }
        }
        Ok(())
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}

struct Printer<'a> {
    program: &'a Program,
    procedure: ProcedureId,
}

impl Printer<'_> {
    fn instruction(&self, instruction: &Instruction) -> String {
        match instruction {
            Instruction::Assign(Target::Variable(variable), value) => {
                format!("{} := {}", self.variable(*variable), self.value(value))
            }
            Instruction::Assign(Target::Temporary(temporary), value) => {
                format!("t{}: {} := {}", temporary.number, temporary.ty, self.value(value))
            }
            Instruction::Store { array, offset, value } => {
                format!("{}[{}] := {}", self.variable(*array), self.operand(*offset), self.operand(*value))
            }
            Instruction::Allocate { array, .. } => {
                let bounds: Vec<_> =
                    self.program[*array].bounds.iter().map(|bounds| self.bounds(*bounds)).collect();
                format!("allocate {}[{}]", self.variable(*array), bounds.join(", "))
            }
            Instruction::Release(array) => format!("release {}", self.variable(*array)),
            Instruction::Match { array, dimension } => {
                let bounds = self.bounds(self.program[*array].bounds[*dimension]);
                format!("match dimension {} of {} with {bounds}", dimension + 1, self.variable(*array))
            }
            Instruction::Write(_, value) => format!("out {}", self.operand(*value)),
            Instruction::Label(label) => format!("{label}:"),
            Instruction::Jump(target) => format!("goto {target}"),
            Instruction::Branch { test, jump_if, target } => {
                format!("{} {} goto {target}", if *jump_if { "if" } else { "unless" }, self.test(test))
            }
            Instruction::Escape { owner, target } => format!("goto {target} in {}", self.name(*owner)),
            Instruction::Call { callee, arguments, .. } => {
                let callee = match *callee {
                    Callee::Procedure(id) => self.name(id),
                    Callee::Parameter(variable) => format!("through {}", self.variable(variable)),
                };
                let arguments: Vec<_> = arguments.iter().map(|argument| self.operand(*argument)).collect();
                format!("call {callee}({})", arguments.join(", "))
            }
            Instruction::Return => "return".to_owned(),
        }
    }

    fn value(&self, value: &Value) -> String {
        match *value {
            Value::Copy(operand) => self.operand(operand),
            Value::Widen(operand) => format!("widen {}", self.operand(operand)),
            Value::Negate(_, operand) => format!("negate {}", self.operand(operand)),
            Value::Arithmetic(_, left, operator, right) => {
                format!("{} {operator} {}", self.operand(left), self.operand(right))
            }
            Value::Offset(ref offset) => {
                let Offset { outer, index, bounds, .. } = **offset;
                let outer = outer.map(|outer| format!(" of row {}", self.operand(outer))).unwrap_or_default();
                format!("offset {} in {}{outer}", self.operand(index), self.bounds(bounds))
            }
            Value::Element { array, offset } => format!("{}[{}]", self.variable(array), self.operand(offset)),
            Value::Read { ty, .. } => format!("in {ty}"),
        }
    }

    fn test(&self, test: &Test) -> String {
        match *test {
            Test::Boolean(operand) => self.operand(operand),
            Test::Compare(_, left, relation, right) => {
                format!("{} {relation} {}", self.operand(left), self.operand(right))
            }
        }
    }

    fn bounds(&self, bounds: Bounds) -> String {
        format!("{}:{}", self.operand(bounds.low), self.operand(bounds.high))
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Integer(value) => value.to_string(),
            Operand::Real(value) => format!("{value:?}"),
            Operand::Boolean(value) => value.to_string(),
            Operand::Variable(variable) => self.variable(variable),
            Operand::Temporary(temporary) => format!("t{}", temporary.number),
            Operand::Closure(id) => format!("closure {}", self.name(id)),
        }
    }

    fn variable(&self, variable: Variable) -> String {
        let name = format!("{}.{}", self.program[variable].name, variable.slot);
        if variable.owner == self.procedure {
            name
        } else {
            format!("{}.{name}", self.program[variable.owner].name)
        }
    }

    fn name(&self, id: ProcedureId) -> String {
        format!("{}.{}", self.program[id].name, id.0)
    }
}
