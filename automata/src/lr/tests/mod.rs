//! Each construction, judged by an independent one on random grammars; and the messages about conflicts.

mod automata;
mod descent;
mod messages;
mod packing;
mod random;

use descant_grammar::{Grammar, Method};

use super::{Analysis, Construction};

const SLR: Construction = Construction::Method(Method::Slr);
const LALR: Construction = Construction::Method(Method::Lalr);
const LR1: Construction = Construction::Method(Method::Lr1);
const CANONICAL: Construction = Construction::Canonical(1);

/// Single quotes stand for double ones.
fn grammar(text: &str) -> Grammar {
    descant_reader::testing::grammar(&text.replace('\'', "\""))
}

fn analysis(grammar: &Grammar) -> Analysis<'_> {
    Analysis::new(grammar).unwrap()
}
