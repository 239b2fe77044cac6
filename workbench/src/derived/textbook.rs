//! Lowers rules as a textbook does: each group, option and loop becomes one helper, and loops recurse to the right.
//!
//! So every decision of a top-down parser is a choice among one nonterminal's productions, and the size stays linear.

use descant_automata::bnf::{Bnf, NonterminalId, Production, Role, Stop, Symbol};
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, Repeat, RuleId, Sets, TokenSet, ValueType};

use crate::names::Names;

/// A loop writes its item twice, so one of more symbols than this gets a helper.
const MOST_COPIED: usize = 4;

/// Each rule keeps its number. Actions, predicates and guards are left out, so the rule of a guard has no production.
pub(crate) fn textbook(grammar: &Grammar, sets: &Sets) -> Bnf {
    let bnf = Bnf { starts: grammar.entries().map(NonterminalId::from).collect(), ..Bnf::default() };
    let mut lowering = Lowering { grammar, sets, bnf, names: Names::default(), rule: RuleId(0) };
    for (id, rule) in grammar.rules.entries() {
        lowering.bnf.add_nonterminal(lowering.names.unique(&rule.name), id, Role::Rule);
    }
    for (id, rule) in grammar.written_rules() {
        lowering.rule = id;
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let symbols = lowering.sequence(&alternative.elements);
            let (node, level, place) = (alternative.node, alternative.level, alternative.place);
            lowering.bnf.add_production(Production {
                alternative: Some(index),
                node,
                level,
                place,
                ..Production::new(id.into(), symbols)
            });
        }
    }
    lowering.bnf
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    bnf: Bnf,
    names: Names,
    rule: RuleId,
}

impl Lowering<'_> {
    fn sequence(&mut self, elements: &[Element]) -> Vec<Symbol> {
        elements.iter().flat_map(|element| self.element(element)).collect()
    }

    /// The alternatives of a group, or else the element alone.
    fn choices(&mut self, element: &Element) -> Vec<Vec<Symbol>> {
        match &element.kind {
            ElementKind::Group(sequences) => {
                sequences.iter().map(|sequence| self.sequence(&sequence.elements)).collect()
            }
            _ => vec![self.element(element)],
        }
    }

    fn element(&mut self, element: &Element) -> Vec<Symbol> {
        match &element.kind {
            ElementKind::Token { id, .. } => vec![Symbol::Token(*id)],
            ElementKind::Call { rule, .. } => vec![Symbol::Nonterminal((*rule).into())],
            ElementKind::Group(sequences) if sequences.len() == 1 => self.sequence(&sequences[0].elements),
            ElementKind::Group(_) => {
                let (helper, choices) = (self.helper("choice"), self.choices(element));
                self.define(helper, choices, element.place)
            }
            ElementKind::Optional { body, is_greedy } => {
                let (helper, choices) = (self.helper("option"), self.choices(body));
                self.define_optional(helper, choices, self.greed(*is_greedy, [&**body]), element.place)
            }
            ElementKind::Repeat(repeat) => self.repeat(repeat, element.place),
            ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => Vec::new(),
        }
    }

    fn repeat(&mut self, repeat: &Repeat, place: Place) -> Vec<Symbol> {
        let starts_item = self.greed(repeat.is_greedy || repeat.is_chain, [&repeat.body]);
        if repeat.separator.is_none() && !repeat.at_least_one {
            let (list, mut rounds) = (self.helper("list"), self.choices(&repeat.body));
            for round in &mut rounds {
                round.push(Symbol::Nonterminal(list));
            }
            return self.define_optional(list, rounds, starts_item, place);
        }
        let list = (!repeat.at_least_one).then(|| self.helper("list"));
        let mut items = self.element(&repeat.body);
        if items.len() > MOST_COPIED {
            let item = self.helper("item");
            items = self.define(item, vec![items], place);
        }
        let more = self.helper("more");
        items.push(Symbol::Nonterminal(more));
        let mut round = self.sequence(repeat.separator.as_slice());
        let possibly_items = list.or_else(|| repeat.may_trail.then(|| self.helper("list")));
        let possibly_items =
            possibly_items.map(|list| self.define_optional(list, vec![items.clone()], starts_item, place));
        round.extend(possibly_items.as_ref().filter(|_| repeat.may_trail).unwrap_or(&items));
        let starts_round =
            self.greed(repeat.is_greedy || repeat.is_chain, repeat.separator.iter().chain([&repeat.body]));
        self.define_optional(more, vec![round], starts_round, place);
        possibly_items.filter(|_| !repeat.at_least_one).unwrap_or(items)
    }

    /// The tokens on which a greedy decision goes on with `elements`.
    fn greed<'e>(
        &self,
        is_marked: bool,
        elements: impl IntoIterator<Item = &'e Element>,
    ) -> Option<TokenSet> {
        let is_greedy = is_marked || self.grammar.rules[self.rule].is_greedy;
        is_greedy.then(|| self.sets.first_of(&elements.into_iter().cloned().collect::<Vec<_>>()))
    }

    fn helper(&mut self, kind: &str) -> NonterminalId {
        let name = self.names.unique(&format!("{}_{kind}", self.grammar.rules[self.rule].base_name));
        self.bnf.add_nonterminal(name, self.rule, Role::Helper(ValueType::UNIT))
    }

    /// Gives `helper` its productions, and returns a call of it.
    fn define(&mut self, helper: NonterminalId, choices: Vec<Vec<Symbol>>, place: Place) -> Vec<Symbol> {
        for symbols in choices {
            self.bnf.add_production(Production { place, ..Production::new(helper, symbols) });
        }
        vec![Symbol::Nonterminal(helper)]
    }

    fn define_optional(
        &mut self,
        helper: NonterminalId,
        choices: Vec<Vec<Symbol>>,
        greed: Option<TokenSet>,
        place: Place,
    ) -> Vec<Symbol> {
        let call = self.define(helper, choices, place);
        let stops = greed.map(|tokens| Stop { position: 0, tokens }).into_iter().collect();
        self.bnf.add_production(Production { place, stops, ..Production::new(helper, Vec::new()) });
        call
    }
}
