//! Moves all readings of a prefix past one more token: generalised LL parsing, without trees.
//!
//! Each reading runs until it shifts the token or fails. At a fork it splits, and readings that meet are merged. While
//! one reading is alone, none of that bookkeeping is done.

use alloc::vec::Vec;
use core::mem;

use super::readings::{NONE, Reading};
use super::{OrderedTables, Outcomes, STEPS, STEPS_PER_TOKEN};
use crate::gap::{Gap, kind_of};
use crate::interpreter::{Frame, Listener, Stack, State, Step};
use crate::ll::{Instruction, NO_CEILING, ceiling_after_leaving};
use crate::token::{END, RawToken};

/// The position of a guard's reading that has matched. It waits there for its own obligations.
const MATCHED: u32 = u32::MAX >> 2;
/// Guards that are undecided inside one another are followed by recursion, to this depth.
const DEEPEST_GUARD: usize = 100;
/// The instructions that are looked at to see that a guard has matched with its last token.
const MOST_STEPS_TO_END: u32 = 200;
/// A step that stores a cell counts as so many, which keeps the cells of all steps under a gigabyte.
const STEPS_PER_CELL: u64 = 4;

/// What this engine keeps beside the cells of a [`Stack`].
#[derive(Default)]
pub(crate) struct Worklists {
    spare: Vec<Lists>,
    /// The state of each guard before this token, and after it. Many readings may wait for one guard.
    guards: Vec<((u32, u32), Progress)>,
    pub(crate) steps_left: u64,
    outcomes: Outcomes,
    /// The token of the input that is shifted next, while the `outcomes` apply.
    pub(crate) next_token: Option<RawToken>,
}

impl Worklists {
    pub(crate) fn new(tokens: usize, outcomes: Outcomes) -> Self {
        Self { steps_left: STEPS + STEPS_PER_TOKEN * tokens as u64, outcomes, ..Self::default() }
    }

    /// Adds the steps for a token that was not counted at the start.
    pub(crate) fn allow_token(&mut self) {
        self.steps_left += STEPS_PER_TOKEN;
    }

    /// From then on no token fits.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.steps_left == 0
    }
}

/// A reading on its way to the token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    reading: Reading,
    ceiling: u16,
}

#[derive(Default)]
struct Lists {
    pending: Vec<Thread>,
    /// Sorted.
    seen: Vec<Thread>,
    /// The calls at this token, sorted by the thread that each began with, whose `call` is the level.
    calls: Vec<(Thread, u32)>,
    /// The threads that have returned from those calls without a token. A later caller gets them too.
    returned: Vec<Thread>,
    /// The cells of obligations that were made at this token, sorted by what they hold.
    obligations: Vec<(Thread, u32)>,
    shifted: Vec<Reading>,
}

/// What a token makes of a guard.
#[derive(Clone, Copy)]
enum Progress {
    Decided { matches: bool },
    Open(State),
}

pub(super) fn advance(
    tables: &OrderedTables,
    state: State,
    symbol: u16,
    stack: &mut Stack,
    listener: &mut dyn Listener,
) -> Step {
    let mut shared = stack.readings.take().unwrap_or_else(|| Worklists::new(0, Outcomes::default()).into());
    shared.guards.clear();
    let progress = Shift::run(tables, state, symbol, stack, &mut shared, listener, 0);
    let is_exhausted = shared.is_exhausted();
    stack.readings = Some(shared);
    match progress {
        Progress::Open(state) if !is_exhausted => Step::Shifted(state),
        _ => Step::Stuck,
    }
}

struct Shift<'a> {
    tables: &'a OrderedTables,
    symbol: u16,
    stack: &'a mut Stack,
    shared: &'a mut Worklists,
    listener: &'a mut dyn Listener,
    /// The guards that this lies in.
    depth: usize,
    lists: Lists,
    /// The first cell that a call at this token can have. `None` while one reading is alone.
    first_shared: Option<u32>,
}

