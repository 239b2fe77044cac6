//! Derivations as rows of productions. A leftmost one lists the nodes of its tree in preorder.

use descant_automata::bnf::{Bnf, NonterminalId, ProductionId, Symbol};
use descant_grammar::{NodeId, TokenId};

use super::trace::{Side, Trace};
use crate::spell::spell_production;

/// The rightmost derivation of the tree that a leftmost one describes, or the other way round.
pub(super) fn mirrored(bnf: &Bnf, derivation: &[ProductionId]) -> Vec<ProductionId> {
    let arity = |index: usize| bnf.productions[derivation[index]].nonterminals().count();
    let mut ends = vec![0; derivation.len()];
    for index in (0..derivation.len()).rev() {
        ends[index] = (0..arity(index)).fold(index + 1, |child, _| ends[child]);
    }
    let (mut result, mut pending) = (Vec::new(), Vec::from_iter((!derivation.is_empty()).then_some(0)));
    while let Some(index) = pending.pop() {
        result.push(derivation[index]);
        pending.extend(
            std::iter::successors(Some(index + 1), |&child| ends.get(child).copied()).take(arity(index)),
        );
    }
    result
}

/// A step of a walk over the tree of the rules as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Open(NodeId),
    /// The next token of the input.
    Token,
    Close(NodeId),
}

/// Helpers and inline rules leave no events.
pub(super) fn events<'a>(bnf: &'a Bnf, leftmost: &'a [ProductionId]) -> impl Iterator<Item = Event> + 'a {
    // `None` stands for a nonterminal.
    let (mut steps, mut pending) = (leftmost.iter(), vec![None]);
    std::iter::from_fn(move || {
        loop {
            if let Some(event) = pending.pop()? {
                return Some(event);
            }
            let production = &bnf.productions[*steps.next()?];
            pending.extend(production.node.map(|node| Some(Event::Close(node))));
            pending
                .extend(production.symbols.iter().rev().map(|symbol| symbol.token().map(|_| Event::Token)));
            pending.extend(production.node.map(|node| Some(Event::Open(node))));
        }
    })
}

/// Traces the automaton that expands and consumes by a leftmost derivation, which may stop short at an error.
pub(super) fn replay(
    bnf: &Bnf,
    start: NonterminalId,
    leftmost: &[ProductionId],
    input: &[TokenId],
    trace: &mut Trace<'_>,
) {
    let grammar = trace.grammar;
    let (mut stack, mut position, mut steps) = (vec![Symbol::Nonterminal(start)], 0, leftmost.iter());
    trace.start_configurations();
    while !trace.is_full() {
        let mut write = |action: String| {
            trace.configuration(
                stack.iter().rev().map(|&symbol| bnf.name(symbol, grammar)),
                Side::Left,
                position,
                action,
            );
        };
        match stack.last() {
            None if position == input.len() => return write("accept".to_owned()),
            Some(&Symbol::Token(token)) if input.get(position) == Some(&token) => {
                write(format!("consume {}", grammar.tokens[token].name));
                stack.pop();
                position += 1;
            }
            top => {
                let Some(&step) = steps.next().filter(|_| matches!(top, Some(Symbol::Nonterminal(_)))) else {
                    return write("error".to_owned());
                };
                write(format!("expand {}", spell_production(bnf, step, grammar)));
                stack.pop();
                stack.extend(bnf.productions[step].symbols.iter().rev());
            }
        }
    }
}
