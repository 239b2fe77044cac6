//! Prepares hot states to be written with blocks and loops, since Rust has no `goto`.
//!
//! This is the analysis behind Ramsey's "Beyond Relooper", with dominators after Cooper, Harvey and Kennedy.
//! An edge into the middle of a loop, which that method cannot express, is left to the tables.
//!
//! ```text
//! 'b: { 'a: {
//!     match byte { b'x' => break 'a, _ => break 'b }
//! }   // The section `a`, which may go on to `b`.
//! }   // The section `b`.
//! ```

use descant_grammar::graph::{self, Graph};
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;

use super::direct::{Exit, HotState, HotStateId, Target};

type States = IdVec<HotStateId, HotState>;

pub(super) fn structure(states: &mut States) {
    let successors = states.iter().map(|state| state.successors().collect_vec()).collect();
    let order = graph::reverse_postorder(&successors, [HotStateId::START]);
    for (place, &state) in order.iter().enumerate() {
        states[state].order = place;
    }
    let predecessors =
        graph::reversed(&states.iter().map(|state| state.successors().collect_vec()).collect::<Graph<_>>());
    let mut dominators = IdVec::filled(HotStateId::START, states.len());
    for &state in &order[1..] {
        let forward = predecessors[state]
            .iter()
            .copied()
            .filter(|&from| states[from].order < states[state].order)
            .collect_vec();
        dominators[state] = forward
            .iter()
            .copied()
            .reduce(|one, other| common_dominator(states, &dominators, one, other))
            .unwrap_or(HotStateId::START);
        if forward.len() > 1 {
            states[state].is_section = true;
            states[dominators[state]].sections.push(state);
        }
        if forward.len() == predecessors[state].len() {
            inherit_match(states, state, &forward);
        }
    }
    for &state in &order {
        for edge in 0..states[state].edges.len() {
            match states[state].edges[edge].1 {
                Target::State(next) if states[next].order > states[state].order => {}
                Target::State(next) if common_dominator(states, &dominators, state, next) == next => {
                    states[next].heads_loop = true;
                }
                _ => states[state].edges[edge].1 = Target::Tables,
            }
        }
    }
    flatten(states, &order);
}

/// Makes a section of each state whose code would nest more than one `match` in an arm of another.
fn flatten(states: &mut States, order: &[HotStateId]) {
    const TOO_DEEP: usize = 2;
    let mut depths = IdVec::filled(0, states.len());
    for &id in order.iter().rev() {
        let is_match = states[id].edges.len() > 1;
        let is_inside =
            |&next: &HotStateId| states[next].order > states[id].order && !states[next].is_section;
        let (moved, kept): (Vec<_>, Vec<_>) =
            states[id].successors().filter(is_inside).partition(|&next| is_match && depths[next] >= TOO_DEEP);
        for &next in &moved {
            states[next].is_section = true;
        }
        let state = &mut states[id];
        state.sections.splice(..0, moved);
        depths[id] = if state.heads_loop || !state.sections.is_empty() {
            TOO_DEEP
        } else {
            kept.iter().map(|&next| depths[next]).max().unwrap_or(0) + usize::from(is_match)
        };
    }
}

fn common_dominator(
    states: &States,
    dominators: &IdVec<HotStateId, HotStateId>,
    mut one: HotStateId,
    mut other: HotStateId,
) -> HotStateId {
    while one != other {
        if states[one].order > states[other].order {
            one = dominators[one];
        } else {
            other = dominators[other];
        }
    }
    one
}

/// A state that does not accept falls back by itself, if every way into it agrees on the match and its distance.
fn inherit_match(states: &mut States, state: HotStateId, predecessors: &[HotStateId]) {
    if let Exit::Accept { outcome, back } = states[predecessors[0]].exit
        && predecessors.iter().all(|&other| states[other].exit == states[predecessors[0]].exit)
        && states[state].run.0.is_empty()
    {
        match &mut states[state].exit {
            exit @ Exit::Tables => *exit = Exit::Accept { outcome, back: back + 1 },
            Exit::LookAhead { otherwise: otherwise @ None, .. } => *otherwise = Some((outcome, back + 1)),
            _ => {}
        }
    }
}
