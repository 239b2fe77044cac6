//! The productions that LR tables are built from, and their items.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{Grammar, RuleId, Sets, TokenId, TokenSet, ValueType};

use crate::bnf::{Bnf, BnfSets, MidRuleActions, NonterminalId, Production, ProductionId, Role, Symbol};

define_id! {
    /// A production with a dot in it. Moving the dot one symbol on adds one.
    ItemId
}

impl ItemId {
    pub(super) fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    pub(super) fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) production: ProductionId,
    /// How many symbols are before the dot.
    pub(super) dot: usize,
    /// The symbol after the dot.
    pub(super) next: Option<Symbol>,
}

/// A grammar's productions, and a *goal* `entry $` for each entry point. Those that derive nothing are set aside.
#[derive(Debug)]
pub(crate) struct Augmented {
    pub bnf: Bnf,
    pub(super) sets: BnfSets,
    pub(super) goals: Vec<ProductionId>,
    pub(super) items: IdVec<ItemId, Item>,
    pub(super) token_count: usize,
    /// Those of all alternatives.
    pub(super) long_operators: TokenSet,
    first_items: IdVec<ProductionId, ItemId>,
}

impl Augmented {
    pub(super) fn new(grammar: &Grammar, sets: &Sets) -> Result<Self, Diagnostic> {
        let mut bnf = Bnf::lower(grammar, sets, MidRuleActions::Marked)?;
        let entries = grammar.entries().collect_vec();
        let goals = entries.into_iter().map(|entry| add_goal(&mut bnf, entry, grammar)).collect_vec();
        let sets = BnfSets::new(&bnf);
        for nonterminal in bnf.nonterminals.iter_mut() {
            nonterminal.productions.retain(|&id| sets.is_productive(&bnf.productions[id].symbols));
        }
        let (mut items, mut first_items) = (IdVec::default(), IdVec::default());
        for (id, production) in bnf.productions.entries() {
            first_items.push(ItemId(items.len() as u32));
            for dot in 0..=production.symbols.len() {
                items.push(Item { production: id, dot, next: production.symbols.get(dot).copied() });
            }
        }
        let alternatives = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let long_operators = alternatives.flat_map(|alternative| alternative.long_operators.iter()).collect();
        Ok(Self { bnf, sets, goals, items, token_count: grammar.tokens.len(), long_operators, first_items })
    }

    pub(super) fn first_item(&self, production: ProductionId) -> ItemId {
        self.first_items[production]
    }

    pub(super) fn last_item(&self, production: ProductionId) -> ItemId {
        ItemId(self.first_items[production].0 + self.bnf.productions[production].symbols.len() as u32)
    }

    pub(super) fn production_of(&self, item: ItemId) -> &Production {
        &self.bnf.productions[self.items[item].production]
    }

    pub(super) fn productions_of(&self, nonterminal: NonterminalId) -> &[ProductionId] {
        &self.bnf.nonterminals[nonterminal].productions
    }

    /// The symbols after the dot.
    pub(super) fn rest(&self, item: ItemId) -> &[Symbol] {
        &self.production_of(item).symbols[self.items[item].dot..]
    }

    /// The nonterminal right after the dot.
    pub(super) fn awaited(&self, item: ItemId) -> Option<NonterminalId> {
        self.items[item].next?.nonterminal()
    }

    pub(super) fn is_goal(&self, production: ProductionId) -> bool {
        self.goals.first().is_some_and(|&first| production >= first)
    }

    /// `head = before • after`.
    pub(super) fn spell(&self, item: ItemId, grammar: &Grammar) -> String {
        let production = self.production_of(item);
        let mut words = vec![self.bnf.nonterminals[production.head].name.as_str(), "="];
        words.push_all(production.symbols.iter().map(|&symbol| self.bnf.name(symbol, grammar)));
        words.insert(2 + self.items[item].dot, "•");
        words.join(" ")
    }
}

fn add_goal(bnf: &mut Bnf, entry: RuleId, grammar: &Grammar) -> ProductionId {
    let rule = &grammar.rules[entry];
    let head = bnf.add_nonterminal(format!("{}'", rule.name), entry, Role::Helper(ValueType::UNIT));
    let symbols = vec![Symbol::Nonterminal(entry.into()), Symbol::Token(TokenId::END)];
    bnf.add_production(Production { place: rule.place, ..Production::new(head, symbols) })
}
