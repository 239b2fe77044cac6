//! The outline of a file: its tokens, fragments, modes and rules, with the nodes that each rule names.

use std::collections::HashSet;

use lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind};

use super::file::File;
use super::index::{Kind, Role};
use super::names::Occurrence;
use super::vocabulary;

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
        #[expect(deprecated, reason = "the struct has no other constructor")]
        let symbol = DocumentSymbol {
            name: name.name().to_owned(),
            detail: Some(vocabulary::noun(kind).to_owned()),
            kind: icon,
            range: file.text.range(name.named_item().map_or(name.span(), |item| item.span)),
            selection_range: file.text.range(name.span()),
            children: None,
            tags: None,
            deprecated: None,
        };
        let holds = |outer: &&mut DocumentSymbol| symbol.range.end <= outer.range.end;
        match symbols.last_mut().filter(holds) {
            Some(outer) => outer.children.get_or_insert_default().push(symbol),
            None => symbols.push(symbol),
        }
    }
    symbols
}

/// The same for a client that cannot show a hierarchy.
pub(super) fn flat_outline(file: &File) -> Vec<SymbolInformation> {
    #[expect(deprecated, reason = "the struct has no other constructor")]
    let flat = |symbol: &DocumentSymbol, outer: Option<&DocumentSymbol>| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        location: Location::new(file.uri.clone(), symbol.range),
        container_name: outer.map(|outer| outer.name.clone()),
        tags: None,
        deprecated: None,
    };
    let mut symbols = Vec::new();
    for outer in &outline(file) {
        symbols.push(flat(outer, None));
        symbols.extend(outer.children.iter().flatten().map(|inner| flat(inner, Some(outer))));
    }
    symbols
}
