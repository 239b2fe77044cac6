//! Matches a node's children against its rule, to learn which of them have a given role.
//!
//! This is Pike's simulation of an automaton: all threads advance together, in the order of their priority, which
//! makes loops and options greedy. Inline rules may recurse, so threads can also call. Those that call one rule at
//! one position share a frame, as in a graph-structured stack, which ends left recursion too.

use alloc::vec::Vec;

use crate::number_map::NumberMap;
use crate::tables::Table;

/// An instruction. Any number of `Aside`, `Label` and `Default` apply to the `Token`, `Node` or `Call` after them.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes a token of this kind.
    Token(u32),
    /// Takes a node of this shape.
    Node(u32),
    Call(u32),
    Return,
    /// Goes on with the next step, and failing that with this one.
    Fork(u32),
    Jump(u32),
    /// Goes on only if the parent has this shape.
    Within(u32),
    /// Goes on only at the end of input.
    AtEnd,
    /// Escapes the roles of the callers.
    Aside,
    /// Adds a role.
    Label(u32),
    /// Gives a role to what has none.
    Default(u32),
}

impl Step {
    #[must_use]
    pub fn encode(self) -> u32 {
        let (operation, argument) = match self {
            Self::Token(kind) => (0, kind),
            Self::Node(shape) => (1, shape),
            Self::Call(target) => (2, target),
            Self::Fork(target) => (3, target),
            Self::Jump(target) => (4, target),
            Self::Within(shape) => (5, shape),
            Self::Label(role) => (6, role),
            Self::Default(role) => (7, role),
            Self::Aside => (8, 0),
            Self::Return => (9, 0),
            Self::AtEnd => (10, 0),
        };
        argument << 4 | operation
    }

    fn decode(code: u32) -> Self {
        let argument = code >> 4;
        match code & 15 {
            0 => Self::Token(argument),
            1 => Self::Node(argument),
            2 => Self::Call(argument),
            3 => Self::Fork(argument),
            4 => Self::Jump(argument),
            5 => Self::Within(argument),
            6 => Self::Label(argument),
            7 => Self::Default(argument),
            8 => Self::Aside,
            10 => Self::AtEnd,
            _ => Self::Return,
        }
    }
}

/// Which roles cover a place in a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cover {
    Nothing,
    Others,
    Wanted,
}

/// Positions of children with the wanted role, as a rope that threads share. An index into `Matcher::pieces`.
type Picks = Option<usize>;

enum Piece {
    Position(usize),
    Join(usize, usize),
}

#[derive(Clone, Copy)]
struct Thread {
    next: u32,
    /// That of the call that it runs in.
    cover: Cover,
    /// An index into `Matcher::frames`.
    frame: usize,
    /// Since its frame began.
    picks: Picks,
}

#[derive(Default)]
struct Frame {
    /// Each as it goes on after the call. The outermost frame has none.
    callers: Vec<Thread>,
    /// This matters only at the position where it began, to callers that come late.
    has_returned: bool,
}

/// A thread that needs a child.
struct Waiting {
    /// A `Token` or a `Node`.
    needs: Step,
    cover: Cover,
    then: Thread,
}

struct Matcher<'a> {
    steps: &'a Table,
    shape: u32,
    role: u32,
    is_at_end: &'a dyn Fn(usize) -> bool,
    /// The children that have been matched.
    position: usize,
    frames: Vec<Frame>,
    pieces: Vec<Piece>,
    /// Threads still to be run at this position, the preferred one last.
    ready: Vec<Thread>,
}

/// The positions in `word` that have `role`. If the word is cut short, the preferred reading of it counts.
/// `is_at_end` tells whether the input ends after so many children.
#[doc(hidden)]
pub fn run(
    steps: &Table,
    start: u32,
    shape: u32,
    role: u32,
    word: &mut dyn Iterator<Item = Step>,
    is_at_end: &dyn Fn(usize) -> bool,
) -> Vec<usize> {
    let first = Thread { next: start, cover: Cover::Nothing, frame: 0, picks: None };
    let (frames, ready) = (alloc::vec![Frame::default()], alloc::vec![first]);
    let mut matcher =
        Matcher { steps, shape, role, is_at_end, position: 0, frames, pieces: Vec::new(), ready };
    let (mut best, mut waiting) = (first, Vec::new());
    for (position, child) in word.enumerate() {
        matcher.settle(&mut waiting);
        while let Some(Waiting { needs, cover, then }) = waiting.pop() {
            if needs != child {
                continue;
            }
            let pick = (cover == Cover::Wanted).then(|| matcher.add(Piece::Position(position)));
            best = Thread { picks: matcher.join(then.picks, pick), ..then };
            matcher.ready.push(best);
        }
        matcher.position += 1;
        if matcher.ready.is_empty() {
            break;
        }
    }
    let finished = matcher.settle(&mut waiting);
    matcher.positions(finished.unwrap_or(best))
}

