//! The tree of an open document, which follows its edits.

use std::sync::Arc;

use descant_runtime::__internal::Dynamic;
use lsp_types::Uri;

use crate::language::{Language, Tree};
use crate::protocol::{Edit, OpenDocument, Text};

type Parse<'l> = Box<dyn Fn(&[u8]) -> Tree<'_, 'l> + 'l>;
type Document<'l> = descant_runtime::Document<Dynamic<'l>, Parse<'l>>;

self_cell::self_cell! {
    /// A document borrows the tables of its language.
    struct OwnedDocument {
        owner: Arc<Language>,
        #[not_covariant]
        dependent: Document,
    }
}

/// All that a feature needs to know of a document.
pub(super) struct Parsed<'a, 'l> {
    pub(super) language: &'a Language,
    pub(super) uri: &'a Uri,
    pub(super) text: &'a Text,
    pub(super) tree: Tree<'a, 'l>,
}

/// A burst of edits is parsed as one, which spares the errors between them.
#[derive(Default)]
pub(super) struct Buffer {
    document: Option<OwnedDocument>,
    /// The length of the editor's text.
    length: usize,
    /// If there are edits to parse: the bytes at the start and at the end of the text that they have left alone.
    untouched: Option<(usize, usize)>,
}

impl Buffer {
    pub(super) fn note(&mut self, edits: &[Edit]) {
        if self.document.is_none() {
            return;
        }
        let (head, tail) = self.untouched.get_or_insert((self.length, self.length));
        for Edit { range, text } in edits {
            (*head, *tail) = ((*head).min(range.start), (*tail).min(self.length - range.end));
            self.length = self.length - range.len() + text.len();
        }
    }

    /// Makes the tree that of `text`. Returns whether it was not yet.
    pub(super) fn catch_up(&mut self, language: &Arc<Language>, text: &str) -> bool {
        let (text, untouched) = (text.as_bytes(), self.untouched.take());
        if self.document.is_some() && untouched.is_none() {
            return false;
        }
        // It is out of its place meanwhile, so that a panic leaves no half-edited tree.
        let edited = self.document.take().zip(untouched).and_then(|(mut owned, (head, tail))| {
            let tail = tail.min(text.len() - head);
            let outcome = owned.with_dependent_mut(|_, document| {
                document.edit(head..document.text().len() - tail, &text[head..text.len() - tail])
            });
            outcome.is_ok().then_some(owned)
        });
        let parse_anew = || {
            OwnedDocument::new(Arc::clone(language), |language| {
                let parse: Parse<'_> = Box::new(|text| language.parse(text));
                Document::new(Dynamic(&language.tables), language.entry, parse, text.to_vec())
            })
        };
        (self.document, self.length) = (Some(edited.unwrap_or_else(parse_anew)), text.len());
        true
    }

    /// `None` if it has not been parsed.
    pub(super) fn with_parsed<T>(
        &self,
        open: &OpenDocument,
        feature: impl FnOnce(&Parsed<'_, '_>) -> T,
    ) -> Option<T> {
        Some(self.document.as_ref()?.with_dependent(|language, document| {
            feature(&Parsed { language, uri: &open.uri, text: &open.text, tree: document.tree() })
        }))
    }
}
