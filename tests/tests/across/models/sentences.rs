//! Derives random sentences, together with the tree and the values that they must have.

use std::ops::Range;

use fastrand::Rng;

use super::grammars::{Element, Grammar, Rule, TOKENS};
use super::pick;

/// After this many steps a derivation takes the shortest way to its end.
const FREE_STEPS: usize = 40;

/// Tokens, and a text that has them, with random trivia.
#[derive(Default)]
pub(crate) struct Input {
    pub(crate) tokens: Vec<usize>,
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) text: String,
}

impl Input {
    fn push(&mut self, token: usize, rng: &mut Rng) {
        let text = TOKENS[token].1;
        let stands_alone = |text: &str| text.is_empty() || text.ends_with(['(', ')', ',', '<', 'é']);
        if rng.bool() || !(stands_alone(text) || stands_alone(&self.text)) {
            self.text += pick(rng, &[" ", " ", " ", "  ", "\n", " # é\n "]);
        }
        self.tokens.push(token);
        self.spans.push(self.text.len()..self.text.len() + text.len());
        self.text += text;
    }

    /// The trivia before the token with this index, or before the end.
    pub(crate) fn gap_before(&self, index: usize) -> &str {
        let start = index.checked_sub(1).and_then(|before| self.spans.get(before)).map_or(0, |span| span.end);
        &self.text[start..self.spans.get(index).map_or(self.text.len(), |span| span.start)]
    }

    pub(crate) fn truncate(&mut self, tokens: usize) {
        self.text.truncate(self.spans.get(tokens).map_or(self.text.len(), |span| span.start));
        self.tokens.truncate(tokens);
        self.spans.truncate(tokens);
    }

    /// The input with one or two tokens inserted, deleted or replaced, or cut short.
    pub(crate) fn mutated(&self, rng: &mut Rng) -> Self {
        let mut tokens = self.tokens.clone();
        for _ in 0..rng.usize(1..3) {
            let start = rng.usize(..=tokens.len());
            let end = tokens.len().min(start + pick(rng, &[0, 0, 1, 1, 1, 100]));
            let any = rng.usize(..TOKENS.len());
            let inserted = rng.choice(&self.tokens).copied().filter(|_| rng.u8(..4) > 0).unwrap_or(any);
            tokens.splice(start..end, (start == end || rng.bool()).then_some(inserted));
        }
        let mut input = Self::default();
        for token in tokens {
            input.push(token, rng);
        }
        input.text += pick(rng, &["", " ", "#"]);
        input
    }
}

#[derive(Default)]
pub(crate) struct Sentence {
    pub(crate) input: Input,
    /// As `{:?}` prints it.
    pub(crate) tree: String,
    /// What each action returns, in order. The last is the value of the whole.
    pub(crate) log: Vec<String>,
}

pub(crate) fn sentence(grammar: &Grammar, rng: &mut Rng) -> Sentence {
    std::iter::repeat_with(|| attempt(grammar, rng)).flatten().next().unwrap()
}

/// `None` if the derivation has a token after an `EndOfInput`.
pub(crate) fn attempt(grammar: &Grammar, rng: &mut Rng) -> Option<Sentence> {
    let heights = vec![u32::MAX; grammar.rules.len()];
    let mut deriver = Deriver {
        grammar,
        rng,
        heights,
        sentence: Sentence::default(),
        steps: 0,
        empty: Vec::new(),
        end: None,
    };
    while deriver.lower_heights() {}
    let tree = deriver.element(&Element::Rule(0)).trees.remove(0);
    for (index, Empty { offset, .. }) in deriver.empty.iter().enumerate() {
        for value in &mut deriver.sentence.log {
            *value = value.replace(&format!("@?{index}("), &format!("@{offset}..{offset}("));
        }
    }
    if deriver.end.is_some() {
        deriver.sentence.input.text += pick(deriver.rng, &["", " ", " # é"]);
    }
    let is_whole = deriver.end.is_none_or(|end| end == deriver.sentence.input.tokens.len());
    is_whole.then_some(Sentence { tree, ..deriver.sentence })
}

struct Deriver<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    /// The height of each rule's lowest tree.
    heights: Vec<u32>,
    sentence: Sentence,
    steps: usize,
    /// Values name these by their index, until all their ancestors are known.
    empty: Vec<Empty>,
    /// How many tokens came before the first `EndOfInput`.
    end: Option<usize>,
}

/// An empty match.
struct Empty {
    next_token: usize,
    offset: usize,
}

/// How many tokens and empty matches came before an element.
#[derive(Clone, Copy)]
struct Before {
    tokens: usize,
    empty: usize,
}

struct Derived {
    trees: Vec<String>,
    value: String,
}

