//! Constant folding, with reassociation on integers.
//!
//! A temporary is read once, so its reader may absorb the instruction that wrote it. Integer sums are kept
//! in the form `term + constant` and products in the form `factor * constant`, so that constants drift
//! outward and meet. That is exact because integers wrap. Reals round, and are folded only as written.

use std::mem;

use rustc_hash::FxHashMap;

use crate::ir::{Bounds, Instruction, Offset, Operand, Procedure, Target, Temporary, Test, Value};
use crate::language::Arithmetic::{self, Add, Multiply, Subtract};
use crate::language::Scalar;

pub(super) fn fold_constants(procedure: &mut Procedure) {
    let code = mem::take(&mut procedure.code);
    let mut folder =
        Folder { procedure, code: Vec::with_capacity(code.len()), writers: FxHashMap::default() };
    for instruction in code {
        folder.instruction(instruction);
    }
    procedure.code = folder.code.into_iter().flatten().collect();
}

struct Folder<'a> {
    procedure: &'a mut Procedure,
    /// The code so far, with a hole for each absorbed instruction.
    code: Vec<Option<Instruction>>,
    /// Where each temporary was written, if no label stands between there and here.
    writers: FxHashMap<Temporary, usize>,
}

/// An integer as `term + constant`.
struct Sum {
    term: Term,
    constant: i32,
}

#[derive(Clone, Copy)]
enum Term {
    Zero,
    Plus(Operand),
    Minus(Operand),
}

impl Sum {
    fn negated(self) -> Self {
        let term = match self.term {
            Term::Zero => Term::Zero,
            Term::Plus(operand) => Term::Minus(operand),
            Term::Minus(operand) => Term::Plus(operand),
        };
        Self { term, constant: self.constant.wrapping_neg() }
    }

    fn into_value(self) -> Value {
        let Self { term, constant } = self;
        match (term, constant) {
            (Term::Zero, _) => Value::Copy(Operand::Integer(constant)),
            (Term::Plus(operand), 0) => Value::Copy(operand),
            (Term::Plus(operand), ..0) => {
                integers(operand, Subtract, Operand::Integer(constant.wrapping_neg()))
            }
            (Term::Plus(operand), _) => integers(operand, Add, Operand::Integer(constant)),
            (Term::Minus(operand), 0) => Value::Negate(Scalar::Integer, operand),
            (Term::Minus(operand), _) => integers(Operand::Integer(constant), Subtract, operand),
        }
    }
}

