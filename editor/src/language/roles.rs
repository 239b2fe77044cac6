//! Finds which element of its rule each child of a node has matched.
//!
//! A tree does not record that. As for typed views, the rules are compiled for the runtime's matcher, with a *role* for
//! each element of interest, and a node's children are matched against its alternatives.
//!
//! A role is a number that the caller chooses, such as a colour. With role 1 on `key`, the rule
//! `pair = (key:Name "=")? Name` gives the children of `a = b` the roles `[Some(1), None, None]`, and that of `b` `[None]`.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use descant_automata::assembler::{self, Assembler};
use descant_grammar::index::IdVec;
use descant_grammar::{Element, ElementKind, Grammar, NodeId, Repeat, RuleId, TokenId};
use descant_runtime::__internal::{Step, Table, match_children};
use descant_runtime::Child;

use super::Node;

/// What an element makes of the children that it matches.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// It replaces any role from further out.
    Override(u32),
    /// It yields to one.
    Fallback(u32),
}

/// A rule, and the index of one of its alternatives.
pub(super) type AlternativeId = (RuleId, usize);

pub(super) struct Roles {
    steps: Table,
    /// For each shape of node: where its program starts, and the roles that its children can have.
    shapes: IdVec<NodeId, (u32, BTreeSet<u32>)>,
}

/// The role of each of the [`parsed_children`].
pub(super) type ChildRoles = Rc<[Option<u32>]>;

/// The results so far, by a node's shape and its children. Few of those differ in one text, and matching is slow.
pub(super) type Memo = HashMap<Vec<u32>, ChildRoles>;

/// The children that the node's rule accounts for, which leaves out what a repair has skipped.
pub(super) fn parsed_children<'t, 'l>(
    node: Node<'t, 'l>,
) -> impl Iterator<Item = Child<'t, super::Dynamic<'l>>> {
    node.children().filter(|child| !child.node().is_some_and(Node::is_error))
}

impl Roles {
    pub(super) fn new(grammar: &Grammar, role_of: &dyn Fn(AlternativeId, &Element) -> Option<Role>) -> Self {
        let mut compiler = Compiler { grammar, role_of, steps: Vec::new(), scope: Vec::new() };
        let mut makers = IdVec::<NodeId, _>::filled(Vec::new(), grammar.nodes.len());
        for (id, rule) in grammar.rules.entries() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                alternative.node.inspect(|&shape| makers[shape].push((id, index)));
            }
        }
        let callees: IdVec<RuleId, _> = grammar.rules.ids().map(|id| compiler.rule(id)).collect();
        let programs: Vec<_> =
            makers.iter().map(|makers| compiler.program(makers, Compiler::children)).collect();
        let mut steps = compiler.steps;
        let roles_within = |program: &Program| {
            let (mut roles, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![program]);
            while let Some(program) = pending.pop() {
                for &step in &steps[program.clone()] {
                    match step {
                        Step::Label(role) | Step::Default(role) => _ = roles.insert(role),
                        Step::Call(rule) if seen.insert(rule) => pending.push(&callees[RuleId(rule)]),
                        _ => {}
                    }
                }
            }
            roles
        };
        let shapes = programs.iter().map(|program| (program.start as u32, roles_within(program))).collect();
        for step in &mut steps {
            if let Step::Call(rule) = *step {
                *step = Step::Call(callees[RuleId(rule)].start as u32);
            }
        }
        Self { steps: assembler::pack(steps), shapes }
    }

    /// `None` if no child of such a node can have a role. Of two roles for one child, the lesser counts.
    pub(super) fn of_children(&self, node: Node<'_, '_>, memo: &mut Memo) -> Option<ChildRoles> {
        let shape = u32::from(node.kind());
        let (start, roles) = Some(&self.shapes[NodeId(shape)]).filter(|(_, roles)| !roles.is_empty())?;
        let symbols = || {
            parsed_children(node).map(|child| match child {
                Child::Node(node) => Step::Node(node.kind().into()),
                Child::Token(token) => Step::Token(token.kind().into()),
            })
        };
        let child_roles =
            memo.entry(symbols().map(Step::encode).chain([shape]).collect()).or_insert_with(|| {
                let mut child_roles = vec![None; symbols().count()];
                for &role in roles.iter().rev() {
                    for position in
                        match_children(&self.steps, *start, shape, role, &mut symbols(), &|_| true)
                    {
                        child_roles[position] = Some(role);
                    }
                }
                child_roles.into()
            });
        Some(child_roles.clone())
    }
}