impl Matcher<'_> {
    fn step(&self, index: u32) -> Step {
        Step::decode(self.steps.get(index as usize))
    }

    /// Runs the ready threads until they need a child. Returns the first that reaches the end of the node.
    fn settle(&mut self, waiting: &mut Vec<Waiting>) -> Option<Thread> {
        let (mut seen, mut begun, mut finished) = (NumberMap::default(), NumberMap::default(), None);
        while let Some(mut thread) = self.ready.pop() {
            if !seen.note([thread.next, thread.cover as u32, thread.frame as u32]) {
                continue;
            }
            match self.fetch(&mut thread) {
                (Step::Fork(next), _) => self.ready.extend_from_slice(&[Thread { next, ..thread }, thread]),
                (Step::Jump(next), _) => self.ready.push(Thread { next, ..thread }),
                (Step::Within(shape), _) if shape == self.shape => self.ready.push(thread),
                (Step::AtEnd, _) if (self.is_at_end)(self.position) => self.ready.push(thread),
                (Step::Within(_) | Step::AtEnd, _) => {}
                // Right recursion would take quadratic time if each of its calls had a frame.
                (Step::Call(next), cover) if self.step(thread.next) == Step::Return => {
                    self.ready.push(Thread { next, cover, ..thread });
                }
                (Step::Call(next), cover) => {
                    let frame = begun.get([next, cover as u32]).map_or(self.frames.len(), |it| it as usize);
                    if frame == self.frames.len() {
                        begun.set([next, cover as u32], frame as u32);
                        self.ready.push(Thread { next, cover, frame, picks: None });
                        self.frames.push(Frame::default());
                    }
                    self.frames[frame].callers.push(thread);
                    if self.frames[frame].has_returned {
                        self.ready.push(thread);
                    }
                }
                (Step::Return, _) if thread.frame == 0 => finished = finished.or(Some(thread)),
                (Step::Return, _) => self.resume_callers(thread),
                (needs, cover) => waiting.push(Waiting { needs, cover, then: thread }),
            }
        }
        finished
    }

    /// Moves a thread past its next step, and returns that with the roles that cover it.
    fn fetch(&self, thread: &mut Thread) -> (Step, Cover) {
        let cover_of = |role| if role == self.role { Cover::Wanted } else { Cover::Others };
        let mut cover = thread.cover;
        loop {
            thread.next += 1;
            cover = match self.step(thread.next - 1) {
                Step::Aside => Cover::Nothing,
                Step::Label(role) => cover.max(cover_of(role)),
                Step::Default(role) if cover == Cover::Nothing => cover_of(role),
                Step::Default(_) => cover,
                step => return (step, cover),
            };
        }
    }

    fn resume_callers(&mut self, returning: Thread) {
        self.frames[returning.frame].has_returned = true;
        for index in (0..self.frames[returning.frame].callers.len()).rev() {
            let caller = self.frames[returning.frame].callers[index];
            let picks = self.join(caller.picks, returning.picks);
            self.ready.push(Thread { picks, ..caller });
        }
    }

    fn add(&mut self, piece: Piece) -> usize {
        self.pieces.push(piece);
        self.pieces.len() - 1
    }

    fn join(&mut self, earlier: Picks, later: Picks) -> Picks {
        earlier.zip(later).map(|(earlier, later)| self.add(Piece::Join(earlier, later))).or(earlier).or(later)
    }

    /// What a thread has picked, and before it the callers that still wait for it.
    fn positions(&self, thread: Thread) -> Vec<usize> {
        let (mut pending, mut positions, mut next) = (Vec::new(), Vec::new(), Some(&thread));
        while let Some(thread) = next {
            pending.extend_from_slice(thread.picks.as_slice());
            next = self.frames[thread.frame].callers.first();
        }
        while let Some(piece) = pending.pop() {
            match self.pieces[piece] {
                Piece::Position(position) => positions.push(position),
                Piece::Join(earlier, later) => pending.extend_from_slice(&[later, earlier]),
            }
        }
        positions
    }
}
