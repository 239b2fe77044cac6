//! The vocabulary that every stage shares: dialects, types, and operators with their meaning.

use std::fmt::{self, Display};

/// The significant digits with which `out` prints a real.
pub(crate) const REAL_DIGITS: u8 = 15;

/// Which programs the compiler takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Optional parentheses, optional `else`, integers that widen, and a few other conveniences.
    Relaxed,
    Strict,
}

/// The type of a value that an expression can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Integer,
    Real,
    Boolean,
}

/// The type of a variable, parameter or argument. An array's bounds belong to its value, not its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Scalar(Scalar),
    Array { element: Scalar, rank: u32 },
    Procedure,
}

impl Type {
    pub(crate) const INTEGER: Self = Self::Scalar(Scalar::Integer);
    pub(crate) const REAL: Self = Self::Scalar(Scalar::Real);

    /// The type of a scalar, or of an array's elements.
    pub(crate) fn element(self) -> Scalar {
        match self {
            Self::Scalar(element) | Self::Array { element, .. } => element,
            Self::Procedure => unreachable!("the checker lets no procedure stand for a value"),
        }
    }
}

/// Names a procedure. They are numbered as they are declared, after the program itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProcedureId(pub u32);

impl ProcedureId {
    pub(crate) const MAIN: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Arithmetic {
    /// The type to which both operands are brought, and which the result has.
    pub(crate) fn result(self, left: Scalar, right: Scalar) -> Scalar {
        match (self, left, right) {
            (Self::Add | Self::Subtract | Self::Multiply, Scalar::Integer, Scalar::Integer) => {
                Scalar::Integer
            }
            _ => Scalar::Real,
        }
    }

    pub(crate) fn on_integers(self, left: i32, right: i32) -> i32 {
        match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => unreachable!("`/` widens its operands"),
        }
    }

    pub(crate) fn on_reals(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    GreaterOrEqual,
    Greater,
    LessOrEqual,
}

impl Relation {
    pub(crate) fn holds<T: PartialOrd + Copy>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::GreaterOrEqual => left >= right,
            Self::Greater => left > right,
            Self::LessOrEqual => left <= right,
        }
    }

    /// The relation that holds between integers when this one does not. With NaN, both may fail.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Greater => Self::LessOrEqual,
            Self::LessOrEqual => Self::Greater,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Not,
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(scalar) => scalar.fmt(f),
            Self::Array { element, rank: 1 } => write!(f, "array of {element}"),
            Self::Array { element, rank } => write!(f, "{rank}-dimensional array of {element}"),
            Self::Procedure => f.write_str("proc"),
        }
    }
}

/// Implements `Display` as the strict spelling of each variant.
macro_rules! spellings {
    ($($name:ident { $($variant:ident: $text:literal),* })*) => {$(
        impl Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text),* })
            }
        }
    )*};
}

spellings! {
    Scalar { Integer: "integer", Real: "real", Boolean: "boolean" }
    Arithmetic { Add: "+", Subtract: "-", Multiply: "*", Divide: "/" }
    Relation { Equal: "=", NotEqual: "<>", Less: "<", GreaterOrEqual: "=>", Greater: ">", LessOrEqual: "<=" }
    Connective { And: "and", Or: "or" }
    Prefix { Plus: "+", Minus: "-", Not: "not" }
}
