//! The texts that make up a grammar, and places in them.

use std::path::PathBuf;

use descant_runtime::Span;

use crate::index::{IdVec, define_id};

define_id! {
    /// One of a grammar's files.
    FileId
}

/// A range in one of a grammar's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

impl Place {
    /// The start of the main file, for what is written nowhere.
    pub const START: Self = Self { file: FileId(0), span: Span::new(0, 0) };

    /// From here to `other`, if both are in one file.
    pub fn to(self, other: Self) -> Self {
        if self.file == other.file { Self { span: self.span.to(other.span), ..self } } else { self }
    }
}

/// A grammar file, or the text of a macro call.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// What messages call it.
    pub name: String,
    /// Where it is on disk, if it is.
    pub path: Option<PathBuf>,
    /// Its text, without a byte-order mark and with `\n` for every line end.
    pub text: String,
}

impl SourceFile {
    /// The name without folders, which is the same wherever the generator runs.
    pub fn short_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}

/// A grammar's main file, then those that it imports.
#[derive(Debug, Default)]
pub struct Sources {
    pub files: IdVec<FileId, SourceFile>,
    /// The imports that could not be read. A build must notice when they appear.
    pub unreadable: Vec<PathBuf>,
}

impl Sources {
    pub fn text(&self, place: Place) -> &str {
        &self.files[place.file].text[place.span.range()]
    }
}
