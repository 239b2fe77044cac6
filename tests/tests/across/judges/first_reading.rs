//! Lists the readings of an input in the order of their leftmost derivations, on the grammar as it is written.
//!
//! Alternatives come in the order of the text. Options, lists and direct left recursion go on before they stop. Of
//! two readings of an element that end at the same token, the later can never be the first to complete the input, so
//! it is dropped. That is the only short cut.

use std::collections::{BTreeSet, HashMap};

use super::earley::Rejection;
use crate::models::grammars::{Alternative, Element, Gap, Grammar, TOKENS};
use crate::models::sentences::Input;

/// One way in which an element matches.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    /// The index of the token after it.
    end: usize,
    /// As `{:?}` prints them.
    pub(crate) trees: Vec<String>,
    /// What each action returns, in order, with `_` for an empty span.
    pub(crate) log: Vec<String>,
    /// One for each element so far, in a sequence. Otherwise just one, or none for a guard.
    values: Vec<String>,
}

impl Reading {
    fn empty(end: usize) -> Self {
        Self { end, ..Self::default() }
    }

    fn then(&self, next: &Self) -> Self {
        let both = |part: fn(&Self) -> &Vec<String>| [&part(self)[..], part(next)].concat();
        Self {
            end: next.end,
            trees: both(|it| &it.trees),
            log: both(|it| &it.log),
            values: both(|it| &it.values),
        }
    }
}

pub(crate) struct Verdict {
    pub(crate) outcome: Result<Reading, Rejection>,
    /// Whether some part of the input that was tried has two readings.
    pub(crate) had_choice: bool,
}

pub(crate) fn judge(grammar: &Grammar, input: &Input) -> Verdict {
    let read = |tokens: &[usize], rest| {
        let mut reader = Reader { grammar, input, tokens, rest, known: HashMap::new(), had_choice: false };
        (reader.rule(0, 0).into_iter().find(|reading| reading.end == tokens.len()), reader.had_choice)
    };
    let can_start = |tokens: &[usize]| read(tokens, Rest::Favourable).0.is_some();
    let (first, had_choice) = read(&input.tokens, Rest::Nothing);
    let outcome = first.ok_or_else(|| {
        let index = (0..input.tokens.len()).take_while(|&index| can_start(&input.tokens[..=index])).count();
        // Another token in its place has the same gap before it.
        let before = &input.tokens[..index];
        let tokens = (0..TOKENS.len()).filter(|&token| can_start(&[before, &[token]].concat()));
        let end = read(before, Rest::Nothing).0.map(|_| "$");
        Rejection {
            index,
            expected: tokens.map(|token| TOKENS[token].0).chain(end).map(str::to_owned).collect(),
        }
    });
    Verdict { outcome, had_choice }
}

/// What comes after the tokens that a reader has. To judge the start of an input, all that looks beyond it is taken
/// to succeed; so inside a negative guard, it is taken to fail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rest {
    Nothing,
    Favourable,
    Unfavourable,
}

struct Reader<'a> {
    grammar: &'a Grammar,
    /// For its gaps and spans.
    input: &'a Input,
    tokens: &'a [usize],
    rest: Rest,
    /// The readings of each rule from each token.
    known: HashMap<(usize, usize, Rest), Vec<Reading>>,
    had_choice: bool,
}

