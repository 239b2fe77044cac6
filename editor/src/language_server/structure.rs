//! A tree's colours, outline, folds and nested ranges, in the protocol's terms.

use std::iter::{Peekable, successors};

use descant_grammar::HIGHLIGHT_CLASSES;
use descant_runtime::Span;
use lsp_types::{
    ClientCapabilities, DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Position,
    SelectionRange, SemanticTokensResult, SemanticTokensServerCapabilities, SymbolKind,
};

use super::Parsed;
use crate::language::{Symbol, folds};
use crate::protocol::semantic_tokens::{self, Classified};
use crate::protocol::{Text, outline};

/// Symbols and ranges nest no deeper, since editors read JSON by recursion.
const DEEPEST: usize = 50;

pub(super) fn colours_capability() -> SemanticTokensServerCapabilities {
    let classes = HIGHLIGHT_CLASSES.map(|class| match class {
        "type_parameter" => "typeParameter",
        "enum_member" => "enumMember",
        _ => class,
    });
    semantic_tokens::capability(&classes, &[])
}

pub(super) fn colours(Parsed { language, text, tree, .. }: &Parsed<'_, '_>) -> SemanticTokensResult {
    let pieces = language.colours(tree).into_iter();
    semantic_tokens::encode(
        text,
        pieces.map(|(span, class)| Classified { span, class: class.0.into(), modifiers: 0 }),
    )
    .into()
}

pub(super) fn outline(
    Parsed { language, uri, text, tree }: &Parsed<'_, '_>,
    client: &ClientCapabilities,
) -> DocumentSymbolResponse {
    let entries = nested(&mut language.outline(tree).into_iter().peekable(), 0, text);
    outline::response(entries, uri, client)
}

/// Takes the next symbols, as long as they have at least this depth.
fn nested(
    symbols: &mut Peekable<impl Iterator<Item = Symbol>>,
    depth: usize,
    text: &Text,
) -> Vec<DocumentSymbol> {
    let mut siblings = Vec::new();
    while let Some(symbol) = symbols.next_if(|symbol| symbol.depth >= depth) {
        let (kind, range, name_range) =
            (kind(&symbol), text.range(symbol.span), text.range(symbol.name_span));
        let children = (depth < DEEPEST).then(|| nested(symbols, depth + 1, text));
        siblings.push(DocumentSymbol { children, ..outline::entry(symbol.name, kind, range, name_range) });
    }
    siblings
}

/// The protocol counts from 1, and `lsp_types` makes a kind from its number only in this way.
fn kind(symbol: &Symbol) -> SymbolKind {
    serde_json::from_value((symbol.kind + 1).into()).unwrap_or(SymbolKind::NULL)
}

pub(super) fn folding_ranges(Parsed { text, tree, .. }: &Parsed<'_, '_>) -> Vec<FoldingRange> {
    let ranges = folds(tree, text).into_iter().map(|(start_line, fold)| FoldingRange {
        start_line,
        end_line: fold.last_line,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    });
    ranges.collect()
}

/// The token at `position`, inside each of the nodes around it.
pub(super) fn selection_range(
    Parsed { text, tree, .. }: &Parsed<'_, '_>,
    position: Position,
) -> SelectionRange {
    let offset = text.offset(position);
    // A caret between two tokens means the one that looks more like a word, and else the later.
    let neighbours = [offset.saturating_sub(1), offset].into_iter().filter_map(|at| tree.token_at(at));
    let token = neighbours.max_by_key(|token| {
        (!token.text().trim_ascii().is_empty(), token.text().iter().any(u8::is_ascii_alphanumeric))
    });
    let nodes = successors(token.map(descant_runtime::Leaf::parent), |node| node.parent());
    let mut spans: Vec<Span> = token
        .map(descant_runtime::Leaf::span)
        .into_iter()
        .chain(nodes.map(descant_runtime::Node::span))
        .collect();
    spans.dedup();
    spans.truncate(DEEPEST);
    let outermost = SelectionRange { range: text.range(spans.pop().unwrap_or_default()), parent: None };
    spans.into_iter().rfold(outermost, |parent, span| SelectionRange {
        range: text.range(span),
        parent: Some(Box::new(parent)),
    })
}
