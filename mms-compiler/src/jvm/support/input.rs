//! `mms.Input`: reads the words of standard input for `in`. It follows `interpreter/input.rs` step for step.

use super::BUFFER_BYTES;
use super::errors::{LINE, fail};
use super::library::{CONCAT, CONTAINS, FORMAT, INDEX_OF, TO_STRING};
use super::output::FLUSH;
use crate::fault::{Fault, LONGEST_QUOTE, LONGEST_WORD, expected_input};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::{Ints, Zero};
use crate::jvm::code::{
    Code, Insn, Label, Local, Member, Op, code, constructor, goto, method, static_field, static_method,
};
use crate::language::Relation::{Equal, Greater, Less, LessOrEqual, NotEqual};
use crate::language::Scalar;

/// Reads a value, given the line of the `in`.
pub(in crate::jvm) const fn read(ty: Scalar) -> Member {
    static_method(match ty {
        Scalar::Integer => "mms/Input.readInteger:(I)I",
        Scalar::Real => "mms/Input.readReal:(I)D",
        Scalar::Boolean => "mms/Input.readBoolean:(I)Z",
    })
}

const REJECT: Member = static_method("mms/Input.reject:(Ljava/lang/String;Ljava/lang/String;I)V");
const NEXT_WORD: Member = static_method("mms/Input.nextWord:()Ljava/lang/String;");
/// These two give -1 at the end of input.
const NEXT_UNIT: Member = static_method("mms/Input.nextUnit:()I");
const NEXT_BYTE: Member = static_method("mms/Input.nextByte:()I");

const BUFFER: Member = static_field("mms/Input.buffer:[B");
const NEXT: Member = static_field("mms/Input.next:I");
const END: Member = static_field("mms/Input.end:I");
/// The weights of the two bytes of a UTF-16 unit, or 0 for UTF-8.
const FIRST_WEIGHT: Member = static_field("mms/Input.firstWeight:I");
const SECOND_WEIGHT: Member = static_field("mms/Input.secondWeight:I");

const LENGTH: Member = method("java/lang/String.length:()I");
const EQUALS: Member = method("java/lang/String.equals:(Ljava/lang/Object;)Z");
const STRING: &str = "Ljava/lang/String;";

pub(super) fn class() -> Class {
    let fields = vec![NEXT, END, FIRST_WEIGHT, SECOND_WEIGHT];
    let methods =
        vec![read_integer(), read_real(), read_boolean(), reject(), next_word(), next_unit(), next_byte()];
    Class::new("mms/Input", fields, methods)
        .with_constants(code! { BUFFER_BYTES, Insn::NewArray("B"), BUFFER.put() })
}

/// Reads a word and converts it. `convert` returns, or else jumps to the label or throws.
fn reader(ty: Scalar, convert: impl FnOnce(&mut Method, Local, Label) -> Code) -> Method {
    let (mut m, [line]) = Method::of(read(ty));
    let (word, [malformed]) = (m.local(STRING), m.labels());
    let convert = convert(&mut m, word, malformed);
    m.finish(code! {
        NEXT_WORD, word.put();
        Insn::Try;
        word, LENGTH, LONGEST_WORD, Ints(Greater).goto(malformed);
        convert;
        Insn::Catch("java/lang/NumberFormatException"), Op::Pop;
        malformed;
        expected_input(ty), word, line, REJECT, Op::Null, Op::Throw;
    })
}

fn read_integer() -> Method {
    let parse = static_method("java/lang/Integer.parseInt:(Ljava/lang/String;)I");
    reader(Scalar::Integer, |_, word, _| code! { word, parse, Op::ReturnInt })
}

fn read_real() -> Method {
    reader(Scalar::Real, |m, word, malformed| {
        let (position, [again, done]) = (m.local("I"), m.labels());
        code! {
            again;
            position, word, LENGTH, Ints(Equal).goto(done);
            "0123456789+-.eE", word, position, method("java/lang/String.charAt:(I)C");
            INDEX_OF, Zero(Less).goto(malformed);
            Insn::Increment(position, 1), goto(again);
            done;
            word, static_method("java/lang/Double.parseDouble:(Ljava/lang/String;)D"), Op::ReturnDouble;
        }
    })
}

fn read_boolean() -> Method {
    // The two comparisons agree only if both fail.
    reader(Scalar::Boolean, |_, word, malformed| {
        code! {
            word, "true", EQUALS, word, "false", EQUALS, Ints(Equal).goto(malformed);
            word, "true", EQUALS, Op::ReturnInt;
        }
    })
}

