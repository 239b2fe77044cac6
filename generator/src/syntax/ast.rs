//! A grammar as it is written. Patterns and rules share one kind of expression.

use crate::sources::Place;

/// An identifier, without any `r#`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) place: Place,
}

/// An item, with the attributes and doc comments before it.
#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) kind: ItemKind,
}

impl Item {
    pub(super) fn new(kind: ItemKind) -> Self {
        Self { attributes: Vec::new(), kind }
    }

    /// The items inside a `mode` block, or else this one.
    pub(crate) fn flattened(&self) -> &[Self] {
        if let ItemKind::Mode { items, .. } = &self.kind { items } else { std::slice::from_ref(self) }
    }
}

#[derive(Debug)]
pub(crate) enum ItemKind {
    /// `#![...]` or `//!`.
    Setting(Attribute),
    Import {
        path: String,
        place: Place,
    },
    /// The Rust between `use` and `;`.
    Use(Place),
    Context(Parameter),
    Token(Token),
    Fragment {
        name: Name,
        pattern: Expression,
    },
    Mode {
        name: Name,
        items: Vec<Item>,
    },
    /// Lines such as `left "+" "-";`.
    Precedence(Vec<Line>),
    /// Lines such as `newline Newline;`.
    Indentation {
        place: Place,
        lines: Vec<Line>,
    },
    Rule(Rule),
    /// An item with a syntax error, which has been reported. It may have declared any of `names`.
    Broken {
        names: Vec<String>,
        loss: Loss,
    },
}

/// What cannot be judged without a broken item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// The uses of its names.
    Names,
    /// Conflicts too, since it may be a setting or a `precedence` block.
    Decisions,
    /// Anything else in the grammar.
    Everything,
}

/// `#[name(arguments)]`. A doc comment is the attribute `doc` with its text.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: Name,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) place: Place,
}

/// `value` or `key = value`.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub(crate) key: Option<Name>,
    pub(crate) value: Atom,
    pub(crate) place: Place,
}

/// A name or a literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    Name(String),
    Text(String),
    Bytes(Vec<u8>),
    Regex(String),
    Number(usize),
}

/// A word and what it applies to, inside a block.
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) keyword: Name,
    pub(crate) atoms: Vec<(Atom, Place)>,
}

/// `name: Type`.
#[derive(Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    pub(crate) rust_type: Place,
}

#[derive(Debug)]
pub(crate) struct Token {
    pub(crate) is_trivia: bool,
    pub(crate) name: Name,
    pub(crate) pattern: Option<Expression>,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) is_entry: bool,
    pub(crate) name: Name,
    pub(crate) template_parameters: Vec<Name>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) value_type: Option<Place>,
    pub(crate) alternatives: Vec<Sequence>,
}

/// One alternative of a rule, a pattern or a group.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub(crate) elements: Vec<Expression>,
    /// The `@name` at its end.
    pub(crate) node: Option<Name>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    /// Those before the first element of an alternative may belong to the alternative.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) label: Option<Name>,
    pub(crate) kind: ExpressionKind,
    pub(crate) place: Place,
}

impl Expression {
    pub(crate) fn new(kind: ExpressionKind, place: Place) -> Self {
        Self { attributes: Vec::new(), label: None, kind, place }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ExpressionKind {
    /// Any atom but a name.
    Literal(Atom),
    /// `name`, `name<arguments>`, `name.with(Rust)`.
    Reference {
        name: Name,
        arguments: Vec<Expression>,
        with: Option<Place>,
    },
    /// `(a | b)`.
    Group(Vec<Sequence>),
    /// `(a, b)`, which only `nested` takes.
    Tuple(Vec<Expression>),
    Optional(Box<Expression>),
    Repeat {
        body: Box<Expression>,
        at_least_one: bool,
        separator: Option<Separator>,
    },
    /// The block after `=>`, braces included.
    Action(Place),
    /// The block after `&`, braces included.
    Predicate(Place),
}

/// `% separator` or `%% separator`.
#[derive(Clone, Debug)]
pub(crate) struct Separator {
    pub(crate) expression: Box<Expression>,
    pub(crate) may_trail: bool,
}
