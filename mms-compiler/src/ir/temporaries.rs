//! Renumbers temporaries so that an activation needs room only for those that are alive at once.

use super::{Instruction, Operand, Procedure, Target};

/// Until this runs, each number names one value, which the optimiser relies on.
pub(crate) fn reuse_temporaries(procedure: &mut Procedure) {
    let mut renamed: Vec<Option<u32>> = vec![None; procedure.temporary_count as usize];
    let mut free = Vec::new();
    let mut count = 0;
    for instruction in &mut procedure.code {
        instruction.for_each_operand(|operand| {
            if let Operand::Temporary(temporary) = operand {
                temporary.number = renamed[temporary.number as usize].expect("written before it is read");
                free.push(temporary.number);
            }
        });
        if let Instruction::Assign(Target::Temporary(temporary), _) = instruction {
            // A boolean is written twice, once on each side of a branch.
            temporary.number = *renamed[temporary.number as usize].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    count += 1;
                    count - 1
                })
            });
        }
    }
    procedure.temporary_count = count;
}
