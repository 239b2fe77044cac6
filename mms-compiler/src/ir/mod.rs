//! The intermediate representation: typed three-address code, a flat list for each procedure.
//!
//! All that MMS leaves implicit is explicit here: widening, bounds checks, the zeroing of variables, and
//! the jumps behind `and` and `or`. So the two back ends have little room to disagree.

mod print;
mod temporaries;

use std::ops::{Index, IndexMut};

pub(crate) use self::temporaries::reuse_temporaries;
use crate::language::{Arithmetic, Dialect, ProcedureId, Relation, Scalar, Type};

pub(crate) struct Program {
    /// The source file, as run-time errors name it.
    pub file: String,
    /// Decides whether an argument widens in a call through a parameter.
    pub dialect: Dialect,
    pub procedures: Vec<Procedure>,
}

#[derive(Default)]
pub(crate) struct Procedure {
    pub name: String,
    /// The procedure that declares this one.
    pub parent: Option<ProcedureId>,
    /// How many of the first variables are parameters.
    pub parameter_count: usize,
    pub variables: Vec<Declaration>,
    pub temporary_count: u32,
    pub label_count: u32,
    /// The labels to which inner procedures jump.
    pub landings: Vec<Label>,
    /// Whether the procedure is an argument anywhere.
    pub is_passed: bool,
    /// Empty if the optimiser found that nothing calls the procedure.
    pub code: Vec<Instruction>,
}

pub(crate) struct Declaration {
    pub name: String,
    pub ty: Type,
    /// One for each dimension of an array.
    pub bounds: Vec<Bounds>,
    /// Whether an inner procedure uses the variable.
    pub is_shared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variable {
    pub owner: ProcedureId,
    pub slot: u32,
}

/// Carries a value within one statement, and is read exactly once. No variable changes in the meantime.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Temporary {
    pub number: u32,
    pub ty: Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub u32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Integer(i32),
    Real(f64),
    Boolean(bool),
    Variable(Variable),
    Temporary(Temporary),
    /// A procedure, with the activation of its parent that is visible here.
    Closure(ProcedureId),
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    Variable(Variable),
    Temporary(Temporary),
}

/// One dimension of an array. Each bound is a constant or a variable that never changes.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub low: Operand,
    pub high: Operand,
}

/// The right side of an assignment.
pub(crate) enum Value {
    Copy(Operand),
    Widen(Operand),
    Negate(Scalar, Operand),
    Arithmetic(Scalar, Operand, Arithmetic, Operand),
    Offset(Box<Offset>),
    Element { array: Variable, offset: Operand },
    Read { ty: Scalar, line: u32 },
}

/// Checks an index, and gives `outer * (high - low + 1) + (index - low)`: arrays are stored row by row.
pub(crate) struct Offset {
    pub array: Variable,
    /// The offset within the earlier dimensions, if there are any.
    pub outer: Option<Operand>,
    pub index: Operand,
    pub bounds: Bounds,
    pub line: u32,
}

pub(crate) enum Instruction {
    Assign(Target, Value),
    Store {
        array: Variable,
        offset: Operand,
        value: Operand,
    },
    Allocate {
        array: Variable,
        line: u32,
    },
    /// Gives back an array's memory at the end of its block.
    Release(Variable),
    /// Compares one dimension of an array argument with the parameter's. It fails at the line of the call.
    Match {
        array: Variable,
        dimension: usize,
    },
    Write(Scalar, Operand),
    Label(Label),
    Jump(Label),
    Branch {
        test: Test,
        jump_if: bool,
        target: Label,
    },
    /// Jumps out of the running procedure, into the activation of `owner` that it sees.
    Escape {
        owner: ProcedureId,
        target: Label,
    },
    Call {
        callee: Callee,
        arguments: Vec<Operand>,
        line: u32,
    },
    Return,
}

pub(crate) enum Test {
    Boolean(Operand),
    Compare(Scalar, Operand, Relation, Operand),
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Procedure(ProcedureId),
    /// A `proc` parameter. The arguments are checked, and widened, at run time.
    Parameter(Variable),
}

