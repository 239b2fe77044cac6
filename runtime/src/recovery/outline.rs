//! The outline for recursive descent: which calls of rules make matches with stand-ins, and how far those reach.
//!
//! Calls of the functions that have stand-ins are numbered as they begin, here by the interpreter and again by generated
//! code. A call may make several matches, in *rounds*: with left recursion, each holds those before it.

use alloc::vec::Vec;
use core::ops::Range;

use super::sentence::Sentence;
use crate::interpreter::{Interpreter, Listener, Stack, State};
use crate::sort;
use crate::tables::{ParserTables, Table};

/// The bits that say what an instruction means to an outline.
#[doc(hidden)]
pub struct Role;

impl Role {
    /// It consumes a required literal.
    pub const REQUIRED: u32 = 1;
    /// It calls a function that has stand-ins, or returns from one.
    pub const BEGINS: u32 = 2;
    pub const ENDS: u32 = 4;
    /// It calls an entry point that has a stand-in of its own.
    pub const ROOT: u32 = 8;
    /// A match is complete before it. This is multiplied by the number of its rule, from 1, among those of its function.
    pub const COMPLETES: u32 = 16;
}

/// An instruction with a role was executed, after so many tokens and choices.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) role: u32,
    pub(super) position: u32,
    pub(super) choices: u32,
}

/// How the interpreter has read a sentence.
#[derive(Default)]
pub(crate) struct Trace {
    pub(super) steps: Vec<Step>,
    /// The ways of the decisions that are made at run time, and the outcomes of predicates.
    pub(super) choices: Vec<u32>,
}

impl Trace {
    /// For a grammar in which tokens settle every decision.
    #[inline]
    pub(super) fn new(parser: &ParserTables, roles: &Table, entry: usize, sentence: &Sentence) -> Self {
        let mut tracer = Tracer { roles, position: 0, steps: Vec::new() };
        Interpreter::follow(parser, entry, &sentence.tokens, &mut tracer);
        Self { steps: tracer.steps, choices: Vec::new() }
    }
}

struct Tracer<'a> {
    roles: &'a Table,
    position: u32,
    steps: Vec<Step>,
}

impl Listener for Tracer<'_> {
    #[inline]
    fn arrive(&mut self, position: usize, _: State, _: &mut Stack) {
        self.position = position as u32;
    }

    #[inline]
    fn execute(&mut self, instruction: u32) {
        let role = self.roles.get_or_zero(instruction);
        self.steps.extend((role != 0).then_some(Step { role, position: self.position, choices: 0 }));
    }

    #[inline]
    fn save(&self) -> [u32; 2] {
        [self.steps.len() as u32, self.position]
    }

    #[inline]
    fn restore(&mut self, [steps, position]: [u32; 2]) {
        self.steps.truncate(steps as usize);
        self.position = position;
    }
}

#[derive(Clone)]
pub(super) struct Match {
    pub(super) call: usize,
    /// The number of its rule among those of the call's function, from 0.
    pub(super) member: usize,
    pub(super) positions: Range<usize>,
    /// How many calls have begun by its end, and how many choices are made.
    pub(super) calls: usize,
    pub(super) choices: usize,
    pub(super) is_charged: bool,
}

#[derive(Default)]
pub(super) struct Outline {
    /// By call, and then by round.
    pub(super) matches: Vec<Match>,
    pub(super) choices: Vec<u32>,
}

impl Outline {
    /// `None` if some fault lies in no match.
    #[inline]
    pub(super) fn new(Trace { steps, choices }: Trace, sentence: &Sentence) -> Option<Self> {
        let mut is_required = alloc::vec![false; sentence.tokens.len()];
        let (mut open, mut matches, mut calls) = (Vec::new(), Vec::new(), 0);
        for &Step { role, position, choices } in &steps {
            let position = position as usize;
            is_required[position] |= role & Role::REQUIRED != 0;
            if role & Role::BEGINS != 0 {
                open.push((calls, position));
                calls += 1;
            }
            if let Some(member) = ((role / Role::COMPLETES) as usize).checked_sub(1) {
                let (&(call, start), choices) = (open.last()?, choices as usize);
                matches.push(Match {
                    call,
                    member,
                    positions: start..position,
                    calls,
                    choices,
                    is_charged: false,
                });
            }
            if role & Role::ENDS != 0 {
                open.pop();
            }
        }
        let is_root = steps.first().is_some_and(|first| first.role & Role::ROOT != 0);
        let charged =
            sentence.charge(matches.iter().map(|found| found.positions.clone()), is_root, &is_required)?;
        for (found, is_charged) in matches.iter_mut().zip(charged) {
            found.is_charged = is_charged;
        }
        sort::by_key(&mut matches, |found| found.call);
        Some(Self { matches, choices })
    }

    #[inline]
    pub(super) fn matches_of(&self, call: usize) -> &[Match] {
        let later = &self.matches[self.matches.partition_point(|found| found.call < call)..];
        &later[..later.partition_point(|found| found.call == call)]
    }
}
