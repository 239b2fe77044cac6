//! The shape of a recursive-descent parser, as plain data.
//!
//! A *path* is a row of items that one or more alternatives share, and ends where they part. Left-recursive
//! alternatives are set apart as the *operators* of a loop that follows the *operand*:
//!
//! ```text
//! precedence { left "+"; }
//! e = e "+" e | Name | Name "(" e? ")";
//!
//! operand:    Token(Name), then Choice
//!             ├─ Finish                                                      the second alternative
//!             └─ Token("("), Optional(Call(e, level 0)), Token(")"), Finish  the third
//! operators:  ├─ Token("+"), Call(e, level 1), Finish                        the first; then the loop goes round
//!             └─ leave the loop
//! ```
//!
//! This has three *decisions*: the choice, the option and the loop. The plan only lists their branches; `decide` works
//! out which tokens predict each. The emitter turns a plan into functions, and `tables` into instructions.

use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::sources::Place;
use descant_grammar::{Alternative, Element, Grammar, RuleId, Rust, TokenId, TokenSet};

pub struct Plan<'g> {
    pub rules: IdVec<RuleId, RulePlan<'g>>,
    pub decisions: IdVec<DecisionId, Decision<'g>>,
}

impl Plan<'_> {
    /// Rules of which every cycle of calls has at least one.
    pub fn cycle_breakers(&self, grammar: &Grammar) -> IdSet<RuleId> {
        graph::cycle_breakers(&self.rules.iter().map(|rule| rule.calls.clone()).collect(), grammar.entries())
    }
}

pub struct RulePlan<'g> {
    /// The alternatives that do not start with the rule itself.
    pub operand: Path<'g>,
    /// The others, from their second element on. The decision's last branch, which has no path, leaves the loop.
    pub operators: Option<(DecisionId, Vec<Path<'g>>)>,
    /// The levels with which the rule is called as a right operand, in ascending order.
    pub operand_levels: Vec<u16>,
    /// The rules that it calls, which leaves out left recursion.
    pub(super) calls: Vec<RuleId>,
}

impl RulePlan<'_> {
    /// Whether it has to be told the level of the operator to its left.
    pub fn takes_level(&self) -> bool {
        !self.operand_levels.is_empty()
    }
}

/// An alternative of a rule or of a group.
#[derive(Clone, Copy)]
pub struct Member<'g> {
    pub elements: &'g [Element],
    /// `None` in a group.
    pub alternative: Option<&'g Alternative>,
    pub place: Place,
}

/// Alternatives that agree in their elements so far.
pub struct Path<'g> {
    pub members: Vec<Member<'g>>,
    /// The position of the first of `items` among the members' elements.
    pub offset: usize,
    /// The predicate just before `offset`, which the decision for this path evaluates.
    pub guard: Option<&'g Rust>,
    pub items: Vec<Item<'g>>,
    pub end: PathEnd<'g>,
}

pub enum PathEnd<'g> {
    /// The one member is complete.
    Finish,
    Choice(DecisionId, Vec<Path<'g>>),
}

define_id! {
    /// A token or a call in the plan. One place in the text may have several, by templates and by precedence.
    ItemId
}

/// How an element is parsed.
pub enum Item<'g> {
    Token(TokenId, Place, ItemId),
    /// `level` is that of the operator whose right operand this is, counted from 1, or zero.
    Call {
        rule: RuleId,
        arguments: &'g [Rust],
        level: u16,
        id: ItemId,
    },
    Group(Path<'g>),
    /// Branch 0 enters, and branch 1 skips. So it is with the decisions of a repetition.
    Optional(DecisionId, Box<Self>),
    Repeat(Box<Repetition<'g>>),
    Action(&'g Rust),
    /// A predicate that no decision evaluates. If it is false, the input is wrong.
    Require(&'g Rust),
}

/// `body (separator body)*`, in which each place where it may stop has a decision.
pub struct Repetition<'g> {
    /// Before the first item, if there may be none.
    pub enter: Option<DecisionId>,
    pub body: Item<'g>,
    /// After an item.
    pub again: DecisionId,
    pub separator: Option<Item<'g>>,
    /// After a separator, if it may trail.
    pub after_separator: Option<DecisionId>,
    /// The predicate that starts the body, and is left out of it.
    pub guard: Option<&'g Rust>,
}

define_id! {
    /// A point where the parser has several ways to go on.
    DecisionId
}

pub struct Decision<'g> {
    pub rule: RuleId,
    pub kind: DecisionKind,
    pub is_greedy: bool,
    /// Whether it enters an option or a list whose body can be empty, which is much like skipping it.
    pub has_empty_body: bool,
    /// If it goes on with a chain such as `e ("+" e)+`: the branch of the rule's operator loop that the chain is in.
    pub chain: Option<usize>,
    pub branches: Vec<Branch<'g>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecisionKind {
    Alternatives,
    Option,
    Repetition,
    Operators,
}

pub struct Branch<'g> {
    pub place: Place,
    pub guard: Option<&'g Rust>,
    /// Whether it can be taken without consuming a token of its own construct.
    pub can_stop: bool,
    /// If it can stop, the tokens with which it can also go on.
    pub optional_starts: TokenSet,
}

impl Branch<'_> {
    /// The branch that leaves a construct.
    pub(super) fn exit(place: Place) -> Self {
        Self { place, guard: None, can_stop: true, optional_starts: TokenSet::default() }
    }

    /// Whether it meets `token` only by ending.
    pub(super) fn stops_before(&self, token: TokenId) -> bool {
        self.can_stop && !self.optional_starts.contains(token)
    }
}