impl Program {
    /// The procedures that have code.
    pub(crate) fn live(&self) -> impl Iterator<Item = (ProcedureId, &Procedure)> {
        (0..).map(ProcedureId).zip(&self.procedures).filter(|(_, procedure)| !procedure.code.is_empty())
    }

    pub(crate) fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Integer(_) => Type::INTEGER,
            Operand::Real(_) => Type::REAL,
            Operand::Boolean(_) => Type::Scalar(Scalar::Boolean),
            Operand::Variable(variable) => self[variable].ty,
            Operand::Temporary(temporary) => Type::Scalar(temporary.ty),
            Operand::Closure(_) => Type::Procedure,
        }
    }
}

impl Declaration {
    pub(crate) fn new(name: String, ty: Type) -> Self {
        Self { name, ty, bounds: Vec::new(), is_shared: false }
    }
}

impl Procedure {
    pub(crate) fn parameters(&self) -> &[Declaration] {
        &self.variables[..self.parameter_count]
    }

    pub(crate) fn new_temporary(&mut self, ty: Scalar) -> Temporary {
        self.temporary_count += 1;
        Temporary { number: self.temporary_count - 1, ty }
    }

    pub(crate) fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    /// Where each label stands in the code, by the label's number.
    pub(crate) fn label_positions(&self) -> Vec<usize> {
        let mut positions = vec![usize::MAX; self.label_count as usize];
        for (position, instruction) in self.code.iter().enumerate() {
            if let Instruction::Label(label) = instruction {
                positions[label.index()] = position;
            }
        }
        positions
    }
}

impl Offset {
    /// `None` if the index is out of bounds. Only the offsets of empty arrays can wrap, and none is used.
    pub(crate) fn compute(outer: i32, index: i32, low: i32, high: i32) -> Option<i32> {
        let extent = high.wrapping_sub(low).wrapping_add(1);
        (low..=high)
            .contains(&index)
            .then(|| outer.wrapping_mul(extent).wrapping_add(index.wrapping_sub(low)))
    }
}

impl Label {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Instruction {
    /// Visits every operand that may be a temporary, which bounds never are.
    pub(crate) fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Self::Assign(
                _,
                Value::Copy(only)
                | Value::Widen(only)
                | Value::Negate(_, only)
                | Value::Element { offset: only, .. },
            )
            | Self::Write(_, only)
            | Self::Branch { test: Test::Boolean(only), .. } => visit(only),
            Self::Assign(_, Value::Arithmetic(_, left, _, right))
            | Self::Store { offset: left, value: right, .. }
            | Self::Branch { test: Test::Compare(_, left, _, right), .. } => {
                [left, right].into_iter().for_each(visit);
            }
            Self::Assign(_, Value::Offset(offset)) => {
                offset.outer.iter_mut().chain([&mut offset.index]).for_each(visit);
            }
            Self::Call { arguments, .. } => arguments.iter_mut().for_each(visit),
            Self::Assign(_, Value::Read { .. })
            | Self::Allocate { .. }
            | Self::Release(_)
            | Self::Match { .. }
            | Self::Label(_)
            | Self::Jump(_)
            | Self::Escape { .. }
            | Self::Return => {}
        }
    }
}

impl Index<ProcedureId> for Program {
    type Output = Procedure;

    fn index(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.index()]
    }
}

impl IndexMut<ProcedureId> for Program {
    fn index_mut(&mut self, id: ProcedureId) -> &mut Procedure {
        &mut self.procedures[id.index()]
    }
}

impl IndexMut<Variable> for Program {
    fn index_mut(&mut self, variable: Variable) -> &mut Declaration {
        &mut self[variable.owner].variables[variable.slot as usize]
    }
}

impl Index<Variable> for Program {
    type Output = Declaration;

    fn index(&self, variable: Variable) -> &Declaration {
        &self[variable.owner].variables[variable.slot as usize]
    }
}
