//! The style: walks a file's tree, and says for each gap between two words what may stand there.
//!
//! A node of a kind that is not named here is one word, and stays as it is written.

use descant_reader::syntax::lossless::{Child, Node, NodeKind, TokenKind, is_line_keyword};
use descant_runtime::Span;

use super::shapes::{
    alternatives, first_braces, has_several, has_tall_block, is_count, is_group, is_short, is_sign, is_tight,
    kind, token,
};
use super::words::{Before, Gap, Indent, Rank, RegionId, Regions, Spacing, Word, indentation, read_trivia};

/// The columns of one level of indentation.
pub(super) const STEP: usize = 4;
/// The width of `= `, `| ` and `( `.
const SIGN: usize = 2;
/// The forms of patterns that are written like calls. To the parser, each is a name and then a group.
const CALLS: [&str; 4] = ["until", "nested", "followed_by", "not_followed_by"];

/// The words of the file `root`. The last has no text, and holds the comments at the end.
pub(super) fn words<'t>(text: &'t str, root: Node<'t>) -> (Vec<Word<'t>>, Regions) {
    let file = Scope { region: RegionId::FILE, indent: Indent::MARGIN, depth: 0, is_pattern: false };
    let mut styler = Styler {
        text,
        words: Vec::new(),
        regions: Regions::new(),
        end: 0,
        source_indent: indentation(text),
        follows_sign: false,
    };
    for item in root.children() {
        styler.child(item, file.item(), file);
    }
    styler.word(Span::new(text.len() as u32, text.len() as u32), file.item(), false);
    (styler.words, styler.regions)
}

/// What the gaps inside a node have in common.
#[derive(Clone, Copy)]
struct Scope {
    region: RegionId,
    /// Where a line goes on after a break.
    indent: Indent,
    depth: usize,
    is_pattern: bool,
}

impl Scope {
    fn space(self) -> Gap {
        Gap {
            spacing: Spacing::Space,
            keeps_break: false,
            keeps_blank_line: false,
            rank: None,
            breaks_with: None,
            region: self.region,
            indent: self.indent,
        }
    }

    fn tight(self) -> Gap {
        Gap { spacing: Spacing::Tight, ..self.space() }
    }

    fn breakable(self, before: Before) -> Gap {
        Gap { keeps_break: true, rank: Some(Rank { depth: self.depth, before }), ..self.space() }
    }

    /// Before an item of the file or of a block.
    fn item(self) -> Gap {
        Gap { keeps_blank_line: true, breaks_with: Some(self.region), ..self.breakable(Before::Item) }
    }

    fn at(self, indent: Indent) -> Self {
        Self { indent, ..self }
    }
}

struct Styler<'t> {
    text: &'t str,
    words: Vec<Word<'t>>,
    regions: Regions,
    /// The offset after the last word.
    end: u32,
    /// The indentation of the line that has been reached.
    source_indent: usize,
    /// The last word is the `=` or `|` before an alternative that is not empty.
    follows_sign: bool,
}

/// Each method adds the words of a node. `first` is the gap before the first of them, which only the caller knows.
impl<'t> Styler<'t> {
    fn child(&mut self, child: Child<'t>, first: Gap, scope: Scope) {
        let Child::Node(node) = child else { return self.word(child.span(), first, false) };
        match node.kind() {
            NodeKind::Item => self.item(node, first, scope),
            NodeKind::Sequence => self.sequence(node, first, scope),
            NodeKind::Line => self.line(node, first, scope),
            NodeKind::Braces if is_count(node) => self.count(node, first, scope),
            NodeKind::Braces | NodeKind::PlainKind if is_group(node) => self.group(node, first, scope),
            NodeKind::Separator => self.phrase(node, first, Scope { depth: scope.depth + 1, ..scope }),
            NodeKind::Definition
            | NodeKind::Rule
            | NodeKind::Parameter
            | NodeKind::Attribute
            | NodeKind::AttributeBody
            | NodeKind::Argument
            | NodeKind::Element
            | NodeKind::Suffixed
            | NodeKind::Primary
            | NodeKind::PrimaryKind
            | NodeKind::PlainKind
            | NodeKind::Lookahead
            | NodeKind::Unbraced
            | NodeKind::Refused => self.phrase(node, first, scope),
            _ => self.word(node.span(), first, true),
        }
    }

