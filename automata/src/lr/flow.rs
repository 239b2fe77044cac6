//! How lookaheads pass through a state, from its kernel to the items of its closure.

use descant_grammar::TokenSet;
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{Id, IdVec, define_id};
use descant_grammar::lists::CollectVec;

use super::automaton::State;
use super::items::{Augmented, ItemId};
use crate::bnf::NonterminalId;

define_id! {
    /// A position in a state's kernel.
    KernelIndex
}

define_id! {
    /// A position among a state's gotos.
    GotoIndex
}

/// Where the lookaheads of one item come from.
#[derive(Clone, Default)]
pub(super) struct Source {
    /// Those that it has however the state was reached.
    pub(super) always: TokenSet,
    /// The kernel items whose lookaheads it shares.
    pub(super) kernel: IdSet<KernelIndex>,
}

/// A source for each kernel item, then for each nonterminal of the closure.
pub(super) struct Flow(Vec<Source>);

impl Flow {
    pub(super) fn new(rules: &Augmented, state: &State) -> Self {
        let index_of = |nonterminal: NonterminalId| GotoIndex::new(state.goto_index(nonterminal));
        let mut always = IdVec::filled(TokenSet::default(), state.gotos.len());
        let mut kernel = IdVec::filled(IdSet::default(), state.gotos.len());
        let mut can_end = Graph::filled(Vec::new(), state.gotos.len());
        for (position, item) in state.items(rules).enumerate() {
            let Some(awaited) = rules.awaited(item).map(index_of) else { continue };
            let after = rules.rest(item.advanced());
            rules.sets.add_first(after, &mut always[awaited]);
            if !rules.sets.are_nullable(after) {
                continue;
            }
            if position < state.kernel.len() {
                kernel[awaited].insert(KernelIndex::new(position));
            } else {
                can_end[awaited].push(index_of(rules.production_of(item).head));
            }
        }
        graph::propagate(&can_end, &mut always);
        graph::propagate(&can_end, &mut kernel);
        let own = (0..state.kernel.len()).map(|index| Source {
            kernel: [KernelIndex::new(index)].into_iter().collect(),
            ..Source::default()
        });
        let added = always.iter_mut().zip(kernel.iter_mut()).map(|(always, kernel)| Source {
            always: std::mem::take(always),
            kernel: std::mem::take(kernel),
        });
        Self(own.chain(added).collect_vec())
    }

    /// `item` is one of `state`, for which this flow was made.
    pub(super) fn source(&self, rules: &Augmented, state: &State, item: ItemId) -> &Source {
        &self.0[state.slot(rules, item)]
    }
}
