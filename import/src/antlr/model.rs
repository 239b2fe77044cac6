//! An ANTLR grammar as it is written. Lexer rules and parser rules are made of the same expressions.

use descant_grammar::sources::Place;

use super::sets::Set;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Lexer,
    Parser,
    Combined,
}

pub(super) struct File {
    pub(super) name: Name,
    pub(super) kind: FileKind,
    /// The comments before the first rule, and those after the last.
    pub(super) comments: Comments,
    pub(super) imports: Vec<Name>,
    /// The option `tokenVocab`.
    pub(super) vocabulary: Option<Name>,
    /// The option `caseInsensitive`.
    pub(super) ignores_case: bool,
    pub(super) tokens: Vec<Name>,
    pub(super) modes: Vec<Name>,
    pub(super) rules: Vec<Rule>,
    /// Literals, sets and names, where a wrongly decoded byte would matter.
    pub(super) significant: Vec<Place>,
}

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";
/// The label of the marks in the opener of a long bracket.
pub(super) const LEVEL_LABEL: &str = "level";

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) name: Name,
    pub(super) comments: Comments,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) is_fragment: bool,
    pub(super) mode: String,
    /// Its own option `caseInsensitive`.
    pub(super) ignores_case: Option<bool>,
    pub(super) commands: Vec<Command>,
    /// The precedence levels that the import has given it, the loosest first.
    pub(super) levels: Vec<Level>,
}

#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) name: String,
    pub(super) is_right_associative: bool,
}

impl Rule {
    pub(super) fn is_lexical(&self) -> bool {
        is_token_name(&self.name.text)
    }

    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().flat_map(|alternative| alternative.body.descendants())
    }
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// One of a rule's own alternatives.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    /// A sequence.
    pub(super) body: Expr,
    /// What follows its `#`.
    pub(super) label: Option<String>,
    pub(super) is_right_associative: bool,
    /// The name of its precedence level, once it has one.
    pub(super) level: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Skip,
    More,
    Channel { is_hidden: bool },
    Type(Name),
    Change(Change),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Push(Name),
    Pop,
    Switch(Name),
}

impl Change {
    pub(super) fn target(&self) -> Option<&Name> {
        match self {
            Self::Push(mode) | Self::Switch(mode) => Some(mode),
            Self::Pop => None,
        }
    }
}

/// Comments of the source, and the code that becomes comments.
#[derive(Clone, Debug, Default)]
pub(super) struct Comments {
    pub(super) before: Vec<Place>,
    pub(super) after: Vec<Place>,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) kind: Kind,
    pub(super) place: Place,
    pub(super) label: Option<Label>,
    pub(super) comments: Comments,
}

#[derive(Clone, Debug)]
pub(super) struct Label {
    pub(super) name: String,
    /// Whether it is written with `+=`.
    pub(super) gathers: bool,
}

/// Expressions are equal wherever they stand.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Text {
        text: String,
        ignores_case: bool,
    },
    Set(Set),
    /// Any character, or any token.
    Any,
    /// Any but these.
    Not(Vec<Expr>),
    Name(String),
    End,
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat {
        body: Box<Expr>,
        suffix: Suffix,
        is_lazy: bool,
    },
    /// One of Descant's own forms, such as `until`, with its arguments. Only the import makes these.
    Form(Form, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Suffix {
    Optional,
    Star,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Until,
    Nested,
    /// In the closer of a long bracket, the marks that its opener had.
    Level,
    NotAtEnd,
    /// The template for a repetition that prefers to stop.
    Fewest,
    /// The template for an operand that takes all operators.
    Whole,
    /// Parentheses that must be written.
    Group,
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Self {
        Self { kind, place: Place::START, label: None, comments: Comments::default() }
    }
}

impl Expr {
    pub(super) fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        Kind::Sequence(parts.into_iter().filter(|part| !part.factors().is_empty()).collect()).into()
    }

    /// `None` if there is no option.
    pub(super) fn choice(options: impl IntoIterator<Item = Self>) -> Option<Self> {
        let options: Vec<Self> = options.into_iter().collect();
        (!options.is_empty()).then(|| Kind::Choice(options).into())
    }

    pub(super) fn repeated(self, suffix: Suffix, is_lazy: bool) -> Self {
        Kind::Repeat { body: Box::new(self), suffix, is_lazy }.into()
    }

    pub(super) fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub(super) fn is_lazy(&self) -> bool {
        matches!(self.kind, Kind::Repeat { is_lazy: true, .. })
    }

    pub(super) fn parts(&self) -> &[Self] {
        match &self.kind {
            Kind::Not(parts) | Kind::Sequence(parts) | Kind::Choice(parts) | Kind::Form(_, parts) => parts,
            Kind::Repeat { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub(super) fn parts_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Not(parts) | Kind::Sequence(parts) | Kind::Choice(parts) | Kind::Form(_, parts) => parts,
            Kind::Repeat { body, .. } => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// Itself and all that is inside, in the order of the text.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.parts().iter().rev())))
    }

    /// Visits the parts first, so that what `change` adds is not visited.
    pub(super) fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.parts_mut().iter_mut().for_each(|part| part.rewrite(change));
        change(self);
    }

    /// What is inside any parentheses around it.
    pub(super) fn bare(&self) -> &Self {
        match &self.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) if parts.len() == 1 => parts[0].bare(),
            _ => self,
        }
    }

    /// What it matches in a row, whatever its parentheses.
    pub(super) fn factors(&self) -> Vec<&Self> {
        match &self.bare().kind {
            Kind::Sequence(parts) => parts.iter().flat_map(Self::factors).collect(),
            _ => vec![self.bare()],
        }
    }

    /// What it chooses among, whatever its parentheses.
    pub(super) fn options(&self) -> Vec<&Self> {
        match &self.bare().kind {
            Kind::Choice(options) => options.iter().flat_map(Self::options).collect(),
            _ => vec![self.bare()],
        }
    }

    /// Whether it can match the empty text, given that for each name. The end of input takes no text.
    pub(super) fn is_nullable(&self, of_name: &impl Fn(&str) -> bool) -> bool {
        match &self.kind {
            Kind::Name(name) => of_name(name),
            Kind::End => true,
            Kind::Sequence(parts) => parts.iter().all(|part| part.is_nullable(of_name)),
            Kind::Choice(options) => options.iter().any(|option| option.is_nullable(of_name)),
            Kind::Repeat { body, suffix, .. } => *suffix != Suffix::Plus || body.is_nullable(of_name),
            _ => false,
        }
    }
}
