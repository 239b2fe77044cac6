//! Lowers expressions: numbers to chains of temporaries, and conditions to jumps.

use super::Lowering;
use crate::ir::{Instruction, Label, Offset, Operand, Target, Test, Value};
use crate::language::{Arithmetic, Connective, Prefix, Scalar};
use crate::syntax::ast::{Expr, ExprKind, Place};

impl Lowering<'_> {
    /// Emits all but the last step of an expression, and returns that step, widened if `wanted` says so.
    pub(super) fn value(&mut self, expr: &Expr, wanted: Scalar) -> Value {
        let (value, ty) = self.last_step(expr);
        if ty == wanted { value } else { Value::Widen(self.hold(value, ty)) }
    }

    /// Emits a whole expression.
    pub(super) fn operand(&mut self, expr: &Expr) -> (Operand, Scalar) {
        let (value, ty) = self.last_step(expr);
        (self.hold(value, ty), ty)
    }

    /// Puts a value in a temporary, unless it is an operand already.
    pub(super) fn hold(&mut self, value: Value, ty: Scalar) -> Operand {
        if let Value::Copy(operand) = value {
            return operand;
        }
        let temporary = self.procedure_mut().new_temporary(ty);
        self.emit(Instruction::Assign(Target::Temporary(temporary), value));
        Operand::Temporary(temporary)
    }

    /// Evaluates and checks a place's indices, one after the other. A scalar has no offset.
    pub(super) fn offset(&mut self, place: &Place) -> Option<Operand> {
        let mut outer = None;
        for (dimension, index) in place.indices.iter().enumerate() {
            let (index, _) = self.operand(index);
            let (array, line) = (self.variable(place.name), self.line(place.name));
            let bounds = self.program[array].bounds[dimension];
            let offset = Box::new(Offset { array, outer, index, bounds, line });
            outer = Some(self.hold(Value::Offset(offset), Scalar::Integer));
        }
        outer
    }

    /// Jumps to `target` if the condition's value is `jump_if`, and otherwise goes on.
    pub(super) fn branch(&mut self, condition: &Expr, jump_if: bool, target: Label) {
        let test = match &condition.kind {
            ExprKind::Parenthesised(inner) => return self.branch(inner, jump_if, target),
            ExprKind::Prefixed(Prefix::Not, inner) => return self.branch(inner, !jump_if, target),
            ExprKind::Logical(connective, operands) => {
                return self.short_circuit(*connective, operands, jump_if, target);
            }
            ExprKind::Comparison(comparison) => {
                let common = |left, right| if left == right { left } else { Scalar::Real };
                let left = self.last_step(&comparison.left);
                let (ty, left, right) = self.operands(left, &comparison.right, common);
                Test::Compare(ty, left, comparison.relation, right)
            }
            _ => Test::Boolean(self.operand(condition).0),
        };
        self.emit(Instruction::Branch { test, jump_if, target });
    }

    fn short_circuit(&mut self, connective: Connective, operands: &[Expr], jump_if: bool, target: Label) {
        // One true operand decides an `or`, and one false operand an `and`.
        let decisive = connective == Connective::Or;
        let (last, earlier) = operands.split_last().expect("a connective has operands");
        let decided = if decisive == jump_if { target } else { self.procedure_mut().new_label() };
        for operand in earlier {
            self.branch(operand, decisive, decided);
        }
        self.branch(last, jump_if, target);
        if decided != target {
            self.emit(Instruction::Label(decided));
        }
    }

    fn last_step(&mut self, expr: &Expr) -> (Value, Scalar) {
        const CHECKED: &str = "the literal was checked";
        match &expr.kind {
            ExprKind::Integer(text) => {
                (Value::Copy(Operand::Integer(text.parse().expect(CHECKED))), Scalar::Integer)
            }
            ExprKind::Real(text) => (Value::Copy(Operand::Real(text.parse().expect(CHECKED))), Scalar::Real),
            ExprKind::Broken => unreachable!("a program with a syntax error is not lowered"),
            ExprKind::Boolean(value) => (Value::Copy(Operand::Boolean(*value)), Scalar::Boolean),
            ExprKind::Place(place) => {
                let variable = self.variable(place.name);
                let value = match self.offset(place) {
                    None => Value::Copy(Operand::Variable(variable)),
                    Some(offset) => Value::Element { array: variable, offset },
                };
                (value, self.program[variable].ty.element())
            }
            ExprKind::Parenthesised(inner) | ExprKind::Prefixed(Prefix::Plus, inner) => self.last_step(inner),
            ExprKind::Prefixed(Prefix::Minus, inner) => {
                let (operand, ty) = self.operand(inner);
                (Value::Negate(ty, operand), ty)
            }
            ExprKind::Arithmetic(first, operations) => self.arithmetic(first, operations),
            ExprKind::Prefixed(Prefix::Not, _) | ExprKind::Comparison(_) | ExprKind::Logical(..) => {
                (Value::Copy(self.truth_value(expr)), Scalar::Boolean)
            }
        }
    }

    fn arithmetic(&mut self, first: &Expr, operations: &[(Arithmetic, Expr)]) -> (Value, Scalar) {
        operations.iter().fold(self.last_step(first), |left, (operator, right)| {
            let (ty, left, right) = self.operands(left, right, |left, right| operator.result(left, right));
            (Value::Arithmetic(ty, left, *operator, right), ty)
        })
    }

    /// Emits the operands of a binary operator, and brings both to the type that `common` picks.
    fn operands(
        &mut self,
        (left, left_type): (Value, Scalar),
        right: &Expr,
        common: impl FnOnce(Scalar, Scalar) -> Scalar,
    ) -> (Scalar, Operand, Operand) {
        let mut left = self.hold(left, left_type);
        let between = self.procedure_mut().code.len();
        let (mut right, right_type) = self.operand(right);
        let ty = common(left_type, right_type);
        if left_type != ty {
            // Widen before the right operand's code, which is the order that suits a stack machine.
            left = self.hold(Value::Widen(left), ty);
            self.procedure_mut().code[between..].rotate_right(1);
        }
        if right_type != ty {
            right = self.hold(Value::Widen(right), ty);
        }
        (ty, left, right)
    }

    /// Turns a condition's jumps back into a value.
    fn truth_value(&mut self, condition: &Expr) -> Operand {
        let result = self.procedure_mut().new_temporary(Scalar::Boolean);
        let set =
            |value| Instruction::Assign(Target::Temporary(result), Value::Copy(Operand::Boolean(value)));
        let [fails, done] = self.new_labels();
        self.branch(condition, false, fails);
        let code = [
            set(true),
            Instruction::Jump(done),
            Instruction::Label(fails),
            set(false),
            Instruction::Label(done),
        ];
        self.procedure_mut().code.extend(code);
        Operand::Temporary(result)
    }
}
