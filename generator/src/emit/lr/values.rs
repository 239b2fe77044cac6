//! How the values of a production's symbols make up those of its elements, and which of them anything wants.
//!
//! A value that nothing wants must not be computed: the alternatives of its group need not even agree on a type.

use descant_automata::bnf::{Bnf, NonterminalId, Production, Role, Step, Symbol};
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{Alternative, Grammar, RuleId, Share, ValueType};

#[derive(Clone)]
pub(super) enum Value {
    /// That of the symbol at this position.
    Symbol(usize),
    /// One part of that of a helper for several elements.
    Part {
        position: usize,
        part: usize,
    },
    Absent,
    Present(Box<Self>),
    NewList,
    Appended(Box<[Self; 2]>),
    Tuple(Vec<Self>),
    /// The list of a counted repetition.
    Gathered(Vec<(Share, Self)>),
}

impl Value {
    /// One for each element of an alternative, or the one of a helper.
    pub(super) fn all_of(production: &Production) -> Vec<Self> {
        let (mut stack, mut positions) = (Vec::new(), 0..);
        for step in &production.steps {
            let mut pop = || stack.pop().unwrap_or(Self::Absent);
            let value = match step {
                Step::Take => Self::Symbol(positions.next().unwrap_or_default()),
                Step::Absent => Self::Absent,
                Step::Present => Self::Present(Box::new(pop())),
                Step::NewList => Self::NewList,
                Step::Append => {
                    let item = pop();
                    Self::Appended(Box::new([pop(), item]))
                }
                Step::Select { count, parts } => {
                    let all = stack.split_off(stack.len() - count);
                    Self::selected(&all, parts)
                }
                Step::Gather(shares) => {
                    let all = stack.split_off(stack.len() - shares.len());
                    Self::Gathered(
                        shares
                            .iter()
                            .zip(all)
                            .filter_map(|(share, value)| Some(((*share)?, value)))
                            .collect_vec(),
                    )
                }
                Step::Spread(1) => continue,
                &Step::Spread(count) => {
                    stack.pop();
                    let position = positions.start - 1;
                    stack.push_all((0..count).map(|part| Self::Part { position, part }));
                    continue;
                }
            };
            stack.push(value);
        }
        stack
    }

    /// One alone, or else a tuple.
    pub(super) fn selected(all: &[Self], parts: &[usize]) -> Self {
        match *parts {
            [only] => all[only].clone(),
            _ => Self::Tuple(parts.iter().map(|&part| all[part].clone()).collect_vec()),
        }
    }

    /// Visits each symbol that it is made of, with the part that it uses, if not the whole.
    pub(super) fn visit_sources(&self, visit: &mut impl FnMut(usize, Option<usize>)) {
        match *self {
            Self::Symbol(position) => visit(position, None),
            Self::Part { position, part } => visit(position, Some(part)),
            Self::Absent | Self::NewList => {}
            Self::Present(ref inner) => inner.visit_sources(visit),
            Self::Appended(ref both) => both.iter().for_each(|inner| inner.visit_sources(visit)),
            Self::Gathered(ref parts) => parts.iter().for_each(|(_, inner)| inner.visit_sources(visit)),
            Self::Tuple(ref parts) => parts.iter().for_each(|inner| inner.visit_sources(visit)),
        }
    }
}

/// The positions of the elements that the end of an alternative uses: in its action, or as its value.
pub(super) fn used_elements(grammar: &Grammar, rule: RuleId, alternative: &Alternative) -> Vec<usize> {
    let labels = alternative
        .elements
        .iter()
        .enumerate()
        .filter_map(|(index, element)| Some((index, element.label.as_ref()?)));
    match &alternative.action {
        Some(action) => {
            labels.filter(|(_, label)| action.mentions(&label.text)).map(|(index, _)| index).collect_vec()
        }
        None if grammar.rules[rule].value_type.is_some() => grammar.value_parts(&alternative.elements),
        None => Vec::new(),
    }
}

