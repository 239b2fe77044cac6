//! Feeds tokens to an engine.
//!
//! Where one token does not decide, the run tries each way in turn and takes a choice back if it fails within the
//! engine's lookahead. On a sentence that is the choice of the generated code. On other input it finds the first
//! token that no way can take, which a table of lookaheads cannot promise.

use alloc::collections::VecDeque;

use super::engine::{Engine, Listener, Stack, State, Step};

/// A way that is still to be tried.
#[derive(Clone)]
struct Choice {
    state: State,
    position: usize,
    saved: [u32; 2],
}

#[derive(Clone)]
pub(super) struct Run {
    pub(super) state: State,
    /// The number of tokens shifted.
    pub(super) position: usize,
    choices: VecDeque<Choice>,
}

impl Run {
    pub(super) fn new(state: State) -> Self {
        Self { state, position: 0, choices: VecDeque::new() }
    }

    /// Whether no later token can change how the earlier ones were taken.
    pub(super) fn is_settled(&self) -> bool {
        self.choices.is_empty()
    }

    /// Shifts the tokens before position `limit`, or else returns the position of the first that cannot be shifted.
    #[inline]
    pub(super) fn advance_to(
        &mut self,
        limit: usize,
        kind_at: impl Fn(usize) -> u16,
        engine: &impl Engine,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Result<(), usize> {
        let mut furthest = self.position;
        listener.arrive(self.position, self.state, stack);
        while self.position < limit {
            match engine.advance(self.state, kind_at(self.position), stack, listener) {
                Step::Shifted(state) => {
                    (self.state, self.position) = (state, self.position + 1);
                    while self
                        .choices
                        .front()
                        .is_some_and(|choice| choice.position + engine.lookahead() <= self.position)
                    {
                        self.choices.pop_front();
                    }
                    listener.arrive(self.position, state, stack);
                }
                Step::Fork(first, second) => {
                    stack.protect();
                    self.choices.push_back(Choice {
                        state: second,
                        position: self.position,
                        saved: listener.save(),
                    });
                    self.state = first;
                }
                Step::Stuck => {
                    furthest = furthest.max(self.position);
                    let Choice { state, position, saved } = self.choices.pop_back().ok_or(furthest)?;
                    (self.state, self.position) = (state, position);
                    listener.restore(saved);
                }
            }
        }
        Ok(())
    }
}
