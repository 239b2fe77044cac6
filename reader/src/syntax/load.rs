//! Finds, decodes and reads a grammar's files, each once.

use std::collections::{HashSet, VecDeque};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::limits;
use descant_grammar::sources::{Place, SourceFile, Sources};
use descant_runtime::__internal::decode::{self, Decoded};

use super::ast::{Item, ItemKind, Loss};
use super::{errors, lexical, reader};

/// The contents of a grammar file, and where they came from.
pub struct Origin {
    pub name: String,
    pub path: Option<PathBuf>,
    /// The folder that its imports are relative to.
    pub folder: PathBuf,
    pub bytes: Vec<u8>,
}

impl Origin {
    pub fn file(path: &Path) -> io::Result<Self> {
        // One byte past the limit is enough to refuse the file, however long it goes on.
        let mut bytes = Vec::new();
        fs::File::open(path)?.take(limits::GRAMMAR_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            folder: path.parent().unwrap_or(path).to_owned(),
            bytes,
        })
    }

    /// A grammar that is in no file. Its imports are relative to the working directory.
    pub fn text(name: &str, text: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), path: None, folder: PathBuf::new(), bytes: text.into() }
    }
}

/// The files that an editor has open, which count in place of those on disk.
pub type Unsaved<'a> = &'a dyn Fn(&Path) -> Option<Origin>;

pub struct Loader<'a> {
    unsaved: Unsaved<'a>,
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    seen: HashSet<PathBuf>,
    lacks_a_file: bool,
}

impl<'a> Loader<'a> {
    pub fn new(sources: &'a mut Sources, diagnostics: &'a mut Diagnostics, unsaved: Unsaved<'a>) -> Self {
        Self { unsaved, sources, diagnostics, seen: HashSet::new(), lacks_a_file: false }
    }

    /// The items of `main`, with each file's in place of its first import. `None` if so much is missing that
    /// nothing could be said of the rest.
    pub fn load(mut self, main: Origin) -> Option<Vec<Item>> {
        if let Some(path) = &main.path {
            self.is_new(path);
        }
        let mut items = Vec::new();
        let mut open = vec![self.read(main)];
        while let Some((folder, pending)) = open.last_mut() {
            match pending.pop_front() {
                Some(Item { kind: ItemKind::Import { path, place }, .. }) => {
                    let path = folder.join(path);
                    open.extend(self.import(&path, place));
                }
                Some(item) => items.push(item),
                None => drop(open.pop()),
            }
        }
        let spoils_all = |item: &Item| matches!(item.kind, ItemKind::Broken { loss: Loss::Everything, .. });
        (!self.lacks_a_file && !items.iter().flat_map(Item::flattened).any(spoils_all)).then_some(items)
    }

    fn fail(&mut self, error: Diagnostic) {
        self.lacks_a_file = true;
        self.diagnostics.push(error);
    }

    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }

    fn import(&mut self, path: &Path, place: Place) -> Option<(PathBuf, VecDeque<Item>)> {
        if let Some(origin) = (self.unsaved)(path) {
            return self.is_new(origin.path.as_deref().unwrap_or(path)).then(|| self.read(origin));
        } else if !self.is_new(path) {
            return None;
        }
        // A device or a pipe might never end.
        let is_special = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
        match if is_special { Err(io::Error::other("it is not a file")) } else { Origin::file(path) } {
            Ok(origin) => Some(self.read(origin)),
            Err(cause) => {
                self.fail(errors::unreadable_import(&path.display().to_string(), place, cause));
                self.sources.unreadable.push(path.to_owned());
                None
            }
        }
    }

    fn read(&mut self, Origin { name, path, folder, bytes }: Origin) -> (PathBuf, VecDeque<Item>) {
        let text = grammar_text(&name, bytes).map_err(|error| self.fail(error)).unwrap_or_default();
        let file = self.sources.files.push(SourceFile { name, path, text });
        (folder, reader::read(&self.sources.files[file].text, file, self.diagnostics).into())
    }
}

fn grammar_text(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let (text, encoding) = decode_file(name, bytes)?;
    let comments = if encoding.decoded.has_latin1() { lexical::comments(&text) } else { Vec::new() };
    encoding.allow_latin1(|offset| {
        let later = comments.partition_point(|comment| comment.end <= offset);
        comments.get(later).is_some_and(|comment| comment.contains(&offset))
    })?;
    Ok(text)
}

/// The text of a file in any notation, with no byte-order mark and with `\n` for every line end.
pub fn decode_file(name: &str, bytes: Vec<u8>) -> Result<(String, Encoding), Diagnostic> {
    if bytes.len() > limits::GRAMMAR_BYTES {
        return Err(errors::file_too_large(name));
    }
    let decoded = decode::lenient(bytes).map_err(|cause| errors::bad_encoding(name, cause))?;
    Ok((normalized(&decoded.text), Encoding { name: name.to_owned(), decoded }))
}

/// The bytes of a file that were taken for Latin-1. Only the reader of its notation knows where they do no harm.
#[must_use]
pub struct Encoding {
    name: String,
    decoded: Decoded,
}

impl Encoding {
    /// `is_harmless` is asked about offsets in the text that [`decode_file`] gave.
    pub fn allow_latin1(&self, is_harmless: impl Fn(usize) -> bool) -> Result<(), Diagnostic> {
        let (mut passed, mut normalized_offset) = (0, 0);
        let verdict = self.decoded.allow_latin1(|offset| {
            normalized_offset += normalized(&self.decoded.text[passed..offset]).len();
            passed = offset;
            is_harmless(normalized_offset)
        });
        verdict.map_err(|cause| errors::bad_encoding(&self.name, cause))
    }
}

/// Without a byte-order mark, and with `\n` for every line end.
pub fn normalized(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")
}
