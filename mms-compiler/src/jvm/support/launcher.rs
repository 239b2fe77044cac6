//! `mms.Launcher`: runs the program on a thread whose stack is deep enough, and lets no Java error through.

use super::errors::fail;
use super::library::{IS_PROPERTY_TRUE, NEW_FILE};
use super::output::FLUSH;
use crate::fault::Fault;
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::Zero;
use crate::jvm::code::{Code, Insn, Member, Op, code, constructor, method, static_method};
use crate::language::Relation::Equal;

pub(in crate::jvm) const LAUNCHER: &str = "mms/Launcher";

/// If this system property is `true`, the jar removes its own file, which the JVM holds open.
pub(crate) const TEMPORARY_JAR_PROPERTY: &str = "mms.temporary";

/// In bytes. It is only reserved, and is used as far as the recursion goes.
const STACK: i32 = 1 << 30;

const NEW: Member = constructor("mms/Launcher.<init>:()V");
const NEW_THREAD: Member =
    constructor("java/lang/Thread.<init>:(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;Ljava/lang/String;J)V");
const RUN: Member = method("mms/Launcher.run:()V");

pub(super) fn class(program: Member) -> Class {
    Class {
        superclass: "java/lang/Thread".to_owned(),
        ..Class::new(LAUNCHER, vec![], vec![main(), new(), run(program)])
    }
}

/// If the system refuses so big a stack, the program runs on the one it has.
fn main() -> Method {
    let mut m = Method::new(static_method("mms/Launcher.main:([Ljava/lang/String;)V"));
    let [start] = m.labels();
    let jar = code! { "java.class.path", static_method("java/lang/System.getProperty:(Ljava/lang/String;)Ljava/lang/String;") };
    m.finish(code! {
        TEMPORARY_JAR_PROPERTY, IS_PROPERTY_TRUE, Zero(Equal).goto(start);
        NEW_FILE.make(jar), method("java/io/File.delete:()Z"), Op::Pop;
        start;
        Insn::Try;
        NEW.make(Code::new()), method("java/lang/Thread.start:()V"), Op::Return;
        Insn::Catch("java/lang/OutOfMemoryError"), Op::Pop;
        NEW.make(Code::new()), RUN, Op::Return;
    })
}

fn new() -> Method {
    let (m, [this]) = Method::of(NEW);
    m.finish(code! {
        this, Op::Null, Op::Null, "mms", STACK, Op::IntToLong;
        NEW_THREAD, Op::Return;
    })
}

fn run(program: Member) -> Method {
    Method::new(RUN).finish(code! {
        Insn::Try;
        Op::Null, 0, program, FLUSH, Op::Return;
        Insn::Catch("java/lang/StackOverflowError"), Op::Pop, fail(Fault::StackExhausted, []);
        Insn::Catch("java/lang/OutOfMemoryError"), Op::Pop, fail(Fault::OutOfMemory, []);
    })
}
