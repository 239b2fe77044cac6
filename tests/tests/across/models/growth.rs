//! Grows random grammars. Few that are drawn at once are free of conflicts, so this makes small changes, and keeps
//! those that Descant accepts. If it accepts one wrongly, the judges find a sentence that the parser gets wrong.

use std::ops::Range;

use fastrand::Rng;

use super::grammars::{Alternative, Element, Grammar, Rule, TOKENS};
use super::sentences::attempt;
use super::{is_accepted, pick};

const CHANGES: usize = 40;

/// A grammar without precedence or `#[greedy]`.
pub(crate) fn unambiguous(rng: &mut Rng) -> Grammar {
    grow(Grammar::default(), rng)
}

/// Like [`unambiguous`], for the method `lr1`.
pub(crate) fn bottom_up(rng: &mut Rng) -> Grammar {
    grow(Grammar { is_bottom_up: true, ..Grammar::default() }, rng)
}

/// A grammar with random precedence and `#[greedy]` rules.
pub(crate) fn resolved(rng: &mut Rng) -> Grammar {
    grow(Grammar { levels: levels(rng), is_resolved: true, ..Grammar::default() }, rng)
}

pub(super) fn levels(rng: &mut Rng) -> Vec<(&'static str, Vec<usize>)> {
    let mut levels: Vec<_> =
        (0..3).map(|_| (pick(rng, &["left", "left", "right", "nonassoc", "level"]), Vec::new())).collect();
    for token in 1..TOKENS.len() {
        levels[rng.usize(..3)].1.push(token);
    }
    levels
}

/// Like [`unambiguous`], for one token of lookahead.
pub(crate) fn one_token_ahead(rng: &mut Rng) -> Grammar {
    grow(Grammar { has_one_lookahead: true, ..Grammar::default() }, rng)
}

/// Adds left recursion through rules, groups, options and lists, and rules that enter it in several ways.
pub(crate) fn with_cycles(mut grammar: Grammar, rng: &mut Rng) -> Grammar {
    for _ in 0..CHANGES {
        let mut grower = Grower { grammar: grammar.clone(), rng, tokens: 0..TOKENS.len() };
        grower.lead();
        if is_accepted(&grower.grammar.outline()) {
            grammar = grower.grammar;
        }
    }
    grammar
}

/// A grammar of a few rules, for [`with_cycles`]. Its first rule calls the others, but is not called.
pub(crate) fn sapling(rng: &mut Rng) -> Grammar {
    let rule = |elements| Rule {
        alternatives: vec![Alternative { elements, ..Alternative::default() }],
        ..Rule::default()
    };
    let rules = [Element::Rule(1), Element::Token(0)].map(|only| rule(vec![only])).into();
    Grammar { rules, has_one_lookahead: rng.bool(), ..Grammar::default() }
}

/// Puts rules that can be empty, and that call one another, at the starts, middles and ends of alternatives.
pub(crate) fn with_empty_rules(mut grammar: Grammar, rng: &mut Rng) -> Grammar {
    let first = grammar.rules.len();
    let optional = Element::Optional(Box::new(Element::Token(TOKENS.len() - 1)));
    for (elements, is_inline) in [
        (vec![], false),
        (vec![Element::Rule(first), Element::Rule(first)], false),
        (vec![Element::Rule(first)], true),
        (vec![Element::Rule(first + 2), optional, Element::Rule(first + 1)], false),
    ] {
        let alternatives = vec![Alternative { elements, ..Alternative::default() }];
        grammar.rules.push(Rule { alternatives, is_inline, ..Rule::default() });
    }
    for _ in 0..CHANGES {
        let mut changed = grammar.clone();
        let alternatives = &mut changed.rules[rng.usize(..first)].alternatives;
        let elements = &mut rng.choice(alternatives).unwrap().elements;
        let middle = rng.usize(..=elements.len());
        elements.insert(pick(rng, &[0, middle, elements.len()]), Element::Rule(first + rng.usize(..4)));
        if is_accepted(&changed.outline()) {
            grammar = changed;
        }
    }
    grammar
}

