//! `mms.Arrays`: sizes and checks. An MMS array is one Java array, with its elements row by row.

use super::arguments::BOUNDS;
use super::errors::{LINE, fail, number};
use crate::fault::{Fault, LARGEST_ARRAY};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::{Ints, Zero};
use crate::jvm::code::{Insn, Member, Op, code, goto, static_method};
use crate::language::Relation::{Equal, Greater, Less, NotEqual};

/// `(index, low, high, name, line)`: checks an index, and gives its distance from `low`.
pub(in crate::jvm) const OFFSET: Member = static_method("mms/Arrays.offset:(IIILjava/lang/String;I)I");
/// The same after `outer`, the offset within the earlier dimensions.
pub(in crate::jvm) const INNER_OFFSET: Member = static_method("mms/Arrays.offset:(IIIILjava/lang/String;I)I");
/// `(position, low, high, name)`: compares two bounds with those at a position in the table of bounds.
pub(in crate::jvm) const MATCH: Member = static_method("mms/Arrays.match:(IIILjava/lang/String;)V");
/// `(count, name, line)`: how many elements an array has whose `count` bounds are in the table.
pub(in crate::jvm) const LENGTH: Member = static_method("mms/Arrays.length:(ILjava/lang/String;I)I");

const OUT_OF_BOUNDS: Member =
    static_method("mms/Arrays.outOfBounds:(IIILjava/lang/String;I)Ljava/lang/Error;");

pub(super) fn class() -> Class {
    Class::new(
        "mms/Arrays",
        Vec::new(),
        vec![offset(), inner_offset(), out_of_bounds(), match_bounds(), length()],
    )
}

/// Kept small, so that the JIT compiler inlines it.
fn offset() -> Method {
    let (mut m, [index, low, high, name, line]) = Method::of(OFFSET);
    let [outside] = m.labels();
    m.finish(code! {
        index, low, Ints(Less).goto(outside), index, high, Ints(Greater).goto(outside);
        index, low, Op::Subtract, Op::ReturnInt;
        outside;
        index, low, high, name, line, OUT_OF_BOUNDS, Op::Throw;
    })
}

fn inner_offset() -> Method {
    let (m, [outer, index, low, high, name, line]) = Method::of(INNER_OFFSET);
    m.finish(code! {
        outer, high, low, Op::Subtract, 1, Op::Add, Op::Multiply;
        index, low, high, name, line, OFFSET, Op::Add, Op::ReturnInt;
    })
}

fn out_of_bounds() -> Method {
    let (m, [index, low, high, name, line]) = Method::of(OUT_OF_BOUNDS);
    m.finish(code! {
        line, LINE.put();
        fail(Fault::IndexOutOfBounds, [number(index), number(low), number(high), code! { name }]);
    })
}

fn match_bounds() -> Method {
    let (mut m, [position, low, high, name]) = Method::of(MATCH);
    let [differs] = m.labels();
    let found = |side: i32| code! { BOUNDS, position, side, Op::Add, Op::LoadInt };
    let details = [code! { name }, number(low), number(high), number(found(0)), number(found(1))];
    m.finish(code! {
        low, found(0), Ints(NotEqual).goto(differs), high, found(1), Ints(NotEqual).goto(differs);
        Op::Return;
        differs;
        fail(Fault::MismatchedArray, details);
    })
}

/// Multiplies in doubles, which cannot wrap and are exact up to the limit.
fn length() -> Method {
    let (mut m, [count, name, line]) = Method::of(LENGTH);
    let (elements, [again, empty, done, too_large]) = (m.local("D"), m.labels());
    let low = || code! { BOUNDS, count, Op::LoadInt };
    let high = || code! { BOUNDS, count, 1, Op::Add, Op::LoadInt };
    m.finish(code! {
        line, LINE.put(), 1.0, elements.put();
        again;
        count, Zero(Equal).goto(done), Insn::Increment(count, -2);
        high(), low(), Ints(Less).goto(empty);
        high(), Op::IntToDouble, low(), Op::IntToDouble, Op::SubtractDouble, 1.0, Op::AddDouble;
        elements, Op::MultiplyDouble, elements.put(), goto(again);
        empty;
        0, Op::ReturnInt;
        done;
        elements, f64::from(LARGEST_ARRAY), Op::CompareNanLess, Zero(Greater).goto(too_large);
        elements, Op::DoubleToInt, Op::ReturnInt;
        too_large;
        fail(Fault::ArrayTooLarge, [code! { name }, number(LARGEST_ARRAY)]);
    })
}