impl<'a> Shift<'a> {
    fn run(
        tables: &'a OrderedTables,
        state: State,
        symbol: u16,
        stack: &'a mut Stack,
        shared: &'a mut Worklists,
        listener: &'a mut dyn Listener,
        depth: usize,
    ) -> Progress {
        let lists = shared.spare.pop().unwrap_or_default();
        let mut shift = Self { tables, symbol, stack, shared, listener, depth, lists, first_shared: None };
        let progress = shift.all(state);
        let mut lists = mem::take(&mut shift.lists);
        lists.pending.clear();
        lists.seen.clear();
        lists.calls.clear();
        lists.returned.clear();
        lists.obligations.clear();
        lists.shifted.clear();
        shift.shared.spare.push(lists);
        progress
    }

    fn all(&mut self, state: State) -> Progress {
        let mut rest = Some(state);
        while let Some(state) = rest {
            let mut reading;
            (reading, rest) = self.stack.split_readings(state);
            if rest.is_some() || reading.obligations != NONE || self.depth > 0 {
                self.share();
            }
            let Some(obligations) = self.meet(reading.obligations) else { continue };
            reading.obligations = obligations;
            self.follow(Thread { reading, ceiling: NO_CEILING });
            while let Some(thread) = self.lists.pending.pop() {
                self.follow(thread);
            }
        }
        let shifted = &self.lists.shifted;
        if shifted.is_empty() {
            Progress::Decided { matches: false }
        } else if self.depth > 0 && shifted.iter().any(|&reading| self.has_matched(reading)) {
            Progress::Decided { matches: true }
        } else {
            let (state, count) = (self.stack.store_readings(shifted), shifted.len());
            self.charge(STEPS_PER_CELL * count as u64);
            // A call's later ways to return may lie above the calls that it has made, and must outlive those.
            if self.first_shared.is_some() {
                self.stack.protect();
            }
            Progress::Open(state)
        }
    }

    /// Whether a guard's reading can end, whatever comes next. If that is not soon seen, the next token will tell.
    fn has_matched(&self, reading: Reading) -> bool {
        let mut steps_left = MOST_STEPS_TO_END;
        reading.obligations == NONE && self.surely_ends(reading.position, reading.call, &mut steps_left)
    }

    fn surely_ends(&self, position: u32, call: u32, steps_left: &mut u32) -> bool {
        if position == MATCHED || *steps_left == 0 {
            return position == MATCHED;
        }
        *steps_left -= 1;
        let mut ends = |position, call| self.surely_ends(position, call, steps_left);
        match self.tables.instruction(position) {
            Instruction::Return { .. } => {
                let mut ways = core::iter::successors(Some(self.stack.get(call)), |way| {
                    (way.mark != NONE).then(|| self.stack.get(way.mark))
                });
                ways.any(|way| ends(way.position, way.below))
            }
            Instruction::Fork { first, second } => ends(second, call) || ends(first, call),
            Instruction::Way { next, .. } => ends(next, call),
            Instruction::Decide { row, .. } => {
                let cells = row.start..=row.start + u32::from(row.length);
                let mut last = None;
                let targets = cells.rev().map(|cell| self.tables.plan.rows.get(cell as usize));
                targets
                    .filter(|&target| last.replace(target) != Some(target))
                    .all(|target| ends(target, call))
            }
            _ => false,
        }
    }

    /// From now on there may be several readings, so no cell is freed, and work is done once for all.
    fn share(&mut self) {
        if self.first_shared.is_none() {
            self.first_shared = Some(self.stack.protect());
        }
    }

    fn charge(&mut self, steps: u64) {
        self.shared.steps_left = self.shared.steps_left.saturating_sub(steps);
    }

    fn is_new(&mut self, thread: Thread) -> bool {
        // Keeping a long list sorted takes time too.
        self.charge(1 + self.lists.seen.len() as u64 / 16);
        self.stack.work += 1;
        let place = self.lists.seen.binary_search(&thread).err();
        place.map(|place| self.lists.seen.insert(place, thread)).is_some()
    }