fn reject() -> Method {
    let (mut m, [expected, word, line]) = Method::of(REJECT);
    let (quote, [present, short, ascii]) = (m.local(STRING), m.labels());
    m.finish(code! {
        line, LINE.put(), word, quote.put();
        word, LENGTH, Zero(NotEqual).goto(present);
        fail(Fault::MissingInput, [code! { expected }]);
        present;
        word, LENGTH, LONGEST_QUOTE, Ints(LessOrEqual).goto(short);
        word, 0, LONGEST_QUOTE, method("java/lang/String.substring:(II)Ljava/lang/String;");
        "...", CONCAT, quote.put();
        short;
        word, r"\x", CONTAINS, Zero(Equal).goto(ascii);
        fail(Fault::InputNotAscii, [code! { expected }, code! { quote }]);
        ascii;
        fail(Fault::MalformedInput, [code! { expected }, code! { quote }]);
    })
}

fn next_word() -> Method {
    let builder = |member: &'static str| method(member).in_class("java/lang/StringBuilder");
    let length = || builder(".length:()I");
    let append =
        |text: Code| code! { text, builder(".append:(Ljava/lang/String;)Ljava/lang/StringBuilder;") };

    let mut m = Method::new(NEXT_WORD);
    let (word, unit) = (m.local("Ljava/lang/StringBuilder;"), m.local("I"));
    let [again, not_space, not_printable, done] = m.labels();
    let hex_digits = code! {
        "%02X", 1, Insn::NewArray("Ljava/lang/Object;");
        Op::Dup, 0, unit, static_method("java/lang/Integer.valueOf:(I)Ljava/lang/Integer;");
        Op::StoreReference, FORMAT;
    };
    let marks = [(r"\xEF\xBB\xBF", 0, 0), (r"\xFF\xFE", 1, 256), (r"\xFE\xFF", 256, 1)];
    let drop_byte_order_mark = marks.map(|(mark, first_weight, second_weight)| {
        let [next] = m.labels();
        code! {
            mark, word, method("java/lang/String.contentEquals:(Ljava/lang/CharSequence;)Z");
            Zero(Equal).goto(next);
            first_weight, FIRST_WEIGHT.put(), second_weight, SECOND_WEIGHT.put();
            word, 0, builder(".setLength:(I)V");
            next;
        }
    });
    m.finish(code! {
        constructor("java/lang/StringBuilder.<init>:()V").make(Code::new()), word.put();
        again;
        word, length(), LONGEST_WORD, Ints(Greater).goto(done);
        NEXT_UNIT, unit.put(), unit, Zero(Less).goto(done);
        " \t\n\x0B\x0C\r", unit, INDEX_OF, Zero(Less).goto(not_space);
        word, length(), Zero(Equal).goto(again), goto(done);
        not_space;
        unit, i32::from(b'!'), Ints(Less).goto(not_printable);
        unit, i32::from(b'~'), Ints(Greater).goto(not_printable);
        word, unit, builder(".append:(C)Ljava/lang/StringBuilder;"), Op::Pop, goto(again);
        not_printable;
        word, append(code! { r"\x" }), append(hex_digits), Op::Pop;
        drop_byte_order_mark.concat(), goto(again);
        done;
        word, TO_STRING, Op::ReturnReference;
    })
}

fn next_unit() -> Method {
    let mut m = Method::new(NEXT_UNIT);
    let (first, second, [single, end]) = (m.local("I"), m.local("I"), m.labels());
    m.finish(code! {
        NEXT_BYTE, first.put(), first, Zero(Less).goto(end);
        FIRST_WEIGHT, Zero(Equal).goto(single);
        NEXT_BYTE, second.put(), second, Zero(Less).goto(end);
        first, FIRST_WEIGHT, Op::Multiply, second, SECOND_WEIGHT, Op::Multiply, Op::Add, Op::ReturnInt;
        single;
        first, Op::ReturnInt;
        end;
        -1, Op::ReturnInt;
    })
}

fn next_byte() -> Method {
    let mut m = Method::new(NEXT_BYTE);
    let [ready, end] = m.labels();
    m.finish(code! {
        Insn::Try;
        NEXT, END, Ints(Less).goto(ready);
        FLUSH;
        static_field("java/lang/System.in:Ljava/io/InputStream;");
        BUFFER, method("java/io/InputStream.read:([B)I");
        END.put(), 0, NEXT.put(), END, Zero(LessOrEqual).goto(end);
        ready;
        BUFFER, NEXT, Op::LoadByte, 0xFF, Op::And;
        NEXT, 1, Op::Add, NEXT.put();
        Op::ReturnInt;
        Insn::Catch("java/io/IOException"), Op::Pop;
        end;
        -1, Op::ReturnInt;
    })
}
