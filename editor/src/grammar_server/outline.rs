//! The outline of a file: its tokens, fragments, modes and rules, with the nodes that each rule names.

use std::collections::HashSet;

use lsp_types::{DocumentSymbol, SymbolKind};

use super::file::File;
use super::index::{Kind, Role};
use super::names::Occurrence;
use super::vocabulary;
use crate::protocol::outline::entry;

pub(super) fn outline(file: &File) -> Vec<DocumentSymbol> {
    let (mut symbols, mut seen) = (Vec::<DocumentSymbol>::new(), HashSet::new());
    for name in Occurrence::all(file) {
        let Role::Defines(kind) = name.mention.role else { continue };
        let icon = match kind {
            Kind::Rule => SymbolKind::FUNCTION,
            Kind::Token => SymbolKind::CONSTANT,
            Kind::Fragment => SymbolKind::VARIABLE,
            Kind::Mode => SymbolKind::NAMESPACE,
            Kind::Node if seen.insert((name.mention.item, name.name())) => SymbolKind::STRUCT,
            _ => continue,
        };
        let whole = file.text.range(name.named_item().map_or(name.span(), |item| item.span));
        let symbol = DocumentSymbol {
            detail: Some(vocabulary::noun(kind).to_owned()),
            ..entry(name.name().to_owned(), icon, whole, file.text.range(name.span()))
        };
        let holds = |outer: &&mut DocumentSymbol| symbol.range.end <= outer.range.end;
        match symbols.last_mut().filter(holds) {
            Some(outer) => outer.children.get_or_insert_default().push(symbol),
            None => symbols.push(symbol),
        }
    }
    symbols
}
