//! JSON with each of the peers.

mod by_hand;
mod token;
mod with_pest;

use harness::{Side, evaluator, lelwel_trees, logos_scan, recognizer};
use lalrpop_util::lalrpop_mod;
use logos::Logos;
use serde::de::IgnoredAny;
use token::Token;

lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    check_table_driven
);
lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    check_recursive_ascent
);
lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    values_table_driven
);
lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    values_recursive_ascent
);
lelwel_trees!(lelwel_json::parser);

pub static SIDES: &[Side] = &[
    logos_scan!("scan", Token),
    recognizer!("check", "serde_json", |text| serde_json::from_str::<IgnoredAny>(text).is_ok()),
    recognizer!("lalr", "lalrpop", |text| check_table_driven::ValueParser::new()
        .parse(triples(text))
        .is_ok()),
    recognizer!("lalr", "lalrpop-ascent", |text| {
        check_recursive_ascent::ValueParser::new().parse(triples(text)).is_ok()
    }),
    TREE,
    WALK,
    TRIVIA,
    with_pest::TREE,
    with_pest::WALK,
    evaluator!("by-hand", by_hand::parse),
    evaluator!("lalrpop", |text| values_table_driven::ValueParser::new().parse(text, triples(text)).ok()),
    evaluator!("lalrpop-ascent", |text| {
        values_recursive_ascent::ValueParser::new().parse(text, triples(text)).ok()
    }),
];

/// Tokens as lalrpop takes them.
fn triples(text: &str) -> impl Iterator<Item = Result<(usize, Token, usize), ()>> {
    Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}
