//! The grammar with its names resolved and its templates expanded: what every later stage works from.
//!
//! The vocabulary: a *token* is a terminal, and its index is its *kind*. A *rule* has *alternatives*, which are
//! sequences of *elements*. A *node* is what an alternative leaves in the tree.

mod checks;
mod editors;
mod ends;
mod errors;
mod families;
mod flat;
mod guard_ends;
mod lifting;
mod literal_names;
mod precedence;
mod rules;
mod rust;
mod sets;
mod tokens;
mod unresolved;
mod value_checks;
mod values;

use std::cell::OnceCell;

pub use checks::check_rules;
pub use editors::{HIGHLIGHT_CLASSES, OUTLINE_KINDS, Outline};
pub use families::Families;
pub use literal_names::literal_name;
pub use precedence::check_precedence;
pub use rules::{
    Alternative, Element, ElementKind, Guard, Node, NodeId, Parameter, Repeat, Rule, RuleId, Sequence, Share,
};
pub use rust::{Rust, variable_name};
pub use sets::Sets;
pub use tokens::{
    Closer, END_OF_INPUT, Indentation, LookAhead, ModeChange, ModeId, Pattern, Token, TokenId, TokenSet, Way,
    is_lazy, quoted,
};
pub use value_checks::check_values;
pub use values::ValueType;

use crate::graph::Graph;
use crate::index::{IdVec, define_id};
use crate::lists::CollectVec;
use crate::sources::Place;

/// An identifier, without any `r#`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

/// A language: its tokens and rules.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The lines of the `//!` comments.
    pub docs: Vec<String>,
    pub settings: Settings,
    /// The built-in kinds, then the declared tokens in order, then the literals that only rules mention.
    pub tokens: IdVec<TokenId, Token>,
    /// `main` is the first.
    pub modes: IdVec<ModeId, Name>,
    pub indentation: Option<Indentation>,
    /// The plain rules in order, then the instances of templates and the rules of guards.
    pub rules: IdVec<RuleId, Rule>,
    /// The error node is the first.
    pub nodes: IdVec<NodeId, Node>,
    /// Loosest first.
    pub levels: IdVec<LevelId, Level>,
    /// What follows `use` in each such item.
    pub uses: Vec<Rust>,
    /// The blocks of `extend`. Patterns know them by their places.
    pub extensions: Vec<Rust>,
    pub contexts: Vec<Parameter>,
    /// That of the item `error`.
    pub error_type: Option<Rust>,
    /// Where an alternative has two, the first counts.
    pub outlines: Vec<Outline>,
    /// Whether an error has cost it a setting, a level or an attribute that might settle conflicts.
    pub lacks_annotations: bool,
    pub cache: Cache,
}

/// What is worked out from the rules when it is first needed. A clone starts empty, so that its rules may be changed.
#[derive(Debug, Default)]
pub struct Cache {
    sets: OnceCell<Sets>,
    families: OnceCell<Families>,
    specializations: precedence::Specializations,
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Grammar {
    pub fn sets(&self) -> &Sets {
        self.cache.sets.get_or_init(|| Sets::new(self))
    }

    /// Whether only a caller's own scanner can make this token.
    pub fn is_external(&self, token: TokenId) -> bool {
        let is_layout = |layout: &Indentation| [layout.indent, layout.dedent].contains(&token);
        self.tokens[token].patterns.is_empty()
            && !token.is_built_in()
            && !self.indentation.as_ref().is_some_and(is_layout)
    }

    /// What inserting each token costs an escape route. A grammar that scans more than literals is taken to be used
    /// with its own scanner, so its routes go round the tokens that this cannot make. `EndOfInput` cannot be
    /// inserted at all and ends a route, which therefore takes any other way first.
    pub fn insertion_costs(&self) -> IdVec<TokenId, u32> {
        // Dearer than any usual way round, and still far from the 16 bits in which tables hold a cost.
        const DETOUR: u32 = 64;
        const LAST_RESORT: u32 = 1024;
        let scans = self
            .tokens
            .iter()
            .any(|token| !token.is_trivia && token.literal.is_none() && !token.patterns.is_empty());
        let cost = |token| match token {
            TokenId::END => LAST_RESORT,
            _ if scans && self.is_external(token) => DETOUR,
            _ => 1,
        };
        self.tokens.ids().map(cost).collect()
    }

    /// Whether any rule has `#[recover]`.
    pub fn has_stand_ins(&self) -> bool {
        self.rules.iter().any(|rule| rule.stand_in.is_some())
    }

    /// Whether any rule has `EndOfInput` as an element.
    pub fn has_end_in_rules(&self) -> bool {
        self.rules.iter().flat_map(Rule::elements).any(|element| element.token() == Some(TokenId::END))
    }

    /// A token as a rule writes it. Listings have `$` for the end of input.
    pub fn name_in_rules(&self, token: TokenId) -> &str {
        if token == TokenId::END { END_OF_INPUT } else { &self.tokens[token].name }
    }

    /// The rule whose text has this one, which may be a copy or a part of it.
    pub fn as_written(&self, rule: RuleId) -> &Rule {
        &self.rules[self.rules[rule].original.unwrap_or(rule)]
    }

    pub fn entries(&self) -> impl Iterator<Item = RuleId> + Clone + '_ {
        self.rules.entries().filter(|(_, rule)| rule.is_entry).map(|(id, _)| id)
    }

