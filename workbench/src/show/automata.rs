//! The scanner's automata, with edges for characters.
//!
//! They work on bytes. The states in the middle of a character's UTF-8 are folded into the edges that pass them.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use descant_automata::scanner::{Context, Dfa, DfaState, Nfa, NfaState, NfaStep, Outcome};
use descant_grammar::Grammar;
use descant_grammar::diagnostic::Diagnostic;

use super::Format;
use super::dot::{Dot, Label};
use crate::budget::Budget;
use crate::characters::{self, RANGES_IN_A_PICTURE, RANGES_IN_A_TABLE, Ranges};
use crate::limits;
use crate::typesetting::Columns;

/// What listing a state costs, counted in ranges.
const STATE_COST: usize = 10;

/// An inclusive range of bytes or characters, and the state that it leads to.
type Edge = (u32, u32, u32);

/// The label of each edge, and the number of its target.
type LabelledEdges = Vec<(String, usize)>;

/// A state of either kind of automaton.
#[derive(Default)]
struct State {
    edges: Vec<Edge>,
    /// Where it goes without reading.
    free: Vec<u32>,
    /// The best first.
    outcomes: Vec<Outcome>,
}

pub(super) fn nfa(grammar: &Grammar, nfa: &Nfa, format: Format) -> Result<String, Diagnostic> {
    // Each mode gets a start state, numbered after the real ones.
    let count = nfa.steps.len() as u32;
    let state = |id: u32| match nfa.steps.get(id as usize) {
        Some(NfaStep::Bytes(edges)) => State {
            edges: edges.iter().map(|&(first, last, next)| (first.into(), last.into(), next.0)).collect(),
            ..State::default()
        },
        Some(NfaStep::Split(targets)) => {
            State { free: targets.iter().map(|target: &NfaState| target.0).collect(), ..State::default() }
        }
        Some(&NfaStep::Accept(outcome)) => State { outcomes: vec![outcome], ..State::default() },
        None => {
            let starts =
                nfa.starts(|token| grammar.tokens[token].modes.iter().any(|mode| mode.0 == id - count));
            State { free: starts.into_iter().map(|start| start.0).collect(), ..State::default() }
        }
    };
    let starts = grammar.modes.entries().map(|(mode, name)| (name.text.as_str(), count + mode.0));
    Picture::new(grammar, &starts.collect::<Vec<_>>(), &state, format)
        .map(|picture| picture.write("nfa", format))
}

pub(super) fn dfa(
    grammar: &Grammar,
    dfa: &Dfa,
    context: &Context,
    format: Format,
) -> Result<String, Diagnostic> {
    let state = |id: u32| {
        let mut edges = Vec::new();
        for (byte, next) in (0..=u8::MAX).map(|byte| (byte.into(), dfa.next(DfaState(id), byte))) {
            if next != DfaState::DEAD {
                extend(&mut edges, (byte, byte, next.0));
            }
        }
        State { edges, free: Vec::new(), outcomes: dfa.candidates(DfaState(id)).collect() }
    };
    let mut starts: Vec<(&str, u32)> = grammar
        .modes
        .iter()
        .zip(dfa.starts.modes.iter())
        .map(|(name, start)| (name.text.as_str(), start.0))
        .collect();
    starts.extend((dfa.starts.initial[0].0 != starts[0].1).then(|| ("the input", dfa.starts.initial[0].0)));
    let mut others: Vec<(String, u32)> = grammar
        .modes
        .entries()
        .filter(|&(mode, _)| dfa.line_start(mode) != dfa.starts.modes[mode])
        .map(|(mode, name)| (format!("a line in {}", name.text), dfa.line_start(mode).0))
        .collect();
    let alone = context
        .rival_starts(dfa)
        .map(|(token, start)| (format!("{} alone", grammar.tokens[token].name), start));
    let plain = grammar.modes.iter().zip(&dfa.starts.plain);
    let rest = plain.map(|(mode, &start)| (format!("the rest of {}", mode.text), start));
    others.extend(
        alone.chain(rest).filter(|start| start.1 != DfaState::DEAD).map(|(name, start)| (name, start.0)),
    );
    starts.extend(others.iter().map(|(name, start)| (name.as_str(), *start)));
    Picture::new(grammar, &starts, &state, format).map(|picture| picture.write("dfa", format))
}

/// Adds an edge that comes after all others, joined to the last if it goes on from that.
fn extend(edges: &mut Vec<Edge>, edge: Edge) {
    match edges.last_mut() {
        Some(last) if last.1 + 1 == edge.0 && last.2 == edge.2 => last.1 = edge.1,
        _ => edges.push(edge),
    }
}

/// Follows UTF-8 through an automaton.
struct Decoder<'a> {
    state: &'a dyn Fn(u32) -> State,
    /// For a state with so many bytes to go, the edges for the bits that those bytes hold.
    tails: HashMap<(u32, u32), Rc<[Edge]>>,
}

