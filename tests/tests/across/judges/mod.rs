//! Slow and obvious implementations, which share no code with what they judge.

pub(crate) mod earley;
pub(crate) mod first_reading;
pub(crate) mod in_context;
pub(crate) mod longest_match;
pub(crate) mod pointer_tree;
pub(crate) mod shunting_yard;