/// How much of a helper's value is wanted.
#[derive(Clone, PartialEq)]
enum Demand {
    Nothing,
    Parts(Vec<usize>),
    Whole,
}

pub(super) struct Demands<'a> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    helpers: IdVec<NonterminalId, Demand>,
    /// The nonterminals that `parse_` functions reach.
    pub(super) reached: IdSet<NonterminalId>,
}

impl<'a> Demands<'a> {
    /// `rules` are those that `parse_` functions reach.
    pub(super) fn new(grammar: &'a Grammar, bnf: &'a Bnf, rules: &IdSet<RuleId>) -> Self {
        let helpers = IdVec::filled(Demand::Nothing, bnf.nonterminals.len());
        let reached = graph::reachable(&bnf.calls(), rules.iter().map(NonterminalId::from));
        let mut demands = Self { grammar, bnf, helpers, reached: reached.clone() };
        let (helpers, others): (Vec<_>, Vec<_>) =
            reached.iter().partition(|&id| matches!(bnf.nonterminals[id].role, Role::Helper(_)));
        // A helper only uses those that were made before it, and itself.
        for id in others.into_iter().chain(helpers.into_iter().rev()) {
            if let Role::Marker(marker) = &bnf.nonterminals[id].role {
                marker.bindings.iter().for_each(|binding| demands.add(binding.symbol, None));
            }
            for production in bnf.productions_of(id) {
                for value in demands.wanted_values(production) {
                    value
                        .visit_sources(&mut |position, part| demands.add(production.symbols[position], part));
                }
            }
        }
        demands
    }

    fn add(&mut self, symbol: Symbol, part: Option<usize>) {
        let Symbol::Nonterminal(id) = symbol else { return };
        match (&mut self.helpers[id], part) {
            (Demand::Parts(parts), Some(part)) => parts.extend((!parts.contains(&part)).then_some(part)),
            (demand, Some(part)) => *demand = Demand::Parts(vec![part]),
            (demand, None) => *demand = Demand::Whole,
        }
    }

    /// Those of an alternative's used elements, or that of a helper with `()` for each part that is not wanted.
    pub(super) fn wanted_values(&self, production: &Production) -> Vec<Value> {
        let (head, mut values) = (&self.bnf.nonterminals[production.head], Value::all_of(production));
        if let Some(index) = production.alternative {
            let used =
                used_elements(self.grammar, head.rule, &self.grammar.rules[head.rule].alternatives[index]);
            return used.into_iter().map(|element| values[element].clone()).collect_vec();
        }
        match (&self.helpers[production.head], values.as_mut_slice()) {
            (Demand::Nothing, _) => values.clear(),
            (Demand::Parts(wanted), [Value::Tuple(parts)]) => {
                blank_out(parts, wanted, &Value::Tuple(Vec::new()));
            }
            _ => {}
        }
        values
    }

    /// The type of what a symbol leaves on the stack.
    pub(super) fn value_type(&self, symbol: Symbol) -> ValueType {
        let Symbol::Nonterminal(id) = symbol else { return ValueType::Lexeme };
        let nonterminal = &self.bnf.nonterminals[id];
        match (&nonterminal.role, &self.helpers[id]) {
            (Role::Rule, _) if self.grammar.rules[nonterminal.rule].value_type.is_some() => {
                ValueType::Rule(nonterminal.rule)
            }
            (Role::Helper(whole), Demand::Whole) => whole.clone(),
            (Role::Helper(ValueType::Tuple(parts)), Demand::Parts(wanted)) => {
                let mut parts = parts.clone();
                blank_out(&mut parts, wanted, &ValueType::UNIT);
                ValueType::Tuple(parts)
            }
            _ => ValueType::UNIT,
        }
    }
}

fn blank_out<T: Clone>(parts: &mut [T], wanted: &[usize], blank: &T) {
    for (_, part) in parts.iter_mut().enumerate().filter(|(index, _)| !wanted.contains(index)) {
        *part = blank.clone();
    }
}
