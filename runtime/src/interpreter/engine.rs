//! What the interpreter needs of a parsing method. Errors, repairs and trees are written once, against this.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::ordered::Worklists;
use crate::tables::ParserTables;

/// A pushdown automaton that takes one token at a time.
pub(crate) trait Engine {
    /// A [`Step::Fork`] is settled once this many tokens have been shifted after it.
    fn lookahead(&self) -> usize;

    /// The state before the first token.
    fn start(&self, entry: usize) -> State;

    /// Works until it has shifted `token`. Shifting the end of input accepts.
    fn advance(&self, state: State, token: u16, stack: &mut Stack, listener: &mut impl Listener) -> Step;

    /// Visits the kinds of a shortest way from `state` to a sentence, without the end of input.
    fn complete(&self, state: State, stack: &mut Stack, visit: &mut dyn FnMut(u16) -> ControlFlow<()>);
}

impl Engine for ParserTables {
    fn lookahead(&self) -> usize {
        match self {
            Self::Ll(engine) => engine.lookahead(),
            Self::Lr(engine) => engine.lookahead(),
            Self::Ordered(engine) => engine.lookahead(),
        }
    }

    fn start(&self, entry: usize) -> State {
        match self {
            Self::Ll(engine) => engine.start(entry),
            Self::Lr(engine) => engine.start(entry),
            Self::Ordered(engine) => engine.start(entry),
        }
    }

    #[inline]
    fn advance(&self, state: State, token: u16, stack: &mut Stack, listener: &mut impl Listener) -> Step {
        match self {
            Self::Ll(engine) => engine.advance(state, token, stack, listener),
            Self::Lr(engine) => engine.advance(state, token, stack, listener),
            Self::Ordered(engine) => engine.advance(state, token, stack, listener),
        }
    }

    fn complete(&self, state: State, stack: &mut Stack, visit: &mut dyn FnMut(u16) -> ControlFlow<()>) {
        match self {
            Self::Ll(engine) => engine.complete(state, stack, visit),
            Self::Lr(engine) => engine.complete(state, stack, visit),
            Self::Ordered(engine) => engine.complete(state, stack, visit),
        }
    }
}

impl ParserTables {
    /// The start of a shortest completion from `state`, of at `most` so many tokens.
    #[inline(never)]
    pub(crate) fn route(&self, state: State, stack: &mut Stack, most: usize) -> Vec<u16> {
        let (height, mut route) = (stack.protect(), Vec::new());
        self.complete(state, stack, &mut |kind| {
            route.push(kind);
            if route.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        stack.release(height);
        route
    }
}

pub(crate) enum Step {
    Shifted(State),
    /// The token is still to be shifted, from one of these.
    Fork(State, State),
    Stuck,
}

/// Where an engine is. It can be resumed later if the stack was told to [`Stack::protect`] it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    /// An instruction, or a state of the automaton.
    pub(crate) position: u32,
    /// The top of the stack.
    pub(crate) frame: u32,
}

/// Follows a parse. Everything it hears after a `save` may be taken back.
pub(crate) trait Listener {
    /// The token at `position` is next.
    #[inline(always)]
    fn arrive(&mut self, _position: usize, _state: State, _stack: &mut Stack) {}

    /// What it hears next comes from the instruction of recursive descent with this index.
    #[inline(always)]
    fn execute(&mut self, _instruction: u32) {}

    /// A mark for a node that starts with the next token.
    #[inline(always)]
    fn mark(&mut self) -> u32 {
        0
    }

    #[inline(always)]
    fn shift(&mut self) {}

    /// All since the mark is a node, unless `node` is zero.
    #[inline(always)]
    fn close(&mut self, _node: u16, _mark: impl FnOnce() -> u32)
    where
        Self: Sized,
    {
    }

    /// The next token may begin the rule that has this description.
    #[inline(always)]
    fn announce(&mut self, _phrase: u16) {}

    /// A rule has ended, and parsing goes on in `state`. If the listener knows what comes of that, the engine is stuck.
    #[inline(always)]
    fn is_answered_at(&mut self, _state: State) -> bool {
        false
    }

    /// The token is an operator that would fit, if it were not `nonassoc`.
    #[inline(always)]
    fn refuse_chain(&mut self) {}

    #[inline(always)]
    fn save(&self) -> [u32; 2] {
        [0; 2]
    }

    #[inline(always)]
    fn restore(&mut self, _saved: [u32; 2]) {}
}

impl Listener for () {}

/// The listener of a parse that builds nothing. It passes on what tells whether a token fits, if anyone asks.
///
/// The engines are compiled once for each type of listener, so all that only try tokens share this one.
#[derive(Default)]
pub(crate) struct Probe<'a>(Option<&'a mut dyn Listener>);

impl<'a> Probe<'a> {
    pub(crate) fn telling(listener: &'a mut dyn Listener) -> Self {
        Self(Some(listener))
    }
}

