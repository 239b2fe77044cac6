//! Prints the tree as an outline, and each expression in its strict spelling.

use std::fmt::{Display, Formatter, Result};

use super::ast::{Block, Expr, ExprKind, Place, Program, Statement, StatementKind, WrittenType};
use crate::language::Prefix;

impl Display for Program<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "program {}", self.name.text)?;
        Outline { f, depth: 1 }.block(&self.block)
    }
}

struct Outline<'a, 'f> {
    f: &'a mut Formatter<'f>,
    depth: usize,
}

impl Outline<'_, '_> {
    fn leaf(&mut self, text: impl Display) -> Result {
        writeln!(self.f, "{}{text}", "  ".repeat(self.depth))
    }

    fn node(&mut self, text: impl Display, children: impl FnOnce(&mut Self) -> Result) -> Result {
        self.leaf(text)?;
        self.depth += 1;
        children(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn list(&mut self, text: impl Display, statements: &[Statement]) -> Result {
        self.node(text, |outline| statements.iter().try_for_each(|statement| outline.statement(statement)))
    }

    fn block(&mut self, block: &Block) -> Result {
        self.node("block", |outline| {
            for variable in &block.variables {
                outline.leaf(format_args!("var {}: {}", variable.name.text, variable.ty))?;
            }
            for procedure in &block.procedures {
                outline.node(format_args!("proc {}", procedure.name.text), |outline| {
                    for parameter in &procedure.parameters {
                        outline.leaf(format_args!("parameter {}: {}", parameter.name.text, parameter.ty))?;
                    }
                    outline.block(&procedure.body)
                })?;
            }
            block.statements.iter().try_for_each(|statement| outline.statement(statement))
        })
    }

    fn statement(&mut self, statement: &Statement) -> Result {
        if let Some(label) = statement.label {
            self.leaf(format_args!("label {}", label.text))?;
        }
        match &statement.kind {
            StatementKind::Empty(_) => self.leaf("empty"),
            StatementKind::Assign(place, value) => self.leaf(format_args!("assign {place} := {value}")),
            StatementKind::Call(name, arguments) => {
                self.leaf(format_args!("call {}({})", name.text, Commas(arguments)))
            }
            StatementKind::Goto(label) => self.leaf(format_args!("goto {}", label.text)),
            StatementKind::While(condition, body) => self.list(format_args!("while {condition}"), body),
            StatementKind::If { condition, then, otherwise, .. } => {
                self.list(format_args!("if {condition}"), then)?;
                otherwise.as_ref().map_or(Ok(()), |otherwise| self.list("else", otherwise))
            }
            StatementKind::In(place) => self.leaf(format_args!("in {place}")),
            StatementKind::Out(value) => self.leaf(format_args!("out {value}")),
            StatementKind::Block(block) => self.block(block),
        }
    }
}

impl Display for WrittenType<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Self::Array(bounds, element) = self else { return self.meaning().fmt(f) };
        let bounds: Vec<_> = bounds.iter().map(|bounds| format!("{}:{}", bounds.low, bounds.high)).collect();
        write!(f, "array[{}] of {element}", bounds.join(", "))
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(self.name.text)?;
        if self.indices.is_empty() { Ok(()) } else { write!(f, "[{}]", Commas(&self.indices)) }
    }
}

/// Every operator gets one pair of parentheses, whatever the source had.
impl Display for Expr<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ExprKind::Integer(text) | ExprKind::Real(text) => f.write_str(text),
            ExprKind::Broken => f.write_str("?"),
            ExprKind::Boolean(value) => value.fmt(f),
            ExprKind::Place(place) => place.fmt(f),
            ExprKind::Parenthesised(inner) => inner.fmt(f),
            ExprKind::Prefixed(Prefix::Not, operand) => write!(f, "(not {operand})"),
            ExprKind::Prefixed(sign, operand) => write!(f, "({sign}{operand})"),
            ExprKind::Arithmetic(first, operations) => {
                write!(f, "{}{first}", "(".repeat(operations.len()))?;
                operations.iter().try_for_each(|(operator, operand)| write!(f, " {operator} {operand})"))
            }
            ExprKind::Comparison(it) => write!(f, "({} {} {})", it.left, it.relation, it.right),
            ExprKind::Logical(connective, operands) => {
                write!(f, "{}{}", "(".repeat(operands.len() - 1), operands[0])?;
                operands[1..].iter().try_for_each(|operand| write!(f, " {connective} {operand})"))
            }
        }
    }
}

struct Commas<'a, 'src>(&'a [Expr<'src>]);

impl Display for Commas<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Some((first, rest)) = self.0.split_first() else { return Ok(()) };
        first.fmt(f)?;
        rest.iter().try_for_each(|expr| write!(f, ", {expr}"))
    }
}
