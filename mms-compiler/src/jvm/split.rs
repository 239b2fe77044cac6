//! Cuts a long body into parts, each a class with one method.
//!
//! A part runs until control leaves it, and returns the part to go on with and the entry at which to do so.
//! The JVM would take methods of 64 KB, but `HotSpot` compiles none over 8,000 bytes. Cutting below that
//! keeps long bodies fast, and every jump within the reach of a 16-bit offset.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::class::{Class, Method};
use super::code::Condition::Ints;
use super::code::{Code, Insn, Label, Op, code, covered, goto};
use super::select::size;
use super::support::activations::{NEW_PART, PART_ENTRY, RUN_PART};
use crate::language::Relation;

/// In bytes. The rest of the 8,000 is for zeroing locals and for the handler.
pub(super) const LONGEST_BODY: usize = 7200;

/// The bytes that it takes to enter a part at a label, and to leave it by a jump.
const ENTRY_SIZE: usize = 10;
const EXIT_SIZE: usize = 11;

/// Every part gets a copy of `handler`. Labels from `first_free` on are not in use.
pub(super) fn into_parts(class: &str, body: Code, handler: &Code, first_free: Label) -> Vec<Class> {
    let parts = cut(body, first_free);
    let mut home: FxHashMap<Label, usize> = FxHashMap::default();
    for (number, part) in parts.iter().enumerate() {
        home.extend(part.iter().filter_map(Insn::placed_label).map(|label| (label, number)));
    }

    // A jump to another part is an exit here and an entry there. Entry 0 is a part's start.
    let exits: Vec<BTreeSet<Label>> = (parts.iter().enumerate())
        .map(|(number, part)| {
            part.iter().chain(handler).filter_map(Insn::jump_target).filter(|to| home[to] != number).collect()
        })
        .collect();
    let mut entries = vec![Vec::new(); parts.len()];
    let mut entry_of: FxHashMap<Label, u32> = FxHashMap::default();
    for &label in exits.iter().flatten() {
        entry_of.entry(label).or_insert_with(|| {
            entries[home[&label]].push(label);
            entries[home[&label]].len() as u32
        });
    }

    let name = |number: usize| format!("{class}$part{number}");
    let mut classes = Vec::new();
    for (number, part) in parts.into_iter().enumerate() {
        let (m, [this, _, _, _]) = Method::of(RUN_PART.in_class(&name(number)));
        let enter =
            |&label: &Label| code! { this, PART_ENTRY, entry_of[&label], Ints(Relation::Equal).goto(label) };
        // The exit takes the label's place in this method, so the jumps to it stay as they are.
        let leave = |&label: &Label| {
            let next = NEW_PART.in_class(&name(home[&label])).make(code! { entry_of[&label] });
            code! { label, next, Op::ReturnReference }
        };
        let code = code! {
            entries[number].iter().flat_map(enter).collect::<Code>();
            part;
            exits[number].iter().flat_map(leave).collect::<Code>();
        };
        let run = m.finish(covered(code, handler.clone()));
        classes.push(Class::extending(NEW_PART, &name(number), Vec::new(), vec![run]));
    }
    classes
}

/// Each part but the last ends with a jump to the next, and `return` returns no part.
fn cut(body: Code, first_free: Label) -> Vec<Code> {
    let mut cuts = choose_cuts(&body).into_iter().zip(first_free.0..).peekable();
    let (mut parts, mut part) = (Vec::new(), Code::new());
    for (position, insn) in body.into_iter().enumerate() {
        if let Some((_, label)) = cuts.next_if(|&(cut, _)| cut == position) {
            parts.push(code! { part, goto(Label(label)) });
            part = code! { Label(label) };
        }
        match insn {
            Insn::Op(Op::Return) => part.extend(code! { Op::Null, Op::ReturnReference }),
            _ => part.push(insn),
        }
    }
    parts.push(part);
    parts
}

/// Cuts where the stack is empty: in the second half of each part's room, inside as few loops as possible.
fn choose_cuts(body: &[Insn]) -> Vec<usize> {
    let loops = loop_depths(body);
    let mut cuts = Vec::new();
    let (mut position, mut best, mut bytes, mut stack) = (0, 0, 0, 0);
    while let Some(insn) = body.get(position) {
        if stack == 0 && (bytes <= LONGEST_BODY / 2 || loops[position] <= loops[best]) {
            best = position;
        }
        stack += insn.stack_effect();
        bytes += size(insn)
            + insn.placed_label().map_or(0, |_| ENTRY_SIZE)
            + insn.jump_target().map_or(0, |_| EXIT_SIZE);
        position += 1;
        if bytes > LONGEST_BODY {
            assert!(best > cuts.last().copied().unwrap_or(0), "no statement is as long as a part");
            cuts.push(best);
            (position, bytes, stack) = (best, 0, 0);
        }
    }
    cuts
}

/// How many backward jumps would cross a cut before each instruction.
fn loop_depths(body: &[Insn]) -> Vec<i32> {
    let mut positions = FxHashMap::default();
    let mut depths = vec![0; body.len() + 1];
    for (position, insn) in body.iter().enumerate() {
        positions.extend(insn.placed_label().map(|label| (label, position)));
        if let Some(&start) = insn.jump_target().and_then(|label| positions.get(&label)) {
            depths[start + 1] += 1;
            depths[position + 1] -= 1;
        }
    }
    (1..depths.len()).for_each(|position| depths[position] += depths[position - 1]);
    depths
}
