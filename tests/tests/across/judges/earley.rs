//! Earley's recogniser. Since every rule has a sentence, it knows exactly where an input goes wrong.

use std::collections::{BTreeSet, HashSet};

use crate::models::grammars::{Element, Grammar, TOKENS};

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Token(usize),
    End,
    Rule(usize),
}

/// The index of the first token that cannot continue a sentence, and the names of those that can.
#[derive(Debug, PartialEq)]
pub(crate) struct Rejection {
    pub(crate) index: usize,
    pub(crate) expected: BTreeSet<String>,
}

pub(crate) struct Earley {
    /// The productions of each nonterminal. The grammar's own rules come first.
    rules: Vec<Vec<Vec<Symbol>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: usize,
    production: usize,
    dot: usize,
    origin: usize,
}

impl Earley {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut earley = Self { rules: vec![Vec::new(); grammar.rules.len()] };
        for (index, rule) in grammar.rules.iter().enumerate() {
            earley.rules[index] =
                rule.alternatives.iter().map(|choice| earley.lower_all(&choice.elements)).collect();
        }
        earley
    }

    fn lower_all(&mut self, elements: &[Element]) -> Vec<Symbol> {
        elements.iter().map(|element| self.lower(element)).collect()
    }

    fn lower(&mut self, element: &Element) -> Symbol {
        let productions = match element {
            Element::Token(token) => return Symbol::Token(*token),
            Element::End => return Symbol::End,
            Element::Rule(rule) => return Symbol::Rule(*rule),
            Element::Group(choices) => choices.iter().map(|choice| self.lower_all(choice)).collect(),
            Element::Ordered(inner) => return self.lower(inner),
            Element::Gap(_) | Element::Ahead { .. } => panic!("this judge knows no guards"),
            Element::Optional(item) => vec![vec![], vec![self.lower(item)]],
            Element::Pair(pair) => vec![self.lower_all(&pair[..])],
            Element::List { item, least, separator, may_trail } => {
                let (item, separator) = (self.lower(item), separator.map(Symbol::Token));
                let items = Symbol::Rule(self.rules.len());
                self.rules
                    .push(vec![vec![item], [items].into_iter().chain(separator).chain([item]).collect()]);
                let trailing = separator.filter(|_| *may_trail).map(|separator| vec![items, separator]);
                [vec![items]].into_iter().chain(trailing).chain((*least == 0).then(Vec::new)).collect()
            }
        };
        self.rules.push(productions);
        Symbol::Rule(self.rules.len() - 1)
    }

    pub(crate) fn recognize(&self, tokens: &[usize]) -> Result<(), Rejection> {
        let mut sets: Vec<Vec<Item>> = Vec::new();
        let mut seeds: Vec<Item> = self.predictions(0, 0).collect();
        loop {
            let (index, set) = (sets.len(), self.closure(seeds, &sets));
            let can_end = self.can_end(&set, &mut sets);
            if can_end && index == tokens.len() {
                return Ok(());
            }
            seeds =
                tokens.get(index).map_or_else(Vec::new, |&token| self.advanced(&set, Symbol::Token(token)));
            if seeds.is_empty() {
                let expected = set.iter().filter_map(|item| match self.next(item) {
                    Some(Symbol::Token(token)) => Some(TOKENS[token].0),
                    _ => None,
                });
                let expected = expected.chain(can_end.then_some("$")).map(str::to_owned).collect();
                return Err(Rejection { index, expected });
            }
            sets.push(set);
        }
    }

    /// Whether the input is a sentence if it goes on with nothing but its end, read any number of times.
    fn can_end(&self, set: &[Item], earlier: &mut Vec<Vec<Item>>) -> bool {
        let is_whole = |item: &Item| (item.rule, item.origin) == (0, 0) && self.next(item).is_none();
        let (count, mut set) = (earlier.len(), set.to_vec());
        let mut can_end = false;
        while !set.is_empty() {
            assert!(earlier.len() < count + 500, "the grammar can loop at the end of input");
            can_end |= set.iter().any(is_whole);
            let seeds = self.advanced(&set, Symbol::End);
            earlier.push(set);
            set = self.closure(seeds, earlier);
        }
        earlier.truncate(count);
        can_end
    }

    fn closure(&self, mut pending: Vec<Item>, earlier: &[Vec<Item>]) -> Vec<Item> {
        let (mut set, mut seen, mut empty_rules) = (Vec::new(), HashSet::new(), HashSet::new());
        while let Some(item) = pending.pop() {
            if !seen.insert(item) {
                continue;
            }
            set.push(item);
            match self.next(&item) {
                Some(Symbol::Token(_) | Symbol::End) => {}
                Some(Symbol::Rule(rule)) => {
                    pending.extend(self.predictions(rule, earlier.len()));
                    pending.extend(empty_rules.contains(&rule).then_some(Item { dot: item.dot + 1, ..item }));
                }
                None => {
                    empty_rules.extend((item.origin == earlier.len()).then_some(item.rule));
                    pending.extend(
                        self.advanced(earlier.get(item.origin).unwrap_or(&set), Symbol::Rule(item.rule)),
                    );
                }
            }
        }
        set
    }

    fn predictions(&self, rule: usize, origin: usize) -> impl Iterator<Item = Item> {
        (0..self.rules[rule].len()).map(move |production| Item { rule, production, dot: 0, origin })
    }

    fn advanced(&self, set: &[Item], symbol: Symbol) -> Vec<Item> {
        let waiting = set.iter().filter(|item| self.next(item) == Some(symbol));
        waiting.map(|item| Item { dot: item.dot + 1, ..*item }).collect()
    }

    fn next(&self, item: &Item) -> Option<Symbol> {
        self.rules[item.rule][item.production].get(item.dot).copied()
    }
}