    fn word(&mut self, span: Span, gap: Gap, is_rust: bool) {
        // The `=>` that the reader puts after `extend` has no text, nor has an empty alternative.
        if span.start == span.end && (span.end as usize) < self.text.len() {
            return;
        }
        let trivia = &self.text[self.end as usize..span.start as usize];
        let (comments, line_ends) = read_trivia(trivia, &mut self.source_indent);
        let (text, source_indent) = (&self.text[span.range()], self.source_indent);
        let mut word = Word { text, gap, comments, line_ends, source_indent, is_rust };
        // A sign at the end of a line moves to the start of the next, and leaves that line's comments behind.
        if let Some(sign) = self.words.last_mut().filter(|_| std::mem::take(&mut self.follows_sign))
            && word.is_after_break()
            && !sign.is_after_break()
        {
            sign.comments.append(&mut word.comments);
            (sign.line_ends, sign.source_indent) = (std::mem::take(&mut word.line_ends), source_indent);
        }
        self.words.push(word);
        self.end = span.end;
    }

    fn inner(&mut self, scope: Scope, is_list: bool) -> Scope {
        Scope { region: self.regions.add(scope.region, is_list), depth: scope.depth + 1, ..scope }
    }

    /// Attributes have lines of their own, unless the author has put them before a definition of one line.
    fn item(&mut self, node: Node<'t>, first: Gap, scope: Scope) {
        let item = self.inner(scope, false);
        if node.children().all(|child| kind(child) != Some(NodeKind::Definition)) {
            return self.phrase(node, first, item);
        }
        let later = Gap { breaks_with: Some(item.region), ..item.breakable(Before::Definition) };
        for (index, child) in node.children().enumerate() {
            let inner = self.inner(item, false).at(item.indent.plus(STEP));
            self.child(child, if index == 0 { first } else { later }, inner);
        }
    }

    /// A node whose gaps follow from the tokens on their two sides.
    fn phrase(&mut self, node: Node<'t>, first: Gap, mut scope: Scope) {
        let mut children = node.children();
        let mut previous: Option<Child<'t>> = None;
        // Inside `(...)` or `<...>`: the index of the opener.
        let mut opener = None;
        while let Some(child) = children.next() {
            let list = opener.map_or(scope, |opener| scope.at(Indent::under(opener).plus(1)));
            let gap = match previous {
                None => first,
                Some(left) if token(left) == Some(TokenKind::Comma) && token(child).is_none() => {
                    Scope { depth: list.depth + 1, ..list }.breakable(Before::Element)
                }
                Some(left) if is_tight(node.kind(), left, child) => list.tight(),
                Some(_) => list.space(),
            };
            match (token(child), alternatives(child)) {
                (Some(TokenKind::LBrace), _) if node.kind() == NodeKind::Definition => {
                    self.word(child.span(), gap, false);
                    return self.block(children, scope);
                }
                (Some(TokenKind::Eq), _) if matches!(node.kind(), NodeKind::Definition | NodeKind::Rule) => {
                    let gap = Gap { breaks_with: Some(scope.region), ..scope.breakable(Before::Body) };
                    scope.is_pattern = node.kind() == NodeKind::Definition;
                    self.word(child.span(), gap, false);
                }
                (Some(TokenKind::Semicolon), _)
                    if self.words.last().is_some_and(|last| is_sign(last.text)) =>
                {
                    self.word(child.span(), scope.space(), false);
                }
                (_, Some(alternatives)) => {
                    let bars = opener.map_or(scope.indent, Indent::under);
                    let choice = self.inner(scope, has_several(alternatives)).at(bars);
                    self.follows_sign = opener.is_none();
                    self.choice(alternatives, gap, choice);
                }
                (Some(TokenKind::LParen | TokenKind::Lt), _) => {
                    opener = Some(self.words.len());
                    self.word(child.span(), gap, false);
                }
                (Some(TokenKind::RParen | TokenKind::Gt), _) => {
                    opener = None;
                    self.word(child.span(), gap, false);
                }
                _ => self.child(child, gap, list),
            }
            // What has no text hands its gap on.
            previous = Some(child).filter(|child| !child.text().is_empty()).or(previous);
        }
    }

    /// What follows the `{` of a `mode`, a `precedence` or an `indentation`.
    fn block(&mut self, children: impl Iterator<Item = Child<'t>>, scope: Scope) {
        let block = self.inner(scope, true);
        let mut spacing = Spacing::Tight;
        for child in children {
            if token(child) == Some(TokenKind::RBrace) {
                let indent = Indent { offset: scope.indent.offset - STEP, ..scope.indent };
                let keeps_break = matches!(spacing, Spacing::Space);
                self.word(child.span(), Gap { spacing, keeps_break, indent, ..block.item() }, false);
            } else {
                spacing = Spacing::Space;
                self.child(child, block.item(), block);
            }
        }
    }

