//! Turns a checked tree into intermediate code, without optimising anything.

mod expressions;

use std::mem;

use descant_runtime::LineIndex;

use crate::ir::{self, Bounds, Callee, Instruction, Label, Operand, Target, Value, Variable};
use crate::language::{Dialect, ProcedureId, Scalar, Type};
use crate::semantics::symbols::{Meaning, Symbols};
use crate::source::Source;
use crate::syntax::ast::{self, Expr, Name, Place, Statement, StatementKind};

/// Longer names are cut. From here on they only appear in messages and listings, and a class file limits their length.
const LONGEST_NAME: usize = 100;

pub(crate) fn lower(
    program: &ast::Program,
    symbols: &Symbols,
    source: &Source,
    dialect: Dialect,
) -> ir::Program {
    let procedures = declare_procedures(program.name, symbols);
    let mut lowering = Lowering {
        symbols,
        lines: LineIndex::new(&source.text),
        program: ir::Program { file: source.name.clone(), dialect, procedures },
        current: ProcedureId::MAIN,
    };
    lowering.block(&program.block);
    lowering.emit(Instruction::Return);
    for procedure in &mut lowering.program.procedures {
        procedure.landings.sort_unstable();
        procedure.landings.dedup();
    }
    lowering.program
}

/// Makes each procedure without its code. The symbols come in the order of their slots.
fn declare_procedures(program: Name, symbols: &Symbols) -> Vec<ir::Procedure> {
    let shorten = |name: Name| name.text.chars().take(LONGEST_NAME).collect();
    let mut procedures = vec![ir::Procedure { name: shorten(program), ..ir::Procedure::default() }];
    for symbol in symbols.iter() {
        let owner = &mut procedures[symbol.owner.index()];
        match &symbol.meaning {
            Meaning::Variable(ty, _) => {
                owner.variables.push(ir::Declaration::new(shorten(symbol.name), *ty));
            }
            Meaning::Label => owner.label_count += 1,
            Meaning::Procedure(parameters) => procedures.push(ir::Procedure {
                name: shorten(symbol.name),
                parent: Some(symbol.owner),
                parameter_count: parameters.len(),
                ..ir::Procedure::default()
            }),
        }
    }
    procedures
}

struct Lowering<'a> {
    symbols: &'a Symbols<'a>,
    lines: LineIndex<'a>,
    program: ir::Program,
    current: ProcedureId,
}

