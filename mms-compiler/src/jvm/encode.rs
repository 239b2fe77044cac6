//! Writes class files, as chapter 4 of the Java Virtual Machine Specification lays them out.

use rustc_hash::FxHashMap;

use super::class::{Class, Method};
use super::code::{Insn, Kind, Label, Member};
use super::pool::{Constant, Pool};
use super::select::{Argument, LDC, LDC_W, WIDE, select};

/// The magic number, and version 55.0, which is Java 11's.
const HEADER: [u8; 8] = [0xCA, 0xFE, 0xBA, 0xBE, 0, 0, 0, 55];
const PUBLIC: usize = 0x01;
const STATIC: usize = 0x08;
const FINAL: usize = 0x10;
const SUPER: usize = 0x20;

// The types of a stack map.
const ITEM_INTEGER: u8 = 1;
const ITEM_DOUBLE: u8 = 3;
const ITEM_OBJECT: u8 = 7;

pub(super) fn class_file(class: &Class) -> Vec<u8> {
    let mut writer = Writer { pool: Pool::default(), out: Vec::new() };
    writer.class(class);
    let mut file = HEADER.to_vec();
    writer.pool.write_to(&mut file);
    file.extend(writer.out);
    file
}

/// Writes what follows the constant pool, and fills the pool on the way.
struct Writer<'a> {
    pool: Pool<'a>,
    out: Vec<u8>,
}

/// A place that control reaches other than from the instruction before it.
struct Frame {
    offset: usize,
    /// The class of the exception on the stack, if a handler starts here.
    catches: Option<&'static str>,
}

impl<'a> Writer<'a> {
    fn class(&mut self, class: &'a Class) {
        self.u16(PUBLIC | SUPER);
        self.constant(Constant::Class(&class.name));
        self.constant(Constant::Class(&class.superclass));
        self.u16(0); // interfaces
        self.u16(class.fields.len() + class.constants.len());
        for (fields, flags) in [(&class.fields, PUBLIC), (&class.constants, PUBLIC | FINAL)] {
            for field in fields {
                self.member(field, flags);
                self.u16(0); // attributes
            }
        }
        self.u16(class.methods.len());
        for method in &class.methods {
            self.member(&method.signature, PUBLIC);
            self.u16(1); // attributes
            self.attribute("Code", |writer| writer.code(method));
        }
        self.u16(0); // attributes
    }

    fn member(&mut self, member: &'a Member, flags: usize) {
        let (_, name, descriptor) = member.parts();
        self.u16(if member.is_static() { flags | STATIC } else { flags });
        self.constant(Constant::Utf8(name));
        self.constant(Constant::Utf8(descriptor));
    }

    fn code(&mut self, method: &'a Method) {
        self.u16(max_stack(&method.code));
        self.u16(method.slots() as usize);
        let (try_start, frames) = self.with_length(|writer| writer.instructions(&method.code));

        let handlers: Vec<_> =
            frames.iter().filter_map(|frame| Some((frame.offset, frame.catches?))).collect();
        self.u16(handlers.len());
        for &(offset, class) in &handlers {
            self.u16(try_start);
            self.u16(handlers[0].0);
            self.u16(offset);
            self.constant(Constant::Class(class));
        }

        self.u16(usize::from(!frames.is_empty())); // attributes
        if !frames.is_empty() {
            self.attribute("StackMapTable", |writer| writer.stack_map(method, &frames));
        }
    }

    /// Returns where the handlers' range starts, and where frames are needed.
    fn instructions(&mut self, code: &'a [Insn]) -> (usize, Vec<Frame>) {
        let start = self.out.len();
        let mut try_start = 0;
        let mut frames = Vec::new();
        let mut labels = FxHashMap::default();
        let mut jumps: Vec<(usize, Label)> = Vec::new();
        // The verifier wants a frame after a `goto` or `return` even if nothing leads there.
        let mut next_frame = None;
        for insn in code {
            let offset = self.out.len() - start;
            match insn {
                Insn::Try => try_start = offset,
                Insn::Catch(class) => next_frame = Some(Frame { offset, catches: Some(class) }),
                Insn::Label(label) => {
                    labels.insert(*label, offset);
                    next_frame = Some(Frame { offset, catches: None });
                }
                Insn::Jump(_, target) => jumps.push((offset, *target)),
                _ => {}
            }
            if let Some((opcode, argument)) = select(insn) {
                frames.extend(next_frame.take());
                self.instruction(opcode, &argument);
                next_frame =
                    insn.ends_flow().then(|| Frame { offset: self.out.len() - start, catches: None });
            }
        }
        for (offset, target) in jumps {
            let [from, to] =
                [offset, labels[&target]].map(|at| i16::try_from(at).expect("long bodies are split"));
            self.out[start + offset + 1..][..2].copy_from_slice(&(to - from).to_be_bytes());
        }
        (try_start, frames)
    }

