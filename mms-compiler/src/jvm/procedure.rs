//! Makes the classes of one procedure: its body, in one method or in parts, and its closure.

use super::Context;
use super::class::{Class, Method};
use super::code::Condition::Ints;
use super::code::{Code, Insn, Label, Op, code, covered, goto};
use super::layout::{Layout, Storage};
use super::select::size;
use super::split::{self, LONGEST_BODY};
use super::support::{activations, arguments};
use super::translate::translate;
use crate::ir::{Target, Variable};
use crate::language::{ProcedureId, Relation};

/// The most local slots of a method. It keeps 250,000 activations within the launcher's stack.
const MOST_SLOTS: u32 = 256;

pub(super) fn classes(context: &Context, id: ProcedureId) -> Vec<Class> {
    let mut classes = in_one_method(context, id).unwrap_or_else(|| in_parts(context, id));
    if context.program[id].is_passed {
        classes.push(closure(context, id));
    }
    classes
}

/// `None` if the body is too big for that.
fn in_one_method(context: &Context, id: ProcedureId) -> Option<Vec<Class>> {
    if context.program[id].code.len() > LONGEST_BODY {
        return None;
    }
    let mut layout = Layout::new(context, id, Storage::Locals);
    let (prologue, body, handler) = (layout.prologue(), body(&mut layout), handler(&layout));
    let code = code! { prologue, covered(body, handler) };
    let fits = layout.method.slots() <= MOST_SLOTS && code.iter().map(size).sum::<usize>() <= LONGEST_BODY;
    fits.then(|| layout.into_classes(code))
}

/// The method that calls enter only makes the frame, and runs the parts.
fn in_parts(context: &Context, id: ProcedureId) -> Vec<Class> {
    let mut layout = Layout::new(context, id, Storage::Frame);
    let prologue = layout.prologue();
    let state = code! { layout.link, layout.depth, layout.frame_of(id) };

    // Inside a part, the same three values are the parameters of its method.
    let (_, [_, link, depth, frame]) = Method::of(activations::RUN_PART);
    (layout.link, layout.depth, layout.frame) = (link, depth, layout.frame.and(Some(frame)));
    let first_free = Label(landing(&layout).0 + 1);
    let parts = split::into_parts(context.class(id), body(&mut layout), &handler(&layout), first_free);

    let first_part = activations::NEW_PART.in_class(&parts[0].name).make(code! { 0 });
    let mut classes =
        layout.into_classes(code! { prologue, first_part, state, activations::RUN_PARTS, Op::Return });
    classes.extend(parts);
    classes
}

fn body(layout: &mut Layout) -> Code {
    let (context, id) = (layout.context, layout.procedure);
    let mut code = Code::new();
    if context.uses_table(id) {
        for slot in 0..context.program[id].parameter_count as u32 {
            let parameter = Target::Variable(Variable { owner: id, slot });
            code.extend(layout.store(parameter, arguments::receive(context.program, id, slot)));
        }
    }
    code.extend(translate(layout));
    if let Some((last, others)) = context.program[id].landings.split_last() {
        code.push(Insn::Label(landing(layout)));
        code.extend(others.iter().flat_map(|&label| {
            code! { activations::JUMP_LABEL, label.0, Ints(Relation::Equal).goto(label) }
        }));
        code.push(goto(*last));
    }
    code! { layout.allocate_pages(), code }
}

/// Catches the jumps of inner procedures, if they make any.
fn handler(layout: &Layout) -> Code {
    if layout.context.program[layout.procedure].landings.is_empty() {
        return Code::new();
    }
    code! {
        Insn::Catch(activations::JUMP_CLASS), layout.frame_of(layout.procedure), activations::LAND;
        goto(landing(layout));
    }
}

/// Where a caught jump is sent on to its label.
fn landing(layout: &Layout) -> Label {
    Label(layout.context.program[layout.procedure].label_count)
}

/// The class of the procedure as an argument. It checks the arguments in the table, and makes the call.
fn closure(context: &Context, id: ProcedureId) -> Class {
    let (name, procedure) = (context.closure_class(id), &context.program[id]);
    let direct = 0..context.direct_parameters(id).len() as u32;
    let received: Code =
        direct.flat_map(|position| arguments::receive(context.program, id, position)).collect();
    let (m, [this, depth, count]) = Method::of(activations::CALL.in_class(&name));
    let call = m.finish(code! {
        procedure.name.clone(), procedure.parameter_count as u32, count, arguments::CHECK_COUNT;
        this, activations::CLOSURE_LINK, received, depth, context.signature(id);
        Op::Return;
    });
    Class::extending(activations::NEW_CLOSURE, &name, Vec::new(), vec![call])
}