/// Lets `EndOfInput` stand in for some tokens. Whatever could be completed before still can.
pub(crate) fn with_ends_for_tokens(grammar: Grammar, rng: &mut Rng) -> Grammar {
    with_ends(grammar, rng, |elements, rng| {
        if let Some(element @ Element::Token(_)) = some_part(elements, rng) {
            let mut choices = vec![vec![element.clone()], vec![Element::End]];
            rng.shuffle(&mut choices);
            *element = Element::Group(choices);
        }
    })
}

/// Also puts `EndOfInput` anywhere, so that some starts of inputs lead nowhere.
pub(crate) fn with_ends_anywhere(grammar: Grammar, rng: &mut Rng) -> Grammar {
    with_ends(with_ends_for_tokens(grammar, rng), rng, |elements, rng| {
        if rng.bool() {
            let middle = rng.usize(..=elements.len());
            elements.insert(pick(rng, &[middle, elements.len()]), Element::End);
        } else if let Some(element) = some_part(elements, rng) {
            *element = Element::End;
        }
    })
}

/// Keeps the changes to alternatives after which sentences are still easy to draw.
fn with_ends(mut grammar: Grammar, rng: &mut Rng, change: fn(&mut Vec<Element>, &mut Rng)) -> Grammar {
    for _ in 0..CHANGES / 2 {
        let mut changed = grammar.clone();
        let alternatives = &mut rng.choice(&mut changed.rules).unwrap().alternatives;
        change(&mut rng.choice(alternatives).unwrap().elements, rng);
        if is_accepted(&changed.outline()) && (0..20).filter_map(|_| attempt(&changed, rng)).count() >= 4 {
            grammar = changed;
        }
    }
    grammar
}

/// An element that has no others inside, more often than not the last.
fn some_part<'e>(elements: &'e mut [Element], rng: &mut Rng) -> Option<&'e mut Element> {
    match if rng.bool() { elements.last_mut() } else { rng.choice(elements) }? {
        Element::Group(choices) => some_part(rng.choice(choices)?, rng),
        Element::Optional(item) | Element::List { item, .. } => some_part(std::slice::from_mut(item), rng),
        Element::Pair(pair) => some_part(&mut pair[..], rng),
        plain => Some(plain),
    }
}

pub(super) fn first_rule(token: usize) -> Rule {
    let only = Alternative { elements: vec![Element::Token(token)], ..Alternative::default() };
    Rule { alternatives: vec![only], ..Rule::default() }
}

fn grow(mut grammar: Grammar, rng: &mut Rng) -> Grammar {
    grammar.rules.push(first_rule(0));
    let token_count = rng.usize(3..=TOKENS.len());
    for _ in 0..CHANGES {
        let mut grower = Grower { grammar: grammar.clone(), rng, tokens: 0..token_count };
        grower.change();
        if is_accepted(&grower.grammar.outline()) {
            grammar = grower.grammar;
        }
    }
    grammar
}

pub(super) struct Grower<'a> {
    pub(super) grammar: Grammar,
    pub(super) rng: &'a mut Rng,
    /// The fewer tokens are in use, the more decisions need lookahead.
    pub(super) tokens: Range<usize>,
}

