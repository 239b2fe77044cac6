//! A random table of operators, and the expression grammar for it.

use fastrand::Rng;

use super::grammars::{Alternative, Element, Grammar, Rule};
use super::pick;

// Indices into `TOKENS`.
const OPERATORS: [usize; 7] = [2, 3, 4, 5, 6, 7, 10];
pub(crate) const OPERAND: usize = 0;
pub(crate) const OPEN: usize = 8;
pub(crate) const CLOSE: usize = 9;

/// Every operator is a token and a level.
#[derive(Default)]
pub(crate) struct Operators {
    pub(crate) associativities: Vec<&'static str>,
    pub(crate) prefix: Vec<(usize, usize)>,
    pub(crate) infix: Vec<(usize, usize)>,
    pub(crate) postfix: Vec<(usize, usize)>,
}

impl Operators {
    pub(crate) fn new(rng: &mut Rng) -> Self {
        let associativities =
            (0..rng.usize(1..6)).map(|_| pick(rng, &["left", "right", "nonassoc"])).collect();
        let mut table = Self { associativities, ..Self::default() };
        for token in OPERATORS {
            let mut operator = || (token, rng.usize(..table.associativities.len()));
            let (before, after) = (operator(), operator());
            table.prefix.extend((rng.u8(..3) == 0).then_some(before));
            if rng.u8(..4) == 0 { &mut table.postfix } else { &mut table.infix }.push(after);
        }
        table
    }

    pub(crate) fn grammar(&self) -> Grammar {
        use Element::{Rule as Call, Token};
        let mut levels: Vec<_> = self.associativities.iter().map(|&keyword| (keyword, Vec::new())).collect();
        for &(token, level) in self.infix.iter().chain(&self.postfix) {
            levels[level].1.push(token);
        }
        let alternative = |elements, level| Alternative { elements, level, labelling: 1, node: None };
        let alternatives = [vec![Token(OPERAND)], vec![Token(OPEN), Call(0), Token(CLOSE)]]
            .into_iter()
            .chain(self.infix.iter().map(|&(token, _)| vec![Call(0), Token(token), Call(0)]))
            .chain(self.postfix.iter().map(|&(token, _)| vec![Call(0), Token(token)]))
            .map(|elements| alternative(elements, None))
            .chain(
                self.prefix
                    .iter()
                    .map(|&(token, level)| alternative(vec![Token(token), Call(0)], Some(level))),
            )
            .collect();
        Grammar {
            rules: vec![Rule { alternatives, ..Rule::default() }],
            levels,
            is_resolved: true,
            ..Grammar::default()
        }
    }
}
