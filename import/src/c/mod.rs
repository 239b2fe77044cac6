//! Reads as much of C, and of the languages like it, as it takes to tell what an action does.

mod definitions;
mod lexer;
mod preprocessor;
pub(super) mod statements;
pub(super) mod words;

pub(super) use definitions::{Definitions, Function};
pub(super) use lexer::{Kind, Token, block_end, escape, quoted_length, tokens, unquote, verbatim_end};
pub(super) use preprocessor::{Budget, readings};
