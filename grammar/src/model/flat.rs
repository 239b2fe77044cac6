//! The rules as plain productions, just so that FIRST and FOLLOW can be worked out.
//!
//! Each group, option and repetition becomes a helper, numbered after the rules. So the result is linear in the size of
//! the grammar. It would be no good for parsing: helpers for options cause LR conflicts that the rules do not have.

use super::{Element, ElementKind, Grammar, Repeat, RuleId};
use crate::first_follow;
use crate::id_set::IdSet;
use crate::index::Id;
use crate::lists::CollectVec;

type Symbol = first_follow::Symbol<RuleId>;

pub(super) struct Flat {
    /// Of rules and helpers together.
    pub(super) count: usize,
    pub(super) nullable: IdSet<RuleId>,
    productions: Vec<Production>,
    /// The rule that is being flattened.
    owner: RuleId,
}

struct Production {
    /// The rule in whose text it stands.
    owner: RuleId,
    head: RuleId,
    symbols: Vec<Symbol>,
}

impl Flat {
    pub(super) fn new(grammar: &Grammar, nullable: &IdSet<RuleId>) -> Self {
        let mut flat = Self {
            count: grammar.rules.len(),
            nullable: nullable.clone(),
            productions: Vec::new(),
            owner: RuleId(0),
        };
        for (id, rule) in grammar.rules.entries() {
            flat.owner = id;
            for alternative in &rule.alternatives {
                let symbols = flat.symbols(&alternative.elements);
                flat.add(id, symbols);
            }
        }
        flat
    }

    /// The productions of the rules that are wanted, and of their helpers.
    pub(super) fn productions(
        &self,
        is_wanted: impl Fn(RuleId) -> bool,
    ) -> impl Iterator<Item = (RuleId, &[Symbol])> {
        let wanted = self.productions.iter().filter(move |production| is_wanted(production.owner));
        wanted.map(|production| (production.head, production.symbols.as_slice()))
    }

    fn add(&mut self, head: RuleId, symbols: Vec<Symbol>) {
        if symbols.iter().all(|symbol| symbol.is_nullable(&self.nullable)) {
            self.nullable.insert(head);
        }
        self.productions.push(Production { owner: self.owner, head, symbols });
    }

    fn helper(&mut self, alternatives: Vec<Vec<Symbol>>) -> RuleId {
        let helper = RuleId::new(self.count);
        self.count += 1;
        for symbols in alternatives {
            self.add(helper, symbols);
        }
        helper
    }

    fn symbols(&mut self, elements: &[Element]) -> Vec<Symbol> {
        elements.iter().filter_map(|element| self.symbol(element)).collect_vec()
    }

    /// `None` for Rust code and guards.
    fn symbol(&mut self, element: &Element) -> Option<Symbol> {
        let alternatives = match &element.kind {
            ElementKind::Token { id, .. } => return Some(Symbol::Token(*id)),
            ElementKind::Call { rule, .. } => return Some(Symbol::Nonterminal(*rule)),
            ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => return None,
            ElementKind::Group(sequences) => {
                sequences.iter().map(|sequence| self.symbols(&sequence.elements)).collect_vec()
            }
            ElementKind::Optional { body, .. } => vec![self.symbols(std::slice::from_ref(body)), Vec::new()],
            ElementKind::Repeat(repeat) => self.repetition(repeat),
        };
        Some(Symbol::Nonterminal(self.helper(alternatives)))
    }

    /// `x* %% s` has the alternatives `list | list s | ()`, where `list = x | list s x`.
    fn repetition(&mut self, repeat: &Repeat) -> Vec<Vec<Symbol>> {
        let body = self.symbols(std::slice::from_ref(&repeat.body));
        let separator = self.symbols(repeat.separator.as_slice());
        let head = self.helper(vec![body.clone()]);
        let list = vec![Symbol::Nonterminal(head)];
        let trailing = [list.as_slice(), &separator].concat();
        self.add(head, [trailing.as_slice(), &body].concat());
        let mut alternatives = vec![list];
        alternatives.extend(repeat.may_trail.then_some(trailing));
        alternatives.extend((!repeat.at_least_one).then(Vec::new));
        alternatives
    }
}
