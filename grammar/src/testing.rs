//! What the unit tests of several stages share.

use descant_runtime::__internal::excerpt::Style;

use crate::diagnostic::{Diagnostics, Severity};
use crate::model::{Grammar, RustReader};
use crate::resolve::resolve;
use crate::sources::Sources;
use crate::syntax::{Loader, Origin};

/// The grammar that `text` defines, whose names must be in order.
pub fn grammar(text: &str) -> Grammar {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let items = Loader::new(&mut sources, &mut diagnostics, &|_| None).load(Origin::text("g.descant", text));
    let rust = RustReader { sources: &sources, macro_tokens: None };
    let grammar = items.and_then(|items| resolve(&items, &rust, &mut diagnostics));
    assert_eq!(diagnostics.render(&sources, Severity::Error, Style::Plain), "");
    grammar.unwrap()
}

/// Seeded choices, for random grammars.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 20) as usize % bound
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    pub fn join(
        &mut self,
        count: usize,
        separator: &str,
        mut part: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..count).map(|_| part(self)).collect::<Vec<_>>().join(separator)
    }
}