impl Grower<'_> {
    pub(super) fn change(&mut self) {
        let rule = self.rng.usize(..self.grammar.rules.len());
        let chosen = self.rng.usize(..self.grammar.rules[rule].alternatives.len());
        let mut elements = self.grammar.rules[rule].alternatives[chosen].elements.clone();
        let position = self.rng.usize(..=elements.len());
        match self.rng.u8(..8) {
            // One more element in the chosen alternative. All other changes add an alternative.
            0..3 => {
                elements.insert(position, self.element(2));
                self.grammar.rules[rule].alternatives[chosen].elements = elements;
                return;
            }
            // It shares a prefix with the chosen one.
            3 | 4 => elements.truncate(position),
            // It is left recursive.
            5 => elements = vec![Element::Rule(rule)],
            _ => elements.clear(),
        }
        elements.extend(self.sequence(1));
        if self.grammar.is_resolved && self.rng.bool() {
            elements.extend([Element::Token(self.token()), Element::Rule(rule)]);
        }
        let alternative = self.alternative(elements);
        self.grammar.rules[rule].alternatives.push(alternative);
    }

    /// A change to what alternatives start with.
    fn lead(&mut self) {
        let count = self.grammar.rules.len();
        let rule = self.rng.usize(..count);
        let chosen = self.rng.usize(..self.grammar.rules[rule].alternatives.len());
        let call = |rng: &mut Rng| Element::Rule(rng.usize(count.min(2) - 1..count));
        let leader = match self.rng.u8(..12) {
            // The start of the chosen alternative becomes a rule.
            0..4 => {
                let elements = &mut self.grammar.rules[rule].alternatives[chosen].elements;
                let start = elements
                    .splice(
                        ..self.rng.usize(..=elements.len()).max(elements.len().min(1)),
                        [Element::Rule(count)],
                    )
                    .collect();
                let alternatives = vec![self.alternative(start)];
                return self.grammar.rules.push(Rule {
                    alternatives,
                    is_inline: self.rng.u8(..3) == 0,
                    ..Rule::default()
                });
            }
            4..8 => call(self.rng),
            8 => Element::Group(vec![vec![call(self.rng)], self.sequence(0)]),
            9 => Element::Optional(Box::new(Element::Group(vec![vec![
                call(self.rng),
                Element::Token(self.token()),
            ]]))),
            10 => {
                let (item, separator) =
                    (Box::new(call(self.rng)), (self.rng.u8(..4) > 0).then(|| self.token()));
                Element::List { item, least: self.rng.usize(..2), separator, may_trail: self.rng.bool() }
            }
            _ => Element::Token(self.token()),
        };
        let elements = [vec![leader], self.sequence(1)].concat();
        let alternative = self.alternative(elements);
        self.grammar.rules[rule].alternatives.push(alternative);
    }

    pub(super) fn alternative(&mut self, elements: Vec<Element>) -> Alternative {
        let node = (self.rng.u8(..3) == 0).then(|| format!("n{}", self.rng.u8(..4)));
        let level = (self.grammar.is_resolved && self.rng.u8(..6) == 0).then(|| self.rng.usize(..3));
        Alternative { elements, node, level, labelling: self.rng.usize(..4) }
    }

    pub(super) fn sequence(&mut self, depth: u32) -> Vec<Element> {
        (0..pick(self.rng, &[0, 1, 1, 1, 2, 2, 3])).map(|_| self.element(depth)).collect()
    }

    pub(super) fn token(&mut self) -> usize {
        self.rng.usize(self.tokens.clone())
    }

    pub(super) fn element(&mut self, depth: u32) -> Element {
        match self.rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0..4 => Element::Token(self.token()),
            4 | 5 => Element::Rule(self.rng.usize(..self.grammar.rules.len())),
            6 | 7 => {
                let elements = self.sequence(0);
                let alternatives = vec![self.alternative(elements)];
                let is_greedy = self.grammar.is_resolved && self.rng.bool();
                self.grammar.rules.push(Rule {
                    alternatives,
                    is_inline: self.rng.u8(..4) == 0,
                    is_greedy,
                    ..Rule::default()
                });
                Element::Rule(self.grammar.rules.len() - 1)
            }
            8 | 9 => {
                let mut choices: Vec<_> =
                    (0..self.rng.usize(1..4)).map(|_| self.sequence(depth - 1)).collect();
                choices[0].insert(0, self.element(0));
                Element::Group(choices)
            }
            10 => Element::Optional(Box::new(self.element(depth - 1))),
            11 | 12 => {
                let (item, separator) =
                    (Box::new(self.element(depth - 1)), self.rng.bool().then(|| self.token()));
                Element::List { item, least: self.rng.usize(..2), separator, may_trail: self.rng.bool() }
            }
            _ => Element::Pair(Box::new([self.element(0), self.element(0)])),
        }
    }
}
