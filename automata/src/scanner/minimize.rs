//! Hopcroft's minimisation.
//!
//! Most edges lead to the dead state, so they are left out. That needs the states that cannot accept to be removed
//! first, and every initial block to serve as a splitter. Afterwards equal classes of bytes are merged, and the
//! states are numbered as the runtime wants them: the dead one, the others that do not accept, and those that do.

use std::collections::HashMap;
use std::ops::Range;

use descant_grammar::graph;
use descant_grammar::index::{Id, IdVec};
use descant_grammar::lists::CollectVec;
use descant_runtime::__internal::sort;

use super::dfa::{Dfa, DfaState};

pub(super) fn minimize(dfa: &Dfa) -> Dfa {
    let accepting = dfa.outcomes.ids().filter(|&state| dfa.may_accept(state));
    let useful = graph::reachable(&graph::reversed(&dfa.graph()), accepting).iter().collect_vec();
    let mut incoming = IdVec::<DfaState, Vec<(usize, DfaState)>>::filled(Vec::new(), dfa.outcomes.len());
    for &state in &useful {
        for (class, &next) in dfa.row(state).iter().enumerate() {
            if next != DfaState::DEAD {
                incoming[next].push((class, state));
            }
        }
    }
    let mut partition = Partition::by_outcome(dfa, useful);
    let mut splitters = (0..partition.blocks.len()).collect_vec();
    let mut sources = vec![Vec::new(); dfa.class_count];
    let mut classes = Vec::new();
    while let Some(splitter) = splitters.pop() {
        for &state in partition.members(splitter) {
            for &(class, source) in &incoming[state] {
                if sources[class].is_empty() {
                    classes.push(class);
                }
                sources[class].push(source);
            }
        }
        while let Some(class) = classes.pop() {
            partition.split(&sources[class], &mut splitters);
            sources[class].clear();
        }
    }
    merge_classes(quotient(dfa, &partition))
}

/// Blocks of states, each contiguous in `states`.
struct Partition {
    states: Vec<DfaState>,
    positions: IdVec<DfaState, usize>,
    /// `None` for a state that cannot accept.
    block_of: IdVec<DfaState, Option<usize>>,
    blocks: Vec<Range<usize>>,
    /// How many states at the start of each block are marked.
    marked: Vec<usize>,
}

impl Partition {
    fn by_outcome(dfa: &Dfa, mut states: Vec<DfaState>) -> Self {
        let key = |state: DfaState| (dfa.outcomes[state], &dfa.conditional[state]);
        sort::by_key(&mut states, |&state| key(state));
        let (mut positions, mut block_of) =
            (IdVec::filled(0, dfa.outcomes.len()), IdVec::filled(None, dfa.outcomes.len()));
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for members in states.chunk_by(|&one, &other| key(one) == key(other)) {
            let start = blocks.last().map_or(0, |block| block.end);
            for (offset, &state) in members.iter().enumerate() {
                (positions[state], block_of[state]) = (start + offset, Some(blocks.len()));
            }
            blocks.push(start..start + members.len());
        }
        Self { states, positions, block_of, marked: vec![0; blocks.len()], blocks }
    }

    fn members(&self, block: usize) -> &[DfaState] {
        &self.states[self.blocks[block].clone()]
    }

    /// Separates `chosen` from the rest of their blocks. The smaller half is the new block, and a new splitter.
    fn split(&mut self, chosen: &[DfaState], splitters: &mut Vec<usize>) {
        let mut touched = Vec::new();
        for &state in chosen {
            let Some(block) = self.block_of[state] else { continue };
            if self.marked[block] == 0 {
                touched.push(block);
            }
            let (from, to) = (self.positions[state], self.blocks[block].start + self.marked[block]);
            (self.positions[self.states[to]], self.positions[state]) = (from, to);
            self.states.swap(from, to);
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            if middle == end {
                continue;
            }
            let (smaller, larger) = if middle - start <= end - middle {
                (start..middle, middle..end)
            } else {
                (middle..end, start..middle)
            };
            for &state in &self.states[smaller.clone()] {
                self.block_of[state] = Some(self.blocks.len());
            }
            splitters.push(self.blocks.len());
            self.blocks[block] = larger;
            self.blocks.push(smaller);
            self.marked.push(0);
        }
    }
}

/// The DFA with a state for each block.
fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    let mut leaders = (0..partition.blocks.len())
        .filter_map(|block| partition.members(block).iter().copied().min())
        .collect_vec();
    leaders.push(DfaState::DEAD);
    sort::by_key(&mut leaders, |&state| (dfa.may_accept(state), state));
    let mut renamed = IdVec::filled(DfaState::DEAD, dfa.outcomes.len());
    for (index, &leader) in leaders.iter().enumerate() {
        for &member in partition.block_of[leader].map_or(&[][..], |block| partition.members(block)) {
            renamed[member] = DfaState::new(index);
        }
    }
    let mut starts = dfa.starts.clone();
    starts.all_mut().for_each(|start| *start = renamed[*start]);
    Dfa {
        transitions: leaders
            .iter()
            .flat_map(|&leader| dfa.row(leader))
            .map(|&next| renamed[next])
            .collect_vec(),
        outcomes: leaders.iter().map(|&leader| dfa.outcomes[leader]).collect(),
        conditional: leaders.iter().map(|&leader| dfa.conditional[leader].clone()).collect(),
        starts,
        ..*dfa
    }
}

fn merge_classes(dfa: Dfa) -> Dfa {
    let (mut known, mut kept) = (HashMap::new(), Vec::new());
    let mut merge = |class: usize| {
        let column =
            dfa.transitions[class..].iter().step_by(dfa.class_count).map(|state| state.0).collect_vec();
        *known.entry(column).or_insert_with(|| {
            kept.push(class);
            (kept.len() - 1) as u8
        })
    };
    let merged = (0..dfa.class_count).map(&mut merge).collect_vec();
    let transitions = dfa
        .transitions
        .chunks(dfa.class_count)
        .flat_map(|row| kept.iter().map(|&class| row[class]))
        .collect_vec();
    Dfa {
        classes: dfa.classes.map(|class| merged[usize::from(class)]),
        class_count: kept.len(),
        transitions,
        ..dfa
    }
}
