//! What is wrong with one grammar, in the protocol's terms.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use descant_grammar::diagnostic::{Diagnostic, Fix, MOST_SHOWN, Severity};
use descant_grammar::index::IdVec;
use descant_grammar::sources::{FileId, Place};
use descant_reader::Project;
use descant_reader::syntax::Origin;
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag};

use super::file::File;
use crate::protocol::{Encoding, uri};

/// Reads and resolves the grammar whose main file is the first of `files`. `None` if that has gone.
pub(super) fn read(files: &[Arc<File>]) -> Option<Project> {
    let unsaved = |path: &Path| {
        let file = find(files, path).filter(|file| file.version.is_some())?;
        let (name, bytes) = (file.path.display().to_string(), file.text.as_str().into());
        Some(Origin { name, path: Some(file.path.clone()), folder: file.path.parent()?.to_owned(), bytes })
    };
    let root = &files.first()?.path;
    Some(Project::with_unsaved(unsaved(root).or_else(|| Origin::file(root).ok())?, None, &unsaved))
}

fn find<'f>(files: &'f [Arc<File>], path: &Path) -> Option<&'f Arc<File>> {
    let with = |path: &Path| files.iter().find(|file| file.path == path);
    with(path).or_else(|| with(&uri::canonical(path)))
}

pub(super) struct Finding {
    pub(super) path: PathBuf,
    pub(super) diagnostic: lsp_types::Diagnostic,
    pub(super) fixes: Box<[Fix]>,
}

#[derive(Default)]
pub(super) struct Report {
    /// The texts that the places of the fixes are in.
    pub(super) files: IdVec<FileId, Arc<File>>,
    pub(super) findings: Vec<Finding>,
}

impl Report {
    /// All that has been said of `project` so far, which was [`read`] from `files`.
    pub(super) fn new(project: &Project, files: &[Arc<File>], encoding: Encoding) -> Option<Self> {
        let files = project.sources.files.iter().map(|source| {
            let path = source.path.as_deref()?;
            // A file on disk may have changed since the server saw it.
            let known = find(files, path).filter(|file| file.text.as_str() == source.text).cloned();
            known.or_else(|| File::on_disk(&uri::canonical(path), &source.text, encoding).map(Arc::new))
        });
        let mut report = Self { files: files.collect::<Option<_>>()?, findings: Vec::new() };
        let all = project.diagnostics.sorted(Severity::Note);
        let more = all.get(MOST_SHOWN).map(|next| {
            Diagnostic::new(next.severity, format!("{} more messages are not shown", all.len() - MOST_SHOWN))
        });
        report.findings =
            all.into_iter().take(MOST_SHOWN).chain(&more).map(|own| report.finding(own)).collect();
        Some(report)
    }

    fn finding(&self, diagnostic: &Diagnostic) -> Finding {
        let Diagnostic { severity, title, labels, notes, helps, fixes } = diagnostic;
        let place = diagnostic.place().unwrap_or(Place::START);
        let label = labels.first().map(|(_, text)| text.clone()).filter(|text| !text.is_empty());
        let lines = std::iter::once(title.clone())
            .chain(label)
            .chain(notes.iter().map(|note| format!("note: {note}")))
            .chain(helps.iter().map(|help| format!("help: {help}")));
        let related = labels.iter().skip(1).map(|(place, text)| DiagnosticRelatedInformation {
            location: self.files[place.file].location(place.span),
            message: if text.is_empty() { "also here".to_owned() } else { text.clone() },
        });
        let is_unused = *severity == Severity::Warning && matches!(fixes[..], [Fix::Remove(_), ..]);
        let file = &self.files[place.file];
        let diagnostic = lsp_types::Diagnostic {
            range: file.text.range(place.span),
            severity: Some(match severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::HINT,
            }),
            source: Some("descant".to_owned()),
            message: lines.collect::<Vec<_>>().join("\n"),
            related_information: (labels.len() > 1).then(|| related.collect()),
            tags: is_unused.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..lsp_types::Diagnostic::default()
        };
        Finding { path: file.path.clone(), diagnostic, fixes: fixes.clone() }
    }
}
