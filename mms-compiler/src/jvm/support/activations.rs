//! What procedures are made of: `mms.Frame`, `mms.Closure`, `mms.Jump` and `mms.Part`.

use super::errors::{LINE, fail, number};
use crate::fault::{DEEPEST_RECURSION, Fault};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::{self, Ints, SameObject, Zero};
use crate::jvm::code::{
    Code, Insn, Member, Op, code, constructor, field, goto, method, static_field, static_method,
};
use crate::language::Relation::Equal;

/// One activation of a procedure. Subclasses add its variables.
pub(in crate::jvm) const FRAME: &str = "Lmms/Frame;";
pub(in crate::jvm) const NEW_FRAME: Member = constructor("mms/Frame.<init>:(Lmms/Frame;)V");
/// `(frame, steps)`: follows static links.
pub(in crate::jvm) const OUTWARD: Member = static_method("mms/Frame.outward:(Lmms/Frame;I)Lmms/Frame;");
/// `(depth, line)`: notes the line of a call, and gives the callee's depth.
pub(in crate::jvm) const DEEPER: Member = static_method("mms/Frame.deeper:(II)I");
const TOO_DEEP: Member = static_method("mms/Frame.tooDeep:()Ljava/lang/Error;");
const FRAME_LINK: Member = field("mms/Frame.link:Lmms/Frame;");

pub(in crate::jvm) const NEW_CLOSURE: Member = constructor("mms/Closure.<init>:(Lmms/Frame;)V");
pub(in crate::jvm) const CLOSURE_LINK: Member = field("mms/Closure.link:Lmms/Frame;");
/// `(depth, count)`: calls a closure with the `count` arguments in the table.
pub(in crate::jvm) const CALL: Member = method("mms/Closure.call:(II)V");

/// The exception that carries a `goto` out of a procedure.
pub(in crate::jvm) const JUMP_CLASS: &str = "mms/Jump";
/// `(frame, label)`: gives the exception to throw.
pub(in crate::jvm) const JUMP: Member = static_method("mms/Jump.to:(Lmms/Frame;I)Lmms/Jump;");
/// `(jump, frame)`: throws the jump on, unless it is meant for this frame.
pub(in crate::jvm) const LAND: Member = static_method("mms/Jump.land:(Lmms/Jump;Lmms/Frame;)V");
pub(in crate::jvm) const JUMP_LABEL: Member = static_field("mms/Jump.label:I");
const JUMP_FRAME: Member = static_field("mms/Jump.frame:Lmms/Frame;");
/// One exception serves all jumps, since making one records a stack trace.
const THE_JUMP: Member = static_field("mms/Jump.instance:Lmms/Jump;");

/// A part of a long body, and the entry at which to run it.
pub(in crate::jvm) const NEW_PART: Member = constructor("mms/Part.<init>:(I)V");
pub(in crate::jvm) const PART_ENTRY: Member = field("mms/Part.entry:I");
/// `(link, depth, frame)`: runs a part, and gives the next one or `null`.
pub(in crate::jvm) const RUN_PART: Member = method("mms/Part.run:(Lmms/Frame;ILmms/Frame;)Lmms/Part;");
/// `(first, link, depth, frame)`: runs parts until there is no next one.
pub(in crate::jvm) const RUN_PARTS: Member =
    static_method("mms/Part.runAll:(Lmms/Part;Lmms/Frame;ILmms/Frame;)V");

pub(super) fn classes() -> [Class; 4] {
    [
        Class::holding(FRAME_LINK, NEW_FRAME, vec![outward(), deeper(), too_deep()]),
        Class::holding(CLOSURE_LINK, NEW_CLOSURE, vec![to_override(CALL)]),
        Class::holding(PART_ENTRY, NEW_PART, vec![to_override(RUN_PART), run_parts()]),
        jump_class(),
    ]
}

fn to_override(signature: Member) -> Method {
    Method::new(signature).finish(code! { Op::Null, Op::Throw })
}

fn outward() -> Method {
    let (mut m, [frame, steps]) = Method::of(OUTWARD);
    let [again, done] = m.labels();
    m.finish(code! {
        again;
        steps, Zero(Equal).goto(done);
        frame, FRAME_LINK, frame.put(), Insn::Increment(steps, -1), goto(again);
        done;
        frame, Op::ReturnReference;
    })
}

fn deeper() -> Method {
    let (mut m, [depth, line]) = Method::of(DEEPER);
    let [too_deep] = m.labels();
    m.finish(code! {
        line, LINE.put();
        depth, DEEPEST_RECURSION, Ints(Equal).goto(too_deep);
        depth, 1, Op::Add, Op::ReturnInt;
        too_deep;
        TOO_DEEP, Op::Throw;
    })
}

fn too_deep() -> Method {
    Method::new(TOO_DEEP).finish(fail(Fault::RecursionTooDeep, [number(DEEPEST_RECURSION)]))
}

fn run_parts() -> Method {
    let (mut m, [part, link, depth, frame]) = Method::of(RUN_PARTS);
    let [again, done] = m.labels();
    m.finish(code! {
        again;
        part, Condition::Null.goto(done);
        part, link, depth, frame, RUN_PART, part.put(), goto(again);
        done;
        Op::Return;
    })
}

fn jump_class() -> Class {
    let new = constructor("mms/Jump.<init>:()V");
    let (m, [this]) = Method::of(new.clone());
    let init = m.finish(code! { this, constructor("java/lang/Throwable.<init>:()V"), Op::Return });

    let (m, [frame, label]) = Method::of(JUMP);
    let to =
        m.finish(code! { frame, JUMP_FRAME.put(), label, JUMP_LABEL.put(), THE_JUMP, Op::ReturnReference });

    let (mut m, [jump, frame]) = Method::of(LAND);
    let [arrived] = m.labels();
    let land = m.finish(code! {
        frame, JUMP_FRAME, SameObject.goto(arrived);
        jump, Op::Throw;
        arrived;
        Op::Return;
    });

    let class = Class::new(JUMP_CLASS, vec![JUMP_FRAME, JUMP_LABEL], vec![init, to, land]);
    Class { superclass: "java/lang/Throwable".to_owned(), ..class }
        .with_constants(code! { new.make(Code::new()), THE_JUMP.put() })
}