    /// All but the rules of guards, which are no rules to a reader of the grammar.
    pub fn written_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.entries().filter(|(_, rule)| !rule.is_guard)
    }

    /// The first shape of each kind of node.
    pub fn node_kinds(&self) -> impl Iterator<Item = NodeId> + Clone + '_ {
        self.nodes.entries().filter(|(id, node)| node.kind == *id).map(|(id, _)| id)
    }

    /// The rules with a `#[describe]`. The runtime knows each by its position here, as a *phrase*.
    pub fn described_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rules.entries().filter(|(_, rule)| rule.description.is_some()).map(|(id, _)| id)
    }

    /// Whether scanning can start at any token, because there are no modes and no off-side rule.
    pub fn is_stateless(&self) -> bool {
        self.indentation.is_none() && !self.changes_modes()
    }

    /// Whether any token pushes, pops or switches a mode.
    pub fn changes_modes(&self) -> bool {
        self.tokens.iter().any(|token| !token.mode_changes.is_empty())
    }

    /// The level of the first token among `elements` that has one.
    pub fn implied_level(&self, elements: &[Element]) -> Option<LevelId> {
        elements.iter().flat_map(Element::descendants).find_map(|element| self.tokens[element.token()?].level)
    }

    /// The rules that each rule mentions, those of its guards too.
    pub fn calls(&self) -> Graph<RuleId> {
        let mentioned = |element: &Element| element.called_rule().or_else(|| element.guard_rule());
        self.rules.iter().map(|rule| rule.elements().filter_map(mentioned).collect_vec()).collect()
    }

    /// The rules that each rule parses, and does not just look for.
    pub fn calls_outside_guards(&self) -> Graph<RuleId> {
        self.rules.iter().map(|rule| rule.elements().filter_map(Element::called_rule).collect_vec()).collect()
    }

    /// The first guard, if there is one.
    pub fn guard(&self) -> Option<&Element> {
        self.rules.iter().flat_map(Rule::elements).find(|element| element.guard().is_some())
    }

    /// Whether any guard asks what lies between two tokens.
    pub fn has_gap_guards(&self) -> bool {
        let mut guards = self.rules.iter().flat_map(Rule::elements).filter_map(Element::guard);
        guards.any(|guard| !matches!(guard, Guard::Ahead { .. }))
    }

    /// The place of `#![ordered]`, or else of the first rule or element that is marked `#[ordered]`.
    pub fn ordered_place(&self) -> Option<Place> {
        let in_rule = |rule: &Rule| {
            let marked = || rule.elements().find(|element| element.is_ordered).map(|element| element.place);
            (rule.is_ordered && !rule.is_guard).then_some(rule.place).or_else(marked)
        };
        self.settings.ordered.or_else(|| self.rules.iter().find_map(in_rule))
    }

    /// The first predicate, if there is one.
    pub fn predicate(&self) -> Option<&Element> {
        self.rules
            .iter()
            .flat_map(Rule::elements)
            .find(|element| matches!(element.kind, ElementKind::Predicate(_)))
    }

    /// Tokens as messages and listings write them, separated by spaces.
    pub fn spell(&self, tokens: impl IntoIterator<Item = TokenId>) -> String {
        tokens.into_iter().map(|token| self.tokens[token].name.as_str()).collect_vec().join(" ")
    }
}

/// What the `#![...]` attributes say.
#[derive(Clone, Debug)]
pub struct Settings {
    pub method: Method,
    pub lookahead: usize,
    pub expect: Option<Expectation>,
    pub is_bytes: bool,
    pub ignores_case: bool,
    pub is_contextual: bool,
    /// The place of `#![ordered]`. Each rule has it as its own [`Rule::is_ordered`].
    pub ordered: Option<Place>,
    pub nesting_limit: Option<u32>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Ll,
            lookahead: 3,
            expect: None,
            is_bytes: false,
            ignores_case: false,
            is_contextual: false,
            ordered: None,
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
pub struct Expectation {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    pub place: Place,
}

define_id! {
    /// A precedence level. A greater one binds tighter.
    LevelId
}

/// A line of a `precedence` block.
#[derive(Clone, Debug)]
pub struct Level {
    pub associativity: Associativity,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// `nonassoc`: two in a row are a syntax error.
    Forbidden,
    /// `level`: two in a row are a conflict.
    Unspecified,
}
