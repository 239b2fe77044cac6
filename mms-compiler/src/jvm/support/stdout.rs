//! `mms.Stdout`: finds out what Java does not tell about standard output.

use super::library::{CONTAINS, IS_PROPERTY_TRUE, NEW_FILE, TO_STRING};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::{Null, Zero};
use crate::jvm::code::{Insn, Member, Op, code, method, static_method};
use crate::language::Relation::{Equal, NotEqual};

/// If this system property is `true`, standard output is a terminal.
pub(crate) const TERMINAL_PROPERTY: &str = "mms.terminal";

pub(super) const IS_TERMINAL: Member = static_method("mms/Stdout.isTerminal:()Z");
/// Whether a write failed because its reader has gone.
pub(super) const IS_CLOSED_PIPE: Member = static_method("mms/Stdout.isClosedPipe:(Ljava/io/IOException;)Z");

const CLOSED_PIPE_TEXT: Member = static_method("mms/Stdout.closedPipeText:()Ljava/lang/String;");

pub(super) fn class() -> Class {
    Class::new("mms/Stdout", Vec::new(), vec![is_terminal(), is_closed_pipe(), closed_pipe_text()])
}

/// Linux names the device. Elsewhere there is only Java's console, which also wants standard input on the terminal.
fn is_terminal() -> Method {
    let mut m = Method::new(IS_TERMINAL);
    let [link, device] = ["Ljava/io/File;", "Ljava/lang/String;"].map(|descriptor| m.local(descriptor));
    let [ask_console, yes, no] = m.labels();
    let is_under = |prefix: &'static str| {
        code! { device, prefix, method("java/lang/String.startsWith:(Ljava/lang/String;)Z"), Zero(NotEqual).goto(yes) }
    };
    m.finish(code! {
        Insn::Try;
        TERMINAL_PROPERTY, IS_PROPERTY_TRUE, Zero(NotEqual).goto(yes);
        NEW_FILE.make(code! { "/proc/self/fd/1" }), link.put();
        link, method("java/io/File.exists:()Z"), Zero(Equal).goto(ask_console);
        link, method("java/io/File.getCanonicalPath:()Ljava/lang/String;"), device.put();
        is_under("/dev/pts/"), is_under("/dev/tty"), is_under("/dev/console");
        no;
        0, Op::ReturnInt;
        ask_console;
        static_method("java/lang/System.console:()Ljava/io/Console;"), Null.goto(no);
        yes;
        1, Op::ReturnInt;
        Insn::Catch("java/io/IOException"), Op::Pop, 0, Op::ReturnInt;
    })
}

/// Java reveals the cause only in the system's message, which is in the user's language. So this compares it with
/// the message of a pipe that is known to be closed. On Windows that pipe is a socket, and only the word helps.
fn is_closed_pipe() -> Method {
    let (mut m, [exception]) = Method::of(IS_CLOSED_PIPE);
    let [yes] = m.labels();
    m.finish(code! {
        exception, TO_STRING, "pipe", CONTAINS, Zero(NotEqual).goto(yes);
        exception, TO_STRING, CLOSED_PIPE_TEXT, method("java/lang/Object.equals:(Ljava/lang/Object;)Z"), Op::ReturnInt;
        yes;
        1, Op::ReturnInt;
    })
}

fn closed_pipe_text() -> Method {
    let mut m = Method::new(CLOSED_PIPE_TEXT);
    let pipe = m.local("Ljava/nio/channels/Pipe;");
    m.finish(code! {
        static_method("java/nio/channels/Pipe.open:()Ljava/nio/channels/Pipe;"), pipe.put();
        pipe, method("java/nio/channels/Pipe.source:()Ljava/nio/channels/Pipe$SourceChannel;");
        method("java/nio/channels/Pipe$SourceChannel.close:()V");
        Insn::Try;
        pipe, method("java/nio/channels/Pipe.sink:()Ljava/nio/channels/Pipe$SinkChannel;");
        1, static_method("java/nio/ByteBuffer.allocate:(I)Ljava/nio/ByteBuffer;");
        method("java/nio/channels/Pipe$SinkChannel.write:(Ljava/nio/ByteBuffer;)I"), Op::Pop;
        Op::Null, Op::ReturnReference;
        Insn::Catch("java/io/IOException"), TO_STRING, Op::ReturnReference;
    })
}