impl Decoder<'_> {
    /// `length` tells how many bytes follow a byte, and which of its bits count.
    fn decode(&mut self, byte_edges: &[Edge], length: impl Fn(u32) -> (u32, u32)) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (byte, next) in
            byte_edges.iter().flat_map(|&(first, last, next)| (first..=last).map(move |byte| (byte, next)))
        {
            let (to_go, mask) = length(byte);
            let base = (byte & mask) << (6 * to_go);
            for &(first, last, target) in self.tail(next, to_go).iter() {
                extend(&mut edges, (base + first, base + last, target));
            }
        }
        edges
    }

    fn tail(&mut self, id: u32, to_go: u32) -> Rc<[Edge]> {
        if to_go == 0 {
            return [(0, 0, id)].into();
        }
        if !self.tails.contains_key(&(id, to_go)) {
            let edges = self.decode(&(self.state)(id).edges, |_| (to_go - 1, 0x3F));
            self.tails.insert((id, to_go), edges.into());
        }
        self.tails[&(id, to_go)].clone()
    }
}

/// An automaton in words, with its states numbered in the order of a breadth-first walk.
struct Picture<'a> {
    starts: Vec<(&'a str, usize)>,
    /// What each state accepts, and its labelled edges.
    states: Vec<(Option<String>, LabelledEdges)>,
}

impl<'a> Picture<'a> {
    fn new(
        grammar: &Grammar,
        starts: &[(&'a str, u32)],
        state: &dyn Fn(u32) -> State,
        format: Format,
    ) -> Result<Self, Diagnostic> {
        let (mut order, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |id: u32, order: &mut Vec<u32>| {
            *numbers.entry(id).or_insert_with(|| {
                order.push(id);
                order.len() - 1
            })
        };
        let mut picture = Self {
            starts: starts.iter().map(|&(name, id)| (name, number(id, &mut order))).collect(),
            states: Vec::new(),
        };
        let (mut decoder, mut budget) =
            (Decoder { state, tails: HashMap::new() }, Budget::new(limits::LISTING));
        let is_bytes = grammar.settings.is_bytes;
        while let Some(&id) = order.get(picture.states.len()) {
            let State { mut edges, free, outcomes } = state(id);
            if !is_bytes {
                edges = decoder.decode(&edges, |byte| {
                    let ones = (byte as u8).leading_ones();
                    (ones.saturating_sub(1), 0x7F >> ones)
                });
            }
            budget.spend(STATE_COST + edges.len())?;
            let mut by_target: BTreeMap<usize, Ranges> = BTreeMap::new();
            for (first, last, target) in edges {
                by_target.entry(number(target, &mut order)).or_default().push((first, last));
            }
            let most = if format == Format::Dot { RANGES_IN_A_PICTURE } else { RANGES_IN_A_TABLE };
            let mut edges: Vec<(String, usize)> = by_target
                .into_iter()
                .map(|(target, ranges)| (characters::class(&ranges, is_bytes, most), target))
                .collect();
            edges.extend(free.into_iter().map(|target| ("ε".to_owned(), number(target, &mut order))));
            let accepts = outcomes.iter().map(|outcome| {
                let token = &grammar.tokens[outcome.token];
                let name =
                    format!("{}{}", token.name, if token.is_contextual { " (contextual)" } else { "" });
                if outcome.delimiter.is_some() {
                    let is_opener = grammar.tokens[outcome.token].extensions().next().is_none();
                    let condition = if outcome.condition.is_some() { " if its look-ahead holds" } else { "" };
                    format!("the {} of {name}{condition}", if is_opener { "opener" } else { "start" })
                } else if outcome.condition.is_some() {
                    format!("{name} if its look-ahead holds")
                } else {
                    name
                }
            });
            picture.states.push((accepts.reduce(|better, worse| format!("{better}, else {worse}")), edges));
        }
        Ok(picture)
    }

    fn write(&self, name: &str, format: Format) -> String {
        if format == Format::Dot { self.dot(name) } else { self.text() }
    }

    fn text(&self) -> String {
        let mut table = Columns::with_heading(&["state", "accepts", "on", "to"]);
        for (number, (accepts, edges)) in self.states.iter().enumerate() {
            let mut heading = [number.to_string(), accepts.clone().unwrap_or_default()];
            if edges.is_empty() {
                table.push(std::mem::take(&mut heading));
            }
            for (label, target) in edges {
                let [state, accepts] = std::mem::take(&mut heading);
                table.push([state, accepts, label.clone(), target.to_string()]);
            }
        }
        let starts: Vec<String> =
            self.starts.iter().map(|(name, number)| format!("{name} starts in state {number}\n")).collect();
        format!("{}\n{}", starts.concat(), table.render(""))
    }

    fn dot(&self, name: &str) -> String {
        let mut dot = Dot::new(name, "circle");
        for (index, &(name, number)) in self.starts.iter().enumerate() {
            dot.node(format!("start{index}"), &Label::centered([name]), ", shape=plaintext");
            dot.edge(format!("start{index}"), number, &Label::centered([""]));
        }
        for (number, (accepts, edges)) in self.states.iter().enumerate() {
            let style = if accepts.is_some() { ", shape=ellipse, peripheries=2" } else { "" };
            dot.node(number, &Label::centered([number.to_string()].iter().chain(accepts)), style);
            for (label, target) in edges {
                dot.edge(number, target, &Label::centered([label]));
            }
        }
        dot.finish()
    }
}
