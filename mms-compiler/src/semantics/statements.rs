//! Checks statements, and that assignments and calls hand over values of the right type.

use super::Checker;
use super::errors::{self, Destination, Wanted};
use super::symbols::Meaning;
use crate::language::{Dialect, Scalar, Type};
use crate::syntax::ast::{Expr, Name, Statement, StatementKind};

impl<'src> Checker<'src> {
    pub(super) fn statements(&mut self, statements: &[Statement<'src>]) {
        for statement in statements {
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, statement: &StatementKind<'src>) {
        match statement {
            StatementKind::Empty(_) => {}
            StatementKind::Assign(place, value) => {
                if let (Some(wanted), Some(found)) = (self.place(place), self.expr(value)) {
                    let destination = Destination::Variable(place.name);
                    self.hand_over(value, Type::Scalar(found.ty), Type::Scalar(wanted), destination);
                }
            }
            StatementKind::Call(name, arguments) => self.call(*name, arguments),
            StatementKind::Goto(label) => self.goto(*label),
            StatementKind::While(condition, body) => {
                self.expect(condition, Scalar::Boolean, "a condition");
                self.statements(body);
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                self.expect(condition, Scalar::Boolean, "a condition");
                self.statements(then);
                self.statements(otherwise.as_deref().unwrap_or_default());
            }
            StatementKind::In(place) => _ = self.place(place),
            StatementKind::Out(value) => _ = self.expr(value),
            StatementKind::Block(block) => self.block(block, self.block.level + 1),
        }
    }

    fn goto(&mut self, label: Name<'src>) {
        let Some(id) = self.resolve(label, Wanted::Label) else { return };
        let symbol = &self.scopes.symbols[id];
        if symbol.meaning != Meaning::Label {
            self.errors.push(errors::wrong_kind(label, symbol, Wanted::Label));
        }
    }

    fn call(&mut self, name: Name<'src>, arguments: &[Expr<'src>]) {
        let types: Vec<_> = arguments.iter().map(|argument| self.argument(argument)).collect();
        let Some(id) = self.resolve(name, Wanted::Procedure) else { return };
        let symbol = &self.scopes.symbols[id];
        match &symbol.meaning {
            // What a `proc` parameter takes is known only at run time.
            Meaning::Variable(Type::Procedure, _) => {}
            Meaning::Procedure(parameters) if parameters.len() != arguments.len() => {
                self.errors.push(errors::argument_count(
                    name,
                    symbol.name,
                    parameters.len(),
                    arguments.len(),
                ));
            }
            Meaning::Procedure(parameters) => {
                for (position, wanted) in parameters.clone().into_iter().enumerate() {
                    if let Some(found) = types[position] {
                        let destination = Destination::Parameter(name, position);
                        self.hand_over(&arguments[position], found, wanted, destination);
                    }
                }
            }
            _ => self.errors.push(errors::wrong_kind(name, symbol, Wanted::Procedure)),
        }
    }

    fn argument(&mut self, argument: &Expr<'src>) -> Option<Type> {
        let Some(name) = argument.as_name() else {
            return self.expr(argument).map(|value| Type::Scalar(value.ty));
        };
        let id = self.resolve(name, Wanted::Variable)?;
        let symbol = &self.scopes.symbols[id];
        match symbol.meaning {
            Meaning::Variable(ty, _) => Some(ty),
            Meaning::Procedure(_) => Some(Type::Procedure),
            Meaning::Label => self.report(errors::wrong_kind(name, symbol, Wanted::Variable)),
        }
    }

    fn hand_over(&mut self, value: &Expr<'src>, found: Type, wanted: Type, destination: Destination<'src>) {
        match (found, wanted, self.dialect) {
            _ if found == wanted => {}
            (Type::INTEGER, Type::REAL, Dialect::Relaxed) => {}
            (Type::INTEGER, Type::REAL, Dialect::Strict) => self.errors.push(errors::strict_widening(value)),
            _ => {
                let declaration = self.scopes.symbols[destination.name()].name;
                self.errors.push(errors::mismatch(value.span, found, wanted, destination, declaration));
            }
        }
    }
}
