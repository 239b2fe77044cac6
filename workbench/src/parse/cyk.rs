//! The method of Cocke, Younger and Kasami, on productions of one or two symbols, as Lange and Leiß give it.
//!
//! Chain productions are closed over in each cell, so the grammar need not be in Chomsky's form. The matrix is kept
//! as rows and columns of bits for each symbol, which tries 64 ways to split a range at once.

use std::collections::{BTreeSet, HashMap};

use descant_automata::bnf::{Bnf, NonterminalId, ProductionId, Role, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::Id;
use descant_grammar::{Grammar, RuleId, TokenId};

use super::trace::Trace;
use crate::derived::must_go_on;
use crate::limits;

/// An input of more tokens than this is traced as a list of cells. The matrix has a column for each token, and would
/// not fit a screen.
const WIDEST_MATRIX: usize = 24;

/// Why a nonterminal is in a cell: a production, and where its second symbol starts.
type Reason = (ProductionId, usize);

/// The ranges that one symbol derives. A row or column is empty until it has a member.
#[derive(Clone, Default)]
struct Ranges {
    ends_by_start: Vec<Vec<u64>>,
    starts_by_end: Vec<Vec<u64>>,
}

struct Matrix<'a> {
    bnf: &'a Bnf,
    input: &'a [TokenId],
    /// Nonterminals, then tokens.
    ranges: Vec<Ranges>,
    /// The productions of two symbols, with the indices of those.
    pairs: Vec<(ProductionId, usize, usize)>,
    /// The productions of one symbol, by that symbol.
    chains: HashMap<Symbol, Vec<ProductionId>>,
}

/// A leftmost derivation of a nonempty input, for a grammar without empty productions.
pub(super) fn parse(
    bnf: &Bnf,
    input: &[TokenId],
    trace: Option<&mut Trace<'_>>,
) -> Result<Option<Vec<ProductionId>>, Diagnostic> {
    let cells = input.len().saturating_mul(input.len()) / 2;
    // A cell tries each production, or scans a row and a column of 64-bit words if that takes longer.
    limits::CYK_STEPS.check(cells.saturating_mul(bnf.productions.len().max(input.len() / 32)))?;
    let mut matrix = Matrix::new(bnf, input);
    for (start, &token) in input.iter().enumerate() {
        matrix.insert(Symbol::Token(token), start, start + 1);
    }
    for length in 1..=input.len() {
        for start in 0..=input.len() - length {
            for (nonterminal, _) in matrix.cell(start, start + length) {
                matrix.insert(Symbol::Nonterminal(nonterminal), start, start + length);
            }
        }
    }
    match trace {
        Some(trace) if input.len() > WIDEST_MATRIX => matrix.trace_cells(trace),
        Some(trace) => matrix.trace_matrix(trace),
        None => {}
    }
    Ok(matrix.derivation())
}

impl<'a> Matrix<'a> {
    fn new(bnf: &'a Bnf, input: &'a [TokenId]) -> Self {
        let mut matrix = Self { bnf, input, ranges: Vec::new(), pairs: Vec::new(), chains: HashMap::new() };
        for (id, production) in bnf.productions.entries() {
            match production.symbols[..] {
                [left, right] => matrix.pairs.push((id, matrix.index(left), matrix.index(right))),
                _ => matrix.chains.entry(production.symbols[0]).or_default().push(id),
            }
        }
        matrix
    }

