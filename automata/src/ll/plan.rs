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
use descant_grammar::lists::PushAll;
use descant_grammar::sources::Place;
use descant_grammar::{Alternative, Element, Grammar, Guard, RuleId, Rust, Sets, TokenId, TokenSet};

pub struct Plan<'g> {
    pub rules: IdVec<RuleId, RulePlan<'g>>,
    pub decisions: IdVec<DecisionId, Decision<'g>>,
    /// The rules that make up the prefixes which alternatives of ordered decisions share.
    pub(super) in_ordered_prefixes: IdSet<RuleId>,
}

impl Plan<'_> {
    /// Rules of which every cycle of calls has at least one.
    pub fn cycle_breakers(&self, grammar: &Grammar) -> IdSet<RuleId> {
        graph::cycle_breakers(&self.calls(), grammar.entries())
    }

    pub(super) fn calls(&self) -> graph::Graph<RuleId> {
        self.rules.iter().map(|rule| rule.calls.clone()).collect()
    }
}

pub struct RulePlan<'g> {
    /// The alternatives of the rule's `family` that do not start with a member of it.
    pub operand: Path<'g>,
    /// Those that start with the rule itself, from their second element on. The decision's last branch, which has no
    /// path, leaves the loop.
    pub operators: Option<(DecisionId, Vec<Path<'g>>)>,
    /// Those that start with each other member.
    pub stages: Vec<Stage<'g>>,
    /// Whether it is only ever parsed in the functions of other rules, and so has an empty plan.
    pub is_absorbed: bool,
    /// The levels with which the rule is called as a right operand, in ascending order.
    pub operand_levels: Vec<u16>,
    /// The rules that it calls, which leaves out left recursion.
    pub(super) calls: Vec<RuleId>,
}

impl<'g> RulePlan<'g> {
    /// Whether it has to be told the level of the operator to its left.
    pub fn takes_level(&self) -> bool {
        !self.operand_levels.is_empty()
    }

    /// Whether its function parses other rules too.
    pub fn is_family(&self) -> bool {
        !self.stages.is_empty()
    }

    /// The rules that its function parses. `id` is its own, which comes first.
    pub fn rules(&self, id: RuleId) -> impl Iterator<Item = RuleId> {
        std::iter::once(id).chain(self.stages.iter().map(|stage| stage.rule))
    }

    /// The decision that follows a match of one of those rules, and its paths.
    pub(super) fn after(&self, rule: RuleId) -> Option<(DecisionId, &[Path<'g>])> {
        let other = self.stages.iter().find(|stage| stage.rule == rule);
        let own = self.operators.as_ref().map(|(decision, paths)| (*decision, &paths[..]));
        other.map(|stage| (stage.decision, &stage.paths[..])).or(own)
    }

    /// The alternatives whose operators a path of the loop can start `token` with. Where all after a left operand can
    /// be empty, these are of the stages that it leads to.
    pub(super) fn operators_at<'p>(
        &'p self,
        path: &'p Path<'g>,
        token: TokenId,
        sets: &Sets,
    ) -> Vec<&'p Alternative> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![path], IdSet::default());
        while let Some(path) = pending.pop() {
            let starts = |member: &Member<'_>| sets.first_of(&member.elements[1..]).contains(token);
            if !self.is_family() || path.members.iter().any(starts) {
                found.push_all(path.members.iter().filter_map(|member| member.alternative));
                continue;
            }
            for member in path.members.iter().filter(|member| sets.are_nullable(&member.elements[1..])) {
                let next = self.after(member.rule).filter(|_| seen.insert(member.rule));
                pending.push_all(next.into_iter().flat_map(|(_, paths)| paths));
            }
        }
        found
    }
}

/// What goes on from a match of `rule`, in the function of another rule.
pub struct Stage<'g> {
    pub rule: RuleId,
    pub decision: DecisionId,
    pub paths: Vec<Path<'g>>,
}

/// An alternative of a rule or of a group.
#[derive(Clone, Copy)]
pub struct Member<'g> {
    pub elements: &'g [Element],
    /// `None` in a group.
    pub alternative: Option<&'g Alternative>,
    /// The rule in whose text it stands.
    pub rule: RuleId,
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
    /// A token, a call or a guard in the plan. One place in the text may have several, by templates and by precedence.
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
    Guard(Guard, ItemId),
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

#[expect(clippy::struct_excessive_bools, reason = "each is a separate fact about the decision")]
pub struct Decision<'g> {
    /// The rule whose function makes it.
    pub rule: RuleId,
    /// The rule that it belongs to as written. For an operator loop or a stage, that is the one just matched.
    pub owner: RuleId,
    pub kind: DecisionKind,
    pub is_greedy: bool,
    pub is_ordered: bool,
    /// Whether it enters an option or a list whose body can be empty, which is much like skipping it.
    pub has_empty_body: bool,
    /// If it goes on with a chain such as `e ("+" e)+`: the left operand's rule, and the branch after it that the chain is in.
    pub chain: Option<(RuleId, usize)>,
    /// Whether it follows a left operand without knowing a level, and right operands may leave `nonassoc` operators to it.
    pub(super) meets_chains: bool,
    pub branches: Vec<Branch<'g>>,
}

impl Decision<'_> {
    pub(super) fn follows_left_operand(&self) -> bool {
        matches!(self.kind, DecisionKind::Operators | DecisionKind::Stage)
    }
}

impl Decision<'_> {
    /// Whether a branch leaves an option, a repetition or a loop of operators.
    pub fn is_exit(&self, branch: usize) -> bool {
        branch + 1 == self.branches.len()
            && !matches!(self.kind, DecisionKind::Alternatives | DecisionKind::Stage)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecisionKind {
    Alternatives,
    Option,
    Repetition,
    Operators,
    Stage,
}

/// What a branch of an operator loop or a stage does with the match before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Course {
    /// It adds tokens, and stays in the cycle of that match's rule.
    Operator,
    /// It makes the match the start of a rule outside that cycle.
    Outward,
    Other,
}

pub struct Branch<'g> {
    pub place: Place,
    /// That of the last alternative that is factored into it.
    pub(super) last_place: Place,
    pub guard: Option<&'g Rust>,
    /// Whether it can be taken without consuming a token of its own construct.
    pub can_stop: bool,
    /// If it can stop, the tokens with which it can also go on.
    pub optional_starts: TokenSet,
    pub(super) course: Course,
}

impl Branch<'_> {
    /// The branch that leaves a construct.
    pub(super) fn exit(place: Place) -> Self {
        Self {
            place,
            last_place: place,
            guard: None,
            can_stop: true,
            optional_starts: TokenSet::default(),
            course: Course::Other,
        }
    }

    /// Whether it meets `token` only by ending.
    pub(super) fn stops_before(&self, token: TokenId) -> bool {
        self.can_stop && !self.optional_starts.contains(token)
    }
}
