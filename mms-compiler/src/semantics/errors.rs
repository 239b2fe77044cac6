//! The wording of every semantic error, one function each.

use std::fmt::Display;

use descant_runtime::{Diagnostic, Span};

use super::symbols::{Meaning, Symbol};
use crate::language::{Scalar, Type};
use crate::syntax::ast::{Expr, ExprKind, Name};

/// The longest piece of source that a remedy repeats.
const LONGEST_QUOTE: usize = 200;

/// The kind of name that a use calls for.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Variable,
    Array,
    Procedure,
    Label,
}

/// Where a value is handed to.
#[derive(Clone, Copy)]
pub(super) enum Destination<'src> {
    Variable(Name<'src>),
    /// The parameter of a procedure at a position, from 0.
    Parameter(Name<'src>, usize),
}

impl<'src> Destination<'src> {
    pub(super) fn name(self) -> Name<'src> {
        let (Self::Variable(name) | Self::Parameter(name, _)) = self;
        name
    }
}

pub(super) fn undeclared(name: Name, wanted: Wanted) -> Diagnostic {
    let Name { text, span } = name;
    let help = match wanted {
        Wanted::Variable => format!("declare it at the start of a block, as in `var {text}: integer;`"),
        Wanted::Array => {
            format!("declare it at the start of a block, as in `var {text}: array[1:9] of real;`")
        }
        Wanted::Procedure => {
            format!("declare it after a block's variables: `proc {text}() = begin ... end;`")
        }
        Wanted::Label => format!("put `{text}:` before a statement of this block or of one around it"),
    };
    Diagnostic::error(span, format!("`{text}` is not declared"))
        .with_label("not found in this scope")
        .with_help(help)
}

pub(super) fn undeclared_in_bounds(name: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is not declared where these bounds can see it", name.text))
        .with_label("bounds see only enclosing scopes and earlier parameters")
        .with_help("declare the array in an inner block, or the name in an earlier parameter")
}

pub(super) fn declared_twice(name: Name, earlier: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
        .with_label("declared again here")
        .with_related(earlier.span, "first declared here")
        .with_help("rename one of them; a block's variables, procedures and labels share one scope")
}

pub(super) fn wrong_kind(name: Name, symbol: &Symbol, wanted: Wanted) -> Diagnostic {
    let found = match symbol.meaning {
        Meaning::Variable(Type::Scalar(_), _) => "a simple variable",
        Meaning::Variable(Type::Array { .. }, _) => "an array",
        Meaning::Variable(Type::Procedure, _) | Meaning::Procedure(_) => "a procedure",
        Meaning::Label => "a label",
    };
    let wanted = match wanted {
        Wanted::Variable => "a variable",
        Wanted::Array => "an array",
        Wanted::Procedure => "a procedure",
        Wanted::Label => "a label",
    };
    Diagnostic::error(name.span, format!("`{}` is {found}, not {wanted}", name.text))
        .with_label(format!("expected {wanted}"))
        .with_related(symbol.name.span, "declared here")
}

pub(super) fn whole_array(name: Name, declaration: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("the array `{}` cannot be used as a whole", name.text))
        .with_label("needs an index")
        .with_related(declaration.span, "declared here")
        .with_help(format!("work on one element at a time, as in `{}[i]`", name.text))
}

pub(super) fn index_count(name: Name, declaration: Name, wanted: usize, found: usize) -> Diagnostic {
    let wanted = counted(wanted, "index", "indices");
    Diagnostic::error(name.span, format!("`{}` takes {wanted}, but has {found} here", name.text))
        .with_label(format!("expected {wanted}"))
        .with_related(declaration.span, "declared here")
}

pub(super) fn argument_count(name: Name, declaration: Name, wanted: usize, found: usize) -> Diagnostic {
    let wanted = counted(wanted, "argument", "arguments");
    Diagnostic::error(name.span, format!("`{}` takes {wanted}, but is called with {found}", name.text))
        .with_label(format!("expected {wanted}"))
        .with_related(declaration.span, "declared here")
}

pub(super) fn out_of_bounds(span: Span, index: i32, array: Name, [low, high]: [i32; 2]) -> Diagnostic {
    Diagnostic::error(span, format!("index {index} is outside the bounds {low}:{high} of `{}`", array.text))
        .with_label("out of bounds")
        .with_related(array.span, "declared here")
}

