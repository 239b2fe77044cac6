//! What the style needs to know of the nodes of a tree.

use descant_reader::syntax::lossless::{Child, Leaf, Node, NodeKind, TokenKind};

pub(super) fn kind(child: Child<'_>) -> Option<NodeKind> {
    child.node().map(Node::kind)
}

pub(super) fn token(child: Child<'_>) -> Option<TokenKind> {
    child.token().map(Leaf::kind)
}

/// Whether no space stands between two children of a `parent`.
pub(super) fn is_tight(parent: NodeKind, left: Child<'_>, right: Child<'_>) -> bool {
    use TokenKind::{
        Amp, Bang, Colon, Comma, Dot, Gt, LBracket, LParen, Lt, Plus, Pound, Question, RBracket, RParen,
        Semicolon, Star,
    };
    matches!(token(left), Some(Pound | Bang | Amp | Dot | LParen | LBracket | Lt))
        || token(left) == Some(Colon) && parent == NodeKind::Element
        || matches!(token(right), Some(LParen | Lt | RParen | RBracket | Gt | Question | Star | Plus))
        || matches!(token(right), Some(Semicolon | Comma | Colon | Dot))
        || kind(right) == Some(NodeKind::RustArguments)
}

pub(super) fn is_sign(word: &str) -> bool {
    matches!(word, "=" | "|")
}

/// The node with the sequences and bars, if `child` is a choice.
pub(super) fn alternatives(child: Child<'_>) -> Option<Node<'_>> {
    match kind(child)? {
        NodeKind::Alternatives => child.node(),
        NodeKind::Choice => alternatives(child.node()?.children().next()?),
        _ => None,
    }
}

pub(super) fn has_several(alternatives: Node<'_>) -> bool {
    alternatives.children().nth(1).is_some()
}

/// Whether it is one choice in brackets.
pub(super) fn is_group(node: Node<'_>) -> bool {
    let mut tokens = node.children().map(token);
    matches!(
        [tokens.next(), tokens.nth(1)].map(Option::flatten),
        [Some(TokenKind::LParen), Some(TokenKind::RParen)]
            | [Some(TokenKind::LBracket), Some(TokenKind::RBracket)]
            | [Some(TokenKind::LBrace), Some(TokenKind::RBrace)]
    )
}

/// Whether these braces hold a count, and not what is repeated.
pub(super) fn is_count(braces: Node<'_>) -> bool {
    braces.children().nth(1).and_then(only_token).is_some_and(|only| only.kind() == TokenKind::Number)
}

/// The braces that an element starts with.
pub(super) fn first_braces(element: Child<'_>) -> Option<Node<'_>> {
    let firsts = std::iter::successors(element.node(), |node| node.children().next()?.node());
    firsts.into_iter().find(|node| node.kind() == NodeKind::Braces)
}

/// Whether the Rust of an action has several lines.
pub(super) fn has_tall_block(action: Child<'_>) -> bool {
    let block =
        action.node().and_then(|node| node.walk().nodes().find(|node| node.kind() == NodeKind::RustBlock));
    block.is_some_and(|block| block.text().contains('\n'))
}

/// Whether an alternative is one name or literal.
pub(super) fn is_short(sequence: Child<'_>) -> bool {
    only_token(sequence).is_some()
}

fn only_token(child: Child<'_>) -> Option<Leaf<'_>> {
    let mut tokens = child.node()?.walk().tokens();
    tokens.next().filter(|_| tokens.next().is_none())
}
