//! Runs Ivy programs, straight from the typed views of their trees.

use std::collections::HashMap;
use std::fmt;
use std::io::Write;

use syntax::Span;
use syntax::ast::{self, BinaryOperator, Expr, Statement, TemplateParts};

/// The parser that `src/ivy.descant` describes.
pub mod syntax {
    descant_runtime::include_grammar!("ivy");
}

/// How deep blocks, expressions and calls may nest together. The interpreter recurses on them.
const DEEPEST: usize = 500;

/// Why a program stopped.
#[derive(Debug)]
pub struct Fault {
    /// The part of the program that failed.
    pub span: Span,
    /// What went wrong.
    pub message: String,
}

fn fault(span: Span, message: impl fmt::Display) -> Fault {
    Fault { span, message: message.to_string() }
}

/// Runs a program, and writes what it prints to `out`.
///
/// # Errors
/// At the program's first syntax error, or else at the first operation that fails.
pub fn run(tree: &syntax::Tree<'_>, out: &mut dyn Write) -> Result<(), Fault> {
    if let Some(error) = tree.errors().first() {
        return Err(fault(error.span(), error.message()));
    }
    let mut interpreter = Interpreter { functions: HashMap::new(), variables: HashMap::new(), depth: 0, out };
    interpreter.statements(required(ast::program(tree)).statements()).map(drop)
}

fn required<T>(child: Option<T>) -> T {
    child.expect("a tree without errors has all that its rules require")
}