    fn instruction(&mut self, opcode: u8, argument: &Argument<'a>) {
        let mut write = |head: &[u8], tail: &[u8]| self.out.extend(head.iter().chain(tail));
        match *argument {
            Argument::None => write(&[opcode], &[]),
            Argument::Byte(value) => write(&[opcode], &value.to_be_bytes()),
            Argument::Short(value) => write(&[opcode], &value.to_be_bytes()),
            Argument::Slot(byte) | Argument::Primitive(byte, _) => write(&[opcode], &[byte]),
            Argument::Increment(slot, amount) => write(&[opcode, slot], &amount.to_be_bytes()),
            Argument::WideIncrement(slot, amount) => write(&[WIDE, opcode, 0, slot], &amount.to_be_bytes()),
            Argument::Target(_) => write(&[opcode], &[0, 0]),
            Argument::Constant(constant) => match (opcode, self.pool.index(constant)) {
                (LDC, [0, index]) => write(&[LDC], &[index]),
                (LDC, index) => write(&[LDC_W], &index),
                (_, index) => write(&[opcode], &index),
            },
        }
    }

    /// The first frame lists the locals, and the others say that they have the same.
    fn stack_map(&mut self, method: &'a Method, frames: &[Frame]) {
        const SAME_WITH_STACK: u8 = 247;
        const SAME: u8 = 251;
        const FULL: u8 = 255;

        self.u16(frames.len());
        let mut previous = None;
        for frame in frames {
            let distance = previous.map(|previous| frame.offset - previous - 1);
            match (distance, frame.catches) {
                (None, _) => {
                    self.out.push(FULL);
                    self.u16(frame.offset);
                    self.u16(method.locals.len());
                    for (local, descriptor) in &method.locals {
                        match local.kind {
                            Kind::Int => self.out.push(ITEM_INTEGER),
                            Kind::Double => self.out.push(ITEM_DOUBLE),
                            Kind::Reference => self.object_type(Constant::class_of(descriptor)),
                        }
                    }
                    self.u16(usize::from(frame.catches.is_some()));
                }
                // A short distance is its own tag.
                (Some(distance @ 0..64), None) => self.out.push(distance as u8),
                (Some(distance), catches) => {
                    self.out.push(if catches.is_some() { SAME_WITH_STACK } else { SAME });
                    self.u16(distance);
                }
            }
            if let Some(class) = frame.catches {
                self.object_type(Constant::Class(class));
            }
            previous = Some(frame.offset);
        }
    }

    fn object_type(&mut self, class: Constant<'a>) {
        self.out.push(ITEM_OBJECT);
        self.constant(class);
    }

    fn attribute(&mut self, name: &'static str, contents: impl FnOnce(&mut Self)) {
        self.constant(Constant::Utf8(name));
        self.with_length(contents);
    }

    fn with_length<T>(&mut self, contents: impl FnOnce(&mut Self) -> T) -> T {
        let at = self.out.len();
        self.out.extend([0; 4]);
        let result = contents(self);
        let length = (self.out.len() - at - 4) as u32;
        self.out[at..][..4].copy_from_slice(&length.to_be_bytes());
        result
    }

    fn constant(&mut self, constant: Constant<'a>) {
        self.out.extend(self.pool.index(constant));
    }

    fn u16(&mut self, value: usize) {
        self.out.extend(u16::try_from(value).expect("classes are kept small").to_be_bytes());
    }
}

/// One pass suffices, because the stack is empty wherever control flow joins.
fn max_stack(code: &[Insn]) -> usize {
    let (mut depth, mut most) = (0, 0);
    for insn in code {
        depth += insn.stack_effect();
        most = most.max(depth);
        debug_assert!(depth == 0 || !(insn.ends_flow() || matches!(insn, Insn::Label(_) | Insn::Jump(..))));
    }
    most.unsigned_abs() as usize
}
