//! A grammar as it is written. Patterns and rules share one kind of expression.

pub use descant_grammar::Name;
use descant_grammar::sources::Place;

/// An item, with the attributes and doc comments before it.
#[derive(Debug)]
pub struct Item {
    pub attributes: Vec<Attribute>,
    pub kind: ItemKind,
}

impl Item {
    pub(super) fn new(kind: ItemKind) -> Self {
        Self { attributes: Vec::new(), kind }
    }

    /// The items inside a `mode` block, or else this one.
    pub fn flattened(&self) -> &[Self] {
        if let ItemKind::Mode { items, .. } = &self.kind { items } else { std::slice::from_ref(self) }
    }
}

#[derive(Debug)]
pub enum ItemKind {
    /// `#![...]` or `//!`.
    Setting(Attribute),
    Import {
        path: String,
        place: Place,
    },
    /// The Rust between `use` and `;`.
    Use(Place),
    Context(Parameter),
    /// The type between `error` and `;`.
    Error(Place),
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
pub enum Loss {
    /// The uses of its names.
    Names,
    /// Conflicts too, since it may be a setting or a `precedence` block.
    Decisions,
    /// Anything else in the grammar.
    Everything,
}

/// `#[name(arguments)]`, or `#[name { Rust }]`. A doc comment is the attribute `doc` with its text.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Name,
    pub arguments: Vec<Argument>,
    pub block: Option<Place>,
    pub place: Place,
}

/// `value` or `key = value`.
#[derive(Clone, Debug)]
pub struct Argument {
    pub key: Option<Name>,
    pub value: Atom,
    pub place: Place,
}

/// A name or a literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    Name(String),
    Text(String),
    Bytes(Vec<u8>),
    Regex(String),
    Number(usize),
}

/// A word and what it applies to, inside a block.
#[derive(Debug)]
pub struct Line {
    pub keyword: Name,
    pub atoms: Vec<(Atom, Place)>,
}

/// `name: Type`.
#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub rust_type: Place,
}

#[derive(Debug)]
pub struct Token {
    pub is_trivia: bool,
    pub name: Name,
    pub pattern: Option<Expression>,
}

#[derive(Debug)]
pub struct Rule {
    pub is_entry: bool,
    pub name: Name,
    pub template_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub value_type: Option<Place>,
    pub alternatives: Vec<Sequence>,
}

/// One alternative of a rule, a pattern or a group.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub elements: Vec<Expression>,
    /// The `@name` at its end.
    pub node: Option<Name>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Expression {
    /// Those before the first element of an alternative may belong to the alternative.
    pub attributes: Vec<Attribute>,
    pub label: Option<Name>,
    pub kind: ExpressionKind,
    pub place: Place,
}

impl Expression {
    pub fn new(kind: ExpressionKind, place: Place) -> Self {
        Self { attributes: Vec::new(), label: None, kind, place }
    }
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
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
    /// `body{2,6}`.
    Counted {
        body: Box<Expression>,
        count: Count,
        separator: Option<Separator>,
    },
    /// The block after `=>`, braces included.
    Action(Place),
    /// The block after `&`, braces included.
    Predicate(Place),
    /// `&body` or `!body`.
    Guard {
        body: Box<Expression>,
        is_negative: bool,
    },
}

/// `{4}`, `{2,6}` or `{2,}`.
#[derive(Clone, Copy, Debug)]
pub struct Count {
    pub least: usize,
    pub most: Option<usize>,
    pub place: Place,
}

/// `% separator` or `%% separator`.
#[derive(Clone, Debug)]
pub struct Separator {
    pub expression: Box<Expression>,
    pub may_trail: bool,
}