    fn index(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Nonterminal(nonterminal) => nonterminal.index(),
            Symbol::Token(token) => self.bnf.nonterminals.len() + token.index(),
        }
    }

    fn insert(&mut self, symbol: Symbol, start: usize, end: usize) {
        let index = self.index(symbol);
        let Ranges { ends_by_start, starts_by_end } = grown(&mut self.ranges, index);
        *grown(grown(ends_by_start, start), end / 64) |= 1 << (end % 64);
        *grown(grown(starts_by_end, end), start / 64) |= 1 << (start % 64);
    }

    /// The last position at which the symbol `left` from `start` meets the symbol `right` up to `end`.
    fn split(&self, left: usize, right: usize, start: usize, end: usize) -> Option<usize> {
        let (ends, starts) = (
            self.ranges.get(left)?.ends_by_start.get(start)?,
            self.ranges.get(right)?.starts_by_end.get(end)?,
        );
        let word =
            (start / 64..ends.len().min(starts.len())).rfind(|&word| ends[word] & starts[word] != 0)?;
        Some(word * 64 + (ends[word] & starts[word]).ilog2() as usize)
    }

    /// The nonterminals that derive a range, given the shorter ranges. A chain's reason comes before it.
    fn cell(&self, start: usize, end: usize) -> Vec<(NonterminalId, Reason)> {
        let next = self.input.get(end).copied().unwrap_or(TokenId::END);
        let (mut cell, mut members) = (Vec::new(), IdSet::default());
        let mut add = |cell: &mut Vec<_>, id: ProductionId, split: usize| {
            let production = &self.bnf.productions[id];
            if !must_go_on(production, production.symbols.len(), next) && members.insert(production.head) {
                cell.push((production.head, (id, split)));
            }
        };
        for &(production, left, right) in &self.pairs {
            if let Some(split) = self.split(left, right, start, end) {
                add(&mut cell, production, split);
            }
        }
        // Chains lead up from the token, if the range is one, and from each member, those that they add included.
        let (mut token, mut closed) = ((end - start == 1).then(|| Symbol::Token(self.input[start])), 0..);
        while let Some(symbol) =
            token.take().or_else(|| cell.get(closed.next()?).map(|member| Symbol::Nonterminal(member.0)))
        {
            for &production in self.chains.get(&symbol).into_iter().flatten() {
                add(&mut cell, production, end);
            }
        }
        cell
    }

    fn derivation(&self) -> Option<Vec<ProductionId>> {
        let (mut derivation, mut pending) = (Vec::new(), vec![(self.bnf.starts[0], 0, self.input.len())]);
        while let Some((nonterminal, start, end)) = pending.pop() {
            let (_, (production, split)) =
                self.cell(start, end).into_iter().find(|member| member.0 == nonterminal)?;
            derivation.push(production);
            let children =
                self.bnf.productions[production].symbols.iter().zip([(start, split), (split, end)]);
            pending.extend(
                children.rev().filter_map(|(symbol, (start, end))| Some((symbol.nonterminal()?, start, end))),
            );
        }
        Some(derivation)
    }

    /// The names of the rules that derive a range.
    fn rules(&self, start: usize, end: usize, grammar: &Grammar) -> String {
        let members = self.cell(start, end).into_iter().map(|(id, _)| &self.bnf.nonterminals[id]);
        let rules: BTreeSet<RuleId> =
            members.filter(|member| matches!(member.role, Role::Rule)).map(|member| member.rule).collect();
        rules.into_iter().map(|rule| grammar.rules[rule].name.as_str()).collect::<Vec<_>>().join(",")
    }

    /// The cell in row `i` and column `j` has the rules that derive the tokens after the `i`th up to the `j`th.
    fn trace_matrix(&self, trace: &mut Trace<'_>) {
        let (grammar, length) = (trace.grammar, self.input.len());
        let columns =
            self.input.iter().zip(1..).map(|(&token, end)| format!("{end} {}", grammar.tokens[token].name));
        let heading: Vec<String> = std::iter::once("from \\ to".to_owned()).chain(columns).collect();
        trace.start(&heading.iter().map(String::as_str).collect::<Vec<_>>());
        for start in 0..length {
            let mut row = vec![start.to_string()];
            row.resize(1 + start, String::new());
            for rules in (start + 1..=length).map(|end| self.rules(start, end, grammar)) {
                row.push(if rules.is_empty() { "-".to_owned() } else { rules });
            }
            trace.row(row);
        }
    }

    /// A row for each cell that is not empty.
    fn trace_cells(&self, trace: &mut Trace<'_>) {
        let length = self.input.len();
        trace.start(&["from", "to", "rules"]);
        for (start, end) in (0..length).flat_map(|start| (start + 1..=length).map(move |end| (start, end))) {
            if trace.is_full() {
                return;
            }
            let rules = self.rules(start, end, trace.grammar);
            if !rules.is_empty() {
                trace.row([start.to_string(), end.to_string(), rules]);
            }
        }
    }
}

/// The item at `index`, which is added if need be.
fn grown<T: Clone + Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        items.resize(index + 1, T::default());
    }
    &mut items[index]
}