    fn line(&mut self, node: Node<'t>, first: Gap, scope: Scope) {
        let line = self.inner(scope, false).at(scope.indent.plus(STEP));
        for (index, child) in node.children().enumerate() {
            let gap = match child.text() {
                _ if index == 0 => first,
                ";" => line.tight(),
                // At the start of a line, the reader would take it for a sign of a missing `;`.
                text if is_line_keyword(text.trim_start_matches("r#")) => line.space(),
                _ => line.breakable(Before::Element),
            };
            self.child(child, gap, line);
        }
    }

    /// If any line breaks in a choice, each alternative has its own. Only those of one word may share one.
    fn choice(&mut self, alternatives: Node<'t>, first: Gap, scope: Scope) {
        let children: Vec<Child<'t>> = alternatives.children().collect();
        let rest = scope.at(scope.indent.plus(SIGN));
        let mut gap = Gap { indent: rest.indent, ..first };
        for (index, &child) in children.iter().enumerate() {
            if token(child) != Some(TokenKind::Pipe) {
                self.follows_sign &= !child.text().is_empty();
                self.child(child, gap, rest);
                continue;
            }
            let mut bar = if is_short(children[index - 1]) && is_short(children[index + 1]) {
                scope.breakable(Before::ShortAlternative)
            } else {
                Gap { breaks_with: Some(scope.region), ..scope.breakable(Before::Alternative) }
            };
            bar.keeps_blank_line = true;
            if index == 1 && children[0].text().is_empty() {
                bar.spacing = first.spacing;
            }
            self.word(child.span(), bar, false);
            (self.follows_sign, gap) = (true, rest.space());
        }
    }

    /// An element that has a line break starts a line, unless it is the first.
    fn sequence(&mut self, node: Node<'t>, first: Gap, scope: Scope) {
        let children: Vec<Child<'t>> = node.children().collect();
        let last_element = children.iter().rposition(|&child| kind(child) == Some(NodeKind::Element));
        for (index, &child) in children.iter().enumerate() {
            let element = self.inner(scope, false);
            let previous = self.words.last().map_or("", |word| word.text);
            let starts = |opener: char| child.text().starts_with(opener);
            let gap = if index == 0 {
                first
            } else if token(children[index - 1]) == Some(TokenKind::At)
                || scope.is_pattern && CALLS.contains(&previous) && starts('(')
                || first_braces(child).is_some_and(is_count)
            {
                scope.tight()
            } else if scope.is_pattern && previous == "extend" && starts('{') {
                // It is Rust, even if it looks like a pattern.
                self.word(child.span(), scope.space(), true);
                continue;
            } else if child.text().starts_with("=>") {
                let before = if Some(index) == last_element { Before::LastAction } else { Before::Element };
                let gap = scope.at(scope.indent.plus(SIGN)).breakable(before);
                // Moving the mere `=> {` of a tall action would gain nothing.
                Gap { rank: gap.rank.filter(|_| !has_tall_block(child)), ..gap }
            } else {
                Gap { breaks_with: Some(element.region), ..scope.breakable(Before::Element) }
            };
            self.child(child, gap, element);
        }
    }

    /// `(a | b)`, `[a]` or `{a}`. With a line break inside, its brackets and bars stand in one column.
    fn group(&mut self, node: Node<'t>, first: Gap, scope: Scope) {
        let body = node.children().find_map(alternatives);
        let group = self.inner(scope, body.is_some_and(has_several)).at(Indent::under(self.words.len()));
        for (index, child) in node.children().enumerate() {
            match (index, alternatives(child)) {
                (0, _) => self.word(child.span(), first, false),
                (_, Some(body)) => {
                    self.choice(
                        body,
                        Gap { spacing: Spacing::Padding(group.region), ..group.space() },
                        group,
                    );
                }
                (2, _) if body.is_some_and(|body| body.text().is_empty()) => {
                    self.word(child.span(), group.tight(), false);
                }
                (2, _) => {
                    self.word(child.span(), Gap { breaks_with: Some(group.region), ..group.tight() }, false);
                }
                _ => self.child(child, scope.space(), scope),
            }
        }
    }

    /// `{2,6}`, and perhaps a separator.
    fn count(&mut self, node: Node<'t>, first: Gap, scope: Scope) {
        for (index, child) in node.children().enumerate() {
            let later = if kind(child) == Some(NodeKind::Separator) { scope.space() } else { scope.tight() };
            self.child(child, if index == 0 { first } else { later }, scope);
        }
    }
}
