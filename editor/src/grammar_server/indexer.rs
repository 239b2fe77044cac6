//! Makes a file's [`Index`] from the lossless trees of its items.

use descant_reader::syntax::lossless::{self, Leaf, NodeKind, TokenKind};
use descant_reader::syntax::{Piece, pieces};
use descant_runtime::{Event, Span};

use super::index::{Index, Item, Kind, Mark, Mention, Role, role_in_attribute, role_in_block};
use super::vocabulary::TOKEN_KEYWORDS;

/// Walks trees without recursion, since a broken file may nest to any depth.
#[derive(Default)]
pub(super) struct Indexer<'t> {
    text: &'t str,
    index: Index,
    /// The nodes around the walk's place, outermost first.
    path: Vec<NodeKind>,
    item: Option<usize>,
    /// Inside Rust: the length of `path` outside it, and whether it is a type.
    rust: Option<(usize, bool)>,
    /// The last token with text.
    previous: Span,
    /// The name of the attribute, or the first word of the block's line, that is being read.
    heading: &'t str,
}

impl<'t> Indexer<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, ..Self::default() }
    }

    pub(super) fn finish(mut self) -> Index {
        self.mark_comments(self.text.len() as u32);
        self.index
    }

    /// Adds a part of the text that is whole items, and comes after all parts so far.
    pub(super) fn read(&mut self, part: Span) {
        let tree = lossless::tree(&self.text[part.range()]);
        let placed = |span: Span| Span::new(part.start + span.start, part.start + span.end);
        for event in tree.walk() {
            match event {
                Event::Enter(node) => self.enter(node.kind(), placed(node.span())),
                Event::Token(leaf) if leaf.text().is_empty() => {}
                Event::Token(leaf) => self.token(leaf, placed(leaf.span())),
                Event::Leave(node) => {
                    self.path.pop();
                    self.rust = self.rust.filter(|&(outside, _)| outside < self.path.len());
                    if node.kind() == NodeKind::Item {
                        self.item = self.item.and_then(|item| self.index.items[item].parent);
                    }
                }
            }
        }
    }

    fn enter(&mut self, kind: NodeKind, span: Span) {
        let is_extension =
            kind == NodeKind::Braces && self.is_in_pattern() && self.at(self.previous) == "extend";
        let is_code = matches!(
            kind,
            NodeKind::RustBlock | NodeKind::RustArguments | NodeKind::UseTree | NodeKind::ErrorType
        );
        if self.rust.is_none() && (is_code || is_extension || kind == NodeKind::RustType) {
            self.rust = Some((self.path.len(), kind == NodeKind::RustType));
        } else if kind == NodeKind::Item {
            let parent = self.item.replace(self.index.items.len());
            self.index.items.push(Item { span, lead: self.previous.end, parent, ..Item::default() });
        } else if kind == NodeKind::Choice
            && self.path.last() == Some(&NodeKind::Definition)
            && let Some(item) = self.item
        {
            let mut tokens = lossless::tokens(self.at(span)).map(|token| token.kind);
            self.index.items[item].literal =
                (tokens.next() == Some(TokenKind::Text) && tokens.next().is_none()).then_some(span);
        }
        self.path.push(kind);
    }

    fn token(&mut self, leaf: Leaf<'_>, span: Span) {
        self.mark_comments(span.start);
        let [parent, outer, outermost] =
            [1, 2, 3].map(|up| self.path.len().checked_sub(up).map(|at| self.path[at]));
        let starts_definition = parent == Some(NodeKind::Definition) || outer == Some(NodeKind::Rule);
        if let Some(item) = self.item.filter(|_| starts_definition) {
            self.index.items[item].keyword.get_or_insert(span);
        }
        let is_deleted = parent == Some(NodeKind::Error);
        let is_name = parent == Some(NodeKind::Name) || is_deleted && leaf.kind() == TokenKind::Word;
        let role = match self.rust {
            Some((_, is_type)) => {
                (is_name && is_type && !self.text[..span.start as usize].trim_end().ends_with("::"))
                    .then_some(Role::InType)
            }
            None if is_name => {
                self.role(if is_deleted { Some(NodeKind::PlainKind) } else { outer }, outermost, span)
            }
            None if leaf.kind() == TokenKind::Text && parent == Some(NodeKind::Literal) => {
                self.role(outer, outermost, span).filter(|&role| role != Role::InPattern)
            }
            None => None,
        };
        if let Some(role) = role {
            self.mention(span, role);
        }
        let mark = match (leaf.kind(), parent) {
            (TokenKind::RawText, _) if self.rust.is_none() => Some(Mark::Regex),
            (TokenKind::Text | TokenKind::RawText | TokenKind::Character, _) => Some(Mark::String),
            (TokenKind::Number, _) => Some(Mark::Number),
            _ if self.rust.is_some() || is_deleted => None,
            _ if role == Some(Role::NamesAttribute) => Some(Mark::Attribute),
            _ if is_name => (outer == Some(NodeKind::Line)).then_some(Mark::Keyword),
            (TokenKind::LParen | TokenKind::RParen | TokenKind::Comma | TokenKind::Semicolon, _) => None,
            (_, Some(NodeKind::Item | NodeKind::Attribute | NodeKind::AttributeBody)) => {
                Some(Mark::Attribute)
            }
            _ if leaf.text().starts_with(char::is_alphabetic) => Some(Mark::Keyword),
            _ => leaf
                .text()
                .starts_with(['=', '|', '?', '*', '+', '%', '&', '!', '@', '-'])
                .then_some(Mark::Operator),
        };
        self.index.marks.extend(mark.map(|mark| (span, mark)));
        self.previous = span;
    }

    /// The role of a name or a literal that is a child of a node of the kind `parent`.
    fn role(&mut self, parent: Option<NodeKind>, outer: Option<NodeKind>, span: Span) -> Option<Role> {
        let item = self.item.map(|item| &self.index.items[item]);
        Some(match (parent?, self.keyword()) {
            (NodeKind::Definition, "fragment") => Role::Defines(Kind::Fragment),
            (NodeKind::Definition, "mode") => Role::Defines(Kind::Mode),
            (NodeKind::Definition, _) => Role::Defines(Kind::Token),
            (NodeKind::Rule, _) if item?.name.is_none() => Role::Defines(Kind::Rule),
            (NodeKind::Rule, _) => Role::Defines(Kind::Parameter),
            (NodeKind::Sequence, _) => Role::Defines(Kind::Node),
            (NodeKind::Element, _) if self.is_in_pattern() => Role::Defines(Kind::PatternLabel),
            (NodeKind::Element | NodeKind::Parameter, _) => Role::Defines(Kind::Variable),
            (NodeKind::PlainKind, _) if self.is_in_pattern() => Role::InPattern,
            (NodeKind::PlainKind, _) => Role::InRule,
            (NodeKind::AttributeBody | NodeKind::Line, _) => {
                self.heading = self.at(span);
                return (parent == Some(NodeKind::AttributeBody)).then_some(Role::NamesAttribute);
            }
            (NodeKind::Atom, _) if self.heading == "outline" && self.at(self.previous) == "," => {
                Role::NamesElement
            }
            (NodeKind::Atom, keyword) => {
                return if outer == Some(NodeKind::Line) {
                    Some(role_in_block(keyword, self.heading))
                } else {
                    role_in_attribute(self.heading)
                };
            }
            _ => return None,
        })
    }

    fn mention(&mut self, span: Span, role: Role) {
        let number = self.index.mentions.len();
        self.index.mentions.push(Mention { span, role, item: self.item });
        let is_setting =
            role == Role::NamesAttribute && self.path.iter().nth_back(2) == Some(&NodeKind::Item);
        let is_in_line = self.path.iter().nth_back(2) == Some(&NodeKind::Line);
        let Some(item) = self.item.map(|item| &mut self.index.items[item]) else { return };
        match role {
            Role::Defines(Kind::Parameter | Kind::PatternLabel) => item.locals.push(number),
            Role::Defines(_) if !is_in_line => _ = item.name.get_or_insert(number),
            _ if is_setting => item.name = Some(number),
            _ => {}
        }
    }

    fn mark_comments(&mut self, until: u32) {
        let mut start = self.previous.end;
        let gap = self.at(Span::new(start, until));
        for (piece, text) in pieces(if gap.contains('/') { gap } else { "" }) {
            let span = Span::new(start, start + text.len() as u32);
            self.index.marks.extend((piece == Piece::Comment).then_some((span, Mark::Comment)));
            start = span.end;
        }
    }

    fn at(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    /// The word that the item starts with, unless that is the name of a rule.
    fn keyword(&self) -> &'t str {
        let item = self.item.map(|item| &self.index.items[item]);
        let name = item.and_then(|item| item.name).map(|name| self.index.mentions[name].span);
        item.and_then(|item| item.keyword).filter(|&span| Some(span) != name).map_or("", |span| self.at(span))
    }

    fn is_in_pattern(&self) -> bool {
        TOKEN_KEYWORDS.contains(&self.keyword())
    }
}
