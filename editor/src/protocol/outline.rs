//! The outline of a document, in whichever of the protocol's two forms the client can show.

#![expect(deprecated, reason = "the field `deprecated` must be given")]

use lsp_types::{
    ClientCapabilities, DocumentSymbol, DocumentSymbolResponse, Location, Range, SymbolInformation,
    SymbolKind, Uri,
};

/// An entry without children. `name_range` lies within `range`.
pub(crate) fn entry(name: String, kind: SymbolKind, range: Range, name_range: Range) -> DocumentSymbol {
    let (detail, children, tags, deprecated) = Default::default();
    DocumentSymbol { name, kind, range, selection_range: name_range, detail, children, tags, deprecated }
}

/// The entries as they are, or else as one list in which each names the one around it.
pub(crate) fn response(
    entries: Vec<DocumentSymbol>,
    uri: &Uri,
    client: &ClientCapabilities,
) -> DocumentSymbolResponse {
    let support = client.text_document.as_ref().and_then(|all| all.document_symbol.as_ref());
    if support.is_some_and(|support| support.hierarchical_document_symbol_support == Some(true)) {
        return entries.into();
    }
    let mut list = Vec::new();
    flatten(entries, None, uri, &mut list);
    list.into()
}

fn flatten(
    entries: Vec<DocumentSymbol>,
    container: Option<&str>,
    uri: &Uri,
    list: &mut Vec<SymbolInformation>,
) {
    for DocumentSymbol { name, kind, range, children, .. } in entries {
        list.push(SymbolInformation {
            name: name.clone(),
            kind,
            location: Location::new(uri.clone(), range),
            container_name: container.map(str::to_owned),
            tags: None,
            deprecated: None,
        });
        flatten(children.unwrap_or_default(), Some(&name), uri, list);
    }
}
