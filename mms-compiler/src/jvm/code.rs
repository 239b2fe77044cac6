//! Symbolic bytecode, and the `code!` macro in which the back end writes it.
//!
//! All code keeps one rule: the operand stack is empty at every label and after every jump.

use std::borrow::Cow;

pub(super) use crate::ir::Label;
use crate::language::Relation;

pub(super) type Text = Cow<'static, str>;
pub(super) type Code = Vec<Insn>;

/// Joins pieces of code, in the order in which they run. A number or string pushes itself, a [`Local`] or
/// field pushes its value, a method is called, and a [`Label`] is placed.
/// Pieces are separated by `,` or `;`, which mean the same; `;` groups them into lines for the reader.
macro_rules! code {
    ($($($piece:expr),+);* $(;)?) => {{
        let mut code = $crate::jvm::code::Code::new();
        $($($crate::jvm::code::Piece::append_to($piece, &mut code);)+)*
        code
    }};
}
pub(super) use code;

#[derive(Clone, PartialEq)]
pub(super) enum Insn {
    Op(Op),
    Int(i32),
    Double(f64),
    String(Text),
    Load(Local),
    Store(Local),
    Increment(Local, i16),
    Jump(Condition, Label),
    Member(Member),
    New(Text),
    Cast(Text),
    /// Makes an array whose elements have this descriptor.
    NewArray(&'static str),
    Label(Label),
    /// Starts the code that the method's handlers cover. It ends at the first of them.
    Try,
    /// Starts a handler for this class. The exception is on the stack.
    Catch(&'static str),
}

/// The instructions without operands, by opcode.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Op {
    Null = 0x01,
    LoadInt = 0x2E,
    LoadDouble = 0x31,
    LoadReference = 0x32,
    LoadByte = 0x33,
    StoreInt = 0x4F,
    StoreDouble = 0x52,
    StoreReference = 0x53,
    StoreByte = 0x54,
    Pop = 0x57,
    Dup = 0x59,
    DupDouble = 0x5C,
    Add = 0x60,
    AddDouble = 0x63,
    Subtract = 0x64,
    SubtractDouble = 0x67,
    Multiply = 0x68,
    MultiplyDouble = 0x6B,
    DivideDouble = 0x6F,
    Negate = 0x74,
    NegateDouble = 0x77,
    ShiftLeft = 0x78,
    And = 0x7E,
    IntToLong = 0x85,
    IntToDouble = 0x87,
    DoubleToInt = 0x8E,
    /// Pushes -1, 0 or 1, and for NaN -1.
    CompareNanLess = 0x97,
    /// Pushes -1, 0 or 1, and for NaN 1.
    CompareNanGreater = 0x98,
    ReturnInt = 0xAC,
    ReturnDouble = 0xAF,
    ReturnReference = 0xB0,
    Return = 0xB1,
    Throw = 0xBF,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Always,
    /// Compares an int with zero.
    Zero(Relation),
    Ints(Relation),
    SameObject,
    Null,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Local {
    pub slot: u32,
    pub kind: Kind,
}

/// The JVM's types, as far as instructions tell them apart. The numbers are distances between opcodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Int = 0,
    Double = 3,
    Reference = 4,
}

/// A field or method, written `class.name:descriptor`, and what is done with it.
#[derive(Clone, PartialEq)]
pub(super) struct Member {
    pub access: Access,
    pub path: Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Access {
    GetStatic = 0xB2,
    PutStatic = 0xB3,
    GetField = 0xB4,
    PutField = 0xB5,
    InvokeVirtual = 0xB6,
    InvokeSpecial = 0xB7,
    InvokeStatic = 0xB8,
}

pub(super) const fn static_field(path: &'static str) -> Member {
    Member { access: Access::GetStatic, path: Cow::Borrowed(path) }
}

pub(super) const fn field(path: &'static str) -> Member {
    Member { access: Access::GetField, path: Cow::Borrowed(path) }
}

pub(super) const fn static_method(path: &'static str) -> Member {
    Member { access: Access::InvokeStatic, path: Cow::Borrowed(path) }
}

pub(super) const fn method(path: &'static str) -> Member {
    Member { access: Access::InvokeVirtual, path: Cow::Borrowed(path) }
}

pub(super) const fn constructor(path: &'static str) -> Member {
    Member { access: Access::InvokeSpecial, path: Cow::Borrowed(path) }
}

impl Member {
    pub(super) fn class(&self) -> &str {
        self.parts().0
    }

    pub(super) fn descriptor(&self) -> &str {
        self.parts().2
    }

    /// The class, the name and the descriptor.
    pub(super) fn parts(&self) -> (&str, &str, &str) {
        let (rest, descriptor) = self.path.rsplit_once(':').expect("a member has a descriptor");
        let (class, name) = rest.rsplit_once('.').expect("a member has a class");
        (class, name, descriptor)
    }

    /// The member of the same name and descriptor in another class.
    pub(super) fn in_class(&self, class: &str) -> Self {
        Self { access: self.access, path: format!("{class}{}", &self.path[self.class().len()..]).into() }
    }

    pub(super) fn is_static(&self) -> bool {
        matches!(self.access, Access::GetStatic | Access::PutStatic | Access::InvokeStatic)
    }

    /// Stores to this field.
    pub(super) fn put(self) -> Self {
        Self { access: if self.is_static() { Access::PutStatic } else { Access::PutField }, ..self }
    }

    /// Makes an object with this constructor.
    pub(super) fn make(self, arguments: Code) -> Code {
        code! { Insn::New(self.class().to_owned().into()), Op::Dup, arguments, self }
    }

