//! What a plain table does: each configuration on some tokens, for traces, and how it resolves conflicts, for import.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::Id;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{RuleId, TokenId};

use super::analysis::{Analysis, Construction};
use super::automaton::StateId;
use super::resolution::{self, Annotations};
use crate::bnf::{Bnf, ProductionId, Symbol};

/// Alternatives, each as its rule and its index there.
type Reductions = Vec<(RuleId, usize)>;

/// A state on a stack. All stacks of a run share their lower entries.
pub struct Entry {
    pub state: usize,
    /// The symbol that led to the state, and the index of the entry below.
    pub below: Option<(Symbol, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    Reduce(ProductionId),
    Accept,
    Error,
}

#[derive(Clone, Copy)]
pub struct Move {
    /// The index of the stack's top entry.
    pub top: usize,
    /// How many tokens are read.
    pub position: usize,
    pub action: Action,
}

pub struct Run<'a> {
    pub bnf: &'a Bnf,
    pub entries: Vec<Entry>,
    pub moves: Vec<Move>,
}

impl Analysis<'_> {
    /// The counts of shift/reduce and reduce/reduce conflicts; and the alternatives of each conflict that has no
    /// shift, the one that is reduced first.
    pub fn conflicts(
        &self,
        construction: Construction,
    ) -> Result<((usize, usize), Vec<Reductions>), Diagnostic> {
        let (table, bnf) = (self.table(construction, Annotations::Honoured)?.0, &self.builder.rules.bnf);
        let alternative = |&id: &ProductionId| {
            Some((bnf.nonterminals[bnf.productions[id].head].rule, bnf.productions[id].alternative?))
        };
        let without_shift = table.conflicts.iter().filter(|conflict| !conflict.choices.can_shift);
        let reductions = without_shift
            .filter_map(|conflict| conflict.choices.reductions.iter().map(alternative).collect());
        let counts = table.conflict_counts();
        Ok(((counts.shift_reduce, counts.reduce_reduce), reductions.collect_vec()))
    }

    /// Stops after about `most` moves. Where later tokens decide, it records the way that gets furthest.
    pub fn run(
        &self,
        construction: Construction,
        entry: usize,
        input: &[TokenId],
        most: usize,
    ) -> Result<Run<'_>, Diagnostic> {
        let (table, forks) = self.table(construction, Annotations::Honoured)?;
        let bnf = &self.builder.rules.bnf;
        let mut entries = vec![Entry { state: entry, below: None }];
        let options = |state: StateId, position: usize| {
            let token = input.get(position).copied().unwrap_or(TokenId::END);
            let shift = || {
                if token == TokenId::END && table.automaton[state].accepts {
                    Action::Accept
                } else {
                    Action::Shift(table.automaton[state].target(Symbol::Token(token)).index())
                }
            };
            match (
                forks.choices.iter().find(|fork| (fork.state, fork.token) == (state, token)),
                table.action(state, token),
            ) {
                (Some(fork), _) => fork
                    .choices
                    .reductions
                    .iter()
                    .map(|&id| Action::Reduce(id))
                    .chain(fork.choices.can_shift.then(shift))
                    .collect_vec(),
                (None, Some(resolution::Action::Shift)) => vec![shift()],
                (None, Some(resolution::Action::Reduce(production))) => vec![Action::Reduce(production)],
                (None, _) => vec![Action::Error],
            }
        };
        // Each move that was made with the index of the one before it, and those that are still to be tried.
        let mut made: Vec<(Move, Option<usize>)> = Vec::new();
        let mut pending = options(StateId::new(entry), 0)
            .into_iter()
            .map(|action| (Move { top: 0, position: 0, action }, None))
            .collect_vec();
        while let Some(next @ (Move { mut top, mut position, action }, _)) =
            pending.pop().filter(|_| made.len() <= most)
        {
            made.push(next);
            let symbol = match action {
                Action::Accept => break,
                Action::Error => continue,
                Action::Shift(_) if position == input.len() => Symbol::Token(TokenId::END),
                Action::Shift(_) => {
                    position += 1;
                    Symbol::Token(input[position - 1])
                }
                Action::Reduce(id) => {
                    top = bnf.productions[id]
                        .symbols
                        .iter()
                        .fold(top, |top, _| entries[top].below.map_or(0, |below| below.1));
                    Symbol::Nonterminal(bnf.productions[id].head)
                }
            };
            let state = table.automaton[StateId::new(entries[top].state)].target(symbol);
            entries.push(Entry { state: state.index(), below: Some((symbol, top)) });
            let (top, before) = (entries.len() - 1, Some(made.len() - 1));
            pending.push_all(
                options(state, position).into_iter().map(|action| (Move { top, position, action }, before)),
            );
        }
        let furthest = (0..made.len()).max_by_key(|&index| made[index].0.position);
        let mut moves =
            std::iter::successors(furthest, |&index| made[index].1).map(|index| made[index].0).collect_vec();
        moves.reverse();
        Ok(Run { bnf, entries, moves })
    }
}
