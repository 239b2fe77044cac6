//! Spares the interpreter decisions whose outcome an earlier one has settled.
//!
//! Once a decision has looked at a token, each further one up to that token is foregone, even in the rules that are
//! called on the way. So its row leads past them, through copies of those calls.

use descant_grammar::sorted::SortedMap;
use descant_runtime::__internal::Instruction;

/// The most decisions and calls that one shortcut passes. Each call is copied, and a longer chain still works, as the
/// interpreter then decides again.
const LONGEST: usize = 8;

/// No shortcut passes an instruction that has one of the `roles` of `recover_`.
pub(super) fn add(code: &mut Vec<Instruction>, rows: &mut [u32], roles: &[u32]) {
    let count = code.len();
    let mut builder = Builder { code, rows, roles, copies: vec![SortedMap::default(); count], room: count };
    for position in 0..count {
        // One that closes a node shares its row with one that does not.
        let Instruction::Decide { closes: 0, row, .. } = builder.code[position] else { continue };
        for kind in row.lowest..row.lowest + row.length {
            let cell = row.cell(kind);
            builder.rows[cell] = builder.shortcut(builder.rows[cell], kind, LONGEST);
        }
    }
}

struct Builder<'a> {
    code: &'a mut Vec<Instruction>,
    rows: &'a mut [u32],
    roles: &'a [u32],
    /// For each original call, its copies by their targets.
    copies: Vec<SortedMap<u32, u32>>,
    /// The copies that may still be made. They at most double the code.
    room: usize,
}

impl Builder<'_> {
    /// An instruction that does the same as the one at `position` if the next token is of this kind.
    fn shortcut(&mut self, position: u32, kind: u16, steps_left: usize) -> u32 {
        let is_original = (position as usize) < self.copies.len();
        match self.code[position as usize] {
            _ if steps_left == 0
                || !is_original
                || self.roles.get(position as usize).is_some_and(|&role| role != 0) =>
            {
                position
            }
            Instruction::Decide { closes: 0, row, .. } => {
                self.shortcut(self.rows[row.cell(kind)], kind, steps_left - 1)
            }
            Instruction::Call { phrase, level, target: start, next } => {
                let target = self.shortcut(start, kind, steps_left - 1);
                let copies = &mut self.copies[position as usize];
                if target != start && self.room > 0 && copies.get(&target).is_none() {
                    copies.get_or(target, self.code.len() as u32);
                    self.code.push(Instruction::Call { phrase, level, target, next });
                    self.room -= 1;
                }
                copies.get(&target).copied().unwrap_or(position)
            }
            _ => position,
        }
    }
}
