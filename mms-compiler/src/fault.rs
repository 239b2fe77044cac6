//! Run-time errors, and the limits behind them. Both back ends take their wording from here.

use std::fmt::Display;

use crate::language::Scalar;

/// The exit status after a run-time error.
pub(crate) const STATUS: u8 = 3;

/// The most calls that may be under way at once.
pub(crate) const DEEPEST_RECURSION: i32 = 250_000;

/// The most elements of one array: 2 GiB of reals.
pub(crate) const LARGEST_ARRAY: i32 = 1 << 28;

/// The most characters of a word of input.
pub(crate) const LONGEST_WORD: i32 = 10_000;

/// The most characters of a malformed word that its error repeats.
pub(crate) const LONGEST_QUOTE: i32 = 40;

/// The message after the file's name. It names no line, because output is buffered and so fails late.
pub(crate) const CANNOT_WRITE: &str = ": runtime error: cannot write to standard output";

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    IndexOutOfBounds,
    MismatchedArray,
    ArgumentCount,
    ArgumentType,
    MissingInput,
    MalformedInput,
    InputNotAscii,
    ArrayTooLarge,
    OutOfMemory,
    RecursionTooDeep,
    StackExhausted,
}

impl Fault {
    /// The message, with a `%s` for each detail, as Java's `String.format` takes it.
    pub(crate) fn template(self) -> &'static str {
        match self {
            Self::IndexOutOfBounds => "index out of bounds: %s is outside the bounds %s:%s of `%s`",
            Self::MismatchedArray => {
                "mismatched array argument: `%s` must have the bounds %s:%s, but has %s:%s"
            }
            Self::ArgumentCount => {
                "bad call through a parameter: the number of arguments of `%s` must be %s, but is %s"
            }
            Self::ArgumentType => "bad call through a parameter: argument %s of `%s` must be %s, but is %s",
            Self::MissingInput => "missing input: expected %s, found the end of input",
            Self::MalformedInput => "malformed input: expected %s, found `%s`",
            Self::InputNotAscii => {
                "malformed input: expected %s, found `%s`; \
                 use ASCII digits, signs and spaces, saved as UTF-8, or as UTF-16 with a byte-order mark"
            }
            Self::ArrayTooLarge => "array too large: `%s` would have more than %s elements",
            Self::OutOfMemory => "array too large: out of memory",
            Self::RecursionTooDeep => "recursion too deep: more than %s calls are under way",
            Self::StackExhausted => "recursion too deep: out of memory",
        }
    }

    pub(crate) fn message(self, details: &[&dyn Display]) -> String {
        let mut pieces = self.template().split("%s");
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.zip(details).fold(start, |message, (piece, detail)| format!("{message}{detail}{piece}"))
    }
}

/// What `in` expects, as its errors say it.
pub(crate) fn expected_input(ty: Scalar) -> &'static str {
    match ty {
        Scalar::Integer => "an integer from -2147483648 to 2147483647",
        Scalar::Real => "a real such as 3, -0.5 or 1.5e10",
        Scalar::Boolean => "`true` or `false`",
    }
}
