//! `mms.Output`: prints values for `out`, through a buffer.

use super::BUFFER_BYTES;
use super::errors::EXIT;
use super::library::{CONCAT, GET_BYTES, INDEX_OF, INT_TO_STRING, SYSTEM_EXIT, UTF8, WRITE_BYTES};
use super::stdout::{IS_CLOSED_PIPE, IS_TERMINAL};
use crate::fault::CANNOT_WRITE;
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::Zero;
use crate::jvm::code::{Code, Insn, Member, Op, code, constructor, method, static_field, static_method};
use crate::language::Relation::{Equal, GreaterOrEqual, NotEqual};
use crate::language::{REAL_DIGITS, Scalar};

pub(super) const FLUSH: Member = static_method("mms/Output.flush:()V");

const LINE: Member = static_method("mms/Output.line:(Ljava/lang/String;)V");
const FORMAT_REAL: Member = static_method("mms/Output.format:(D)Ljava/lang/String;");
const BROKEN: Member = static_method("mms/Output.broken:(Ljava/io/IOException;)Ljava/lang/Error;");
const FLUSHES_LINES: Member = static_field("mms/Output.flushesLines:Z");
const STREAM: Member = static_field("mms/Output.stream:Ljava/io/OutputStream;");

/// Prints the value on the stack.
pub(in crate::jvm) fn write(ty: Scalar) -> Code {
    let to_string = match ty {
        Scalar::Integer => INT_TO_STRING,
        Scalar::Real => FORMAT_REAL,
        Scalar::Boolean => static_method("java/lang/String.valueOf:(Z)Ljava/lang/String;"),
    };
    code! { to_string, LINE }
}

/// It does not use `System.out`, which would hide a closed pipe.
pub(super) fn class() -> Class {
    let file = constructor("java/io/FileOutputStream.<init>:(Ljava/io/FileDescriptor;)V")
        .make(code! { static_field("java/io/FileDescriptor.out:Ljava/io/FileDescriptor;") });
    let buffered = constructor("java/io/BufferedOutputStream.<init>:(Ljava/io/OutputStream;I)V");
    Class::new("mms/Output", Vec::new(), vec![line(), flush(), broken(), format_real()]).with_constants(
        code! { buffered.make(code! { file, BUFFER_BYTES }), STREAM.put(), IS_TERMINAL, FLUSHES_LINES.put() },
    )
}

fn line() -> Method {
    let (mut m, [text]) = Method::of(LINE);
    let [done] = m.labels();
    m.finish(guarded(code! {
        STREAM, text, UTF8, GET_BYTES, WRITE_BYTES;
        STREAM, i32::from(b'\n'), method("java/io/OutputStream.write:(I)V");
        FLUSHES_LINES, Zero(Equal).goto(done);
        FLUSH;
        done;
    }))
}

fn flush() -> Method {
    Method::new(FLUSH).finish(guarded(code! { STREAM, method("java/io/OutputStream.flush:()V") }))
}

fn guarded(writing: Code) -> Code {
    code! { Insn::Try, writing, Op::Return, Insn::Catch("java/io/IOException"), BROKEN, Op::Throw }
}

/// Ends the program after a failed write. A closed pipe is no error.
fn broken() -> Method {
    let (mut m, [exception]) = Method::of(BROKEN);
    let [other] = m.labels();
    m.finish(code! {
        exception, IS_CLOSED_PIPE, Zero(Equal).goto(other);
        0, SYSTEM_EXIT;
        other;
        CANNOT_WRITE, EXIT, Op::ReturnReference;
    })
}

fn format_real() -> Method {
    let (mut m, [value]) = Method::of(FORMAT_REAL);
    let text = m.local("Ljava/lang/String;");
    let [finite, has_point] = m.labels();
    let half_even = static_field("java/math/RoundingMode.HALF_EVEN:Ljava/math/RoundingMode;");
    m.finish(code! {
        value, static_method("java/lang/Double.isFinite:(D)Z"), Zero(NotEqual).goto(finite);
        value, static_method("java/lang/String.valueOf:(D)Ljava/lang/String;"), Op::ReturnReference;
        finite;
        constructor("java/math/BigDecimal.<init>:(D)V").make(code! { value });
        constructor("java/math/MathContext.<init>:(ILjava/math/RoundingMode;)V")
            .make(code! { i32::from(REAL_DIGITS), half_even });
        method("java/math/BigDecimal.round:(Ljava/math/MathContext;)Ljava/math/BigDecimal;");
        method("java/math/BigDecimal.stripTrailingZeros:()Ljava/math/BigDecimal;");
        method("java/math/BigDecimal.toPlainString:()Ljava/lang/String;"), text.put();
        text, i32::from(b'.'), INDEX_OF, Zero(GreaterOrEqual).goto(has_point);
        text, ".0", CONCAT, text.put();
        has_point;
        text, Op::ReturnReference;
    })
}
