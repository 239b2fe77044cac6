//! Turns the text of a Descant grammar into the resolved [`Grammar`], or into diagnostics.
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
mod model;
mod resolve;
pub mod sorted;
pub mod sources;
pub mod syntax;
pub mod testing;

pub use model::{
    Alternative, Associativity, Cache, Closer, END_OF_INPUT, Element, ElementKind, Expectation, Families,
    Grammar, Guard, HIGHLIGHT_CLASSES, Indentation, Level, LevelId, LookAhead, MacroTokens, Method,
    ModeChange, ModeId, Name, Node, NodeId, OUTLINE_KINDS, Outline, Parameter, Pattern, Repeat, Rule, RuleId,
    Rust, RustReader, Sequence, Sets, Settings, Share, Token, TokenId, TokenSet, ValueType, Way,
    check_precedence, check_rules, check_values, is_lazy, literal_name, quoted, variable_name,
};
#[cfg(feature = "editor")]
pub use resolve::known_attributes;
pub use resolve::resolve;
