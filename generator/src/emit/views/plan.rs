//! Decides which types and accessors `ast` has, and how each accessor finds its children.

use std::collections::HashSet;

use descant_grammar::index::{IdVec, define_id};
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Grammar, NodeId, RuleId, TokenId};
use descant_runtime::__internal::Table;
use descant_runtime::__internal::sort;

use super::pattern::{Pattern, Patterns, Role};
use super::program::{Context, Program};
use super::summary::{Content, Join, Summaries, Summary, TooLarge, Variant, Variants};

pub(super) struct Plan {
    /// For each node kind. The other shapes have none.
    pub(super) fields: IdVec<NodeId, Vec<Field>>,
    pub(super) choices: IdVec<ChoiceId, Choice>,
    /// The type of each rule that stands for one child.
    pub(super) rule_types: IdVec<RuleId, Option<Type>>,
    pub(super) program: Table,
}

/// An accessor.
pub(super) struct Field {
    /// `None` for the only child of a node that is a choice.
    pub(super) role: Option<Role>,
    pub(super) view: Type,
    pub(super) is_many: bool,
    pub(super) selection: Selection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    /// No other child is of one of its kinds.
    Kind,
    Position(usize),
    /// By the program that starts here, and the number of the role.
    Match(u32, u32),
}

#[derive(Clone, Copy)]
pub(super) enum Type {
    Node(NodeId),
    Token(TokenId),
    Choice(ChoiceId),
}

define_id! {
    /// An enum of `ast`.
    ChoiceId
}

pub(super) struct Choice {
    pub(super) origin: Origin,
    pub(super) definition: Definition,
}

/// What an enum is named after.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Rule(RuleId),
    /// A node kind, and a position among its fields.
    Field(NodeId, usize),
}

pub(super) enum Definition {
    Variants(Vec<Type>),
    /// An earlier enum has the same variants.
    Alias(ChoiceId),
}

struct Planner<'a> {
    patterns: &'a Patterns<'a>,
    summaries: Summaries<'a>,
    choices: IdVec<ChoiceId, Choice>,
    known_choices: SortedMap<Variants, ChoiceId>,
    rule_types: IdVec<RuleId, Option<Type>>,
    program: Program,
}

pub(super) fn plan(grammar: &Grammar, patterns: &Patterns<'_>) -> Result<Plan, TooLarge> {
    let mut planner = Planner {
        patterns,
        summaries: Summaries::new(grammar, patterns)?,
        choices: IdVec::default(),
        known_choices: SortedMap::default(),
        rule_types: IdVec::filled(None, grammar.rules.len()),
        program: Program::default(),
    };
    planner.type_rules(grammar);
    let fields = grammar.nodes.ids().map(|kind| planner.fields(kind)).collect::<Result<_, _>>()?;
    let program = planner.program.finish(Context { patterns, summaries: &planner.summaries });
    Ok(Plan { fields, choices: planner.choices, rule_types: planner.rule_types, program })
}