impl Listener for Probe<'_> {
    #[inline]
    fn arrive(&mut self, position: usize, state: State, stack: &mut Stack) {
        if let Some(listener) = &mut self.0 {
            listener.arrive(position, state, stack);
        }
    }

    #[inline]
    fn announce(&mut self, phrase: u16) {
        if let Some(listener) = &mut self.0 {
            listener.announce(phrase);
        }
    }

    #[inline]
    fn is_answered_at(&mut self, state: State) -> bool {
        let Some(listener) = &mut self.0 else { return false };
        listener.is_answered_at(state)
    }

    fn refuse_chain(&mut self) {
        if let Some(listener) = &mut self.0 {
            listener.refuse_chain();
        }
    }

    #[inline]
    fn save(&self) -> [u32; 2] {
        let Some(listener) = &self.0 else { return [0; 2] };
        listener.save()
    }

    fn restore(&mut self, saved: [u32; 2]) {
        if let Some(listener) = &mut self.0 {
            listener.restore(saved);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// Where to go on once this frame is popped.
    pub(crate) position: u32,
    pub(crate) mark: u32,
    pub(crate) below: u32,
    pub(crate) level: u16,
}

/// Many stacks that share their lower frames, so that a configuration is copied in constant time.
pub(crate) struct Stack {
    frames: Vec<Frame>,
    /// The frames below this index may belong to a state that will be resumed.
    protected: u32,
    /// The frames popped and the tokens tried so far: a measure of time that is the same in every run.
    pub(crate) work: u64,
    /// Present if a state stands for several readings.
    pub(crate) readings: Option<Box<Worklists>>,
}

impl Stack {
    /// The frame below all others.
    pub(crate) const BOTTOM: u32 = 0;

    pub(crate) fn new(capacity: usize) -> Self {
        let mut frames = Vec::with_capacity(capacity);
        frames.push(Frame { position: 0, mark: 0, below: Self::BOTTOM, level: 0 });
        Self { frames, protected: 1, work: 0, readings: None }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, frame: Frame) -> u32 {
        self.frames.push(frame);
        self.frames.len() as u32 - 1
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: u32) -> Frame {
        self.frames[index as usize]
    }

    pub(crate) fn set_mark(&mut self, index: u32, mark: u32) {
        self.frames[index as usize].mark = mark;
    }

    /// Returns a frame, and frees it unless it is protected.
    #[inline(always)]
    pub(crate) fn pop(&mut self, index: u32) -> Frame {
        let frame = self.get(index);
        self.work += 1;
        if index >= self.protected {
            self.frames.truncate(index as usize);
        }
        frame
    }

    /// The frame with this index, and those below it.
    pub(crate) fn frames_from(&self, mut index: u32) -> Vec<Frame> {
        let mut frames = Vec::new();
        while index != Self::BOTTOM {
            frames.push(self.get(index));
            index = self.get(index).below;
        }
        frames
    }

    /// A stack with only these `frames`, from the top down, and the index of the top one.
    pub(crate) fn with_frames(frames: &[Frame], spare_capacity: usize) -> (Self, u32) {
        let (mut stack, mut below) = (Self::new(frames.len() + 1 + spare_capacity), Self::BOTTOM);
        for &frame in frames.iter().rev() {
            below = stack.push(Frame { below, ..frame });
        }
        (stack, below)
    }

    /// Counts each of so many tokens, shifted since the work was `before`, as one step, unless they took unusually
    /// many. A grammar with many levels of rules then gets as much repair as another.
    pub(crate) fn charge_by_tokens(&mut self, before: u64, tokens: usize) {
        const USUAL_POPS: u64 = 32;
        let tokens = tokens as u64;
        self.work = self.work.saturating_sub(USUAL_POPS * tokens).max(before + tokens);
    }

    /// Whether the same tokens can follow both states, because they differ only in where their frames are stored.
    pub(crate) fn are_equal(&mut self, mut one: State, mut other: State) -> bool {
        if self.readings.is_some() {
            return self.have_equal_readings(one, other);
        }
        while one.position == other.position && one.frame != other.frame {
            let (mine, theirs) = (self.get(one.frame), self.get(other.frame));
            if mine.level != theirs.level || one.frame.min(other.frame) == Self::BOTTOM {
                return false;
            }
            one = State { position: mine.position, frame: mine.below };
            other = State { position: theirs.position, frame: theirs.below };
            self.work += 1;
        }
        one == other
    }

    /// Keeps every present state valid. Returns a height for `release`.
    #[inline(always)]
    pub(crate) fn protect(&mut self) -> u32 {
        self.protected = self.frames.len() as u32;
        self.protected
    }

    /// Frees all frames that were pushed since `protect` returned `height`.
    #[inline]
    pub(crate) fn release(&mut self, height: u32) {
        self.frames.truncate(height as usize);
        self.protected = height;
    }
}
