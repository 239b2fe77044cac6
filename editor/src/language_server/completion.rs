//! The keywords that can be written at a place.

use descant_runtime::__internal::{Dynamic, completion};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionResponse, Position, TextEdit};

use super::Parsed;

/// The editor narrows them down to those that fit what has been typed.
pub(super) fn keywords(
    Parsed { language, text, tree, .. }: &Parsed<'_, '_>,
    position: Position,
) -> CompletionResponse {
    let offset = text.offset(position) as usize;
    let expected = completion(Dynamic(&language.tables), tree.text(), language.entry, offset);
    let (word, range) = (&tree.text()[expected.word().range()], text.range(expected.word()));
    // The caret is in a string or the like, which no keyword is to replace.
    if word.iter().any(|byte| byte.is_ascii_whitespace() || b"\"'`".contains(byte)) {
        return Vec::new().into();
    }
    let item = |keyword: &String| CompletionItem {
        label: keyword.clone(),
        kind: Some(CompletionItemKind::KEYWORD),
        text_edit: Some(TextEdit::new(range, keyword.clone()).into()),
        ..CompletionItem::default()
    };
    expected
        .kinds()
        .iter()
        .flat_map(|&kind| &language.keywords[usize::from(kind)])
        .map(item)
        .collect::<Vec<_>>()
        .into()
}
