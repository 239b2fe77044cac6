//! Formatting as edits. In a file with syntax errors, the sound items are formatted and the rest stays.

use descant_reader::syntax::lossless;
use descant_runtime::Span;
use lsp_types::TextEdit;

use super::file::File;
use crate::format::format;
use crate::protocol::Edit;

pub(super) fn edits(file: &File) -> Vec<TextEdit> {
    let text = file.text.as_str();
    if let Ok(formatted) = format(text) {
        let Edit { range, text: new } = file.text.difference(&formatted);
        return Vec::from_iter(
            (formatted != text).then(|| file.edit(Span::new(range.start as u32, range.end as u32), &new)),
        );
    }
    // What is indented may be a statement of an action whose brace is missing.
    let items =
        lossless::item_spans(text).into_iter().filter(|span| file.text.position(span.start).character == 0);
    let edit = |span: Span| {
        let formatted = lossless::parses(file.at(span)).then(|| format(file.at(span)))?.ok()?;
        (formatted.trim_end() != file.at(span)).then(|| file.edit(span, formatted.trim_end()))
    };
    items.filter_map(edit).collect()
}
