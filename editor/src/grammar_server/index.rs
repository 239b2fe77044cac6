//! What one file says: its items, and each name with the role that its place gives it. Syntax errors are repaired first.
//!
//! `pub pair<T> = key:Name T;` is one [`Item`] with five [`Mention`]s. `pair`, `T` and `key` define a rule, a parameter and
//! a variable. `Name` and the second `T` are only known to stand in a rule: `names` finds out what they mean.

use descant_reader::syntax::lossless;
use descant_runtime::Span;

use super::indexer::Indexer;

/// So many broken items of a file are repaired. A file with more is no grammar, and repairs take time.
const MOST_REPAIRED: usize = 100;

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Rule,
    Token,
    Fragment,
    Mode,
    /// A free name in a `precedence` block.
    Level,
    /// An `@name`.
    Node,
    /// A template's parameter.
    Parameter,
    /// A label in a pattern, for its closer.
    PatternLabel,
    /// What actions know by name: a label in a rule, a context or an inherited attribute.
    Variable,
    /// A literal in a rule that no token is declared for.
    Literal,
}

/// What a name or a literal does where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Defines(Kind),
    InRule,
    InPattern,
    /// In a Rust type, where only a template's parameters mean anything to the grammar.
    InType,
    NamesMode,
    NamesToken,
    /// In a `precedence` block: a token, or else the definition of a level.
    Listed,
    /// In `#[prec]`.
    NamesLevel,
    /// In `#[outline]`: a label, or else a rule or a token of the item.
    NamesElement,
    NamesAttribute,
}

pub(super) struct Mention {
    pub(super) span: Span,
    pub(super) role: Role,
    /// The innermost item around it. A repair may have left it outside all.
    pub(super) item: Option<usize>,
}

#[derive(Default)]
pub(super) struct Item {
    /// With its attributes.
    pub(super) span: Span,
    /// The end of the token before it. Its doc comments come after that.
    pub(super) lead: u32,
    /// The first word after its attributes. A setting has none.
    pub(super) keyword: Option<Span>,
    /// The mode around it.
    pub(super) parent: Option<usize>,
    /// The first of its mentions that defines something, or the name of a setting.
    pub(super) name: Option<usize>,
    /// The mentions that define its template parameters, or the labels of its pattern.
    pub(super) locals: Vec<usize>,
    /// Its pattern, if that is one literal.
    pub(super) literal: Option<Span>,
}

/// What is coloured without regard to what names mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Keyword,
    Comment,
    String,
    Regex,
    Number,
    Operator,
    Attribute,
}

/// Each list is in the order of the text.
#[derive(Default)]
pub(super) struct Index {
    pub(super) items: Vec<Item>,
    pub(super) mentions: Vec<Mention>,
    pub(super) marks: Vec<(Span, Mark)>,
}

impl Index {
    pub(super) fn new(text: &str) -> Self {
        let mut indexer = Indexer::new(text);
        if lossless::parses(text) {
            indexer.read(Span::new(0, text.len() as u32));
        } else {
            let mut broken = 0;
            for span in lossless::item_spans(text) {
                let is_sound = lossless::parses(&text[span.range()]);
                broken += usize::from(!is_sound);
                if is_sound || broken <= MOST_REPAIRED {
                    indexer.read(span);
                }
            }
        }
        indexer.finish()
    }

    /// The mention that has `offset` in it or at its end.
    pub(super) fn mention_at(&self, offset: u32) -> Option<&Mention> {
        let later = self.mentions.partition_point(|mention| mention.span.start <= offset);
        self.mentions[..later].last().filter(|mention| offset <= mention.span.end)
    }

    /// The innermost item around `offset`.
    pub(super) fn item_at(&self, offset: u32) -> Option<&Item> {
        self.items.iter().rfind(|item| item.span.start <= offset && offset <= item.span.end)
    }
}

/// The role of what follows the first word of a `line` in a `precedence` or `indentation` block.
pub(super) fn role_in_block(block: &str, line: &str) -> Role {
    match (block, line) {
        ("precedence", _) => Role::Listed,
        (_, "indent" | "dedent") => Role::Defines(Kind::Token),
        _ => Role::NamesToken,
    }
}

/// The role of an attribute's arguments, if they are the grammar's own names.
pub(super) fn role_in_attribute(attribute: &str) -> Option<Role> {
    match attribute {
        "push" | "switch" | "modes" => Some(Role::NamesMode),
        "prec" => Some(Role::NamesLevel),
        _ => None,
    }
}
