//! Grows random grammars that need `#[ordered]` or guards. They have few tokens, so that much is ambiguous.

use fastrand::Rng;

use super::contextual::Contextual;
use super::grammars::{Element, Gap, Grammar, TOKENS};
use super::growth::{self, Grower};
use super::{is_accepted, pick};

const CHANGES: usize = 18;
/// From here on, the tokens can touch one another.
const FIRST_TOKEN: usize = 7;

/// How a grammar may settle its conflicts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    Everywhere,
    /// On some rules and elements.
    InPlaces,
    Nowhere,
}

/// A grammar without precedence or `#[greedy]`, whose left recursion is all direct.
pub(crate) fn grammar(order: Order, has_guards: bool, rng: &mut Rng) -> Grammar {
    let start = Grammar { has_one_lookahead: rng.u8(..4) == 0, ..Grammar::default() };
    grow(start, order, has_guards, rng)
}

/// With precedence and `#[greedy]` too.
pub(crate) fn resolved(rng: &mut Rng) -> Grammar {
    let start = Grammar { levels: growth::levels(rng), is_resolved: true, ..Grammar::default() };
    grow(start, Order::Everywhere, rng.bool(), rng)
}

/// With tokens that overlap.
pub(crate) fn contextual(rng: &mut Rng) -> Contextual {
    let grammar = grammar(Order::Everywhere, rng.bool(), rng);
    Contextual::for_grammar(&grammar, rng)
}

fn grow(start: Grammar, order: Order, has_guards: bool, rng: &mut Rng) -> Grammar {
    let tokens = FIRST_TOKEN..rng.usize(FIRST_TOKEN + 2..=TOKENS.len());
    let mut grammar = Grammar { is_ordered: order == Order::Everywhere, ..start };
    grammar.rules.push(growth::first_rule(FIRST_TOKEN));
    for _ in 0..if order == Order::Everywhere { CHANGES } else { 2 * CHANGES } {
        let mut grower = Grower { grammar: grammar.clone(), rng, tokens: tokens.clone() };
        match grower.rng.u8(..12) {
            0 | 1 if has_guards => grower.add_guard(),
            2 if has_guards => grower.split_by_guard(),
            3..6 if order == Order::InPlaces => grower.add_order(),
            6 if grower.rng.u8(..4) == 0 => grower.some_sequence().push(Element::End),
            _ => grower.change(),
        }
        if has_only_direct_left_recursion(&grower.grammar) && is_accepted(&grower.grammar.outline()) {
            grammar = grower.grammar;
        }
    }
    grammar
}

