//! Runs LR tables for the interpreter, a token at a time, on a stack that can be taken back.

use core::ops::ControlFlow;

use super::{LrAction, LrTables, Reduction};
use crate::interpreter::{Engine, Frame, Listener, Stack, State, Step};
use crate::token::END;

impl Engine for LrTables {
    fn lookahead(&self) -> usize {
        self.lookahead
    }

    fn start(&self, entry: usize) -> State {
        State { position: entry as u32, frame: Stack::BOTTOM }
    }

    /// A reduction that is fused with a shift waits for the next token, so that nodes close when those of
    /// recursive descent do.
    #[inline]
    fn advance(&self, mut state: State, token: u16, stack: &mut Stack, listener: &mut impl Listener) -> Step {
        let first_fork = self.states + self.heads.len() as u32;
        loop {
            if state.position >= first_fork {
                let way = |index: u32| State {
                    position: self.forks.get(((state.position - first_fork) * 2 + index) as usize),
                    ..state
                };
                return Step::Fork(way(0), way(1));
            } else if let Some(reduction) = self.reduction(state.position) {
                state = self.reduce(reduction, state.frame, stack, listener);
                if listener.is_answered_at(state) {
                    return Step::Stuck;
                }
                continue;
            }
            state = match self.action(state.position, token) {
                LrAction::Fail => return Step::Stuck,
                LrAction::Accept => return Step::Shifted(state),
                // `EndOfInput` in a rule is a symbol on the stack, but the input stays at its end.
                LrAction::Shift(position) if token == END => {
                    State { position, frame: self.begin_symbol(state, stack, listener) }
                }
                LrAction::Shift(position) => {
                    let frame = self.begin_symbol(state, stack, listener);
                    listener.shift();
                    return Step::Shifted(State { position, frame });
                }
                LrAction::Reduce(position) if position < first_fork && self.is_empty_reduction(position) => {
                    State { position, frame: self.begin_symbol(state, stack, listener) }
                }
                LrAction::Reduce(position) => State { position, ..state },
            };
        }
    }

    fn complete(&self, state: State, stack: &mut Stack, visit: &mut dyn FnMut(u16) -> ControlFlow<()>) {
        let _ = self.follow_route(state, stack, visit);
    }
}

impl LrTables {
    #[inline(always)]
    fn is_empty_reduction(&self, position: u32) -> bool {
        self.reduction(position).is_some_and(|reduction| reduction.length == 0)
    }

    /// Pushes the frame of a symbol that starts here.
    #[inline(always)]
    fn begin_symbol(&self, state: State, stack: &mut Stack, listener: &mut impl Listener) -> u32 {
        for index in self.phrases.range(state.position) {
            listener.announce(self.phrases.items.get(index) as u16);
        }
        stack.push(Frame { position: state.position, mark: listener.mark(), below: state.frame, level: 0 })
    }

    /// The frame of the first symbol becomes that of the nonterminal. An empty production has been given one.
    #[inline(always)]
    fn reduce(
        &self,
        reduction: Reduction,
        mut frame: u32,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> State {
        for _ in 1..reduction.length {
            frame = stack.pop(frame).below;
        }
        let first = stack.get(frame);
        listener.close(reduction.node as u16, || first.mark);
        State { position: self.goto(first.position, reduction.head), frame }
    }
}
