//! The grammar with its names resolved and its templates expanded: what every later stage works from.
//!
//! The vocabulary: a *token* is a terminal, and its index is its *kind*. A *rule* has *alternatives*, which are
//! sequences of *elements*. A *node* is what an alternative leaves in the tree.

mod checks;
mod errors;
mod precedence;
mod resolve;
mod rules;
mod rust;
mod sets;
mod tokens;
mod unresolved;
mod value_checks;
mod values;

use std::cell::OnceCell;

pub(crate) use checks::check_rules;
pub(crate) use precedence::check_precedence;
pub(crate) use resolve::resolve;
pub(crate) use rules::{
    Alternative, Element, ElementKind, Node, NodeId, Parameter, Repeat, Rule, RuleId, Sequence,
};
pub(crate) use rust::{MacroTokens, Rust, RustReader, variable_name};
pub(crate) use sets::Sets;
pub(crate) use tokens::{Closer, Indentation, ModeChange, ModeId, Pattern, Token, TokenId, TokenSet, quoted};
pub(crate) use value_checks::check_values;
pub(crate) use values::ValueType;

use crate::graph::Graph;
use crate::index::{IdVec, define_id};
use crate::sources::Place;
pub(crate) use crate::syntax::ast::Name;

/// A language: its tokens and rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    /// The lines of the `//!` comments.
    pub(crate) docs: Vec<String>,
    pub(crate) settings: Settings,
    /// The built-in kinds, then the declared tokens in order, then the literals that only rules mention.
    pub(crate) tokens: IdVec<TokenId, Token>,
    /// `main` is the first.
    pub(crate) modes: IdVec<ModeId, Name>,
    pub(crate) indentation: Option<Indentation>,
    /// The plain rules in order, then the instances of templates.
    pub(crate) rules: IdVec<RuleId, Rule>,
    /// The error node is the first.
    pub(crate) nodes: IdVec<NodeId, Node>,
    /// Loosest first.
    pub(crate) levels: IdVec<LevelId, Level>,
    /// What follows `use` in each such item.
    pub(crate) uses: Vec<Rust>,
    pub(crate) contexts: Vec<Parameter>,
    /// Whether an error has cost it a setting, a level or an attribute that might settle conflicts.
    pub(crate) lacks_annotations: bool,
    pub(crate) cache: Cache,
}

/// What is worked out from the rules when it is first needed. A clone starts empty, so that its rules may be changed.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    sets: OnceCell<Sets>,
    specializations: precedence::Specializations,
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Grammar {
    pub(crate) fn sets(&self) -> &Sets {
        self.cache.sets.get_or_init(|| Sets::new(self))
    }

    /// Whether only a caller's own scanner can make this token.
    pub(crate) fn is_external(&self, token: TokenId) -> bool {
        let is_layout = |layout: &Indentation| [layout.indent, layout.dedent].contains(&token);
        self.tokens[token].patterns.is_empty()
            && !token.is_built_in()
            && !self.indentation.as_ref().is_some_and(is_layout)
    }

    /// What inserting each token costs an escape route. A grammar that scans more than literals is taken to be used
    /// with its own scanner, so its routes go round the tokens that this cannot make.
    pub(crate) fn insertion_costs(&self) -> IdVec<TokenId, u32> {
        const DETOUR: u32 = 64;
        let scans = self
            .tokens
            .iter()
            .any(|token| !token.is_trivia && token.literal.is_none() && !token.patterns.is_empty());
        self.tokens.ids().map(|token| if scans && self.is_external(token) { DETOUR } else { 1 }).collect()
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = RuleId> + Clone + '_ {
        self.rules.entries().filter(|(_, rule)| rule.is_entry).map(|(id, _)| id)
    }

    /// The first shape of each kind of node.
    pub(crate) fn node_kinds(&self) -> impl Iterator<Item = NodeId> + Clone + '_ {
        self.nodes.entries().filter(|(id, node)| node.kind == *id).map(|(id, _)| id)
    }

    /// The rules with a `#[describe]`. The runtime knows each by its position here, as a *phrase*.
    pub(crate) fn described_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rules.entries().filter(|(_, rule)| rule.description.is_some()).map(|(id, _)| id)
    }

    /// Whether scanning can start at any token, because there are no modes and no off-side rule.
    pub(crate) fn is_stateless(&self) -> bool {
        self.indentation.is_none() && self.tokens.iter().all(|token| token.mode_change.is_none())
    }

    /// The level of the first token among `elements` that has one.
    pub(crate) fn implied_level(&self, elements: &[Element]) -> Option<LevelId> {
        elements.iter().flat_map(Element::descendants).find_map(|element| self.tokens[element.token()?].level)
    }

    /// The rules that each rule mentions.
    pub(crate) fn calls(&self) -> Graph<RuleId> {
        self.rules.iter().map(|rule| rule.elements().filter_map(Element::called_rule).collect()).collect()
    }

    /// The first predicate, if there is one.
    pub(crate) fn predicate(&self) -> Option<&Element> {
        self.rules
            .iter()
            .flat_map(Rule::elements)
            .find(|element| matches!(element.kind, ElementKind::Predicate(_)))
    }

    /// Tokens as messages and listings write them, separated by spaces.
    pub(crate) fn spell(&self, tokens: impl IntoIterator<Item = TokenId>) -> String {
        tokens.into_iter().map(|token| self.tokens[token].name.as_str()).collect::<Vec<_>>().join(" ")
    }
}

/// What the `#![...]` attributes say.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) method: Method,
    pub(crate) lookahead: usize,
    pub(crate) expect: Option<Expectation>,
    pub(crate) is_bytes: bool,
    pub(crate) ignores_case: bool,
    pub(crate) nesting_limit: Option<u32>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Ll,
            lookahead: 3,
            expect: None,
            is_bytes: false,
            ignores_case: false,
            nesting_limit: None,
        }
    }
}

/// A parsing method for which code can be generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Recursive descent.
    Ll,
    /// SLR(1) tables.
    Slr,
    /// LALR(1) tables.
    Lalr,
    /// Tables with the full power of LR(1).
    Lr1,
}

impl Method {
    /// What `#![parser]` and the command line call each.
    pub const NAMES: [(&str, Self); 4] =
        [("ll", Self::Ll), ("slr", Self::Slr), ("lalr", Self::Lalr), ("lr1", Self::Lr1)];
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(Self::NAMES.iter().find(|named| named.1 == *self).map_or("", |named| named.0))
    }
}

/// `#![expect(...)]`: the conflicts that an LR grammar is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    pub(crate) shift_reduce: usize,
    pub(crate) reduce_reduce: usize,
    pub(crate) place: Place,
}

define_id! {
    /// A precedence level. A greater one binds tighter.
    LevelId
}

/// A line of a `precedence` block.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) associativity: Associativity,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// `nonassoc`: two in a row are a syntax error.
    Forbidden,
    /// `level`: two in a row are a conflict.
    Unspecified,
}
