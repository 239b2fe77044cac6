//! `mms.Errors`: reports a run-time error and ends the program.

use super::library::{CONCAT, FORMAT, GET_BYTES, INT_TO_STRING, SYSTEM_EXIT, UTF8, WRITE_BYTES};
use super::output::FLUSH;
use crate::fault::{Fault, STATUS};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::{Code, Insn, Member, Op, Piece, code, static_field, static_method};

/// The line at which an error would be reported now.
pub(super) const LINE: Member = static_field("mms/Errors.line:I");

/// Prints the file's name and a text, and exits. Like `FAIL`, it has a result only for callers to throw.
pub(super) const EXIT: Member = static_method("mms/Errors.exit:(Ljava/lang/String;)Ljava/lang/Error;");
const FAIL: Member =
    static_method("mms/Errors.fail:(Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/Error;");

/// Ends the program with a fault at [`LINE`]. Each detail pushes a string.
pub(super) fn fail<const N: usize>(fault: Fault, details: [Code; N]) -> Code {
    code! { fault.template(), strings(details), FAIL, Op::Throw }
}

/// An int as a detail of a fault.
pub(super) fn number(value: impl Piece) -> Code {
    code! { value, INT_TO_STRING }
}

/// Pushes the array that `String.format` takes.
fn strings<const N: usize>(elements: [Code; N]) -> Code {
    let stores = (0_u32..)
        .zip(elements)
        .flat_map(|(index, value)| code! { Op::Dup, index, value, Op::StoreReference });
    code! { N as u32, Insn::NewArray("Ljava/lang/Object;"), stores.collect::<Code>() }
}

pub(super) fn class(file: &str) -> Class {
    Class::new("mms/Errors", vec![LINE], vec![fail_method(), exit(file)])
}

fn fail_method() -> Method {
    let (m, [template, details]) = Method::of(FAIL);
    m.finish(code! {
        FLUSH;
        ":", number(LINE), CONCAT, ": runtime error: ", CONCAT, template, details, FORMAT, CONCAT;
        EXIT, Op::ReturnReference;
    })
}

fn exit(file: &str) -> Method {
    let (m, [text]) = Method::of(EXIT);
    m.finish(code! {
        static_field("java/lang/System.err:Ljava/io/PrintStream;");
        file.to_owned(), text, CONCAT, "\n", CONCAT, UTF8, GET_BYTES, WRITE_BYTES;
        i32::from(STATUS), SYSTEM_EXIT;
        Op::Null, Op::ReturnReference;
    })
}
