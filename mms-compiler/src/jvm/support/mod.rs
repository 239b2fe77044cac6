//! The run-time support that every jar carries, written in the same bytecode as compiled programs.
//!
//! Each module but `library` is one or a few classes of the package `mms`.
//! The constants at its top are their interface.

pub(super) mod activations;
pub(super) mod arguments;
pub(super) mod arrays;
mod errors;
pub(super) mod input;
mod launcher;
mod library;
pub(super) mod output;
mod stdout;

pub(super) use self::launcher::LAUNCHER;
pub(crate) use self::launcher::TEMPORARY_JAR_PROPERTY;
pub(crate) use self::stdout::TERMINAL_PROPERTY;
use super::class::Class;
use super::code::Member;
use crate::ir::Program;
use crate::language::{Scalar, Type};

/// The size of the buffers for input and for output.
const BUFFER_BYTES: i32 = 1 << 16;

/// `main` is the method that runs the program.
pub(super) fn classes(program: &Program, main: Member) -> Vec<Class> {
    let mut classes = vec![
        launcher::class(main),
        errors::class(&program.file),
        input::class(),
        output::class(),
        stdout::class(),
        arrays::class(),
        arguments::class(program),
    ];
    classes.extend(activations::classes());
    classes
}

/// How the JVM writes the type that stands for an MMS type.
pub(super) fn descriptor(ty: Type) -> &'static str {
    match ty {
        Type::Scalar(Scalar::Integer) => "I",
        Type::Scalar(Scalar::Real) => "D",
        Type::Scalar(Scalar::Boolean) => "Z",
        Type::Array { element: Scalar::Integer, .. } => "[I",
        Type::Array { element: Scalar::Real, .. } => "[D",
        Type::Array { element: Scalar::Boolean, .. } => "[Z",
        Type::Procedure => "Lmms/Closure;",
    }
}
