//! The expand/consume automaton: interprets the plan of a recursive-descent parser on a heap stack.

use alloc::borrow::Cow;
use core::ops::ControlFlow;

use crate::interpreter::{Engine, Frame, Listener, Stack, State, Step};
use crate::tables::Table;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct LlTables {
    /// Encoded [`Instruction`]s. The first is `Fail`.
    pub code: Cow<'static, [u8]>,
    /// The targets of the decisions.
    pub rows: Table,
    /// Where each entry point starts.
    pub entries: Cow<'static, [u32]>,
    /// The most tokens that a decision inspects.
    pub lookahead: usize,
}

/// A step of the plan. Every `u32` but `row` and `length` is the index of an instruction.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Fail,
    Consume {
        kind: u16,
        next: u32,
    },
    /// `level` is that of the operator whose right operand the rule is, or zero.
    Call {
        level: u16,
        target: u32,
        next: u32,
    },
    Return,
    /// All since the rule began is a node.
    Close {
        node: u16,
        next: u32,
    },
    /// The row has a target for each of `length` kinds from `lowest` on, and then one for all others.
    /// `shortest` is the branch that ends the rule in the fewest tokens.
    Decide {
        lowest: u16,
        row: u32,
        length: u32,
        shortest: u32,
    },
    /// Only later tokens can tell which way is right.
    Fork {
        first: u32,
        second: u32,
    },
    /// An operator takes its left operand only if the rule's level is below `power`.
    Climb {
        power: u16,
        next: u32,
        exit: u32,
    },
    /// A `nonassoc` operator fails on its own level.
    Refuse {
        level: u16,
        next: u32,
    },
    /// A rule with a description begins. Only a `Call` leads here.
    Announce {
        phrase: u16,
        next: u32,
    },
}

impl Instruction {
    #[must_use]
    pub fn encode(self) -> [u8; 16] {
        let (operation, short, [first, second, third]): (u16, u16, [u32; 3]) = match self {
            Self::Fail => (0, 0, [0; 3]),
            Self::Consume { kind, next } => (1, kind, [next, 0, 0]),
            Self::Call { level, target, next } => (2, level, [target, next, 0]),
            Self::Return => (3, 0, [0; 3]),
            Self::Close { node, next } => (4, node, [next, 0, 0]),
            Self::Decide { lowest, row, length, shortest } => (5, lowest, [row, length, shortest]),
            Self::Fork { first, second } => (6, 0, [first, second, 0]),
            Self::Climb { power, next, exit } => (7, power, [next, exit, 0]),
            Self::Refuse { level, next } => (8, level, [next, 0, 0]),
            Self::Announce { phrase, next } => (9, phrase, [next, 0, 0]),
        };
        let words =
            [u32::from(operation) | u32::from(short) << 16, first, second, third].map(u32::to_le_bytes);
        core::array::from_fn(|index| words[index / 4][index % 4])
    }

    #[inline(always)]
    #[must_use]
    pub fn decode(bytes: &[u8; 16]) -> Self {
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        let short = u16::from_le_bytes([bytes[2], bytes[3]]);
        match bytes[0] {
            1 => Self::Consume { kind: short, next: word(4) },
            2 => Self::Call { level: short, target: word(4), next: word(8) },
            3 => Self::Return,
            4 => Self::Close { node: short, next: word(4) },
            5 => Self::Decide { lowest: short, row: word(4), length: word(8), shortest: word(12) },
            6 => Self::Fork { first: word(4), second: word(8) },
            7 => Self::Climb { power: short, next: word(4), exit: word(8) },
            8 => Self::Refuse { level: short, next: word(4) },
            9 => Self::Announce { phrase: short, next: word(4) },
            _ => Self::Fail,
        }
    }
}

impl LlTables {
    #[inline(always)]
    fn instruction(&self, position: u32) -> Instruction {
        Instruction::decode(&self.code.as_chunks().0[position as usize])
    }
}

impl Engine for LlTables {
    fn lookahead(&self) -> usize {
        self.lookahead
    }

    fn start(&self, entry: usize, _: &mut Stack) -> State {
        State { position: self.entries[entry], frame: Stack::BOTTOM }
    }

    /// The instructions are tested for in the order in which they tend to come, which predicts better than one jump.
    #[inline(always)]
    fn advance(
        &self,
        State { mut position, mut frame }: State,
        token: u16,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Step {
        let code = self.code.as_chunks().0;
        let fetch = |position: u32| Instruction::decode(&code[position as usize]);
        loop {
            while let Instruction::Decide { lowest, row, length, .. } = fetch(position) {
                position = self.rows.get((row + u32::from(token.wrapping_sub(lowest)).min(length)) as usize);
            }
            if let Instruction::Consume { kind, next } = fetch(position) {
                if kind != token {
                    return Step::Stuck;
                }
                listener.shift();
                return Step::Shifted(State { position: next, frame });
            }
            if let Instruction::Call { level, target, next } = fetch(position) {
                frame = stack.push(Frame { position: next, mark: listener.mark(), below: frame, level });
                position = target;
                if let Instruction::Announce { phrase, next } = fetch(position) {
                    listener.announce(phrase);
                    position = next;
                }
                continue;
            }
            if let Instruction::Close { node, next } = fetch(position) {
                listener.close(node, stack.get(frame).mark);
                position = next;
            }
            if let Instruction::Return = fetch(position) {
                Frame { position, below: frame, .. } = stack.pop(frame);
                continue;
            }
            position = match fetch(position) {
                Instruction::Fail => return Step::Stuck,
                Instruction::Fork { first, second } => {
                    return Step::Fork(State { position: first, frame }, State { position: second, frame });
                }
                Instruction::Climb { power, next, .. } if stack.get(frame).level < power => next,
                Instruction::Climb { exit, .. } => exit,
                Instruction::Refuse { level, .. } if stack.get(frame).level == level => return Step::Stuck,
                Instruction::Refuse { next, .. } => next,
                _ => position,
            };
        }
    }

    fn complete(
        &self,
        State { mut position, mut frame }: State,
        stack: &mut Stack,
        visit: &mut impl FnMut(u16) -> ControlFlow<()>,
    ) {
        loop {
            position = match self.instruction(position) {
                Instruction::Consume { kind, next }
                    if kind != crate::token::END && visit(kind).is_continue() =>
                {
                    next
                }
                Instruction::Fail | Instruction::Consume { .. } => return,
                Instruction::Call { level, target, next } => {
                    frame = stack.push(Frame { position: next, mark: 0, below: frame, level });
                    target
                }
                Instruction::Return => {
                    let finished = stack.pop(frame);
                    frame = finished.below;
                    finished.position
                }
                Instruction::Decide { shortest: next, .. }
                | Instruction::Fork { first: next, .. }
                | Instruction::Close { next, .. }
                | Instruction::Climb { next, .. }
                | Instruction::Refuse { next, .. }
                | Instruction::Announce { next, .. } => next,
            };
        }
    }
}
