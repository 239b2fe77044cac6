//! The left and right corners of the parser rules: the symbols that each can start and end with.

use std::collections::HashMap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::define_id;

use crate::antlr::lexer::Lexer;
use crate::antlr::model::{Expr, Kind, Rule};

define_id! {
    /// A rule by its position, or else a set of tokens or a token's type.
    SymbolId
}

pub(super) struct Corners<'a> {
    lexer: &'a Lexer,
    ids: HashMap<String, SymbolId>,
    nullable: IdSet<SymbolId>,
    pub(super) calls: Graph<SymbolId>,
    starts: Graph<SymbolId>,
    /// For each symbol, the rules that can end with it.
    ended: Graph<SymbolId>,
}

impl<'a> Corners<'a> {
    pub(super) fn new(rules: &[Rule], token_sets: &[(String, Vec<Expr>)], lexer: &'a Lexer) -> Self {
        let bodies = |rule: &'_ Rule| rule.alternatives.iter().map(|it| it.body.clone()).collect();
        let definitions: Vec<(String, Vec<Expr>)> = rules
            .iter()
            .map(|rule| (rule.name.text.clone(), bodies(rule)))
            .chain(token_sets.to_vec())
            .collect();
        let mut ids = HashMap::new();
        let mentions = definitions.iter().flat_map(|it| &it.1).flat_map(Expr::descendants);
        for name in definitions.iter().map(|it| &*it.0).chain(mentions.filter_map(|it| lexer.symbol(it))) {
            let next = SymbolId(ids.len() as u32);
            ids.entry(name.to_owned()).or_insert(next);
        }
        let empty = Graph::filled(Vec::new(), ids.len());
        let (calls, starts, ended) = (empty.clone(), empty.clone(), empty);
        let mut this = Self { lexer, ids, nullable: IdSet::default(), calls, starts, ended };
        for (name, bodies) in &definitions {
            let called = bodies.iter().flat_map(Expr::descendants).filter_map(|it| this.symbol(it)).collect();
            let id = this.id(name);
            this.calls[id] = called;
        }
        let callers = graph::reversed(&this.calls);
        let mut pending: Vec<SymbolId> = definitions.iter().map(|it| this.id(&it.0)).collect();
        while let Some(id) = pending.pop() {
            let is_nullable = |body| this.are_nullable(std::slice::from_ref(body));
            if !this.nullable.contains(id) && definitions[id.0 as usize].1.iter().any(is_nullable) {
                this.nullable.insert(id);
                pending.extend(&callers[id]);
            }
        }
        for (name, bodies) in &definitions {
            let (id, mut first, mut last) = (this.id(name), Vec::new(), Vec::new());
            for body in bodies {
                this.find_corners(body, false, &mut first);
                this.find_corners(body, true, &mut last);
            }
            this.starts[id] = first;
            for symbol in last {
                this.ended[symbol].push(id);
            }
        }
        this
    }

    pub(super) fn id(&self, name: &str) -> SymbolId {
        self.ids[name]
    }

    fn symbol(&self, expression: &Expr) -> Option<SymbolId> {
        self.lexer.symbol(expression).map(|name| self.id(name))
    }

    pub(super) fn are_nullable(&self, parts: &[Expr]) -> bool {
        parts.iter().all(|part| part.is_nullable(&|name| self.nullable.contains(self.id(name))))
    }

    /// Adds the symbols that can come first, or else last.
    fn find_corners(&self, expression: &Expr, is_last: bool, found: &mut Vec<SymbolId>) {
        found.extend(self.symbol(expression));
        let mut parts = expression.parts().iter();
        while let Some(part) = if is_last { parts.next_back() } else { parts.next() } {
            self.find_corners(part, is_last, found);
            if matches!(expression.kind, Kind::Sequence(_)) && !self.are_nullable(std::slice::from_ref(part))
            {
                break;
            }
        }
    }

    pub(super) fn first_tokens(&self, parts: &[Expr]) -> IdSet<SymbolId> {
        let mut corners = Vec::new();
        self.find_corners(&Expr::sequence(parts.to_vec()), false, &mut corners);
        graph::reachable(&self.starts, corners).iter().filter(|&id| self.calls[id].is_empty()).collect()
    }

    pub(super) fn start_alike(&self, one: &[Expr], other: &[Expr]) -> bool {
        !self.first_tokens(one).intersection(&self.first_tokens(other)).is_empty()
    }

    /// A rule, and those that can end with it.
    pub(super) fn ending_with(&self, rule: &str) -> IdSet<SymbolId> {
        graph::reachable(&self.ended, [self.id(rule)])
    }
}
