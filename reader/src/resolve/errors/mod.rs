//! What can be wrong with a grammar's names, attributes and patterns.

mod attributes;
mod literals;
mod names;
mod patterns;
mod rules;
mod sizes;

pub(super) use attributes::*;
pub(super) use literals::*;
pub(super) use names::*;
pub(super) use patterns::*;
pub(super) use rules::*;
pub(super) use sizes::*;