impl Reader<'_> {
    fn first_for_each_end(&mut self, mut readings: Vec<Reading>) -> Vec<Reading> {
        let (mut ends, count) = (BTreeSet::new(), readings.len());
        readings.retain(|reading| ends.insert(reading.end));
        self.had_choice |= readings.len() < count;
        readings
    }

    /// Each reading of `before`, followed by each of `elements`.
    fn sequence(&mut self, before: Reading, elements: &[Element]) -> Vec<Reading> {
        elements.iter().fold(vec![before], |readings, element| {
            let mut longer = Vec::new();
            for reading in &readings {
                longer.extend(self.element(element, reading.end).iter().map(|next| reading.then(next)));
            }
            self.first_for_each_end(longer)
        })
    }

    fn element(&mut self, element: &Element, at: usize) -> Vec<Reading> {
        let valued = |readings: Vec<Reading>, value: &dyn Fn(&[String]) -> String| -> Vec<Reading> {
            readings
                .into_iter()
                .map(|reading| Reading { values: vec![value(&reading.values)], ..reading })
                .collect()
        };
        let list = |values: &[String]| format!("[{}]", values.join(" "));
        let nothing_if = |holds: bool| Vec::from_iter(holds.then(|| Reading::empty(at)));
        let readings = match element {
            _ if self.is_beyond(at, Rest::Favourable) => nothing_if(true),
            Element::Gap(_) if self.is_beyond(at, Rest::Unfavourable) => nothing_if(false),
            Element::Token(token) => self.token(*token, at).into_iter().collect(),
            Element::End => valued(nothing_if(self.is_beyond(at, Rest::Nothing)), &|_| String::new()),
            Element::Rule(rule) => self.rule(*rule, at),
            Element::Group(choices) => {
                let all =
                    choices.iter().flat_map(|choice| self.sequence(Reading::empty(at), choice)).collect();
                valued(all, &|values| values.join("&"))
            }
            Element::Optional(item) => valued([self.element(item, at), nothing_if(true)].concat(), &list),
            Element::List { item, least, separator, may_trail } => {
                let items = self.items(item, *separator, *may_trail, at);
                valued([items, nothing_if(*least == 0)].concat(), &list)
            }
            Element::Pair(pair) => {
                let readings = self.sequence(Reading::empty(at), &pair[..]).into_iter();
                readings.map(|reading| self.node(Some("pair".to_owned()), at, reading)).collect()
            }
            Element::Ordered(inner) => self.element(inner, at),
            Element::Gap(gap) => {
                let trivia = self.input.gap_before(at);
                nothing_if(match gap {
                    Gap::Adjacent => trivia.is_empty(),
                    Gap::SameLine => !trivia.contains('\n'),
                    Gap::NewLine => trivia.contains('\n'),
                })
            }
            Element::Ahead { body, is_negative } => {
                let outer = self.rest;
                self.rest = match (outer, is_negative) {
                    (Rest::Favourable, true) => Rest::Unfavourable,
                    (Rest::Unfavourable, true) => Rest::Favourable,
                    _ => outer,
                };
                let matches = !self.element(body, at).is_empty();
                self.rest = outer;
                nothing_if(matches != *is_negative)
            }
        };
        self.first_for_each_end(readings)
    }

    fn is_beyond(&self, at: usize, rest: Rest) -> bool {
        at == self.tokens.len() && self.rest == rest
    }

    fn token(&self, token: usize, at: usize) -> Option<Reading> {
        if self.is_beyond(at, Rest::Favourable) {
            return Some(Reading::empty(at));
        }
        self.tokens.get(at).filter(|&&found| found == token)?;
        let text = TOKENS[token].1;
        Some(Reading {
            end: at + 1,
            trees: vec![format!("{text:?}")],
            log: Vec::new(),
            values: vec![text.to_owned()],
        })
    }

    /// One item or more.
    fn items(
        &mut self,
        item: &Element,
        separator: Option<usize>,
        may_trail: bool,
        at: usize,
    ) -> Vec<Reading> {
        if self.is_beyond(at, Rest::Favourable) {
            return vec![Reading::empty(at)];
        }
        let mut readings = Vec::new();
        for first in self.element(item, at) {
            let separated = match separator {
                Some(token) => {
                    self.token(token, first.end).map(|it| first.then(&Reading { values: Vec::new(), ..it }))
                }
                None => Some(first.clone()),
            };
            if let Some(separated) = separated {
                let rest = self.items(item, separator, may_trail, separated.end);
                readings.extend(rest.iter().map(|rest| separated.then(rest)));
                readings.extend((may_trail && separator.is_some()).then_some(separated));
            }
            readings.push(first);
        }
        self.first_for_each_end(readings)
    }

    fn rule(&mut self, rule: usize, at: usize) -> Vec<Reading> {
        let key = (rule, at, self.rest);
        if !self.known.contains_key(&key) {
            let mut readings = Vec::new();
            for operand in self.alternatives(rule, at, None) {
                self.add_operations(rule, at, operand, &mut readings);
            }
            self.known.insert(key, readings);
        }
        self.known[&key].clone()
    }

    /// Adds the ways in which left recursion goes on from `operand`, and then the operand itself.
    fn add_operations(&mut self, rule: usize, start: usize, operand: Reading, readings: &mut Vec<Reading>) {
        // All that can come after this end has been added before.
        if readings.iter().any(|known| known.end == operand.end) {
            self.had_choice = true;
            return;
        }
        if !self.is_beyond(operand.end, Rest::Favourable) {
            for longer in self.alternatives(rule, start, Some(&operand)) {
                self.add_operations(rule, start, longer, readings);
            }
        }
        readings.push(operand);
    }

    /// The readings of the alternatives that start with the rule itself, if there is an `operand`, or else of the others.
    fn alternatives(&mut self, rule: usize, start: usize, operand: Option<&Reading>) -> Vec<Reading> {
        let (grammar, mut readings) = (self.grammar, Vec::new());
        for alternative in &grammar.rules[rule].alternatives {
            let (is_operator, elements) = alternative.after_left_operand(rule);
            if is_operator == operand.is_some() {
                for reading in self.sequence(operand.cloned().unwrap_or(Reading::empty(start)), elements) {
                    readings.push(self.node(
                        grammar.node(rule, alternative),
                        start,
                        labelled(alternative, reading),
                    ));
                }
            }
        }
        readings
    }

    /// Runs the action, and makes the node.
    fn node(&self, name: Option<String>, start: usize, mut reading: Reading) -> Reading {
        let spans = self.input.spans.get(start..reading.end).unwrap_or_default();
        let span =
            spans.first().zip(spans.last()).map(|(first, last)| format!("{}..{}", first.start, last.end));
        let (own, span) = (name.as_deref().unwrap_or_default(), span.as_deref().unwrap_or("_"));
        reading.values = vec![format!("{own}@{span}({})", reading.values.join(" "))];
        reading.log.push(reading.values[0].clone());
        if let Some(name) = name {
            reading.trees.insert(0, name);
            reading.trees = vec![format!("({})", reading.trees.join(" "))];
        }
        reading
    }
}

/// The reading with only the values that the alternative's action sees.
fn labelled(alternative: &Alternative, reading: Reading) -> Reading {
    let positions = (0..alternative.elements.len()).filter(|&at| !alternative.elements[at].is_guard());
    let values = positions.zip(reading.values).filter(|(at, _)| alternative.label(*at).is_some());
    Reading { values: values.map(|(_, value)| value).collect(), ..reading }
}
