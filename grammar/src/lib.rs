//! The resolved [`Grammar`] and its checks, and what all stages use: diagnostics, limits, indices, sets and graphs.
//!
//! This crate is a part of Descant's implementation and **is not stable**: any release may change any of it.
//! Depend on `descant-generator` or `descant-macros` instead.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "items are public only for Descant's other crates, and have a comment where the name is not enough"
)]

pub mod diagnostic;
pub mod first_follow;
pub mod graph;
pub mod id_set;
pub mod index;
pub mod interrupt;
pub mod limits;
pub mod lists;
mod model;
pub mod sorted;
pub mod sources;
pub mod testing;

pub use model::{
    Alternative, Associativity, Cache, Closer, END_OF_INPUT, Element, ElementKind, Expectation, Families,
    Grammar, Guard, HIGHLIGHT_CLASSES, Indentation, Level, LevelId, LookAhead, Method, ModeChange, ModeId,
    Name, Node, NodeId, OUTLINE_KINDS, Outline, Parameter, Pattern, Repeat, Rule, RuleId, Rust, Sequence,
    Sets, Settings, Share, Token, TokenId, TokenSet, ValueType, Way, check_precedence, check_rules,
    check_values, is_lazy, literal_name, quoted, variable_name,
};
