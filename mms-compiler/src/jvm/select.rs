//! Picks the shortest encoding of each instruction, for the class-file writer and the listing alike.

use super::code::{Condition, Insn, Label, Local, Member};
use super::pool::Constant;
use crate::language::Relation;

// The opcodes that `Op` and `Access` do not hold, under the JVM's own names.
const ICONST_0: u8 = 0x03;
const DCONST_0: u8 = 0x0E;
const DCONST_1: u8 = 0x0F;
const BIPUSH: u8 = 0x10;
const SIPUSH: u8 = 0x11;
pub(super) const LDC: u8 = 0x12;
pub(super) const LDC_W: u8 = 0x13;
const LDC2_W: u8 = 0x14;
const ILOAD: u8 = 0x15;
const ILOAD_0: u8 = 0x1A;
const ISTORE: u8 = 0x36;
const ISTORE_0: u8 = 0x3B;
const IINC: u8 = 0x84;
const IFEQ: u8 = 0x99;
const IF_ICMPEQ: u8 = 0x9F;
const IF_ACMPEQ: u8 = 0xA5;
const GOTO: u8 = 0xA7;
const NEW: u8 = 0xBB;
const NEWARRAY: u8 = 0xBC;
const ANEWARRAY: u8 = 0xBD;
const CHECKCAST: u8 = 0xC0;
pub(super) const WIDE: u8 = 0xC4;
const IFNULL: u8 = 0xC6;

/// The bits of Java's `Double.NaN`.
const CANONICAL_NAN: u64 = 0x7FF8 << 48;

/// What follows an opcode.
pub(super) enum Argument<'a> {
    None,
    Byte(i8),
    Short(i16),
    Slot(u8),
    Increment(u8, i8),
    /// Needs the prefix [`WIDE`].
    WideIncrement(u8, i16),
    /// The code and the name of an array's element type.
    Primitive(u8, &'static str),
    Target(Label),
    /// [`LDC`] takes a one-byte index, and gives way to [`LDC_W`] where that is too short.
    Constant(Constant<'a>),
}

/// The opcode and its argument; `None` for what only marks a place.
pub(super) fn select(insn: &Insn) -> Option<(u8, Argument<'_>)> {
    Some(match insn {
        Insn::Label(_) | Insn::Try | Insn::Catch(_) => return None,
        Insn::Op(op) => (*op as u8, Argument::None),
        Insn::Int(value) => match (i8::try_from(*value), i16::try_from(*value)) {
            (Ok(value @ -1..=5), _) => (ICONST_0.wrapping_add_signed(value), Argument::None),
            (Ok(value), _) => (BIPUSH, Argument::Byte(value)),
            (_, Ok(value)) => (SIPUSH, Argument::Short(value)),
            _ => (LDC, Argument::Constant(Constant::Int(*value))),
        },
        // Bits are compared, because `dconst_0` is not negative zero.
        Insn::Double(value) if value.to_bits() == 0.0_f64.to_bits() => (DCONST_0, Argument::None),
        Insn::Double(value) if value.to_bits() == 1.0_f64.to_bits() => (DCONST_1, Argument::None),
        // The sign of a computed NaN differs between processors, and a jar must not.
        Insn::Double(value) if value.is_nan() => {
            (LDC2_W, Argument::Constant(Constant::Double(CANONICAL_NAN)))
        }
        Insn::Double(value) => (LDC2_W, Argument::Constant(Constant::Double(value.to_bits()))),
        Insn::String(text) => (LDC, Argument::Constant(Constant::String(text))),
        Insn::Load(local) => local_access(*local, ILOAD, ILOAD_0),
        Insn::Store(local) => local_access(*local, ISTORE, ISTORE_0),
        Insn::Increment(local, amount) => match i8::try_from(*amount) {
            Ok(amount) => (IINC, Argument::Increment(slot(*local), amount)),
            Err(_) => (IINC, Argument::WideIncrement(slot(*local), *amount)),
        },
        Insn::Jump(condition, target) => (jump_opcode(*condition), Argument::Target(*target)),
        Insn::Member(member @ Member { access, .. }) => {
            (*access as u8, Argument::Constant(Constant::member(member)))
        }
        Insn::New(class) => (NEW, Argument::Constant(Constant::Class(class))),
        Insn::Cast(class) => (CHECKCAST, Argument::Constant(Constant::Class(class))),
        Insn::NewArray("Z") => (NEWARRAY, Argument::Primitive(4, "boolean")),
        Insn::NewArray("D") => (NEWARRAY, Argument::Primitive(7, "double")),
        Insn::NewArray("B") => (NEWARRAY, Argument::Primitive(8, "byte")),
        Insn::NewArray("I") => (NEWARRAY, Argument::Primitive(10, "int")),
        Insn::NewArray(descriptor) => (ANEWARRAY, Argument::Constant(Constant::class_of(descriptor))),
    })
}

/// The most bytes that an instruction takes.
pub(super) fn size(insn: &Insn) -> usize {
    match select(insn) {
        None => 0,
        Some((_, Argument::None)) => 1,
        Some((_, Argument::Byte(_) | Argument::Slot(_) | Argument::Primitive(..))) => 2,
        Some((
            _,
            Argument::Short(_) | Argument::Increment(..) | Argument::Target(_) | Argument::Constant(_),
        )) => 3,
        Some((_, Argument::WideIncrement(..))) => 6,
    }
}

/// `general` and `short` are the opcodes for an int: with a slot to follow, and for slot 0.
fn local_access(local: Local, general: u8, short: u8) -> (u8, Argument<'static>) {
    match slot(local) {
        slot @ 0..4 => (short + 4 * local.kind as u8 + slot, Argument::None),
        slot => (general + local.kind as u8, Argument::Slot(slot)),
    }
}

fn slot(local: Local) -> u8 {
    local.slot.try_into().expect("a body with more locals keeps them in its frame")
}

fn jump_opcode(condition: Condition) -> u8 {
    // Each family of jumps has its six opcodes in this order.
    let distance = |relation| match relation {
        Relation::Equal => 0,
        Relation::NotEqual => 1,
        Relation::Less => 2,
        Relation::GreaterOrEqual => 3,
        Relation::Greater => 4,
        Relation::LessOrEqual => 5,
    };
    match condition {
        Condition::Zero(relation) => IFEQ + distance(relation),
        Condition::Ints(relation) => IF_ICMPEQ + distance(relation),
        Condition::SameObject => IF_ACMPEQ,
        Condition::Always => GOTO,
        Condition::Null => IFNULL,
    }
}