pub(super) fn integer_too_large(span: Span, digits: &str) -> Diagnostic {
    let help = match digits {
        "2147483648" => "the smallest integer is written `(-2147483647) - 1`; for a real, add `.0`",
        _ => "for a real, add `.0`",
    };
    Diagnostic::error(span, "this integer is too large")
        .with_label(format!("the largest is {}", i32::MAX))
        .with_help(help)
}

pub(super) fn mismatch(
    span: Span,
    found: Type,
    wanted: Type,
    to: Destination,
    declaration: Name,
) -> Diagnostic {
    let name = declaration.text;
    let message = match to {
        Destination::Variable(_) => {
            format!("type mismatch: cannot assign {found} to `{name}`, which holds {wanted}")
        }
        Destination::Parameter(_, position) => {
            format!("type mismatch: argument {} of `{name}` must be {wanted}, but is {found}", position + 1)
        }
    };
    let error = Diagnostic::error(span, message)
        .with_label(format!("expected {wanted}, found {found}"))
        .with_related(declaration.span, "declared here");
    match (found, wanted) {
        (Type::REAL, Type::INTEGER) => {
            error.with_help("nothing narrows a real to an integer, and `/` always gives a real")
        }
        _ => error,
    }
}

pub(super) fn must_be(span: Span, role: &str, wanted: Scalar, found: Scalar) -> Diagnostic {
    let error = Diagnostic::error(span, format!("{role} must be {wanted}, but this is {found}"))
        .with_label(format!("expected {wanted}"));
    if wanted == Scalar::Boolean { error.with_help("compare the number, as in `(x <> 0)`") } else { error }
}

pub(super) fn not_a_number(span: Span, operator: &dyn Display) -> Diagnostic {
    Diagnostic::error(span, format!("an operand of `{operator}` must be a number, but this is boolean"))
        .with_label("expected integer or real")
}

pub(super) fn compares_booleans(span: Span, operator: &str) -> Diagnostic {
    Diagnostic::error(span, format!("`{operator}` compares numbers only"))
        .with_label("this compares a boolean")
        .with_help("use the boolean as it is, or with `not`, `and` and `or`")
}

pub(super) fn strict_operands(span: Span, operator: &dyn Display, left: Scalar, right: Scalar) -> Diagnostic {
    let rule = if left == right { "takes reals only" } else { "takes operands of one type" };
    Diagnostic::error(span, format!("in strict MMS, `{operator}` {rule}"))
        .with_label(format!("{left} {operator} {right}"))
        .with_help(format!("make both operands real, as in `(1.0 {operator} 2.0)`"))
}

pub(super) fn strict_widening(value: &Expr) -> Diagnostic {
    let help = match value.kind {
        ExprKind::Integer(digits) => format!("write `{digits}.0`"),
        _ => "compute it from real variables and literals, such as `1.0`".to_owned(),
    };
    Diagnostic::error(value.span, "in strict MMS, an integer does not widen to real")
        .with_label("expected real, found integer")
        .with_help(help)
}

pub(super) fn strict_parentheses(expr: &Expr) -> Diagnostic {
    let help = match expr.to_string() {
        spelling if spelling.len() <= LONGEST_QUOTE => format!("write `{spelling}`"),
        _ => "write `((a + b) + (-c))` for `a + b + -c`".to_owned(),
    };
    Diagnostic::error(expr.span, "in strict MMS, every operator has its own parentheses")
        .with_label("parentheses are missing")
        .with_help(help)
}

pub(super) fn strict_greater_or_equal(span: Span) -> Diagnostic {
    Diagnostic::error(span, "strict MMS has no `>=`").with_help("write `=>`")
}

pub(super) fn strict_semicolon(span: Span, program: Name) -> Diagnostic {
    Diagnostic::error(span, "in strict MMS, `=` follows the program's name")
        .with_help(format!("write `program {} =`", program.text))
}

pub(super) fn strict_missing_else(fi: Span) -> Diagnostic {
    Diagnostic::error(fi, "in strict MMS, every `if` has an `else`")
        .with_label("expected `else` before this")
        .with_help("write a branch that changes nothing, as in `else x := x fi`")
}

pub(super) fn strict_empty_statement(span: Span) -> Diagnostic {
    Diagnostic::error(span, "strict MMS has no empty statement")
        .with_label("expected a statement")
        .with_help("remove the extra `;`, or write a statement that changes nothing, such as `x := x`")
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