impl Grower<'_> {
    /// An alternative of a rule or of a group, or the body of an option or a list.
    fn some_sequence(&mut self) -> &mut Vec<Element> {
        fn descend<'e>(elements: &'e mut Vec<Element>, rng: &mut Rng) -> &'e mut Vec<Element> {
            let is_nest = |at: &usize| {
                matches!(
                    elements[*at],
                    Element::Group(_) | Element::Optional(_) | Element::List { .. } | Element::Ordered(_)
                )
            };
            let nests: Vec<usize> = (0..elements.len()).filter(is_nest).collect();
            match rng.choice(nests).filter(|_| rng.u8(..3) > 0) {
                Some(at) => enter(&mut elements[at], rng),
                None => elements,
            }
        }
        fn enter<'e>(element: &'e mut Element, rng: &mut Rng) -> &'e mut Vec<Element> {
            match element {
                Element::Group(choices) => descend(rng.choice(choices).unwrap(), rng),
                Element::Optional(item) | Element::List { item, .. } | Element::Ordered(item) => {
                    enter(item, rng)
                }
                plain => {
                    *plain = Element::Group(vec![vec![plain.clone()]]);
                    enter(plain, rng)
                }
            }
        }
        let rule = self.rng.choice(&mut self.grammar.rules).unwrap();
        descend(&mut self.rng.choice(&mut rule.alternatives).unwrap().elements, self.rng)
    }

    fn add_order(&mut self) {
        if self.rng.bool() {
            self.rng.choice(&mut self.grammar.rules).unwrap().is_ordered = true;
        } else {
            let element = Element::Ordered(Box::new(self.element(2)));
            let position = self.rng.usize(..);
            let elements = self.some_sequence();
            elements.insert(position % (elements.len() + 1), element);
        }
    }

    fn add_guard(&mut self) {
        let [guard, _] = self.contrary_guards(1);
        let position = if self.rng.bool() { 0 } else { self.rng.usize(..) };
        let elements = self.some_sequence();
        elements.insert(position % (elements.len() + 1), guard);
    }

    /// Makes two alternatives of one, which only guards tell apart.
    fn split_by_guard(&mut self) {
        let rule = self.rng.usize(..self.grammar.rules.len());
        let chosen = self.rng.usize(..self.grammar.rules[rule].alternatives.len());
        let mut elements = self.grammar.rules[rule].alternatives[chosen].elements.clone();
        let (position, [one, other]) = (self.rng.usize(..=elements.len()), self.contrary_guards(1));
        self.grammar.rules[rule].alternatives[chosen].elements.insert(position, one);
        elements.insert(position, other);
        elements.extend(self.sequence(0));
        let alternative = self.alternative(elements);
        self.grammar.rules[rule].alternatives.push(alternative);
    }

    /// Two that never hold together.
    fn contrary_guards(&mut self, depth: u32) -> [Element; 2] {
        let mut guards = if self.rng.u8(..3) == 0 {
            [pick(self.rng, &[Gap::Adjacent, Gap::SameLine]), Gap::NewLine].map(Element::Gap)
        } else {
            let body = self.sought(depth);
            [false, true].map(|is_negative| Element::Ahead { body: Box::new(body.clone()), is_negative })
        };
        self.rng.shuffle(&mut guards);
        guards
    }

    fn sought(&mut self, depth: u32) -> Element {
        let tokens = [(); 3].map(|()| Element::Token(self.token()));
        match self.rng.u8(..if depth == 0 { 9 } else { 12 }) {
            0..3 => tokens[0].clone(),
            3 => Element::Group(vec![vec![tokens[0].clone()], vec![tokens[1].clone()]]),
            4 => Element::Group(vec![vec![tokens[0].clone()], vec![Element::End]]),
            5 | 6 => Element::Group(vec![tokens[..self.rng.usize(2..4)].to_vec()]),
            7 => Element::Rule(self.rng.usize(..self.grammar.rules.len())),
            8 => Element::Group(vec![self.sequence(0)]),
            9 => Element::Group(vec![vec![self.element(1), tokens[0].clone()]]),
            _ => {
                let mut elements = tokens[..self.rng.usize(..3)].to_vec();
                let [guard, _] = self.contrary_guards(depth - 1);
                elements.insert(self.rng.usize(..=elements.len()), guard);
                Element::Group(vec![elements])
            }
        }
    }
}

/// Whether no rule can start with itself, but as the very first element of its own alternatives.
fn has_only_direct_left_recursion(grammar: &Grammar) -> bool {
    /// Adds the rules that `elements` can start with. Returns whether they can match no token.
    fn starts(elements: &[Element], nullable: &[bool], found: &mut Vec<usize>) -> bool {
        let one = |element, found: &mut _| starts(std::slice::from_ref(element), nullable, found);
        elements.iter().all(|element| match element {
            Element::Token(_) => false,
            Element::End | Element::Gap(_) => true,
            Element::Rule(rule) => {
                found.push(*rule);
                nullable[*rule]
            }
            Element::Group(choices) => {
                choices.iter().filter(|choice| starts(choice, nullable, found)).count() > 0
            }
            Element::Optional(item) | Element::Ahead { body: item, .. } => one(item, found) | true,
            Element::List { item, least, .. } => one(item, found) || *least == 0,
            Element::Ordered(item) => one(item, found),
            Element::Pair(pair) => starts(&pair[..], nullable, found),
        })
    }
    let count = grammar.rules.len();
    let (mut nullable, mut corners) = (vec![false; count], vec![Vec::new(); count]);
    for (index, rule) in grammar.rules.iter().enumerate().cycle().take(count * (count + 1)) {
        corners[index].clear();
        for alternative in &rule.alternatives {
            let (is_operator, elements) = alternative.after_left_operand(index);
            if !is_operator || nullable[index] {
                nullable[index] |= starts(elements, &nullable, &mut corners[index]);
            }
        }
    }
    // Without a cycle, taking away the rules that start with none of the others leaves nothing.
    let mut left: Vec<usize> = (0..count).collect();
    while let Some(at) = left.iter().position(|&rule| !corners[rule].iter().any(|first| left.contains(first)))
    {
        left.remove(at);
    }
    left.is_empty()
}
