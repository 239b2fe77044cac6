//! The expand/consume automaton: interprets the plan of a recursive-descent parser on a heap stack.

mod instruction;

use alloc::borrow::Cow;
use core::ops::ControlFlow;

pub use instruction::{Instruction, Row};

use crate::interpreter::{Engine, Frame, Listener, Stack, State, Step};
use crate::tables::Table;
use crate::token::END;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct LlTables {
    /// Encoded [`Instruction`]s.
    pub code: Cow<'static, [u8]>,
    /// The targets of the decisions.
    pub rows: Table,
    /// Where each entry point starts.
    pub entries: Cow<'static, [u32]>,
    /// The most tokens that a decision inspects.
    pub lookahead: usize,
}

/// The *ceiling* is the lowest level among the rules that `Leave` has left at the current token. It keeps a rule
/// further out from taking an operator that belonged to one of them. Most of the time there is none.
pub(crate) const NO_CEILING: u16 = u16::MAX;
/// Marks the position of a fork that has a ceiling, which then waits in an extra frame.
const HAS_CEILING: u32 = 1 << 31;

/// A rule without a level is no operand, so precedence ends with it.
#[inline]
pub(crate) fn ceiling_after_leaving(ceiling: u16, level: u16) -> u16 {
    if level == 0 { NO_CEILING } else { ceiling.min(level) }
}

fn suspend(state: State, ceiling: u16, stack: &mut Stack) -> State {
    if ceiling == NO_CEILING {
        return state;
    }
    let frame = stack.push(Frame { position: 0, mark: 0, below: state.frame, level: ceiling });
    State { position: state.position | HAS_CEILING, frame }
}

#[inline(always)]
fn resume(state: State, stack: &Stack) -> (State, u16) {
    if state.position & HAS_CEILING == 0 {
        return (state, NO_CEILING);
    }
    let Frame { below, level, .. } = stack.get(state.frame);
    (State { position: state.position & !HAS_CEILING, frame: below }, level)
}

impl LlTables {
    /// Whether the decision of a [`Instruction::ConsumeAny`] has a branch for this kind.
    #[inline(always)]
    pub(crate) fn takes(&self, decision: u32, kind: u16) -> bool {
        let decision = Instruction::decode(&self.code.as_chunks().0[decision as usize]);
        matches!(decision, Instruction::Decide { row, .. } if self.rows.get(row.cell(kind)) != Instruction::FAIL)
    }
}

impl Engine for LlTables {
    fn lookahead(&self) -> usize {
        self.lookahead
    }

    fn start(&self, entry: usize) -> State {
        State { position: self.entries[entry], frame: Stack::BOTTOM }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&self, state: State, token: u16, stack: &mut Stack, listener: &mut impl Listener) -> Step {
        let (State { mut position, mut frame }, mut ceiling) = resume(state, stack);
        let code = self.code.as_chunks().0;
        let next = loop {
            listener.execute(position);
            position = match Instruction::decode(&code[position as usize]) {
                Instruction::Decide { closes, row, .. } => {
                    listener.close(closes, || stack.get(frame).mark);
                    self.rows.get(row.cell(token))
                }
                Instruction::Return { closes } => {
                    let finished = stack.pop(frame);
                    listener.close(closes, || finished.mark);
                    frame = finished.below;
                    if ceiling == NO_CEILING
                        && listener.is_answered_at(State { position: finished.position, frame })
                    {
                        return Step::Stuck;
                    }
                    finished.position
                }
                Instruction::Call { phrase, level, target, next } => {
                    frame = stack.push(Frame { position: next, mark: listener.mark(), below: frame, level });
                    if let Some(phrase) = phrase {
                        listener.announce(phrase);
                    }
                    target
                }
                Instruction::Consume { kind, next } if kind == token => break next,
                Instruction::ConsumeAny { phrase, decision, next } => {
                    if !self.takes(decision, token) {
                        return Step::Stuck;
                    } else if let Some(phrase) = phrase {
                        listener.announce(phrase);
                    }
                    break next;
                }
                Instruction::Climb { power, next, .. } if stack.get(frame).level < power => next,
                Instruction::Climb { exit, .. } => exit,
                Instruction::Refuse { level, next } if stack.get(frame).level != level => next,
                Instruction::Bind { power, floor, next }
                    if stack.get(frame).level < power && ceiling >= floor =>
                {
                    next
                }
                Instruction::Leave { next } => {
                    ceiling = ceiling_after_leaving(ceiling, stack.get(frame).level);
                    next
                }
                Instruction::PassEnd { next } if token == END => {
                    ceiling = NO_CEILING;
                    next
                }
                Instruction::Fork { first, second } => {
                    let mut way = |position| suspend(State { position, frame }, ceiling, stack);
                    return Step::Fork(way(first), way(second));
                }
                Instruction::Refuse { .. } => {
                    listener.refuse_chain();
                    return Step::Stuck;
                }
                Instruction::Bind { power, floor, .. } => {
                    if floor > power && stack.get(frame).level == power {
                        listener.refuse_chain();
                    }
                    return Step::Stuck;
                }
                // A token that does not fit. Guards and their like occur only in `OrderedTables`.
                _ => return Step::Stuck,
            };
        };
        listener.shift();
        Step::Shifted(State { position: next, frame })
    }

    fn complete(&self, state: State, stack: &mut Stack, visit: &mut dyn FnMut(u16) -> ControlFlow<()>) {
        let State { mut position, mut frame } = resume(state, stack).0;
        let code = self.code.as_chunks().0;
        loop {
            position = match Instruction::decode(&code[position as usize]) {
                Instruction::Consume { kind, next } if kind != END && visit(kind).is_continue() => next,
                Instruction::Fail | Instruction::Consume { .. } | Instruction::PassEnd { .. } => return,
                Instruction::Call { target, next, .. }
                | Instruction::ConsumeAny { decision: target, next, .. } => {
                    frame = stack.push(Frame { position: next, mark: 0, below: frame, level: 0 });
                    target
                }
                Instruction::Return { .. } => {
                    let finished = stack.pop(frame);
                    frame = finished.below;
                    finished.position
                }
                Instruction::Decide { shortest: next, .. }
                | Instruction::ByGap { shortest: next, .. }
                | Instruction::Predicate { holds: next, .. }
                | Instruction::Guard { next, .. }
                | Instruction::Way { next, .. }
                | Instruction::Fork { first: next, .. }
                | Instruction::Climb { next, .. }
                | Instruction::Refuse { next, .. }
                | Instruction::Bind { next, .. }
                | Instruction::Leave { next } => next,
            };
        }
    }
}