#[derive(Clone, PartialEq, PartialOrd)]
enum Value {
    Number(i64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

struct Interpreter<'t, 'o> {
    functions: HashMap<&'t str, ast::Definition<'t>>,
    /// The variables of the running function.
    variables: HashMap<&'t str, Value>,
    depth: usize,
    out: &'o mut dyn Write,
}

impl<'t> Interpreter<'t, '_> {
    /// Does `work` one level deeper, unless that would pass [`DEEPEST`].
    fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth == DEEPEST {
            return Err(fault(span, format_args!("this is nested more than {DEEPEST} levels deep")));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Like the other methods that run statements, this yields a value if one of them was a `return`.
    fn block(&mut self, block: ast::Block<'t>) -> Result<Option<Value>, Fault> {
        self.nested(block.span(), |this| this.statements(block.statements()))
    }

    fn statements(&mut self, mut all: impl Iterator<Item = Statement<'t>>) -> Result<Option<Value>, Fault> {
        all.find_map(|statement| self.statement(statement).transpose()).transpose()
    }

    fn statement(&mut self, statement: Statement<'t>) -> Result<Option<Value>, Fault> {
        match statement {
            Statement::Definition(node) => _ = self.functions.insert(required(node.name()).text(), node),
            Statement::Conditional(node) => {
                let holds = self.number(required(node.condition()))? != 0;
                if let Some(block) = if holds { node.then() } else { node.otherwise() } {
                    return self.block(block);
                }
            }
            Statement::Repetition(node) => {
                while self.number(required(node.condition()))? != 0 {
                    if let Some(result) = self.block(required(node.block()))? {
                        return Ok(Some(result));
                    }
                }
            }
            Statement::Exit(node) => return self.value(required(node.expr())).map(Some),
            Statement::Print(node) => {
                let value = self.value(required(node.expr()))?;
                writeln!(self.out, "{value}").map_err(|cause| fault(node.span(), cause))?;
            }
            Statement::Assignment(node) => {
                let value = self.value(required(node.expr()))?;
                self.variables.insert(required(node.name()).text(), value);
            }
            Statement::Evaluation(node) => _ = self.value(required(node.expr()))?,
        }
        Ok(None)
    }

    fn value(&mut self, expr: Expr<'t>) -> Result<Value, Fault> {
        let span = expr.span();
        self.nested(span, |this| match expr {
            Expr::Binary(node) => this.binary(node),
            Expr::Negative(node) => in_range(this.number(required(node.expr()))?.checked_neg(), span),
            Expr::Group(node) => this.value(required(node.expr())),
            Expr::Template(node) => {
                node.parts().map(|part| this.part(part)).collect::<Result<_, _>>().map(Value::Text)
            }
            Expr::Call(node) => this.call(node),
            Expr::Name(name) => {
                let value = this.variables.get(name.text()).cloned();
                value.ok_or_else(|| fault(span, format_args!("`{}` has no value here", name.text())))
            }
            Expr::Number(number) => in_range(number.text().parse().ok(), span),
        })
    }

    fn number(&mut self, expr: Expr<'t>) -> Result<i64, Fault> {
        match self.value(expr)? {
            Value::Number(number) => Ok(number),
            Value::Text(_) => Err(fault(expr.span(), "expected a number, found a string")),
        }
    }

    fn part(&mut self, part: TemplateParts<'t>) -> Result<String, Fault> {
        Ok(match part {
            TemplateParts::Hole(hole) => self.value(required(hole.expr()))?.to_string(),
            TemplateParts::Text(text) => text.text().to_owned(),
            TemplateParts::Escape(escape) => match &escape.text()[1..] {
                "n" => "\n".to_owned(),
                "t" => "\t".to_owned(),
                itself => itself.to_owned(),
            },
        })
    }

    fn binary(&mut self, node: ast::Binary<'t>) -> Result<Value, Fault> {
        let (left, right) = (required(node.left()), required(node.right()));
        let mut compare = |holds: fn(&Value, &Value) -> bool| {
            Ok(Value::Number(holds(&self.value(left)?, &self.value(right)?).into()))
        };
        let compute = match required(node.operator()) {
            BinaryOperator::EqEq(_) => return compare(Value::eq),
            BinaryOperator::BangEq(_) => return compare(Value::ne),
            BinaryOperator::Lt(_) => return compare(Value::lt),
            BinaryOperator::LtEq(_) => return compare(Value::le),
            BinaryOperator::Gt(_) => return compare(Value::gt),
            BinaryOperator::GtEq(_) => return compare(Value::ge),
            BinaryOperator::Plus(_) => i64::checked_add,
            BinaryOperator::Minus(_) => i64::checked_sub,
            BinaryOperator::Star(_) => i64::checked_mul,
            BinaryOperator::Slash(_) => i64::checked_div,
            BinaryOperator::Percent(_) => i64::checked_rem,
        };
        match (self.number(left)?, self.number(right)?) {
            // Only `/` and `%` can fail with a zero on the right.
            (left, 0) if compute(left, 0).is_none() => Err(fault(node.span(), "division by zero")),
            (left, right) => in_range(compute(left, right), node.span()),
        }
    }

    fn call(&mut self, node: ast::Call<'t>) -> Result<Value, Fault> {
        let name = required(node.name()).text();
        let Some(&function) = self.functions.get(name) else {
            return Err(fault(node.span(), format_args!("there is no function `{name}`")));
        };
        let (wanted, given) = (function.parameters().count(), node.arguments().count());
        if wanted != given {
            return Err(fault(node.span(), format_args!("`{name}` takes {wanted} argument(s), not {given}")));
        }
        let pairs = function.parameters().zip(node.arguments());
        let bindings = pairs.map(|(parameter, argument)| Ok((parameter.text(), self.value(argument)?)));
        let bindings = bindings.collect::<Result<_, Fault>>()?;
        let callers = std::mem::replace(&mut self.variables, bindings);
        let result = self.block(required(function.block()))?;
        self.variables = callers;
        Ok(result.unwrap_or(Value::Number(0)))
    }
}

fn in_range(number: Option<i64>, span: Span) -> Result<Value, Fault> {
    number.map(Value::Number).ok_or_else(|| fault(span, "this number does not fit in 64 bits"))
}
