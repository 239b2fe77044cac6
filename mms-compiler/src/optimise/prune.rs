//! Removes the code that no run can reach, whole procedures included, and the jumps and labels left idle.

use crate::ir::{Callee, Instruction, Operand, Procedure, Program};
use crate::language::ProcedureId;

pub(super) fn remove_unreachable(program: &mut Program) {
    let reached = reach(program);
    for (procedure, reached) in program.procedures.iter_mut().zip(reached) {
        let positions = procedure.label_positions();
        procedure.landings.retain(|label| reached[positions[label.index()]]);
        let mut reached = reached.into_iter();
        procedure.code.retain(|_| reached.next() == Some(true));
        remove_jumps_to_next(procedure);
        remove_unused_labels(procedure);
    }
}

/// Marks each instruction that control can flow to from the start of the program.
fn reach(program: &Program) -> Vec<Vec<bool>> {
    let labels: Vec<_> = program.procedures.iter().map(Procedure::label_positions).collect();
    let mut reached: Vec<_> = program.procedures.iter().map(|it| vec![false; it.code.len()]).collect();
    let mut pending = vec![(ProcedureId::MAIN, 0)];
    while let Some((id, position)) = pending.pop() {
        if std::mem::replace(&mut reached[id.index()][position], true) {
            continue;
        }
        let next = (id, position + 1);
        match &program[id].code[position] {
            Instruction::Return => {}
            Instruction::Jump(target) => pending.push((id, labels[id.index()][target.index()])),
            Instruction::Branch { target, .. } => {
                pending.extend([(id, labels[id.index()][target.index()]), next]);
            }
            Instruction::Escape { owner, target } => {
                pending.push((*owner, labels[owner.index()][target.index()]));
            }
            Instruction::Call { callee, arguments, .. } => {
                if let Callee::Procedure(callee) = callee {
                    pending.push((*callee, 0));
                }
                for argument in arguments {
                    if let Operand::Closure(passed) = argument {
                        pending.push((*passed, 0));
                    }
                }
                pending.push(next);
            }
            _ => pending.push(next),
        }
    }
    reached
}

fn remove_jumps_to_next(procedure: &mut Procedure) {
    // Going backwards, a label is next if no instruction has been kept since it was met.
    let mut kept = 0;
    let mut kept_at_label = vec![None; procedure.label_count as usize];
    procedure.code.reverse();
    procedure.code.retain(|instruction| {
        match instruction {
            Instruction::Jump(target) if kept_at_label[target.index()] == Some(kept) => return false,
            Instruction::Label(label) => kept_at_label[label.index()] = Some(kept),
            _ => kept += 1,
        }
        true
    });
    procedure.code.reverse();
}

fn remove_unused_labels(procedure: &mut Procedure) {
    let mut used = vec![false; procedure.label_count as usize];
    let targets = procedure.code.iter().filter_map(|instruction| match instruction {
        Instruction::Jump(target) | Instruction::Branch { target, .. } => Some(target),
        _ => None,
    });
    targets.chain(&procedure.landings).for_each(|label| used[label.index()] = true);
    procedure
        .code
        .retain(|instruction| !matches!(instruction, Instruction::Label(label) if !used[label.index()]));
}