/// The indices of its steps.
type Program = std::ops::Range<usize>;

/// Its `Call` steps name rules, and not yet where those start.
struct Compiler<'a> {
    grammar: &'a Grammar,
    role_of: &'a dyn Fn(AlternativeId, &Element) -> Option<Role>,
    steps: Vec<Step>,
    /// The steps that give the element at hand its role, the outermost first.
    scope: Vec<Step>,
}

impl Compiler<'_> {
    /// What a call of the rule adds to the node around it.
    fn rule(&mut self, id: RuleId) -> Program {
        let alternatives = &self.grammar.rules[id].alternatives;
        let mut ways: Vec<AlternativeId> = (0..alternatives.len()).map(|index| (id, index)).collect();
        ways.dedup_by(|one, other| {
            alternatives[one.1].node.is_some_and(|node| alternatives[other.1].node == Some(node))
        });
        self.program(&ways, |compiler, way| match alternatives[way.1].node {
            Some(shape) => compiler.steps.push(Step::Node(shape.0)),
            None => compiler.children(way),
        })
    }

    fn program(&mut self, ways: &[AlternativeId], compile: impl Fn(&mut Self, AlternativeId)) -> Program {
        let start = self.steps.len();
        self.choice(ways, |compiler, &way| compile(compiler, way));
        self.steps.push(Step::Return);
        start..self.steps.len()
    }

    fn children(&mut self, at: AlternativeId) {
        self.sequence(at, &self.grammar.rules[at.0].alternatives[at.1].elements);
    }

    fn sequence(&mut self, at: AlternativeId, elements: &[Element]) {
        for element in elements {
            self.element(at, element);
        }
    }

    fn element(&mut self, at: AlternativeId, element: &Element) {
        let outer = self.scope.len();
        match (self.role_of)(at, element) {
            Some(Role::Override(role)) => self.scope.extend([Step::Aside, Step::Label(role)]),
            Some(Role::Fallback(role)) => self.scope.push(Step::Default(role)),
            None => {}
        }
        match &element.kind {
            ElementKind::Token { id: TokenId::END, .. }
            | ElementKind::Action(_)
            | ElementKind::Predicate(_)
            | ElementKind::Guard(_) => {}
            ElementKind::Token { id, .. } => self.take(Step::Token(id.0)),
            ElementKind::Call { rule, .. } => self.take(Step::Call(rule.0)),
            ElementKind::Group(sequences) => {
                self.choice(sequences, |compiler, sequence| compiler.sequence(at, &sequence.elements));
            }
            ElementKind::Optional { body, .. } => self.optional(|compiler| compiler.element(at, body)),
            ElementKind::Repeat(repeat) if repeat.at_least_one => self.list(at, repeat),
            ElementKind::Repeat(repeat) => self.optional(|compiler| compiler.list(at, repeat)),
        }
        self.scope.truncate(outer);
    }

    fn take(&mut self, step: Step) {
        self.steps.extend(self.scope.iter().copied().chain([step]));
    }

    fn list(&mut self, at: AlternativeId, repeat: &Repeat) {
        let separator = |compiler: &mut Self| {
            // A list's role is that of its items.
            compiler.scope.push(Step::Aside);
            repeat.separator.iter().for_each(|separator| compiler.element(at, separator));
            compiler.scope.pop();
        };
        self.repeat(|compiler| compiler.element(at, &repeat.body), separator, repeat.may_trail);
    }
}

impl Assembler for Compiler<'_> {
    fn steps(&mut self) -> &mut Vec<Step> {
        &mut self.steps
    }
}
