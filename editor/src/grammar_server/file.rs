//! One grammar file as it is at one moment.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use descant_reader::syntax::lossless::{self, TokenKind};
use descant_reader::syntax::{Piece, normalized, pieces};
use descant_runtime::Span;
use lsp_types::{Location, TextEdit, Uri};

use super::index::{Index, Item};
use crate::protocol::{Encoding, OpenDocument, Text, uri};

pub(super) struct File {
    /// Canonical. For a buffer that was never saved, it is made of the URI.
    pub(super) path: PathBuf,
    pub(super) uri: Uri,
    /// `None` if it is not open.
    pub(super) version: Option<i32>,
    /// As the grammar's reader has it, with `\n` for every line end. Lines and columns are the editor's all the same.
    pub(super) text: Text,
    /// Each with the place of its string.
    pub(super) imports: Vec<(Span, PathBuf)>,
    has_crlf: bool,
    index: OnceLock<Index>,
}

/// What the server knows an open document by.
pub(super) fn path_of(document: &OpenDocument) -> PathBuf {
    document.path.clone().unwrap_or_else(|| document.uri.as_str().replace('/', "_").into())
}

impl File {
    pub(super) fn open(document: &OpenDocument, encoding: Encoding) -> Self {
        // The reader drops a byte-order mark. If the editor counts one, blanks keep the columns.
        let (text, blanks) = (document.text.as_str(), if encoding == Encoding::Utf8 { "   " } else { " " });
        let unmarked = text.trim_start_matches('\u{FEFF}');
        let text = blanks.repeat(text[..text.len() - unmarked.len()].chars().count()) + unmarked;
        Self::new(path_of(document), document.uri.clone(), Some(document.version), &text, encoding)
    }

    pub(super) fn on_disk(path: &Path, text: &str, encoding: Encoding) -> Option<Self> {
        Some(Self::new(path.to_owned(), uri::from_path(path)?, None, text, encoding))
    }

    fn new(path: PathBuf, uri: Uri, version: Option<i32>, text: &str, encoding: Encoding) -> Self {
        let (has_crlf, text) = (text.contains("\r\n"), normalized(text));
        let imports = imports(&text, path.parent().unwrap_or(&path));
        Self {
            path,
            uri,
            version,
            text: Text::new(text, encoding),
            imports,
            has_crlf,
            index: OnceLock::new(),
        }
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.text.as_str()))
    }

    pub(super) fn at(&self, span: Span) -> &str {
        &self.text.as_str()[span.range()]
    }

    /// The name at `span`, without any `r#`.
    pub(super) fn name(&self, span: Span) -> &str {
        self.at(span).trim_start_matches("r#")
    }

    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub(super) fn edit(&self, span: Span, text: &str) -> TextEdit {
        TextEdit::new(self.text.range(span), text.replace('\n', if self.has_crlf { "\r\n" } else { "\n" }))
    }

    /// The `///` comments of an item, each with its offset.
    pub(super) fn doc_comments(&self, item: &Item) -> impl Iterator<Item = (u32, &str)> {
        let end = item.keyword.map_or(item.span.start, |keyword| keyword.start);
        let placed = pieces(self.at(Span::new(item.lead.min(end), end)))
            .scan(item.lead, |next, (piece, text)| {
                Some((std::mem::replace(next, *next + text.len() as u32), piece, text))
            });
        placed
            .filter(|(_, piece, text)| {
                *piece == Piece::Comment && text.starts_with("///") && !text.starts_with("////")
            })
            .map(|(start, _, text)| (start, text))
    }

    /// The documentation of an item, in Markdown.
    pub(super) fn docs(&self, item: &Item) -> String {
        let lines = self.doc_comments(item).map(|(_, comment)| &comment["///".len()..]);
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect::<Vec<_>>().join("\n")
    }
}

/// Every edit needs these, so they are found without a tree.
fn imports(text: &str, folder: &Path) -> Vec<(Span, PathBuf)> {
    let (mut found, mut before) = (Vec::new(), [TokenKind::Semicolon; 2]);
    for token in lossless::tokens(if text.contains("import") { text } else { "" }) {
        if let (
            [TokenKind::Semicolon | TokenKind::RBrace | TokenKind::RBracket, TokenKind::KwImport],
            TokenKind::Text,
        ) = (before, token.kind)
            && let Some(path) = lossless::string_value(&text[token.span.range()])
        {
            found.push((token.span, uri::canonical(&folder.join(path))));
        }
        before = [before[1], token.kind];
    }
    found
}
