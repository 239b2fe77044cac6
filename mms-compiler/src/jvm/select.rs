//! Picks the shortest encoding of each instruction, for the class-file writer and the listing alike.

use super::code::{Condition, Insn, Label, Local, Member};
use super::pool::Constant;
use crate::language::Relation;

pub(super) const LDC: u8 = 0x12;
pub(super) const LDC_W: u8 = 0x13;
pub(super) const WIDE: u8 = 0xC4;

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
            (Ok(value @ -1..=5), _) => (0x03_u8.wrapping_add_signed(value), Argument::None),
            (Ok(value), _) => (0x10, Argument::Byte(value)),
            (_, Ok(value)) => (0x11, Argument::Short(value)),
            _ => (LDC, Argument::Constant(Constant::Int(*value))),
        },
        // Bits are compared, because `dconst_0` is not negative zero.
        Insn::Double(value) if value.to_bits() == 0.0_f64.to_bits() => (0x0E, Argument::None),
        Insn::Double(value) if value.to_bits() == 1.0_f64.to_bits() => (0x0F, Argument::None),
        // The sign of a computed NaN differs between processors, and a jar must not.
        Insn::Double(value) if value.is_nan() => (0x14, Argument::Constant(Constant::Double(0x7FF8 << 48))),
        Insn::Double(value) => (0x14, Argument::Constant(Constant::Double(value.to_bits()))),
        Insn::String(text) => (LDC, Argument::Constant(Constant::String(text))),
        Insn::Load(local) => local_access(*local, 0x15, 0x1A),
        Insn::Store(local) => local_access(*local, 0x36, 0x3B),
        Insn::Increment(local, amount) => match i8::try_from(*amount) {
            Ok(amount) => (0x84, Argument::Increment(slot(*local), amount)),
            Err(_) => (0x84, Argument::WideIncrement(slot(*local), *amount)),
        },
        Insn::Jump(condition, target) => (jump_opcode(*condition), Argument::Target(*target)),
        Insn::Member(member @ Member { access, .. }) => {
            (*access as u8, Argument::Constant(Constant::member(member)))
        }
        Insn::New(class) => (0xBB, Argument::Constant(Constant::Class(class))),
        Insn::Cast(class) => (0xC0, Argument::Constant(Constant::Class(class))),
        Insn::NewArray("Z") => (0xBC, Argument::Primitive(4, "boolean")),
        Insn::NewArray("D") => (0xBC, Argument::Primitive(7, "double")),
        Insn::NewArray("B") => (0xBC, Argument::Primitive(8, "byte")),
        Insn::NewArray("I") => (0xBC, Argument::Primitive(10, "int")),
        Insn::NewArray(descriptor) => (0xBD, Argument::Constant(Constant::class_of(descriptor))),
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
    let distance = |relation| match relation {
        Relation::Equal => 0,
        Relation::NotEqual => 1,
        Relation::Less => 2,
        Relation::GreaterOrEqual => 3,
        Relation::Greater => 4,
        Relation::LessOrEqual => 5,
    };
    match condition {
        Condition::Zero(relation) => 0x99 + distance(relation),
        Condition::Ints(relation) => 0x9F + distance(relation),
        Condition::SameObject => 0xA5,
        Condition::Always => 0xA7,
        Condition::Null => 0xC6,
    }
}
