//! Which children each role can have, and how many. Inline rules are summarised once, and never expanded.

use descant_grammar::graph::{self, Graph};
use descant_grammar::index::IdVec;
use descant_grammar::limits;
use descant_grammar::sorted::{SortedMap, SortedSet};
use descant_grammar::{Grammar, NodeId, RuleId, TokenId};

use super::pattern::{Pattern, Patterns, Role};

/// A sort of child, as an enum lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variant {
    Node(NodeId),
    /// An inline rule that only chooses among tokens, such as the keywords that may be names. It stays together.
    Class(RuleId),
    Token(TokenId),
}

pub(super) type Variants = SortedSet<Variant>;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Content {
    pub(super) variants: Variants,
    /// Whether there can be more than one child.
    pub(super) is_many: bool,
}

/// How two patterns are combined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Both,
    Either,
}

impl Content {
    pub(super) fn add(&mut self, other: &Self, join: Join) {
        self.is_many |=
            other.is_many || join == Join::Both && !self.variants.is_empty() && !other.variants.is_empty();
        self.variants.insert_all(&other.variants);
    }
}

pub(super) type Roles = SortedMap<Role, Content>;

pub(super) fn add_roles(roles: &mut Roles, others: &Roles, join: Join) {
    for (role, content) in others.entries() {
        roles.get_or_default(*role).add(content, join);
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Summary {
    /// What a label around the pattern would cover.
    pub(super) content: Content,
    /// The roles inside, with no label around the pattern.
    pub(super) bare: Roles,
    /// The roles inside, with a label around the pattern.
    covered: Roles,
    /// Whether it always matches exactly one child.
    pub(super) is_single: bool,
}

impl Summary {
    fn child(variant: Variant) -> Self {
        let mut content = Content::default();
        content.variants.insert(variant);
        Self { content, is_single: true, ..Self::default() }
    }

    pub(super) fn add(&mut self, other: &Self, join: Join) {
        self.content.add(&other.content, join);
        add_roles(&mut self.bare, &other.bare, join);
        add_roles(&mut self.covered, &other.covered, join);
        self.is_single &= other.is_single && join == Join::Either;
    }

    /// Gives the content a role, in place of those that its children have by default.
    fn with_role(mut self, role: Role) -> Self {
        self.bare = self.covered.clone();
        if !self.content.variants.is_empty() {
            self.bare.get_or_default(role).add(&self.content, Join::Both);
        }
        self
    }

    fn size(&self) -> usize {
        self.bare
            .entries()
            .iter()
            .fold(self.content.variants.len(), |size, (_, content)| size + content.variants.len())
    }
}

/// The work has passed [`limits::VIEW_WORK`].
pub(super) struct TooLarge;

pub(super) struct Summaries<'a> {
    grammar: &'a Grammar,
    patterns: &'a Patterns<'a>,
    pub(super) rules: IdVec<RuleId, Summary>,
    work: usize,
}

impl<'a> Summaries<'a> {
    pub(super) fn new(grammar: &'a Grammar, patterns: &'a Patterns<'a>) -> Result<Self, TooLarge> {
        let rules = IdVec::filled(Summary::default(), grammar.rules.len());
        let mut summaries = Self { grammar, patterns, rules, work: 0 };
        let mut calls = Graph::filled(Vec::new(), grammar.rules.len());
        for (rule, pattern) in patterns.rules.entries() {
            pattern.collect_calls(&mut calls[rule]);
        }
        for component in graph::components(&calls) {
            summaries.update(&component)?;
            if component.len() > 1 || calls[component[0]].contains(&component[0]) {
                while summaries.update(&component)? {}
                // Only now is it known which of these rules are choices, and the roles depend on that.
                for &rule in &component {
                    summaries.rules[rule].bare = Roles::default();
                    summaries.rules[rule].covered = Roles::default();
                }
                while summaries.update(&component)? {}
            }
        }
        Ok(summaries)
    }

    /// Returns whether anything changed.
    fn update(&mut self, rules: &[RuleId]) -> Result<bool, TooLarge> {
        let mut has_changed = false;
        for &rule in rules {
            let summary = self.of(&self.patterns.rules[rule])?;
            has_changed |= summary != self.rules[rule];
            self.rules[rule] = summary;
        }
        Ok(has_changed)
    }

    /// Whether a rule stands for one child, and so names it. Any other dissolves in the node that calls it.
    pub(super) fn is_choice(&self, rule: RuleId) -> bool {
        !self.rules[rule].content.is_many
    }

    fn is_class(&self, rule: RuleId) -> bool {
        let is_token = |part: &Pattern| matches!(part, Pattern::Token(_));
        matches!(&self.patterns.rules[rule], Pattern::Choice(parts) if parts.iter().all(is_token))
            && self.rules[rule].content.variants.len() > 1
    }

    pub(super) fn of(&mut self, pattern: &Pattern) -> Result<Summary, TooLarge> {
        let summary = match pattern {
            Pattern::Token(token) => Summary::child(Variant::Token(*token)).with_role(Role::Token(*token)),
            Pattern::End => Summary::default(),
            Pattern::Node(shape) => Summary::child(Variant::Node(self.grammar.nodes[*shape].kind)),
            Pattern::Call(rule) => {
                let named = self.patterns.rule_roles[*rule];
                if self.is_class(*rule) {
                    Summary::child(Variant::Class(*rule)).with_role(named)
                } else if self.is_choice(*rule) {
                    self.rules[*rule].clone().with_role(named)
                } else {
                    self.rules[*rule].clone()
                }
            }
            Pattern::Sequence(parts) => self.joined(parts, Join::Both)?,
            Pattern::Choice(parts) => self.joined(parts, Join::Either)?,
            Pattern::Optional(body) => Summary { is_single: false, ..self.of(body)? },
            Pattern::Repeat { body, separator, .. } => {
                let mut round = self.of(body)?;
                if let Some(separator) = separator {
                    round.add(&self.of(separator)?, Join::Both);
                }
                round.add(&round.clone(), Join::Both);
                round
            }
            Pattern::Label(label, body) => {
                let summary = self.of(body)?.with_role(Role::Label(*label));
                Summary { covered: summary.bare.clone(), ..summary }
            }
            Pattern::Aside(body) => {
                let summary = self.of(body)?;
                Summary { content: Content::default(), covered: summary.bare.clone(), ..summary }
            }
        };
        self.work += 1 + summary.size();
        if self.work > limits::VIEW_WORK { Err(TooLarge) } else { Ok(summary) }
    }

    fn joined(&mut self, parts: &[Pattern], join: Join) -> Result<Summary, TooLarge> {
        let mut whole = Summary { is_single: join == Join::Either, ..Summary::default() };
        for part in parts {
            whole.add(&self.of(part)?, join);
        }
        Ok(whole)
    }

    /// The variants with each class replaced by its tokens.
    pub(super) fn kinds(&self, variants: &[Variant]) -> Variants {
        let mut kinds = Variants::default();
        for &variant in variants {
            match variant {
                Variant::Class(rule) => kinds.insert_all(&self.rules[rule].content.variants),
                _ => _ = kinds.insert(variant),
            }
        }
        kinds
    }
}