    /// The descriptors of a method's parameters.
    pub(super) fn parameters(&self) -> impl Iterator<Item = &str> {
        let mut rest = &self.descriptor()[1..];
        std::iter::from_fn(move || {
            let dimensions = rest.len() - rest.trim_start_matches('[').len();
            let last = match rest.as_bytes()[dimensions] {
                b')' => return None,
                b'L' => rest.find(';')?,
                _ => dimensions,
            };
            let parameter;
            (parameter, rest) = rest.split_at(last + 1);
            Some(parameter)
        })
    }

    fn stack_effect(&self) -> i32 {
        let receiver = i32::from(!self.is_static());
        match self.access {
            Access::GetStatic | Access::GetField => slots(self.descriptor()) - receiver,
            Access::PutStatic | Access::PutField => -slots(self.descriptor()) - receiver,
            _ => {
                let (_, result) = self.path.rsplit_once(')').expect("a method has a result");
                slots(result) - self.parameters().map(slots).sum::<i32>() - receiver
            }
        }
    }
}

/// How many stack or local slots a value with this descriptor takes.
fn slots(descriptor: &str) -> i32 {
    match descriptor {
        "V" => 0,
        "D" | "J" => 2,
        _ => 1,
    }
}

impl Kind {
    pub(super) fn of(descriptor: &str) -> Self {
        match descriptor {
            "I" | "Z" => Self::Int,
            "D" => Self::Double,
            _ => Self::Reference,
        }
    }

    pub(super) fn slots(self) -> u8 {
        if self == Self::Double { 2 } else { 1 }
    }
}

impl Local {
    pub(super) fn put(self) -> Insn {
        Insn::Store(self)
    }
}

impl Condition {
    pub(super) fn goto(self, target: Label) -> Insn {
        Insn::Jump(self, target)
    }
}

pub(super) fn goto(target: Label) -> Insn {
    Insn::Jump(Condition::Always, target)
}

/// Puts `body` under the exception handlers in `handler`, if there are any.
pub(super) fn covered(body: Code, handler: Code) -> Code {
    if handler.is_empty() {
        body
    } else {
        code! { Insn::Try, body, handler }
    }
}

impl Insn {
    pub(super) fn placed_label(&self) -> Option<Label> {
        if let Self::Label(label) = self { Some(*label) } else { None }
    }

    pub(super) fn jump_target(&self) -> Option<Label> {
        if let Self::Jump(_, label) = self { Some(*label) } else { None }
    }

    /// By how many slots the operand stack grows.
    pub(super) fn stack_effect(&self) -> i32 {
        match self {
            Self::Op(op) => op.stack_effect(),
            Self::Double(_) => 2,
            Self::Int(_) | Self::String(_) | Self::New(_) | Self::Catch(_) => 1,
            Self::Load(local) => local.kind.slots().into(),
            Self::Store(local) => -i32::from(local.kind.slots()),
            Self::Jump(Condition::Zero(_) | Condition::Null, _) => -1,
            Self::Jump(Condition::Ints(_) | Condition::SameObject, _) => -2,
            Self::Member(member) => member.stack_effect(),
            Self::Jump(Condition::Always, _)
            | Self::Increment(..)
            | Self::Cast(_)
            | Self::NewArray(_)
            | Self::Label(_)
            | Self::Try => 0,
        }
    }

    /// Whether control never goes on to the next instruction.
    pub(super) fn ends_flow(&self) -> bool {
        use Op::{Return, ReturnDouble, ReturnInt, ReturnReference, Throw};
        matches!(
            self,
            Self::Jump(Condition::Always, _)
                | Self::Op(Return | ReturnDouble | ReturnInt | ReturnReference | Throw)
        )
    }
}

impl Op {
    fn stack_effect(self) -> i32 {
        #[allow(clippy::enum_glob_use, reason = "the table reads better without a prefix on each name")]
        use Op::*;
        match self {
            DupDouble => 2,
            Null | Dup | IntToLong | IntToDouble => 1,
            LoadDouble | Negate | NegateDouble | Return => 0,
            LoadInt | LoadReference | LoadByte | Pop | Add | Subtract | Multiply | ShiftLeft | And
            | DoubleToInt | ReturnInt | ReturnReference | Throw => -1,
            AddDouble | SubtractDouble | MultiplyDouble | DivideDouble | ReturnDouble => -2,
            StoreInt | StoreReference | StoreByte | CompareNanLess | CompareNanGreater => -3,
            StoreDouble => -4,
        }
    }
}

/// What [`code!`] joins.
pub(super) trait Piece {
    fn append_to(self, code: &mut Code);
}

impl Piece for Code {
    fn append_to(mut self, code: &mut Code) {
        if code.is_empty() { *code = self } else { code.append(&mut self) }
    }
}

macro_rules! single_instructions {
    ($($piece:ty => $to_insn:expr),* $(,)?) => {$(
        impl Piece for $piece {
            fn append_to(self, code: &mut Code) {
                code.push($to_insn(self));
            }
        }
    )*};
}

single_instructions! {
    Insn => |insn| insn,
    Op => Insn::Op,
    i32 => Insn::Int,
    u32 => |value: u32| Insn::Int(value.cast_signed()),
    f64 => Insn::Double,
    &'static str => |text| Insn::String(Text::Borrowed(text)),
    String => |text| Insn::String(Text::Owned(text)),
    Local => Insn::Load,
    Member => Insn::Member,
    Label => Insn::Label,
}
