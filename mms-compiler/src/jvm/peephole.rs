//! Peephole optimisation: replaces short runs of bytecode with better ones. No method grows.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::Condition::{Always, Ints, Zero};
use super::code::Insn::{Increment, Int, Jump, Load, Store};
use super::code::{Code, Insn, Kind, Label, Op, code};

/// Looks at the end of the code so far. If it matches, says how many instructions give way to what.
type Rule = fn(&[Insn]) -> Option<(usize, Code)>;

pub(super) fn optimise(code: &mut Code) {
    thread_jumps(code);
    remove_dead_code(code);
    rewrite(code, shorten);
    remove_dead_code(code);
    // Last, because a `dup` would hide the load with which an increment starts.
    rewrite(code, keep_stored_value);
}

fn rewrite(code: &mut Code, rule: Rule) {
    for insn in mem::replace(code, Code::with_capacity(code.len())) {
        code.push(insn);
        while let Some((matched, replacement)) = rule(code) {
            code.splice(code.len() - matched.., replacement);
        }
    }
}

fn shorten(code: &[Insn]) -> Option<(usize, Code)> {
    match *code {
        [.., Int(factor), Insn::Op(Op::Multiply)] if factor.cast_unsigned().is_power_of_two() => {
            Some((2, code! { factor.trailing_zeros(), Op::ShiftLeft }))
        }
        [.., Load(from), Int(amount), Insn::Op(op @ (Op::Add | Op::Subtract)), Store(to)] if from == to => {
            let amount = if op == Op::Add { amount } else { amount.wrapping_neg() };
            Some((4, code! { Increment(to, amount.try_into().ok()?) }))
        }
        [.., Int(0), Jump(Ints(relation), target)] => Some((2, code! { Zero(relation).goto(target) })),
        [.., Jump(Always, target), Insn::Label(next)] if target == next => Some((2, code! { next })),
        // A jump over a jump. These relations are between ints, so NaN cannot spoil the opposite.
        [.., Jump(condition, over), Jump(Always, target), Insn::Label(next)] if over == next => {
            let opposite = match condition {
                Zero(relation) => Zero(relation.opposite()),
                Ints(relation) => Ints(relation.opposite()),
                _ => return None,
            };
            Some((3, code! { opposite.goto(target), next }))
        }
        _ => None,
    }
}

fn keep_stored_value(code: &[Insn]) -> Option<(usize, Code)> {
    match *code {
        [.., Store(stored), Load(loaded)] if stored == loaded => Some((
            2,
            code! { if stored.kind == Kind::Double { Op::DupDouble } else { Op::Dup }, stored.put() },
        )),
        _ => None,
    }
}

/// Sends each jump that lands on a `goto` straight to where that leads.
fn thread_jumps(code: &mut Code) {
    let mut leads_to: FxHashMap<Label, Label> = FxHashMap::default();
    let mut next_goto = None;
    // Backwards, so that a chain of forward jumps is already short when its start is met.
    for insn in code.iter().rev() {
        match *insn {
            Insn::Label(label) => leads_to.extend(next_goto.map(|target| (label, target))),
            Jump(Always, target) => next_goto = Some(*leads_to.get(&target).unwrap_or(&target)),
            _ => next_goto = None,
        }
    }
    for insn in code {
        if let Jump(_, target) = insn {
            // The count ends a cycle, as in `again: goto again`.
            let chain = std::iter::successors(Some(*target), |label| leads_to.get(label).copied());
            *target = chain.take(leads_to.len() + 1).last().unwrap_or(*target);
        }
    }
}

/// Removes the labels that no jump names, and what follows a `goto` or `return` up to the next label.
fn remove_dead_code(code: &mut Code) {
    let targets: FxHashSet<Label> = code.iter().filter_map(Insn::jump_target).collect();
    let mut is_reached = true;
    code.retain(|insn| {
        match insn {
            Insn::Label(label) if !targets.contains(label) => return false,
            Insn::Label(_) | Insn::Catch(_) => is_reached = true,
            _ => {}
        }
        let keep = is_reached;
        is_reached &= !insn.ends_flow();
        keep
    });
}
