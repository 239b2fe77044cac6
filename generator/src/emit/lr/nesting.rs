//! Which reductions count towards the nesting limit.
//!
//! The parser itself needs no limit, but dropping or walking a deep value recurses. Levels are counted as recursive
//! descent counts them, so that a grammar keeps its limit when it changes its method: once for each way round a
//! cycle of rules, and not at all for left recursion.

use descant_automata::bnf::{Bnf, NonterminalId, Production, Symbol};
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Element, Grammar, RuleId};

pub(super) struct Nesting {
    counted: IdSet<NonterminalId>,
    /// Equal for nonterminals that can start with each other.
    left_cycles: IdVec<NonterminalId, usize>,
}

impl Nesting {
    pub(super) fn new(grammar: &Grammar, bnf: &Bnf) -> Self {
        let calls_of = |id: RuleId| {
            let rests = grammar.rules[id]
                .alternatives
                .iter()
                .flat_map(|one| &one.elements[usize::from(one.starts_with(id))..]);
            rests.flat_map(Element::descendants).filter_map(Element::called_rule).collect_vec()
        };
        let calls: Graph<RuleId> = grammar.rules.ids().map(calls_of).collect();
        let mut counted: IdSet<NonterminalId> =
            graph::cycle_breakers(&calls, grammar.entries()).iter().map(Into::into).collect();
        let mut left_cycles = IdVec::filled(0, bnf.nonterminals.len());
        for (number, members) in graph::components(&bnf.left_corners()).into_iter().enumerate() {
            for &member in &members {
                left_cycles[member] = number;
                // The one rule that counts for a cycle might be entered from the left alone.
                if members.len() > 1 {
                    counted.insert(member);
                }
            }
        }
        Self { counted, left_cycles }
    }

    /// How many of its last symbols lie one level deeper, if it counts.
    pub(super) fn deeper_symbols(&self, production: &Production) -> Option<usize> {
        let is_left_operand = |symbol: &Symbol| {
            symbol
                .nonterminal()
                .is_some_and(|first| self.left_cycles[first] == self.left_cycles[production.head])
        };
        let operands = usize::from(production.symbols.first().is_some_and(is_left_operand));
        self.counted.contains(production.head).then_some(production.symbols.len() - operands)
    }
}
