//! A class file's constant pool.

use rustc_hash::FxHashMap;

use super::code::{Access, Member};

/// The byte that starts each kind of entry.
enum Tag {
    Utf8 = 1,
    Integer = 3,
    Double = 6,
    Class = 7,
    String = 8,
    Field = 9,
    Method = 10,
    NameAndType = 12,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Constant<'a> {
    Utf8(&'a str),
    Int(i32),
    /// By its bits, so that NaN equals itself and the two zeros differ.
    Double(u64),
    Class(&'a str),
    String(&'a str),
    /// A field and a method are written `class.name:descriptor`.
    Field(&'a str),
    Method(&'a str),
    /// Written `name:descriptor`.
    NameAndType(&'a str),
}

impl<'a> Constant<'a> {
    pub(super) fn member(member: &'a Member) -> Self {
        match member.access {
            Access::InvokeVirtual | Access::InvokeSpecial | Access::InvokeStatic => {
                Self::Method(&member.path)
            }
            _ => Self::Field(&member.path),
        }
    }

    /// The class with this descriptor. An array class is named by its descriptor.
    pub(super) fn class_of(descriptor: &'a str) -> Self {
        Self::Class(descriptor.strip_prefix('L').map_or(descriptor, |name| name.trim_end_matches(';')))
    }
}

#[derive(Default)]
pub(super) struct Pool<'a> {
    indices: FxHashMap<Constant<'a>, u16>,
    bytes: Vec<u8>,
    /// How many indices are taken. They count from 1.
    taken: u16,
}

impl<'a> Pool<'a> {
    /// The constant's index, in the two bytes that a class file has for it.
    pub(super) fn index(&mut self, constant: Constant<'a>) -> [u8; 2] {
        if let Some(index) = self.indices.get(&constant) {
            return index.to_be_bytes();
        }
        let (tag, contents) = self.encode(constant);
        self.bytes.push(tag as u8);
        self.bytes.extend(contents);
        let index = self.taken + 1;
        let width = if matches!(constant, Constant::Double(_)) { 2 } else { 1 };
        self.taken =
            self.taken.checked_add(width).expect("a class has one small body and one page of fields");
        self.indices.insert(constant, index);
        index.to_be_bytes()
    }

    pub(super) fn write_to(&self, out: &mut Vec<u8>) {
        out.extend((self.taken + 1).to_be_bytes());
        out.extend(&self.bytes);
    }

    fn encode(&mut self, constant: Constant<'a>) -> (Tag, Vec<u8>) {
        let mut pair = |text: &'a str,
                        separator,
                        first: fn(&'a str) -> Constant<'a>,
                        second: fn(&'a str) -> Constant<'a>| {
            let (left, right) = text.split_once::<char>(separator).expect("a member has three parts");
            [self.index(first(left)), self.index(second(right))].concat()
        };
        match constant {
            Constant::Utf8(text) => (Tag::Utf8, modified_utf8(text)),
            Constant::Int(value) => (Tag::Integer, value.to_be_bytes().into()),
            Constant::Double(bits) => (Tag::Double, bits.to_be_bytes().into()),
            Constant::Field(path) => (Tag::Field, pair(path, '.', Constant::Class, Constant::NameAndType)),
            Constant::Method(path) => (Tag::Method, pair(path, '.', Constant::Class, Constant::NameAndType)),
            Constant::NameAndType(text) => {
                (Tag::NameAndType, pair(text, ':', Constant::Utf8, Constant::Utf8))
            }
            Constant::Class(name) => (Tag::Class, self.index(Constant::Utf8(name)).into()),
            Constant::String(text) => (Tag::String, self.index(Constant::Utf8(text)).into()),
        }
    }
}

/// The JVM's UTF-8, after its length: each UTF-16 unit is encoded by itself, and NUL takes two bytes.
fn modified_utf8(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(2 + text.len());
    bytes.extend([0, 0]);
    for unit in text.encode_utf16() {
        let tail = |shift: u8| 0x80 | (unit >> shift & 0x3F) as u8;
        match unit {
            0x01..=0x7F => bytes.push(unit as u8),
            0x00 | 0x80..=0x7FF => bytes.extend([0xC0 | (unit >> 6) as u8, tail(0)]),
            _ => bytes.extend([0xE0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
    let length = u16::try_from(bytes.len() - 2).expect("names are shortened, and paths are short");
    bytes[..2].copy_from_slice(&length.to_be_bytes());
    bytes
}
