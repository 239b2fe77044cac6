//! Rules, their alternatives and elements, and the nodes that they make.

use super::{Grammar, LevelId, Name, Rust, TokenId, TokenSet};
use crate::index::define_id;
use crate::lists::CollectVec;
use crate::sources::Place;

define_id! {
    /// A rule, one instance of a template, or what a guard looks for.
    RuleId
}

define_id! {
    /// A shape of node. The runtime knows it by the same number.
    NodeId
}

impl NodeId {
    pub const ERROR: Self = Self(0);
}

/// A *shape*: the nodes of one name that one rule makes. Shapes of the same name are one kind to the user. The tree
/// tells them apart so that typed views can, as in `a:list<A>? b:list<B>?`.
#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    /// The first shape of this name, which stands for the kind and has its docs.
    pub kind: NodeId,
    pub docs: Vec<String>,
}

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate attribute in the grammar")]
pub struct Rule {
    /// With its arguments, for an instance of a template: `pair<Name, expr>`.
    pub name: String,
    /// The name alone: `pair`.
    pub base_name: String,
    /// The place of the name.
    pub place: Place,
    pub docs: Vec<String>,
    pub description: Option<String>,
    pub is_entry: bool,
    pub is_inline: bool,
    /// Every decision of the rule goes on where it could also stop.
    pub is_greedy: bool,
    /// What would be a conflict in it is decided at run time.
    pub is_ordered: bool,
    /// It is the `a` of a guard `&a` or `!a`, and is named as that is spelled. It is only ever recognised, so its calls
    /// have no arguments.
    pub is_guard: bool,
    /// A conflict that several of its tokens have alike is counted once.
    pub is_one_token: bool,
    /// The inherited attributes.
    pub parameters: Vec<Parameter>,
    pub value_type: Option<Rust>,
    /// The block of its `#[recover]`.
    pub stand_in: Option<Rust>,
    pub alternatives: Vec<Alternative>,
    /// In a specialised grammar: the rule as written that this is a copy or a part of.
    pub original: Option<RuleId>,
    /// In a specialised grammar: the rule of operators at whose end every call of this copy stands.
    pub ends_operand_of: Option<RuleId>,
    /// In a specialised grammar: the rules besides [`Rule::operand`] whose calls at the end of this one are right operands.
    pub further_operands: Vec<RuleId>,
}

impl Rule {
    /// `id` is its own.
    pub fn is_directly_left_recursive(&self, id: RuleId) -> bool {
        self.alternatives.iter().any(|alternative| alternative.starts_with(id))
    }

    /// The rule whose calls at the end of this one are right operands. `id` is its own.
    pub fn operand(&self, id: RuleId) -> Option<RuleId> {
        self.ends_operand_of.or_else(|| self.is_directly_left_recursive(id).then_some(id))
    }

    /// All rules whose calls at the end of this one are right operands. `id` is its own.
    pub fn operands(&self, id: RuleId) -> Vec<RuleId> {
        self.operand(id).into_iter().chain(self.further_operands.iter().copied()).collect_vec()
    }

    /// Whether it holds an action, a predicate, an argument or a stand-in.
    pub fn has_code(&self) -> bool {
        self.stand_in.is_some()
            || self.alternatives.iter().any(|alternative| alternative.action.is_some())
            || self.elements().any(|element| !element.rust().is_empty())
    }

    /// Every element, nested ones too, in the order of the text.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        walk(self.alternatives.iter().flat_map(|alternative| &alternative.elements))
    }
}

/// `name: Type`.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub rust_type: Rust,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// The action at its end, which computes the rule's value.
    pub action: Option<Rust>,
    /// `None` in an inline rule, unless it has an `@name`.
    pub node: Option<NodeId>,
    /// That of its `#[prec]`, or else of its first token that has one.
    pub level: Option<LevelId>,
    /// The place of its `#[prec]`.
    pub prec: Option<Place>,
    /// In a specialised grammar: the first tokens of its operators of several tokens, whose own levels do not count.
    pub long_operators: TokenSet,
    pub place: Place,
}

