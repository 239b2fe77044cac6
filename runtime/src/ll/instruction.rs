//! The steps of a recursive-descent plan, and their encoding in sixteen bytes.

/// Every `u32` is the index of an instruction.
///
/// `closes` is the node that all since the rule began becomes first, or zero. `phrase` describes the rule that begins.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Fail,
    Consume {
        kind: u16,
        next: u32,
    },
    /// `EndOfInput` in a rule. The input stays at its end, which only a `Consume` accepts.
    PassEnd {
        next: u32,
    },
    /// Stands for the call of a rule that is any one token which `decision` takes, and makes no node.
    ConsumeAny {
        phrase: Option<u16>,
        decision: u32,
        next: u32,
    },
    /// `level` is that of the operator whose right operand the rule is, or zero.
    Call {
        phrase: Option<u16>,
        level: u16,
        target: u32,
        next: u32,
    },
    Return {
        closes: u16,
    },
    /// `shortest` is the branch that ends the rule in the fewest tokens.
    Decide {
        closes: u16,
        row: Row,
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
    /// Stands for `Climb` and `Refuse` among forks, where operators start with the same token. It fails unless the
    /// rule's level is below `power`, and all rules left by `Leave` at this token had levels of at least `floor`.
    Bind {
        power: u16,
        floor: u16,
        next: u32,
    },
    /// The last way of such forks: it leaves the token to a rule further out.
    Leave {
        next: u32,
    },
    /// The three cells from `row` on are the targets for each gap before the next token.
    ByGap {
        row: u32,
        shortest: u32,
    },
    /// A guard that the next token does not decide. `target` is the start of its rule.
    Guard {
        is_negative: bool,
        target: u32,
        next: u32,
    },
    Predicate {
        number: u32,
        holds: u32,
        fails: u32,
    },
    /// Begins a branch of a decision that generated code makes at run time. If it `rescans`, the next token is
    /// scanned again for this branch alone.
    Way {
        decision: u32,
        number: u32,
        rescans: bool,
        next: u32,
    },
}

/// A decision's targets: one for each of `length` kinds from `lowest` on, and then one for all others.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub start: u32,
    pub lowest: u16,
    pub length: u16,
}

impl Row {
    /// The index of the target for a token.
    #[inline(always)]
    #[must_use]
    pub fn cell(self, kind: u16) -> usize {
        self.start as usize + usize::from(kind.wrapping_sub(self.lowest).min(self.length))
    }
}

// Each operation is a bit, tested in the order of their frequency. That is quicker than a table of jumps.
const DECIDE: u16 = 1;
const RETURN: u16 = 2;
const CALL: u16 = 4;
const CONSUME: u16 = 8;
const CONSUME_ANY: u16 = 16;
const CLIMB: u16 = 32;
const FORK: u16 = 64;
const REFUSE: u16 = 128;
const BIND: u16 = 256;
const LEAVE: u16 = 512;
const PASS_END: u16 = 1024;
const WAY: u16 = 2048;
const BY_GAP: u16 = 4096;
const GUARD: u16 = 8192;
const PREDICATE: u16 = 16384;

const NO_PHRASE: u16 = u16::MAX;

impl Instruction {
    /// The index of the instruction `Fail`.
    pub const FAIL: u32 = 0;

    #[must_use]
    pub fn encode(self) -> [u8; 16] {
        let described = |phrase: Option<u16>| phrase.unwrap_or(NO_PHRASE);
        let (shorts, longs) = match self {
            Self::Fail => ([0; 4], [0; 2]),
            Self::Consume { kind, next } => ([CONSUME, kind, 0, 0], [next, 0]),
            Self::PassEnd { next } => ([PASS_END, 0, 0, 0], [next, 0]),
            Self::ConsumeAny { phrase, decision, next } => {
                ([CONSUME_ANY, described(phrase), 0, 0], [decision, next])
            }
            Self::Call { phrase, level, target, next } => {
                ([CALL, described(phrase), level, 0], [target, next])
            }
            Self::Return { closes } => ([RETURN, closes, 0, 0], [0; 2]),
            Self::Decide { closes, row, shortest } => {
                ([DECIDE, closes, row.lowest, row.length], [row.start, shortest])
            }
            Self::Fork { first, second } => ([FORK, 0, 0, 0], [first, second]),
            Self::Climb { power, next, exit } => ([CLIMB, power, 0, 0], [next, exit]),
            Self::Refuse { level, next } => ([REFUSE, level, 0, 0], [next, 0]),
            Self::Bind { power, floor, next } => ([BIND, power, floor, 0], [next, 0]),
            Self::Leave { next } => ([LEAVE, 0, 0, 0], [next, 0]),
            Self::ByGap { row, shortest } => ([BY_GAP, 0, 0, 0], [row, shortest]),
            Self::Guard { is_negative, target, next } => ([GUARD, is_negative.into(), 0, 0], [target, next]),
            Self::Predicate { number, holds, fails } => {
                ([PREDICATE, 0, number as u16, (number >> 16) as u16], [holds, fails])
            }
            Self::Way { decision, number, rescans, next } => {
                ([WAY, rescans.into(), decision as u16, (decision >> 16) as u16], [next, number])
            }
        };
        let mut bytes = [0; 16];
        for index in 0..4 {
            bytes[2 * index..][..2].copy_from_slice(&u16::to_le_bytes(shorts[index]));
        }
        for index in 0..2 {
            bytes[8 + 4 * index..][..4].copy_from_slice(&u32::to_le_bytes(longs[index]));
        }
        bytes
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn decode(bytes: &[u8; 16]) -> Self {
        let short = |index: usize| u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]);
        let long = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        let (operation, operand, first, second) = (short(0), short(1), long(8), long(12));
        let phrase = if operand == NO_PHRASE { None } else { Some(operand) };
        if operation & DECIDE != 0 {
            let row = Row { start: first, lowest: short(2), length: short(3) };
            Self::Decide { closes: operand, row, shortest: second }
        } else if operation & RETURN != 0 {
            Self::Return { closes: operand }
        } else if operation & CALL != 0 {
            Self::Call { phrase, level: short(2), target: first, next: second }
        } else if operation & CONSUME != 0 {
            Self::Consume { kind: operand, next: first }
        } else if operation & CONSUME_ANY != 0 {
            Self::ConsumeAny { phrase, decision: first, next: second }
        } else if operation & CLIMB != 0 {
            Self::Climb { power: operand, next: first, exit: second }
        } else if operation & FORK != 0 {
            Self::Fork { first, second }
        } else if operation & REFUSE != 0 {
            Self::Refuse { level: operand, next: first }
        } else if operation & BIND != 0 {
            Self::Bind { power: operand, floor: short(2), next: first }
        } else if operation & LEAVE != 0 {
            Self::Leave { next: first }
        } else if operation & PASS_END != 0 {
            Self::PassEnd { next: first }
        } else if operation & WAY != 0 {
            Self::Way { decision: long(4), number: second, rescans: operand != 0, next: first }
        } else if operation & BY_GAP != 0 {
            Self::ByGap { row: first, shortest: second }
        } else if operation & GUARD != 0 {
            Self::Guard { is_negative: operand != 0, target: first, next: second }
        } else if operation & PREDICATE != 0 {
            Self::Predicate { number: long(4), holds: first, fails: second }
        } else {
            Self::Fail
        }
    }
}