    fn spawn(&mut self, position: u32, mut thread: Thread) {
        self.share();
        thread.reading.position = position;
        if position != Instruction::FAIL && self.is_new(thread) {
            self.lists.pending.push(thread);
        }
    }

    fn shift(&mut self, position: u32, thread: Thread) {
        let reading = Reading { position, ..thread.reading };
        // No thread has the ceiling zero, so this entry is not mistaken for one.
        if self.first_shared.is_none() || self.is_new(Thread { reading, ceiling: 0 }) {
            self.lists.shifted.push(reading);
        }
    }

    /// Runs a thread until it shifts the token, fails, or has handed its work to others.
    fn follow(&mut self, mut thread: Thread) {
        while thread.reading.position != MATCHED {
            self.charge(1);
            match self.step(&mut thread) {
                Some(position) if !self.shared.is_exhausted() => thread.reading.position = position,
                _ => return,
            }
        }
        self.shift(MATCHED, thread);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, thread: &mut Thread) -> Option<u32> {
        let (tables, kind, level) =
            (self.tables, kind_of(self.symbol), self.stack.get(thread.reading.call).level);
        match tables.instruction(thread.reading.position) {
            Instruction::Decide { row, .. } => return Some(tables.plan.rows.get(row.cell(kind))),
            Instruction::Call { phrase, level, target, next } => {
                self.announce(phrase);
                thread.reading.call = self.call(*thread, target, level, next)?;
                return Some(target);
            }
            Instruction::Return { .. } => return self.leave_call(thread),
            Instruction::Consume { kind: wanted, next } if wanted == kind => self.shift(next, *thread),
            Instruction::ConsumeAny { phrase, decision, next } if tables.plan.takes(decision, kind) => {
                self.announce(phrase);
                self.shift(next, *thread);
            }
            Instruction::PassEnd { next } if kind == END => {
                thread.ceiling = NO_CEILING;
                return Some(next);
            }
            Instruction::Way { next, .. } => return Some(next),
            Instruction::Fork { first, second } => self.split(*thread, &[first, second]),
            Instruction::ByGap { row, .. } => match Gap::in_symbol(self.symbol) {
                Gap::Any => self.split(*thread, &tables.after_each_gap(row)),
                gap => return Some(tables.after_gap(row, gap)),
            },
            Instruction::Predicate { number, holds, fails } => {
                match self.shared.next_token.and_then(|token| self.shared.outcomes.get(token, number)) {
                    Some(outcome) => return Some(if outcome { holds } else { fails }),
                    None => self.split(*thread, &[holds, fails]),
                }
            }
            Instruction::Guard { is_negative, target, next } => {
                self.share();
                let progress = self.guard(State { position: target, frame: NONE });
                thread.reading.obligations =
                    self.oblige(thread.reading.obligations, progress, is_negative)?;
                return Some(next);
            }
            Instruction::Climb { power, next, exit } => return Some(if level < power { next } else { exit }),
            Instruction::Refuse { level: own, next } if level != own => return Some(next),
            Instruction::Bind { power, floor, next } if level < power && thread.ceiling >= floor => {
                return Some(next);
            }
            Instruction::Leave { next } => {
                thread.ceiling = ceiling_after_leaving(thread.ceiling, level);
                return Some(next);
            }
            Instruction::Refuse { .. } => self.listener.refuse_chain(),
            Instruction::Bind { power, floor, .. } if floor > power && level == power => {
                self.listener.refuse_chain();
            }
            _ => {}
        }
        None
    }

    fn announce(&mut self, phrase: Option<u16>) {
        if let Some(phrase) = phrase {
            self.listener.announce(phrase);
        }
    }

    fn split(&mut self, thread: Thread, ways: &[u32]) {
        ways.iter().rev().for_each(|&way| self.spawn(way, thread));
    }