impl Alternative {
    /// Whether any of its Rust may use the variable `name`.
    pub fn mentions(&self, name: &str) -> bool {
        walk(&self.elements).flat_map(Element::rust).chain(&self.action).any(|rust| rust.mentions(name))
    }

    /// The rule that its very first element calls.
    pub fn leader(&self) -> Option<RuleId> {
        self.elements.first()?.called_rule()
    }

    /// Whether it starts with a call of `rule`.
    pub fn starts_with(&self, rule: RuleId) -> bool {
        self.leader() == Some(rule)
    }
}

/// An alternative of a group.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub elements: Vec<Element>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub label: Option<Name>,
    /// Set in a counted repetition, which is written out as groups whose values are lists.
    pub share: Option<Share>,
    /// What would be a conflict in it, at any depth, is decided at run time.
    pub is_ordered: bool,
    /// An index into [`HIGHLIGHT_CLASSES`](super::HIGHLIGHT_CLASSES).
    pub highlight: Option<u8>,
    pub kind: ElementKind,
    pub place: Place,
}

/// What an element adds to the list that is the value of its sequence. Only the last can add more than one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Share {
    Item,
    /// Its value is a list.
    Items,
    /// Its value is an option of a list.
    Rest,
}

#[derive(Clone, Debug)]
pub enum ElementKind {
    /// `is_literal` tells how it was written, which decides whether it counts in a default value.
    /// `EndOfInput` is [`TokenId::END`], and counts as a literal.
    Token {
        id: TokenId,
        is_literal: bool,
    },
    /// `arguments` are those of `.with(...)`.
    Call {
        rule: RuleId,
        arguments: Vec<Rust>,
    },
    /// One alternative or more.
    Group(Vec<Sequence>),
    Optional {
        body: Box<Element>,
        is_greedy: bool,
    },
    Repeat(Box<Repeat>),
    /// A block that runs for its effect.
    Action(Rust),
    /// A block that yields a `bool`.
    Predicate(Rust),
    Guard(Guard),
}

/// A condition on the input that is still to come. It matches none of it, and has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// No trivia lies before the next token.
    Adjacent,
    /// No line end lies in that trivia.
    SameLine,
    /// At least one does.
    NewLine,
    /// `&a` or `!a`, with the rule that is made of `a`.
    Ahead { rule: RuleId, is_negative: bool },
}

impl Guard {
    /// The guard as a grammar would write it. An attribute still needs an element after it.
    pub fn spell(self, grammar: &Grammar) -> String {
        match self {
            Self::Adjacent => "#[adjacent]".to_owned(),
            Self::SameLine => "#[same_line]".to_owned(),
            Self::NewLine => "#[new_line]".to_owned(),
            Self::Ahead { rule, is_negative } => {
                format!("{}{}", if is_negative { '!' } else { '&' }, grammar.rules[rule].name)
            }
        }
    }
}

/// `a*`, `a+`, or a separated list.
#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate choice in the grammar")]
pub struct Repeat {
    pub body: Element,
    pub at_least_one: bool,
    pub separator: Option<Element>,
    /// Whether a separator may follow the last item.
    pub may_trail: bool,
    pub is_greedy: bool,
    /// In a specialised grammar: whether it repeats its alternative's operator, as in `e ("+" e)+`. It then takes
    /// each further one, which a new match of the alternative could take as well.
    pub is_chain: bool,
}

impl Element {
    /// With no label and no mark.
    pub fn new(kind: ElementKind, place: Place) -> Self {
        Self { label: None, share: None, is_ordered: false, highlight: None, kind, place }
    }

    pub fn token(&self) -> Option<TokenId> {
        if let ElementKind::Token { id, .. } = self.kind { Some(id) } else { None }
    }

    pub fn called_rule(&self) -> Option<RuleId> {
        if let ElementKind::Call { rule, .. } = self.kind { Some(rule) } else { None }
    }

    pub fn guard(&self) -> Option<Guard> {
        if let ElementKind::Guard(guard) = self.kind { Some(guard) } else { None }
    }

