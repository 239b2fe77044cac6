//! Finds the type of each expression, and its value if it is a constant integer.

use std::fmt::Display;

use descant_runtime::Span;

use super::Checker;
use super::errors::{self, Wanted};
use super::symbols::Meaning;
use crate::language::{Arithmetic, Dialect, Prefix, Scalar, Type};
use crate::syntax::ast::{Comparison, Expr, ExprKind, Place};

/// What is known of an expression without errors.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub ty: Scalar,
    constant: Option<i32>,
}

impl From<Scalar> for Typed {
    fn from(ty: Scalar) -> Self {
        Self { ty, constant: None }
    }
}

impl<'src> Checker<'src> {
    pub(super) fn expr(&mut self, expr: &Expr<'src>) -> Option<Typed> {
        match &expr.kind {
            ExprKind::Integer(digits) => match digits.parse() {
                Ok(value) => Some(Typed { ty: Scalar::Integer, constant: Some(value) }),
                Err(_) => self.report(errors::integer_too_large(expr.span, digits)),
            },
            ExprKind::Broken => None,
            ExprKind::Real(_) => Some(Scalar::Real.into()),
            ExprKind::Boolean(_) => Some(Scalar::Boolean.into()),
            ExprKind::Place(place) => self.place(place).map(Typed::from),
            ExprKind::Parenthesised(inner) => self.expr(inner),
            ExprKind::Prefixed(Prefix::Plus, operand) => self.number(operand, &Prefix::Plus),
            ExprKind::Prefixed(Prefix::Minus, operand) => {
                let Typed { ty, constant } = self.number(operand, &Prefix::Minus)?;
                Some(Typed { ty, constant: constant.map(i32::wrapping_neg) })
            }
            ExprKind::Prefixed(Prefix::Not, operand) => {
                self.expect(operand, Scalar::Boolean, "the operand of `not`")
            }
            ExprKind::Arithmetic(first, operations) => self.arithmetic(first, operations),
            ExprKind::Comparison(comparison) => self.comparison(comparison),
            ExprKind::Logical(connective, operands) => {
                let role = format!("an operand of `{connective}`");
                let sound =
                    operands.iter().filter_map(|operand| self.expect(operand, Scalar::Boolean, &role));
                (sound.count() == operands.len()).then_some(Scalar::Boolean.into())
            }
        }
    }

    /// Checks an expression whose `role` demands one type.
    pub(super) fn expect(&mut self, expr: &Expr<'src>, wanted: Scalar, role: &str) -> Option<Typed> {
        let found = self.expr(expr)?;
        if found.ty == wanted {
            Some(found)
        } else {
            self.report(errors::must_be(expr.span, role, wanted, found.ty))
        }
    }

    /// Checks an expression that must be an integer, and returns its value if it is constant.
    pub(super) fn integer(&mut self, expr: &Expr<'src>, role: &str) -> Option<i32> {
        self.expect(expr, Scalar::Integer, role)?.constant
    }

    /// Checks a scalar variable or an array element.
    pub(super) fn place(&mut self, place: &Place<'src>) -> Option<Scalar> {
        let Place { name, indices } = place;
        let constants: Vec<_> = indices.iter().map(|index| self.integer(index, "an index")).collect();
        let wanted = if indices.is_empty() { Wanted::Variable } else { Wanted::Array };
        let id = self.resolve(*name, wanted)?;
        let symbol = &self.scopes.symbols[id];
        match &symbol.meaning {
            Meaning::Variable(Type::Scalar(ty), _) if indices.is_empty() => Some(*ty),
            Meaning::Variable(Type::Array { .. }, _) if indices.is_empty() => {
                self.report(errors::whole_array(*name, symbol.name))
            }
            Meaning::Variable(Type::Array { .. }, bounds) if bounds.len() != indices.len() => {
                self.report(errors::index_count(*name, symbol.name, bounds.len(), indices.len()))
            }
            Meaning::Variable(Type::Array { element, .. }, bounds) => {
                for ((index, constant), bounds) in indices.iter().zip(constants).zip(bounds) {
                    if let (Some(value), [Some(low), Some(high)]) = (constant, *bounds)
                        && !(low..=high).contains(&value)
                    {
                        self.errors.push(errors::out_of_bounds(index.span, value, symbol.name, [low, high]));
                    }
                }
                Some(*element)
            }
            _ => self.report(errors::wrong_kind(*name, symbol, wanted)),
        }
    }

    fn arithmetic(&mut self, first: &Expr<'src>, operations: &[(Arithmetic, Expr<'src>)]) -> Option<Typed> {
        let mut result = self.number(first, &operations[0].0);
        for (operator, operand) in operations {
            let right = self.number(operand, operator);
            let span = first.span.to(operand.span);
            result = result.zip(right).and_then(|(left, right)| self.operation(span, left, *operator, right));
        }
        result
    }

    fn operation(&mut self, span: Span, left: Typed, operator: Arithmetic, right: Typed) -> Option<Typed> {
        let ty = operator.result(left.ty, right.ty);
        if self.dialect == Dialect::Strict && (left.ty != ty || right.ty != ty) {
            return self.report(errors::strict_operands(span, &operator, left.ty, right.ty));
        }
        let constants = left.constant.zip(right.constant).filter(|_| ty == Scalar::Integer);
        Some(Typed { ty, constant: constants.map(|(left, right)| operator.on_integers(left, right)) })
    }

    fn comparison(&mut self, comparison: &Comparison<'src>) -> Option<Typed> {
        let Comparison { left, relation, operator, right } = comparison;
        let span = left.span.to(right.span);
        let (left, right) = (self.expr(left), self.expr(right));
        match (left.map(|left| left.ty), right.map(|right| right.ty)) {
            (Some(Scalar::Boolean), _) | (_, Some(Scalar::Boolean)) => {
                self.report(errors::compares_booleans(span, operator.text))
            }
            (Some(left), Some(right)) if left != right && self.dialect == Dialect::Strict => {
                self.report(errors::strict_operands(span, relation, left, right))
            }
            (left, right) => left.and(right).map(|_| Scalar::Boolean.into()),
        }
    }

    fn number(&mut self, operand: &Expr<'src>, operator: &dyn Display) -> Option<Typed> {
        match self.expr(operand)? {
            Typed { ty: Scalar::Boolean, .. } => self.report(errors::not_a_number(operand.span, operator)),
            number => Some(number),
        }
    }
}
