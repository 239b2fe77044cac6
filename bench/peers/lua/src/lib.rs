//! Lua with logos and lelwel.

pub mod lexer;
pub mod parser;

use harness::{Side, lelwel_trees, logos_scan};

lelwel_trees!(parser);

pub static SIDES: &[Side] = &[logos_scan!("scan", lexer::Bare), TREE, WALK, TRIVIA];