    /// The cell of a new call, or `None` if the thread has joined one that was made at this token.
    fn call(&mut self, thread: Thread, target: u32, level: u16, next: u32) -> Option<u32> {
        let way_back = Frame { position: next, below: thread.reading.call, mark: NONE, level };
        if self.first_shared.is_none() {
            return Some(self.stack.push(way_back));
        }
        self.charge(STEPS_PER_CELL);
        let key =
            Thread { reading: Reading { position: target, call: level.into(), ..thread.reading }, ..thread };
        let call = match self.lists.calls.binary_search_by_key(&key, |&(key, _)| key) {
            Ok(index) => self.lists.calls[index].1,
            Err(index) => {
                let call = self.stack.push(way_back);
                self.lists.calls.insert(index, (key, call));
                return Some(call);
            }
        };
        let added = self.stack.push(Frame { mark: self.stack.get(call).mark, ..way_back });
        self.stack.set_mark(call, added);
        for index in 0..self.lists.returned.len() {
            let mut returned = self.lists.returned[index];
            if mem::replace(&mut returned.reading.call, thread.reading.call) == call {
                self.spawn(next, returned);
            }
        }
        None
    }

    fn leave_call(&mut self, thread: &mut Thread) -> Option<u32> {
        let mut call = thread.reading.call;
        if self.first_shared.is_none() && self.stack.get(call).mark == NONE {
            let Frame { position, below, .. } = self.stack.pop(call);
            thread.reading.call = below;
            let is_answered = thread.ceiling == NO_CEILING
                && self.listener.is_answered_at(State { position, frame: below });
            return (!is_answered).then_some(position);
        } else if self.first_shared.is_some_and(|first| call >= first) {
            self.lists.returned.push(*thread);
        }
        while call != NONE {
            let Frame { position, below, mark, .. } = self.stack.get(call);
            self.spawn(position, Thread { reading: Reading { call: below, ..thread.reading }, ..*thread });
            call = mark;
        }
        None
    }

    /// Moves a guard past the token. One that starts here has the first instruction of its rule, and no call yet.
    fn guard(&mut self, mut state: State) -> Progress {
        let key = (state.position, state.frame);
        if let Ok(index) = self.shared.guards.binary_search_by_key(&key, |&(key, _)| key) {
            return self.shared.guards[index].1;
        } else if self.depth == DEEPEST_GUARD {
            self.shared.steps_left = 0;
            return Progress::Decided { matches: false };
        } else if state.frame == NONE && state.position != MATCHED {
            state.frame = self.stack.push(Frame { position: MATCHED, below: NONE, mark: NONE, level: 0 });
        }
        let progress =
            Shift::run(self.tables, state, self.symbol, self.stack, self.shared, &mut (), self.depth + 1);
        let index = self.shared.guards.partition_point(|&(other, _)| other < key);
        self.shared.guards.insert(index, (key, progress));
        progress
    }

    /// Moves a list of obligations past the token. `None` if that breaks one.
    fn meet(&mut self, obligations: u32) -> Option<u32> {
        let (mut cell, mut left) = (obligations, NONE);
        while cell != NONE && !self.shared.is_exhausted() {
            let Frame { position, below, mark, level } = self.stack.get(cell);
            let progress = self.guard(State { position, frame: below });
            (cell, left) = (mark, self.oblige(left, progress, level != 0)?);
        }
        Some(left)
    }

    /// The list with one more obligation, if the guard is open. `None` if the guard does not hold.
    fn oblige(&mut self, obligations: u32, progress: Progress, is_negative: bool) -> Option<u32> {
        let State { position, frame } = match progress {
            Progress::Decided { matches } => return (matches != is_negative).then_some(obligations),
            Progress::Open(state) => state,
        };
        self.charge(STEPS_PER_CELL);
        // Equal lists must be one cell, or the readings that have them would never merge.
        let cell = Frame { position, below: frame, mark: obligations, level: is_negative.into() };
        let key = Thread {
            reading: Reading { position, call: frame, obligations },
            ceiling: u16::from(is_negative),
        };
        let index =
            self.lists.obligations.binary_search_by_key(&key, |&(key, _)| key).unwrap_or_else(|index| {
                self.lists.obligations.insert(index, (key, self.stack.push(cell)));
                index
            });
        Some(self.lists.obligations[index].1)
    }
}