impl Planner<'_> {
    fn type_rules(&mut self, grammar: &Grammar) {
        let mut rules = grammar.rules.ids().filter(|&rule| self.summaries.is_choice(rule)).collect_vec();
        // Classes come before the enums that hold them, and a rule that lists the variants before one that renames it.
        sort::by_key(&mut rules, |&rule| {
            let is_class = |variant: &Variant| matches!(variant, Variant::Class(_));
            let holds_class = self.summaries.rules[rule].content.variants.iter().any(is_class);
            (holds_class, !matches!(self.patterns.rules[rule], Pattern::Choice(_)))
        });
        let mut aliases = HashSet::new();
        for rule in rules {
            let variants = self.summaries.rules[rule].content.variants.clone();
            let known_before = self.choices.len();
            self.rule_types[rule] = self.type_of(variants, Origin::Rule(rule));
            if let Some(Type::Choice(known)) = self.rule_types[rule]
                && self.choices.len() == known_before
                && aliases.insert((known, &grammar.rules[rule].base_name))
            {
                self.choices
                    .push(Choice { origin: Origin::Rule(rule), definition: Definition::Alias(known) });
            }
        }
    }

    /// `None` if there can be no child.
    fn type_of(&mut self, mut variants: Variants, origin: Origin) -> Option<Type> {
        let classes = variants.iter().copied().filter(|variant| matches!(variant, Variant::Class(_)));
        let in_classes = self.summaries.kinds(&classes.collect_vec());
        variants.retain(|&variant| !in_classes.has(variant));
        if let Some(&known) = self.known_choices.get(&variants) {
            return Some(Type::Choice(known));
        }
        let types = variants.iter().filter_map(|&variant| match variant {
            Variant::Node(kind) => Some(Type::Node(kind)),
            Variant::Token(token) => Some(Type::Token(token)),
            Variant::Class(rule) => self.rule_types[rule],
        });
        let types = types.collect_vec();
        if types.len() < 2 {
            return types.first().copied();
        }
        let choice = self.choices.push(Choice { origin, definition: Definition::Variants(types) });
        self.known_choices.get_or(variants, choice);
        Some(Type::Choice(choice))
    }

    fn fields(&mut self, kind: NodeId) -> Result<Vec<Field>, TooLarge> {
        let mut whole = Summary::default();
        whole.is_single = true;
        let mut positions: Option<SortedMap<Role, usize>> = None;
        for (_, pattern) in &self.patterns.nodes[kind] {
            let (summary, own) = self.alternative(pattern)?;
            whole.add(&summary, Join::Either);
            match &mut positions {
                Some(positions) => positions.retain(|(role, position)| own.get(role) == Some(position)),
                None => positions = Some(own),
            }
        }
        let kinds = whole
            .bare
            .entries()
            .iter()
            .map(|(_, content)| self.summaries.kinds(&content.variants))
            .collect_vec();
        let (mut seen, mut shared) = (Variants::default(), Variants::default());
        for &kind in kinds.iter().flat_map(|kinds| &**kinds) {
            if !seen.insert(kind) {
                shared.insert(kind);
            }
        }
        let (mut fields, mut start) = (Vec::new(), None);
        for (&(role, ref content), kinds) in whole.bare.entries().iter().zip(&kinds) {
            let selection = match positions.as_ref().and_then(|positions| positions.get(&role)) {
                _ if !kinds.iter().any(|&kind| shared.has(kind)) => Selection::Kind,
                Some(&position) => Selection::Position(position),
                None => {
                    let context = Context { patterns: self.patterns, summaries: &self.summaries };
                    let start = *start.get_or_insert_with(|| self.program.add_node(kind, context));
                    Selection::Match(start, role.number())
                }
            };
            fields.extend(self.field(Origin::Field(kind, fields.len()), Some(role), content, selection));
        }
        if whole.is_single && fields.len() > 1 {
            let field = self.field(Origin::Field(kind, fields.len()), None, &whole.content, Selection::Kind);
            fields.push_all(field.filter(|field| matches!(field.view, Type::Choice(_))));
        }
        Ok(fields)
    }

    fn field(
        &mut self,
        origin: Origin,
        role: Option<Role>,
        content: &Content,
        selection: Selection,
    ) -> Option<Field> {
        let view = self.type_of(content.variants.clone(), origin)?;
        Some(Field { role, view, is_many: content.is_many, selection })
    }

    /// The summary of an alternative, and the roles of the children that always stand at one position in it.
    fn alternative(&mut self, pattern: &Pattern) -> Result<(Summary, SortedMap<Role, usize>), TooLarge> {
        let mut positions = SortedMap::default();
        for (position, part) in pattern.parts().iter().enumerate() {
            if !self.summaries.of(part)?.is_single {
                break;
            }
            if let Some(role) = self.outermost_role(part) {
                *positions.get_or_default(role) = position;
            }
        }
        let summary = self.summaries.of(pattern)?;
        positions.retain(|(role, _)| summary.bare.get(role).is_some_and(|content| !content.is_many));
        Ok((summary, positions))
    }

    fn outermost_role(&self, single: &Pattern) -> Option<Role> {
        match single {
            Pattern::Token(token) => Some(Role::Token(*token)),
            Pattern::Call(rule) => Some(self.patterns.rule_roles[*rule]),
            Pattern::Label(label, _) => Some(Role::Label(*label)),
            Pattern::Aside(body) => self.outermost_role(body),
            _ => None,
        }
    }
}