impl Folder<'_> {
    fn instruction(&mut self, mut instruction: Instruction) {
        instruction.for_each_operand(|operand| {
            let copied = |value: &Value| if let Value::Copy(source) = *value { Some(source) } else { None };
            *operand = self.absorb(*operand, copied).unwrap_or(*operand);
        });
        match instruction {
            Instruction::Assign(target, value) => {
                let value = self.value(value);
                self.assign(target, value);
            }
            Instruction::Branch { ref test, jump_if, target } => match outcome(test) {
                Some(outcome) if outcome == jump_if => self.code.push(Some(Instruction::Jump(target))),
                Some(_) => {}
                None => self.code.push(Some(instruction)),
            },
            Instruction::Label(_) => {
                self.writers = FxHashMap::default();
                self.code.push(Some(instruction));
            }
            _ => self.code.push(Some(instruction)),
        }
    }

    fn assign(&mut self, target: Target, mut value: Value) {
        // `t := a * b; x := t` becomes `x := a * b`.
        if let Value::Copy(Operand::Temporary(source)) = value
            && let Some(Some(Instruction::Assign(Target::Temporary(last), written))) = self.code.last_mut()
            && *last == source
        {
            mem::swap(&mut value, written);
            self.code.pop();
        }
        if let Target::Temporary(temporary) = target {
            self.writers.insert(temporary, self.code.len());
        }
        self.code.push(Some(Instruction::Assign(target, value)));
    }

    fn value(&mut self, value: Value) -> Value {
        match value {
            Value::Widen(Operand::Integer(value)) => Value::Copy(Operand::Real(value.into())),
            Value::Negate(_, Operand::Real(value)) => Value::Copy(Operand::Real(-value)),
            Value::Arithmetic(_, Operand::Real(left), operator, Operand::Real(right)) => {
                Value::Copy(Operand::Real(operator.on_reals(left, right)))
            }
            Value::Negate(Scalar::Integer, operand) => self.as_sum(operand).negated().into_value(),
            Value::Arithmetic(Scalar::Integer, left, Multiply, right) => self.multiply(left, right),
            Value::Arithmetic(Scalar::Integer, left, operator, right) => {
                let (left, right) = (self.as_sum(left), self.as_sum(right));
                self.add(&left, &if operator == Subtract { right.negated() } else { right }).into_value()
            }
            Value::Offset(ref offset) => {
                constant_offset(offset).map_or(value, |offset| Value::Copy(Operand::Integer(offset)))
            }
            _ => value,
        }
    }

    fn add(&mut self, left: &Sum, right: &Sum) -> Sum {
        let term = match (left.term, right.term) {
            (Term::Zero, only) | (only, Term::Zero) => only,
            (Term::Plus(a), Term::Plus(b)) => Term::Plus(self.hold(integers(a, Add, b))),
            (Term::Minus(a), Term::Minus(b)) => Term::Minus(self.hold(integers(a, Add, b))),
            // Equal operands are one variable, since a temporary has one reader.
            (Term::Plus(a), Term::Minus(b)) | (Term::Minus(a), Term::Plus(b)) if a == b => Term::Zero,
            (Term::Plus(a), Term::Minus(b)) | (Term::Minus(b), Term::Plus(a)) => {
                Term::Plus(self.hold(integers(a, Subtract, b)))
            }
        };
        Sum { term, constant: left.constant.wrapping_add(right.constant) }
    }

    fn multiply(&mut self, left: Operand, right: Operand) -> Value {
        let ((left, a), (right, b)) = (self.as_product(left), self.as_product(right));
        let factor = match (left, right) {
            (Some(left), Some(right)) => Some(self.hold(integers(left, Multiply, right))),
            _ => left.or(right),
        };
        match (factor, a.wrapping_mul(b)) {
            // A temporary times zero stays, because computing it may be a run-time error.
            (None, constant) | (Some(Operand::Variable(_)), constant @ 0) => {
                Value::Copy(Operand::Integer(constant))
            }
            (Some(factor), 1) => Value::Copy(factor),
            (Some(factor), constant) => integers(factor, Multiply, Operand::Integer(constant)),
        }
    }

    fn as_sum(&mut self, operand: Operand) -> Sum {
        if let Operand::Integer(constant) = operand {
            return Sum { term: Term::Zero, constant };
        }
        let (term, constant) = self
            .absorb(operand, |value| match *value {
                Value::Arithmetic(_, term, Add, Operand::Integer(c)) => Some((Term::Plus(term), c)),
                Value::Arithmetic(_, term, Subtract, Operand::Integer(c)) => {
                    Some((Term::Plus(term), c.wrapping_neg()))
                }
                Value::Arithmetic(_, Operand::Integer(c), Subtract, term) => Some((Term::Minus(term), c)),
                Value::Negate(_, term) => Some((Term::Minus(term), 0)),
                _ => None,
            })
            .unwrap_or((Term::Plus(operand), 0));
        Sum { term, constant }
    }

    fn as_product(&mut self, operand: Operand) -> (Option<Operand>, i32) {
        if let Operand::Integer(constant) = operand {
            return (None, constant);
        }
        self.absorb(operand, |value| match *value {
            Value::Arithmetic(_, factor, Multiply, Operand::Integer(constant)) => {
                Some((Some(factor), constant))
            }
            _ => None,
        })
        .unwrap_or((Some(operand), 1))
    }

    /// Removes the instruction that wrote `operand`, if `take_apart` has a use for its value.
    fn absorb<T>(&mut self, operand: Operand, take_apart: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        let Operand::Temporary(temporary) = operand else { return None };
        let writer = &mut self.code[*self.writers.get(&temporary)?];
        let Some(Instruction::Assign(_, value)) = writer else { return None };
        let parts = take_apart(value)?;
        *writer = None;
        Some(parts)
    }

    fn hold(&mut self, value: Value) -> Operand {
        let temporary = self.procedure.new_temporary(Scalar::Integer);
        self.assign(Target::Temporary(temporary), value);
        Operand::Temporary(temporary)
    }
}

fn integers(left: Operand, operator: Arithmetic, right: Operand) -> Value {
    Value::Arithmetic(Scalar::Integer, left, operator, right)
}

fn outcome(test: &Test) -> Option<bool> {
    match *test {
        Test::Boolean(Operand::Boolean(value)) => Some(value),
        Test::Compare(_, Operand::Integer(left), relation, Operand::Integer(right)) => {
            Some(relation.holds(left, right))
        }
        Test::Compare(_, Operand::Real(left), relation, Operand::Real(right)) => {
            Some(relation.holds(left, right))
        }
        _ => None,
    }
}

/// The offset, if all its parts are constant and its check is sure to pass.
fn constant_offset(offset: &Offset) -> Option<i32> {
    use Operand::Integer;
    match (offset.outer.unwrap_or(Integer(0)), offset.index, offset.bounds) {
        (Integer(outer), Integer(index), Bounds { low: Integer(low), high: Integer(high) }) => {
            Offset::compute(outer, index, low, high)
        }
        _ => None,
    }
}
