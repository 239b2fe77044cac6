//! Finds the empty matches that begin a node, and so lie at its first token and not after the token before.
//!
//! When an LR parser reduces an empty match, it does not yet know the parent. So the first action that asks for such
//! a span has the tokens parsed once more, without actions. With `item = flag Name;` and an empty `flag`:
//!
//! ```text
//! reduce flag (number 0), shift Name, reduce item (number 1)
//! ```
//!
//! `item` began when no reduction had been made, and reached its first text after one. So those in `0..1` lead it.

use alloc::vec::Vec;

use super::{LrAction, LrTables};
use crate::token::{END, RawToken};

/// A symbol on the stack. Its times are counts of reductions.
#[derive(Clone, Copy)]
struct Symbol {
    state_before: u32,
    began_at: usize,
    first_text_at: Option<usize>,
}

/// For each reduction up to the end of input or the first error: whether it precedes all text of a node that holds it.
pub(crate) fn leading_reductions(tables: &LrTables, entry: u32, tokens: &[RawToken]) -> Vec<bool> {
    let (mut is_leading, mut stack, mut position) = (Vec::new(), Vec::<Symbol>::new(), entry);
    let mut tokens = tokens.iter().peekable();
    while let Some(token) = tokens.peek() {
        let next = Symbol { state_before: position, began_at: is_leading.len(), first_text_at: None };
        position = match tables.action(position, token.kind) {
            LrAction::Shift(target) => {
                stack.push(Symbol {
                    first_text_at: (!token.span.is_empty()).then_some(next.began_at),
                    ..next
                });
                tokens.next_if(|token| token.kind != END);
                target
            }
            LrAction::Reduce(target) => target,
            LrAction::Accept | LrAction::Fail => break,
        };
        while let Some(reduction) = tables.reduction(position) {
            let bottom = stack.len() - reduction.length as usize;
            let first = stack.get(bottom).copied().unwrap_or(next);
            let first_text_at = stack.drain(bottom..).find_map(|symbol| symbol.first_text_at);
            if let Some(first_text_at) = first_text_at.filter(|_| reduction.node != 0) {
                is_leading[first.began_at..first_text_at].fill(true);
            }
            is_leading.push(false);
            stack.push(Symbol { first_text_at, ..first });
            position = tables.goto(first.state_before, reduction.head);
        }
    }
    is_leading
}
