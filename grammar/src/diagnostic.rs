//! Errors, warnings and notes about a grammar, as values. Each stage keeps its constructors in its `errors.rs`.

pub use descant_runtime::__internal::excerpt::Severity;
use descant_runtime::__internal::excerpt::{Document, Excerpt, Style};
use descant_runtime::__internal::sort;

use crate::index::IdVec;
use crate::lists::CollectVec;
use crate::sources::{FileId, Place, Sources};

/// Past this many, diagnostics are counted instead of shown. Nobody reads further, and each excerpt takes time to draw.
pub const MOST_SHOWN: usize = 100;

/// One message about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Diagnostic {
    pub severity: Severity,
    pub title: String,
    /// The first is the place of the problem.
    pub labels: Vec<(Place, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// The remedies that an editor can apply. Boxed, so that a `Result` stays small.
    pub fixes: Box<[Fix]>,
}

/// A change to a grammar. Whoever applies it finds the items, and lays the text out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Puts text in place of what is there.
    Replace(Place, String),
    /// Puts text before what is there.
    Prefix(Place, &'static str),
    /// Renames what is defined there, in all its uses.
    Rename(Place, String),
    /// Puts an attribute on the item around the place.
    Mark(Place, &'static str),
    /// Removes the item around the place.
    Remove(Place),
    /// Adds an item after the one around the place.
    Add(Place, String),
    /// Adds a `#![...]`, or changes the one of that name.
    Set(String),
}

/// A remedy in words, and perhaps as a change.
pub struct Help(pub String, pub Option<Fix>);

impl From<String> for Help {
    fn from(text: String) -> Self {
        Self(text, None)
    }
}

impl From<&str> for Help {
    fn from(text: &str) -> Self {
        Self(text.to_owned(), None)
    }
}

impl Diagnostic {
    pub fn new(severity: Severity, title: impl Into<String>) -> Self {
        let (labels, notes, helps, fixes) = Default::default();
        Self { severity, title: title.into(), labels, notes, helps, fixes }
    }

    pub fn error(title: impl Into<String>) -> Self {
        Self::new(Severity::Error, title)
    }

    pub fn warning(title: impl Into<String>) -> Self {
        Self::new(Severity::Warning, title)
    }

    pub fn label(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push((place, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, help: impl Into<Help>) -> Self {
        let Help(text, fix) = help.into();
        self.helps.push(text);
        if let Some(fix) = fix { self.fix(fix) } else { self }
    }

    pub fn fix(self, fix: Fix) -> Self {
        let mut fixes = self.fixes.into_vec();
        fixes.push(fix);
        Self { fixes: fixes.into(), ..self }
    }

    pub fn place(&self) -> Option<Place> {
        self.labels.first().map(|&(place, _)| place)
    }

    pub fn render(&self, sources: &Sources, style: Style) -> String {
        self.excerpt(&documents(sources)).render(style)
    }

    fn excerpt<'a>(&self, documents: &'a IdVec<FileId, Document<'a>>) -> Excerpt<'a> {
        Excerpt {
            labels: self
                .labels
                .iter()
                .map(|(place, text)| documents[place.file].label(place.span.range(), text))
                .collect_vec(),
            notes: self.notes.clone(),
            helps: self.helps.clone(),
            ..Excerpt::new(self.severity, &self.title)
        }
    }
}

fn documents(sources: &Sources) -> IdVec<FileId, Document<'_>> {
    sources.files.iter().map(|file| Document::new(&file.name, file.text.as_bytes())).collect()
}

/// All that is said about a grammar.
#[derive(Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        self.list.push(diagnostic);
    }

    pub fn append(&mut self, others: Self) {
        others.list.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }

    /// A stage compares this before and after its work, to learn whether its result is sound.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn add_help_to_errors(&mut self, text: &str, fix: &Fix) {
        for error in self.list.iter_mut().filter(|diagnostic| diagnostic.severity == Severity::Error) {
            *error = error.clone().help(text).fix(fix.clone());
        }
    }

    /// Those of at least the given severity: errors first, then in the order of the text.
    /// A mistake in a template or fragment is found at each use, and listed once.
    pub fn sorted(&self, least: Severity) -> Vec<&Diagnostic> {
        let mut list = self.list.iter().filter(|diagnostic| diagnostic.severity <= least).collect_vec();
        sort::by_key(&mut list, |diagnostic| (diagnostic.severity, diagnostic.place(), &diagnostic.title));
        list.dedup();
        list
    }

    /// The messages with their excerpts.
    pub fn render(&self, sources: &Sources, least: Severity, style: Style) -> String {
        let list = self.sorted(least);
        if list.is_empty() {
            return String::new();
        }
        let documents = documents(sources);
        let mut output: String = list
            .iter()
            .take(MOST_SHOWN)
            .map(|diagnostic| diagnostic.excerpt(&documents).render(style))
            .collect();
        if list.len() > MOST_SHOWN {
            let title = format!("{} more messages are not shown", list.len() - MOST_SHOWN);
            output += &Excerpt::new(Severity::Note, title).render(style);
        }
        output
    }
}

impl Help {
    /// `did you mean`, for the name at `place`.
    pub fn similar(place: Place, name: &str) -> Self {
        Self(format!("did you mean `{name}`?"), Some(Fix::Replace(place, name.to_owned())))
    }
}

/// The candidate that `name` most likely misspells.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, allowed) = (name.to_lowercase(), name.len().div_ceil(3).min(3));
    let near = candidates
        .into_iter()
        .filter(|candidate| name.len() < 100 && candidate.len().abs_diff(name.len()) <= allowed);
    near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < name.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// `a`, `a or b`, `a, b or c`, with `conjunction` for "or". A long list ends in a count.
pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>, conjunction: &str) -> String {
    // So many names still fit a line of a message.
    const MOST: usize = 8;
    let mut items = items.into_iter().map(|item| item.as_ref().to_owned()).collect_vec();
    if items.len() > MOST {
        let more = items.len() - (MOST - 1);
        items.splice(MOST - 1.., [format!("{more} more")]);
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
