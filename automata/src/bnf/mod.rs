//! Plain productions, without groups, options or repetitions: what LR tables and the general parsers work from.
//!
//! A *nonterminal* is a rule, or a *helper* that stands for a part of one. Its *productions* are rows of *symbols*.

mod lower;
mod path;
mod sets;
#[cfg(test)]
mod tests;

pub use lower::MidRuleActions;
pub use path::{Step, Stop};
pub use sets::{BnfSets, Costs, Shortest, cheapest_rows, length_of};

use descant_grammar::graph::Graph;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, LevelId, Name, NodeId, RuleId, Rust, ValueType};

define_id! {
    /// A nonterminal. Lowering gives each rule the number that it has in the grammar, and puts the helpers after them.
    NonterminalId
}

define_id! {
    /// A production. Lowering numbers them in the order of the text, a helper's before the first that uses it.
    ProductionId
}

impl From<RuleId> for NonterminalId {
    fn from(rule: RuleId) -> Self {
        Self(rule.0)
    }
}

pub type Symbol = descant_grammar::first_follow::Symbol<NonterminalId>;

/// A context-free grammar over the tokens of a [`Grammar`].
#[derive(Clone, Debug, Default)]
pub struct Bnf {
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub productions: IdVec<ProductionId, Production>,
    /// The entry points, in order.
    pub starts: Vec<NonterminalId>,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// A rule's name, or what a helper stands for, as a grammar would write it: `item+ % ","`.
    pub name: String,
    /// The rule itself, or the first one that needed this helper.
    pub rule: RuleId,
    pub role: Role,
    pub productions: Vec<ProductionId>,
}

/// What a nonterminal stands for.
#[derive(Clone, Debug)]
pub enum Role {
    Rule,
    /// A list, the rest of a sequence or a single element, with a value of this type.
    Helper(ValueType),
    /// An action in mid-rule. Its one production is empty.
    Marker(Box<Marker>),
}

/// An action in mid-rule, at one depth of the parser's stack.
#[derive(Clone, Debug)]
pub struct Marker {
    pub action: Rust,
    /// How many symbols of its alternative are on the stack when it runs.
    pub depth: usize,
    /// The labels that it may use, outermost first.
    pub bindings: Vec<Binding>,
}

/// A labelled element that is one symbol.
#[derive(Clone, Debug)]
pub struct Binding {
    pub label: Name,
    pub symbol: Symbol,
    /// Among the alternative's symbols on the stack.
    pub position: usize,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub head: NonterminalId,
    pub symbols: Vec<Symbol>,
    /// The alternative of the head's rule that this is one form of. `None` for a helper's.
    pub alternative: Option<usize>,
    /// The node that it leaves in the tree. Without one, its children belong to its parent.
    pub node: Option<NodeId>,
    pub level: Option<LevelId>,
    /// That of its alternative, or of what its helper stands for.
    pub place: Place,
    /// Where it declines a greedy option or loop.
    pub stops: Vec<Stop>,
    /// How the values of its symbols become those of its alternative's elements, or that of its helper.
    /// Empty if actions are ignored, or the grammar has no values.
    pub steps: Vec<Step>,
    /// Where each of its tokens is written, in the rule of its head. Empty when `steps` is.
    pub token_places: Vec<Place>,
}

impl Production {
    /// A production that comes from no alternative.
    pub fn new(head: NonterminalId, symbols: Vec<Symbol>) -> Self {
        Self {
            head,
            symbols,
            alternative: None,
            node: None,
            level: None,
            place: Place::START,
            stops: Vec::new(),
            steps: Vec::new(),
            token_places: Vec::new(),
        }
    }

    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> + '_ {
        self.symbols.iter().filter_map(|symbol| symbol.nonterminal())
    }
}

impl Bnf {
    pub fn add_nonterminal(&mut self, name: String, owner: RuleId, role: Role) -> NonterminalId {
        self.nonterminals.push(Nonterminal { name, rule: owner, role, productions: Vec::new() })
    }

    pub fn add_production(&mut self, production: Production) -> ProductionId {
        let head = production.head;
        let id = self.productions.push(production);
        self.nonterminals[head].productions.push(id);
        id
    }

    pub fn productions_of(&self, nonterminal: NonterminalId) -> impl Iterator<Item = &Production> {
        self.nonterminals[nonterminal].productions.iter().map(|&id| &self.productions[id])
    }

    /// The nonterminals that each one's productions use.
    pub fn calls(&self) -> Graph<NonterminalId> {
        self.nonterminals
            .ids()
            .map(|id| self.productions_of(id).flat_map(Production::nonterminals).collect_vec())
            .collect()
    }

    /// The nonterminals that are the very first symbols of each one's productions.
    pub fn left_corners(&self) -> Graph<NonterminalId> {
        let corner = |production: &Production| production.symbols.first()?.nonterminal();
        self.nonterminals.ids().map(|id| self.productions_of(id).filter_map(corner).collect_vec()).collect()
    }

    pub fn name<'a>(&'a self, symbol: Symbol, grammar: &'a Grammar) -> &'a str {
        match symbol {
            Symbol::Token(token) => &grammar.tokens[token].name,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    /// The names of some symbols, separated by spaces.
    pub fn spell(&self, symbols: &[Symbol], grammar: &Grammar) -> String {
        symbols.iter().map(|&symbol| self.name(symbol, grammar)).collect_vec().join(" ")
    }
}