impl Lowering<'_> {
    fn block(&mut self, block: &ast::Block) {
        let mut arrays = Vec::new();
        for declaration in &block.variables {
            let variable = self.variable(declaration.name);
            if let Type::Scalar(ty) = declaration.ty.meaning() {
                self.emit(Instruction::Assign(Target::Variable(variable), Value::Copy(zero(ty))));
            } else {
                self.declare_bounds(declaration);
                self.emit(Instruction::Allocate { array: variable, line: self.line(declaration.name) });
                arrays.push(variable);
            }
        }
        block.procedures.iter().for_each(|procedure| self.procedure(procedure));
        self.statements(&block.statements);
        self.procedure_mut().code.extend(arrays.into_iter().map(Instruction::Release));
    }

    fn procedure(&mut self, procedure: &ast::Procedure) {
        let outer = mem::replace(&mut self.current, ProcedureId(self.symbols[procedure.name].slot));
        for parameter in &procedure.parameters {
            self.declare_bounds(parameter);
            let array = self.variable(parameter.name);
            (0..parameter.ty.bounds().len())
                .for_each(|dimension| self.emit(Instruction::Match { array, dimension }));
        }
        self.block(&procedure.body);
        self.emit(Instruction::Return);
        self.current = outer;
    }

    /// Evaluates an array's bounds, and keeps those that are not constant in variables of their own.
    fn declare_bounds(&mut self, array: &ast::Declaration) {
        let Meaning::Variable(_, constants) = &self.symbols[array.name].meaning else {
            unreachable!("a declaration declares a variable")
        };
        let mut keep = |constant: Option<i32>, expr: &Expr, role: &str| {
            constant.map_or_else(|| self.keep_bound(array.name, role, expr), Operand::Integer)
        };
        let bounds = (array.ty.bounds().iter().zip(constants))
            .map(|(written, &[low, high])| Bounds {
                low: keep(low, &written.low, "low"),
                high: keep(high, &written.high, "high"),
            })
            .collect();
        let array = self.variable(array.name);
        self.program[array].bounds = bounds;
    }

    fn keep_bound(&mut self, array: Name, role: &str, expr: &Expr) -> Operand {
        let array = self.variable(array);
        let name = format!("{}__{role}", self.program[array].name);
        let variables = &mut self.procedure_mut().variables;
        let variable = Variable { slot: variables.len() as u32, ..array };
        variables.push(ir::Declaration::new(name, Type::INTEGER));
        let value = self.value(expr, Scalar::Integer);
        self.emit(Instruction::Assign(Target::Variable(variable), value));
        Operand::Variable(variable)
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if let Some(label) = statement.label {
                self.emit(Instruction::Label(Label(self.symbols[label].slot)));
            }
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Empty(_) => {}
            StatementKind::Assign(place, expr) => self.assign(place, |this, ty| this.value(expr, ty)),
            StatementKind::Call(name, arguments) => self.call(*name, arguments),
            StatementKind::Goto(label) => self.goto(*label),
            StatementKind::While(condition, body) => {
                let [again, done] = self.new_labels();
                self.emit(Instruction::Label(again));
                self.branch(condition, false, done);
                self.statements(body);
                self.emit(Instruction::Jump(again));
                self.emit(Instruction::Label(done));
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                self.conditional(condition, then, otherwise.as_deref());
            }
            StatementKind::In(place) => {
                self.assign(place, |this, ty| Value::Read { ty, line: this.line(place.name) });
            }
            StatementKind::Out(expr) => {
                let (value, ty) = self.operand(expr);
                self.emit(Instruction::Write(ty, value));
            }
            StatementKind::Block(block) => self.block(block),
        }
    }

    fn conditional(&mut self, condition: &Expr, then: &[Statement], otherwise: Option<&[Statement]>) {
        let [fails] = self.new_labels();
        self.branch(condition, false, fails);
        self.statements(then);
        let Some(otherwise) = otherwise else { return self.emit(Instruction::Label(fails)) };
        let [done] = self.new_labels();
        self.emit(Instruction::Jump(done));
        self.emit(Instruction::Label(fails));
        self.statements(otherwise);
        self.emit(Instruction::Label(done));
    }

    /// Checks the place's indices, and only then computes a value of its type.
    fn assign(&mut self, place: &Place, compute: impl FnOnce(&mut Self, Scalar) -> Value) {
        let variable = self.variable(place.name);
        let ty = self.program[variable].ty.element();
        let offset = self.offset(place);
        let value = compute(self, ty);
        let instruction = match offset {
            None => Instruction::Assign(Target::Variable(variable), value),
            Some(offset) => Instruction::Store { array: variable, offset, value: self.hold(value, ty) },
        };
        self.emit(instruction);
    }

    fn call(&mut self, name: Name, arguments: &[Expr]) {
        let symbol = &self.symbols[name];
        let (callee, parameters) = match &symbol.meaning {
            Meaning::Procedure(parameters) => (Callee::Procedure(ProcedureId(symbol.slot)), &parameters[..]),
            _ => (Callee::Parameter(self.variable(name)), &[][..]),
        };
        let arguments = (arguments.iter().enumerate())
            .map(|(position, argument)| self.argument(argument, parameters.get(position)))
            .collect();
        self.emit(Instruction::Call { callee, arguments, line: self.line(name) });
    }

    fn argument(&mut self, argument: &Expr, parameter: Option<&Type>) -> Operand {
        match (parameter, argument.as_name()) {
            (Some(&Type::Scalar(ty)), _) => {
                let value = self.value(argument, ty);
                self.hold(value, ty)
            }
            (_, Some(name)) if matches!(self.symbols[name].meaning, Meaning::Procedure(_)) => {
                let id = ProcedureId(self.symbols[name].slot);
                self.program[id].is_passed = true;
                Operand::Closure(id)
            }
            (_, Some(name)) => Operand::Variable(self.variable(name)),
            (_, None) => self.operand(argument).0,
        }
    }

    fn goto(&mut self, label: Name) {
        let (owner, target) = (self.symbols[label].owner, Label(self.symbols[label].slot));
        if owner == self.current {
            self.emit(Instruction::Jump(target));
        } else {
            self.program[owner].landings.push(target);
            self.emit(Instruction::Escape { owner, target });
        }
    }

    fn variable(&mut self, name: Name) -> Variable {
        let symbol = &self.symbols[name];
        let variable = Variable { owner: symbol.owner, slot: symbol.slot };
        if variable.owner != self.current {
            self.share(variable);
        }
        variable
    }

    /// Notes that an inner procedure uses a variable, and so also the variables that hold its bounds.
    fn share(&mut self, variable: Variable) {
        if mem::replace(&mut self.program[variable].is_shared, true) {
            return;
        }
        for bound in self.program[variable].bounds.clone().into_iter().flat_map(|it| [it.low, it.high]) {
            if let Operand::Variable(bound) = bound {
                self.share(bound);
            }
        }
    }

    fn line(&self, name: Name) -> u32 {
        self.lines.line(name.span.start) as u32
    }

    fn new_labels<const N: usize>(&mut self) -> [Label; N] {
        std::array::from_fn(|_| self.procedure_mut().new_label())
    }

    fn emit(&mut self, instruction: Instruction) {
        self.procedure_mut().code.push(instruction);
    }

    fn procedure_mut(&mut self) -> &mut ir::Procedure {
        &mut self.program[self.current]
    }
}

fn zero(ty: Scalar) -> Operand {
    match ty {
        Scalar::Integer => Operand::Integer(0),
        Scalar::Real => Operand::Real(0.0),
        Scalar::Boolean => Operand::Boolean(false),
    }
}