    /// The rule that this guard looks for.
    pub fn guard_rule(&self) -> Option<RuleId> {
        if let Guard::Ahead { rule, .. } = self.guard()? { Some(rule) } else { None }
    }

    /// Whether it is a guard, or a bare group of nothing else, as a template's argument `#[same_line] ()` is.
    pub fn is_only_guards(&self) -> bool {
        match &self.kind {
            ElementKind::Guard(_) => true,
            ElementKind::Group(sequences) => {
                let mut inner = sequences.iter().flat_map(|sequence| &sequence.elements).peekable();
                self.label.is_none() && inner.peek().is_some() && inner.all(Self::is_only_guards)
            }
            _ => false,
        }
    }

    /// Whether it is a bare `()`.
    pub fn is_empty_group(&self) -> bool {
        self.label.is_none()
            && matches!(&self.kind, ElementKind::Group(sequences) if matches!(&sequences[..], [only] if only.elements.is_empty()))
    }

    /// The Rust that this element itself holds.
    pub fn rust(&self) -> &[Rust] {
        match &self.kind {
            ElementKind::Call { arguments, .. } => arguments,
            ElementKind::Action(rust) | ElementKind::Predicate(rust) => std::slice::from_ref(rust),
            _ => &[],
        }
    }

    /// The elements directly inside this one.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ElementKind::Group(sequences) => {
                sequences.iter().flat_map(|sequence| &sequence.elements).collect_vec()
            }
            ElementKind::Optional { body, .. } => vec![body],
            ElementKind::Repeat(repeat) => {
                std::iter::once(&repeat.body).chain(&repeat.separator).collect_vec()
            }
            _ => Vec::new(),
        }
    }

    /// This element and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        walk([self])
    }

    /// The element as a grammar would write it, without labels and with Rust abridged.
    pub fn spell(&self, grammar: &Grammar) -> String {
        let operand = |inner: &Self| match inner.kind {
            ElementKind::Guard(_) => format!("({})", inner.spell(grammar)),
            _ => inner.spell(grammar),
        };
        match &self.kind {
            ElementKind::Token { id, .. } => grammar.name_in_rules(*id).to_owned(),
            ElementKind::Call { rule, .. } => grammar.rules[*rule].name.clone(),
            ElementKind::Group(sequences) => {
                let spell = |sequence: &Sequence| Self::spell_all(&sequence.elements, grammar);
                format!("({})", sequences.iter().map(spell).collect_vec().join(" | "))
            }
            ElementKind::Optional { body, .. } => operand(body) + "?",
            ElementKind::Repeat(repeat) => {
                let mark = if repeat.may_trail { "%%" } else { "%" };
                let separator =
                    repeat.separator.as_ref().map(|separator| format!(" {mark} {}", operand(separator)));
                operand(&repeat.body)
                    + if repeat.at_least_one { "+" } else { "*" }
                    + &separator.unwrap_or_default()
            }
            ElementKind::Action(_) => "=> {...}".to_owned(),
            ElementKind::Predicate(_) => "&{...}".to_owned(),
            ElementKind::Guard(guard @ Guard::Ahead { .. }) => guard.spell(grammar),
            ElementKind::Guard(gap) => gap.spell(grammar) + " ()",
        }
    }

    pub fn spell_all(elements: &[Self], grammar: &Grammar) -> String {
        let spell = |(position, element): (usize, &Self)| match element.guard() {
            Some(guard) if position + 1 < elements.len() => guard.spell(grammar),
            _ => element.spell(grammar),
        };
        elements.iter().enumerate().map(spell).collect_vec().join(" ")
    }
}

fn walk<'a>(roots: impl IntoIterator<Item = &'a Element>) -> impl Iterator<Item = &'a Element> {
    let (mut roots, mut pending) = (roots.into_iter(), Vec::new());
    std::iter::from_fn(move || {
        let element = pending.pop().or_else(|| roots.next())?;
        pending.extend(element.children().into_iter().rev());
        Some(element)
    })
}
