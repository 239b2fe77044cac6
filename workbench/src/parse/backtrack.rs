//! A depth-first search through the configurations of a pushdown automaton.
//!
//! Equal stacks are one value, so a configuration is two numbers and none is visited twice. That ends cycles.

use std::collections::{HashMap, HashSet};

use descant_automata::bnf::{Bnf, ProductionId, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::{IdVec, define_id};

use super::trace::{Side, Trace};
use crate::budget::Budget;
use crate::limits;
use crate::spell::spell_production;

define_id! {
    /// A stack of symbols.
    StackId
}

/// `None` is the empty stack.
pub(super) type Stack = Option<StackId>;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) top: Symbol,
    pub(super) below: Stack,
    /// The sum of the weights that its symbols were pushed with.
    pub(super) weight: u32,
}

#[derive(Default)]
pub(super) struct Stacks {
    cells: IdVec<StackId, Cell>,
    known: HashMap<(Stack, Symbol), StackId>,
}

impl Stacks {
    pub(super) fn cell(&self, stack: Stack) -> Option<Cell> {
        stack.map(|id| self.cells[id])
    }

    pub(super) fn weight(&self, stack: Stack) -> u32 {
        self.cell(stack).map_or(0, |cell| cell.weight)
    }

    pub(super) fn push(&mut self, below: Stack, top: Symbol, weight: u32) -> StackId {
        let cell = Cell { top, below, weight: self.weight(below).saturating_add(weight) };
        *self.known.entry((below, top)).or_insert_with(|| self.cells.push(cell))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    pub(super) stack: Stack,
    /// How many tokens are read.
    pub(super) position: usize,
}

/// What becomes of one of a configuration's moves.
pub(super) enum Attempt {
    /// It applies a production, or else reads a token.
    Made(Option<ProductionId>, Configuration),
    Barred,
    /// There are not so many moves.
    Exhausted,
}

pub(super) trait Automaton {
    /// Where traces write the top of the stack.
    const TOP: Side;
    /// The words for applying a production and for reading a token.
    const VERBS: [&str; 2];

    fn first(&self, stacks: &mut Stacks) -> Stack;
    fn accepts(&self, stacks: &Stacks, configuration: Configuration) -> bool;
    fn attempt(&mut self, stacks: &mut Stacks, from: Configuration, index: usize) -> Attempt;
}

/// A configuration on the search's path.
struct Visit {
    configuration: Configuration,
    /// The production that led here.
    production: Option<ProductionId>,
    moves_tried: usize,
}

/// The productions that the first accepting run applies, in order.
pub(super) fn search<A: Automaton>(
    mut automaton: A,
    bnf: &Bnf,
    mut trace: Option<&mut Trace<'_>>,
) -> Result<Option<Vec<ProductionId>>, Diagnostic> {
    let (mut stacks, mut budget) = (Stacks::default(), Budget::new(limits::BACKTRACKING));
    let first = Configuration { stack: automaton.first(&mut stacks), position: 0 };
    let mut path = vec![Visit { configuration: first, production: None, moves_tried: 0 }];
    let mut seen = HashSet::from([first]);
    if let Some(trace) = &mut trace {
        trace.start_configurations();
    }
    let mut is_retreating = false;
    while let Some(visit) = path.last_mut() {
        let from = visit.configuration;
        let mut write = |stacks: &Stacks, action: &dyn Fn(&Trace<'_>) -> String| {
            if let Some(trace) = trace.as_mut().filter(|trace| !trace.is_full()) {
                let cells = std::iter::successors(stacks.cell(from.stack), |cell| stacks.cell(cell.below));
                let grammar = trace.grammar;
                trace.configuration(
                    cells.map(|cell| bnf.name(cell.top, grammar)),
                    A::TOP,
                    from.position,
                    action(trace),
                );
            }
        };
        if automaton.accepts(&stacks, from) {
            write(&stacks, &|_| "accept".to_owned());
            return Ok(Some(path.iter().filter_map(|visit| visit.production).collect()));
        }
        let cells_before = stacks.cells.len();
        let attempt = automaton.attempt(&mut stacks, from, visit.moves_tried);
        visit.moves_tried += 1;
        budget.spend((stacks.cells.len() - cells_before).max(1))?;
        match attempt {
            Attempt::Made(production, configuration) if seen.insert(configuration) => {
                write(&stacks, &|trace| match production {
                    Some(id) => format!("{} {}", A::VERBS[0], spell_production(bnf, id, trace.grammar)),
                    None => A::VERBS[1].to_owned(),
                });
                path.push(Visit { configuration, production, moves_tried: 0 });
                is_retreating = false;
            }
            Attempt::Made(..) | Attempt::Barred => {}
            Attempt::Exhausted => {
                if !std::mem::replace(&mut is_retreating, true) {
                    write(&stacks, &|_| "backtrack".to_owned());
                }
                path.pop();
            }
        }
    }
    Ok(None)
}
