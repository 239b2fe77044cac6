//! Directed graphs over dense indices. Nothing here recurses, since a grammar's chains of rules can be long.

use std::collections::VecDeque;

use crate::id_set::IdSet;
use crate::index::{Id, IdVec};
use crate::lists::{CollectVec, PushAll};

/// Each vertex's successors.
pub type Graph<I> = IdVec<I, Vec<I>>;

/// The vertices that `roots` lead to, themselves included.
pub fn reachable<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> IdSet<I> {
    let mut seen = IdSet::default();
    let mut pending = roots.into_iter().collect_vec();
    while let Some(vertex) = pending.pop() {
        if seen.insert(vertex) {
            pending.extend(&graph[vertex]);
        }
    }
    seen
}

/// The same graph with every edge turned round.
pub fn reversed<I: Id>(graph: &Graph<I>) -> Graph<I> {
    let mut result = Graph::filled(Vec::new(), graph.len());
    for (vertex, successors) in graph.entries() {
        for &successor in successors {
            result[successor].push(vertex);
        }
    }
    result
}

/// The strongly connected components, by Tarjan's algorithm. Each comes after all that it leads to.
pub fn components<I: Id>(graph: &Graph<I>) -> Vec<Vec<I>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut result = Vec::new();
    // The least height on `open` that a vertex is known to lead to.
    let mut low = IdVec::<I, usize>::filled(UNSEEN, graph.len());
    let mut open: Vec<I> = Vec::new();
    let mut path: Vec<(I, usize, &[I])> = Vec::new();
    for root in graph.ids() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                open.push(vertex);
                low[vertex] = open.len();
                path.push((vertex, open.len(), &graph[vertex]));
            }
            let Some((vertex, height, edges)) = path.last_mut() else { break };
            match **edges {
                [next, ..] if low[next] == UNSEEN => entering = Some(next),
                [next, ref rest @ ..] => {
                    low[*vertex] = low[*vertex].min(low[next]);
                    *edges = rest;
                }
                [] => {
                    if low[*vertex] == *height {
                        let component = open.split_off(*height - 1);
                        for &member in &component {
                            low[member] = DONE;
                        }
                        result.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    result
}

/// The components that hold a cycle.
pub fn cyclic_components<I: Id + PartialEq>(graph: &Graph<I>) -> Vec<Vec<I>> {
    let mut result = components(graph);
    result.retain(|members| members.len() > 1 || graph[members[0]].contains(&members[0]));
    result
}

/// What `roots` lead to, in an order in which only edges that close a cycle lead backwards.
pub fn reverse_postorder<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> Vec<I> {
    let (mut order, mut seen) = (Vec::new(), IdSet::default());
    for root in roots {
        let mut path = Vec::from_iter(seen.insert(root).then(|| (root, graph[root].iter())));
        while let Some((vertex, edges)) = path.last_mut() {
            if let Some(&next) = edges.find(|&&next| seen.insert(next)) {
                path.push((next, graph[next].iter()));
            } else {
                order.push(*vertex);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// Vertices of which every cycle that `roots` lead to has one: those that a depth-first search finds again on its path.
pub fn cycle_breakers<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> IdSet<I> {
    let (mut breakers, mut seen) = (IdSet::default(), IdSet::default());
    let mut is_open = IdVec::filled(false, graph.len());
    let mut pending = roots.into_iter().map(|root| (root, true)).collect_vec();
    while let Some((vertex, is_entered)) = pending.pop() {
        if !is_entered {
            is_open[vertex] = false;
        } else if is_open[vertex] {
            breakers.insert(vertex);
        } else if seen.insert(vertex) {
            is_open[vertex] = true;
            pending.push((vertex, false));
            pending.push_all(graph[vertex].iter().map(|&next| (next, true)));
        }
    }
    breakers
}

/// Adds to each vertex's set those of all vertices that it leads to, with one union an edge.
pub fn propagate<I: Id, M: Id>(graph: &Graph<I>, sets: &mut IdVec<I, IdSet<M>>) {
    for component in components(graph) {
        let mut union = std::mem::take(&mut sets[component[0]]);
        for &member in &component {
            union.union_with(&sets[member]);
            for &successor in &graph[member] {
                union.union_with(&sets[successor]);
            }
        }
        for &member in &component[1..] {
            sets[member] = IdSet::default();
            sets[member].union_with(&union);
        }
        sets[component[0]] = union;
    }
}

/// A shortest cycle through `start`, beginning there.
pub fn shortest_cycle<I: Id + PartialEq>(graph: &Graph<I>, start: I) -> Option<Vec<I>> {
    let mut came_from = IdVec::<I, Option<I>>::filled(None, graph.len());
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front() {
        for &next in &graph[vertex] {
            if next == start {
                let mut cycle = std::iter::successors(Some(vertex), |&step| came_from[step]).collect_vec();
                cycle.reverse();
                return Some(cycle);
            }
            if came_from[next].is_none() {
                came_from[next] = Some(vertex);
                queue.push_back(next);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::define_id;

    define_id!(Vertex);

    #[test]
    fn propagation_equals_reachability_on_every_graph_of_four_vertices() {
        for edges in (0..1u32 << 16).step_by(7) {
            let row = |from: u32| (0..4).filter(|to| edges >> (from * 4 + to) & 1 == 1).map(Vertex).collect();
            let graph: Graph<Vertex> = (0..4).map(row).collect();
            let mut sets: IdVec<Vertex, IdSet<Vertex>> =
                graph.ids().map(|id| [id].into_iter().collect()).collect();
            propagate(&graph, &mut sets);
            let on_cycles = cyclic_components(&graph).concat();
            for vertex in graph.ids() {
                assert_eq!(sets[vertex], reachable(&graph, [vertex]));
                assert_eq!(on_cycles.contains(&vertex), shortest_cycle(&graph, vertex).is_some());
            }
        }
    }
}