impl Deriver<'_> {
    /// Returns whether any changed.
    fn lower_heights(&mut self) -> bool {
        let lowest =
            |rule: &Rule| rule.alternatives.iter().map(|choice| self.height(&choice.elements)).min().unwrap();
        let heights: Vec<u32> =
            self.grammar.rules.iter().map(|rule| lowest(rule).saturating_add(1)).collect();
        std::mem::replace(&mut self.heights, heights) != self.heights
    }

    fn height(&self, elements: &[Element]) -> u32 {
        let height = |element: &Element| match element {
            Element::Token(_)
            | Element::End
            | Element::Optional(_)
            | Element::List { least: 0, .. }
            | Element::Gap(_)
            | Element::Ahead { .. } => 0,
            Element::Rule(rule) => self.heights[*rule],
            Element::Group(choices) => choices.iter().map(|choice| self.height(choice)).min().unwrap(),
            Element::List { item, .. } | Element::Ordered(item) => self.height(std::slice::from_ref(item)),
            Element::Pair(pair) => self.height(&pair[..]),
        };
        elements.iter().map(height).max().unwrap_or(0)
    }

    fn choose<'c, T>(&mut self, choices: &'c [T], elements: fn(&T) -> &[Element]) -> &'c T {
        let lowest = choices.iter().min_by_key(|choice| self.height(elements(choice))).unwrap();
        if self.steps > FREE_STEPS { lowest } else { &choices[self.rng.usize(..choices.len())] }
    }

    fn count(&mut self, range: Range<usize>) -> usize {
        if self.steps > FREE_STEPS { range.start } else { self.rng.usize(range) }
    }

    fn element(&mut self, element: &Element) -> Derived {
        self.steps += 1;
        let before = Before { tokens: self.sentence.input.tokens.len(), empty: self.empty.len() };
        match element {
            Element::Token(token) => {
                self.sentence.input.push(*token, self.rng);
                Derived { trees: vec![format!("{:?}", TOKENS[*token].1)], value: TOKENS[*token].1.to_owned() }
            }
            Element::End => {
                self.end.get_or_insert(before.tokens);
                Derived { trees: Vec::new(), value: String::new() }
            }
            Element::Rule(rule) => {
                let alternative =
                    self.choose(&self.grammar.rules[*rule].alternatives, |choice| &choice.elements);
                let (trees, values) = self.sequence(&alternative.elements);
                let labelled =
                    values.into_iter().enumerate().filter(|(at, _)| alternative.label(*at).is_some());
                self.node(
                    self.grammar.node(*rule, alternative),
                    before,
                    trees,
                    labelled.map(|(_, value)| value),
                )
            }
            Element::Ordered(inner) => self.element(inner),
            // Whether they hold is left to chance.
            Element::Gap(_) | Element::Ahead { .. } => Derived { trees: Vec::new(), value: String::new() },
            Element::Pair(pair) => {
                let (trees, values) = self.sequence(&pair[..]);
                self.node(Some("pair".to_owned()), before, trees, values.into_iter())
            }
            Element::Group(choices) => {
                let choice = self.choose(choices, Vec::as_slice);
                let (trees, values) = self.sequence(choice);
                Derived { trees, value: values.join("&") }
            }
            Element::Optional(item) => {
                let count = self.count(0..2);
                self.list(item, count, None)
            }
            Element::List { item, least, separator, may_trail } => {
                let count = self.count(*least..4);
                let mut list = self.list(item, count, *separator);
                if let Some(token) = separator.filter(|_| *may_trail && count > 0 && self.rng.bool()) {
                    list.trees.extend(self.element(&Element::Token(token)).trees);
                }
                list
            }
        }
    }

    /// All trees, and a value for each element.
    fn sequence(&mut self, elements: &[Element]) -> (Vec<String>, Vec<String>) {
        let parts = elements.iter().map(|element| self.element(element));
        let (trees, values): (Vec<_>, _) = parts.map(|part| (part.trees, part.value)).unzip();
        (trees.concat(), values)
    }

    fn list(&mut self, item: &Element, count: usize, separator: Option<usize>) -> Derived {
        let (mut trees, mut values) = (Vec::new(), Vec::new());
        for index in 0..count {
            if let Some(token) = separator.filter(|_| index > 0) {
                trees.extend(self.element(&Element::Token(token)).trees);
            }
            let item = self.element(item);
            trees.extend(item.trees);
            values.push(item.value);
        }
        Derived { trees, value: format!("[{}]", values.join(" ")) }
    }

    fn node(
        &mut self,
        name: Option<String>,
        before: Before,
        mut trees: Vec<String>,
        values: impl Iterator<Item = String>,
    ) -> Derived {
        let spans = &self.sentence.input.spans;
        let end = spans.last().map_or(0, |span| span.end);
        let span = if let Some(first) = spans.get(before.tokens) {
            for empty in &mut self.empty[before.empty..] {
                if name.is_some() && empty.next_token == before.tokens {
                    empty.offset = first.start;
                }
            }
            format!("{}..{end}", first.start)
        } else {
            self.empty.push(Empty { next_token: before.tokens, offset: end });
            format!("?{}", self.empty.len() - 1)
        };
        let values = values.collect::<Vec<_>>().join(" ");
        let value = format!("{}@{span}({values})", name.as_deref().unwrap_or_default());
        self.sentence.log.push(value.clone());
        if let Some(name) = name {
            trees.insert(0, name);
            trees = vec![format!("({})", trees.join(" "))];
        }
        Derived { trees, value }
    }
}
