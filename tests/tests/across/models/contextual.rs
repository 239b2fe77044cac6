//! A random grammar whose tokens overlap, some of them contextual.

use std::fmt;

use fastrand::Rng;

use super::grammars::{Grammar, TOKENS};
use super::{growth, is_accepted, pick};

/// For `Name` and for `Number`. Each matches that token's usual text, and parts of others.
const PATTERNS: [&[&str]; 2] = [
    &["[a-z]+", "[a-z+]+", "[a-zé0-9]+", "[a-z][^\n,)]*", "[a-z]+|<[a-z -]*<"],
    &["[0-9]+", "[a-z0-9]+", "[-+]?[0-9]+", "[0-9(][^\n]*", "[0-9a-z]"],
];

pub(crate) struct Contextual {
    pub(crate) grammar: Grammar,
    /// By token.
    pub(crate) regexes: Vec<String>,
    pub(crate) needs_context: Vec<bool>,
    /// An unused mode change makes the scanner keep a state.
    has_modes: bool,
}

impl Contextual {
    pub(crate) fn new(rng: &mut Rng) -> Self {
        let grow = pick(
            rng,
            &[growth::unambiguous, growth::one_token_ahead, growth::one_token_ahead, growth::bottom_up],
        );
        Self::for_grammar(&grow(rng), rng)
    }

    pub(crate) fn for_grammar(grammar: &Grammar, rng: &mut Rng) -> Self {
        let tokens = |_| {
            let literals = TOKENS[2..].iter().map(|token| regex_syntax::escape(token.1));
            let regexes =
                PATTERNS.map(|choices| pick(rng, choices).to_owned()).into_iter().chain(literals).collect();
            let needs_context = TOKENS.iter().map(|_| rng.u8(..4) > 0).collect();
            Self { grammar: grammar.clone(), regexes, needs_context, has_modes: rng.u8(..4) == 0 }
        };
        (0..1000).map(tokens).find(|it| is_accepted(&it.to_string())).unwrap()
    }

    /// What Descant calls a token.
    pub(crate) fn name(token: usize) -> String {
        if token < 2 { TOKENS[token].0.to_owned() } else { format!("L{token}") }
    }
}

impl fmt::Display for Contextual {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (token, regex) in self.regexes.iter().enumerate() {
            let attribute = if self.needs_context[token] { "#[contextual] " } else { "" };
            let pattern = if token < 2 { format!("r\"{regex}\"") } else { TOKENS[token].0.to_owned() };
            writeln!(out, "{attribute}token {} = {pattern};", Self::name(token))?;
        }
        if self.has_modes {
            writeln!(out, "#[pop] skip Tab = \"\\t\";")?;
        }
        out.write_str(&self.grammar.text("", true))
    }
}
