//! Prints classes with the JVM's own mnemonics, for `mmsc emit bytecode`.

use std::fmt::{self, Display, Formatter};

use super::Classes;
use super::class::Class;
use super::code::{Insn, Member};
use super::pool::Constant;
use super::select::{Argument, select};

/// In the order of their opcodes.
const MNEMONICS: &str = "\
    nop aconst_null iconst_m1 iconst_0 iconst_1 iconst_2 iconst_3 iconst_4 iconst_5 lconst_0 lconst_1 \
    fconst_0 fconst_1 fconst_2 dconst_0 dconst_1 bipush sipush ldc ldc_w ldc2_w iload lload fload dload \
    aload iload_0 iload_1 iload_2 iload_3 lload_0 lload_1 lload_2 lload_3 fload_0 fload_1 fload_2 fload_3 \
    dload_0 dload_1 dload_2 dload_3 aload_0 aload_1 aload_2 aload_3 iaload laload faload daload aaload \
    baload caload saload istore lstore fstore dstore astore istore_0 istore_1 istore_2 istore_3 lstore_0 \
    lstore_1 lstore_2 lstore_3 fstore_0 fstore_1 fstore_2 fstore_3 dstore_0 dstore_1 dstore_2 dstore_3 \
    astore_0 astore_1 astore_2 astore_3 iastore lastore fastore dastore aastore bastore castore sastore \
    pop pop2 dup dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 swap iadd ladd fadd dadd isub lsub fsub dsub imul lmul \
    fmul dmul idiv ldiv fdiv ddiv irem lrem frem drem ineg lneg fneg dneg ishl lshl ishr lshr iushr lushr \
    iand land ior lor ixor lxor iinc i2l i2f i2d l2i l2f l2d f2i f2l f2d d2i d2l d2f i2b i2c i2s lcmp \
    fcmpl fcmpg dcmpl dcmpg ifeq ifne iflt ifge ifgt ifle if_icmpeq if_icmpne if_icmplt if_icmpge \
    if_icmpgt if_icmple if_acmpeq if_acmpne goto jsr ret tableswitch lookupswitch ireturn lreturn freturn \
    dreturn areturn return getstatic putstatic getfield putfield invokevirtual invokespecial invokestatic \
    invokeinterface invokedynamic new newarray anewarray arraylength athrow checkcast instanceof \
    monitorenter monitorexit wide multianewarray ifnull";

/// Lists the program's own classes, and leaves out the run-time support.
impl Display for Classes<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mnemonics: Vec<_> = MNEMONICS.split(' ').collect();
        for (position, Class { name, superclass, fields, constants, methods }) in
            self.of_procedures().enumerate()
        {
            writeln!(f, "{}class {name} extends {superclass}", if position == 0 { "" } else { "\n" })?;
            fields.iter().try_for_each(|field| declaration(f, "field", field))?;
            constants.iter().try_for_each(|field| declaration(f, "final field", field))?;
            for method in methods {
                declaration(f, "method", &method.signature)?;
                method.code.iter().try_for_each(|insn| instruction(f, insn, &mnemonics))?;
            }
        }
        Ok(())
    }
}

fn declaration(f: &mut Formatter<'_>, kind: &str, member: &Member) -> fmt::Result {
    let (_, name, descriptor) = member.parts();
    writeln!(f, "  {}{kind} {name}:{descriptor}", if member.is_static() { "static " } else { "" })
}

fn instruction(f: &mut Formatter<'_>, insn: &Insn, mnemonics: &[&str]) -> fmt::Result {
    let Some((opcode, argument)) = select(insn) else {
        return match insn {
            Insn::Label(label) => writeln!(f, "    {label}:"),
            Insn::Catch(class) => writeln!(f, "    catch {class}:"),
            _ => writeln!(f, "    try:"),
        };
    };
    write!(f, "      {}", mnemonics[usize::from(opcode)])?;
    match argument {
        Argument::None => writeln!(f),
        Argument::Byte(value) => writeln!(f, " {value}"),
        Argument::Short(value) => writeln!(f, " {value}"),
        Argument::Slot(slot) => writeln!(f, " {slot}"),
        Argument::Increment(slot, amount) => writeln!(f, " {slot}, {amount}"),
        Argument::WideIncrement(slot, amount) => writeln!(f, "_w {slot}, {amount}"),
        Argument::Target(label) => writeln!(f, " {label}"),
        Argument::Constant(Constant::Int(value)) => writeln!(f, " {value}"),
        Argument::Constant(Constant::Double(bits)) => writeln!(f, " {:?}", f64::from_bits(bits)),
        Argument::Constant(Constant::String(text) | Constant::Utf8(text)) => writeln!(f, " {text:?}"),
        Argument::Primitive(_, name)
        | Argument::Constant(
            Constant::Class(name)
            | Constant::Field(name)
            | Constant::Method(name)
            | Constant::NameAndType(name),
        ) => writeln!(f, " {name}"),
    }
}
