//! Finds the syntax that `--strict` refuses. Its type rules are checked with the other type rules.

use descant_runtime::Diagnostic;

use super::errors;
use crate::language::Dialect;
use crate::syntax::ast::{Block, Declaration, Expr, ExprKind, Program, Statement, StatementKind};

pub(super) fn check_syntax(program: &Program, dialect: Dialect) -> Vec<Diagnostic> {
    if dialect != Dialect::Strict {
        return Vec::new();
    }
    let mut strict = Strict { errors: Vec::new() };
    strict.errors.extend(program.semicolon.map(|span| errors::strict_semicolon(span, program.name)));
    strict.block(&program.block);
    strict.errors
}

struct Strict {
    errors: Vec<Diagnostic>,
}

impl Strict {
    fn block(&mut self, block: &Block) {
        self.declarations(&block.variables);
        for procedure in &block.procedures {
            self.declarations(&procedure.parameters);
            self.block(&procedure.body);
        }
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn declarations(&mut self, declarations: &[Declaration]) {
        for bounds in declarations.iter().flat_map(|declaration| declaration.ty.bounds()) {
            self.exprs([&bounds.low, &bounds.high]);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Empty(span) => self.errors.push(errors::strict_empty_statement(*span)),
            StatementKind::Assign(place, value) => self.exprs(place.indices.iter().chain([value])),
            StatementKind::Call(_, arguments) => self.exprs(arguments),
            StatementKind::Goto(_) => {}
            StatementKind::While(value, _) | StatementKind::Out(value) => self.exprs([value]),
            StatementKind::If { condition, otherwise, fi, .. } => {
                self.exprs([condition]);
                if otherwise.is_none() {
                    self.errors.push(errors::strict_missing_else(*fi));
                }
            }
            StatementKind::In(place) => self.exprs(&place.indices),
            StatementKind::Block(block) => self.block(block),
        }
        statement.kind.nested().for_each(|inner| self.statement(inner));
    }

    /// Reports an expression once, however many parentheses it lacks.
    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr<'a>>) {
        for expr in exprs {
            if self.missing_parentheses(expr) > 0 {
                self.errors.push(errors::strict_parentheses(expr));
            }
        }
    }

    /// Counts the operators that have no parentheses of their own, and reports each `>=` on the way.
    fn missing_parentheses(&mut self, expr: &Expr) -> usize {
        match &expr.kind {
            ExprKind::Integer(_) | ExprKind::Real(_) | ExprKind::Boolean(_) | ExprKind::Broken => 0,
            ExprKind::Place(place) => self.missing_in(&place.indices),
            ExprKind::Parenthesised(inner) => {
                self.missing_parentheses(inner) - usize::from(is_operation(inner))
            }
            ExprKind::Prefixed(_, operand) => 1 + self.missing_parentheses(operand),
            ExprKind::Arithmetic(first, operations) => {
                let operands = operations.iter().map(|(_, operand)| operand);
                operations.len() + self.missing_parentheses(first) + self.missing_in(operands)
            }
            ExprKind::Comparison(comparison) => {
                if comparison.operator.text == ">=" {
                    self.errors.push(errors::strict_greater_or_equal(comparison.operator.span));
                }
                1 + self.missing_in([&comparison.left, &comparison.right])
            }
            ExprKind::Logical(_, operands) => operands.len() - 1 + self.missing_in(operands),
        }
    }

    fn missing_in<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr<'a>>) -> usize {
        exprs.into_iter().map(|expr| self.missing_parentheses(expr)).sum()
    }
}

fn is_operation(expr: &Expr) -> bool {
    use ExprKind::{Arithmetic, Comparison, Logical, Prefixed};
    matches!(expr.kind, Prefixed(..) | Arithmetic(..) | Comparison(_) | Logical(..))
}
