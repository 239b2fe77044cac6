//! Keeps an analysis going for each grammar that has an open file, and tells the client what they find.
//!
//! Reading and resolving take time in proportion to the text, and may run between two messages. The search for
//! conflicts has no such bound, so it runs only in the background, until it is done or an edit supersedes it.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use descant_grammar::diagnostic::Severity;
use descant_grammar::interrupt;
use descant_reader::Project;
use lsp_types::{Diagnostic, Uri};

use super::GrammarServer;
use super::file::File;
use super::report::{self, Report};
use super::workspace::Workspace;
use crate::protocol::{Encoding, Session};

/// The result of a whole analysis.
pub(crate) struct Finished {
    root: PathBuf,
    report: Report,
    early_titles: Vec<String>,
}

pub(super) struct Analysis {
    /// The main one is the first.
    files: Vec<Arc<File>>,
    /// Resolved, but not searched for conflicts.
    project: OnceCell<Option<Project>>,
    /// What the client is to see. `None` leaves it with what it was told of an earlier text.
    report: Option<Report>,
    /// What reading and resolving had found when the client was last told of this grammar.
    early_titles: Vec<String>,
}

impl Analysis {
    pub(super) fn project(&self) -> Option<&Project> {
        self.project.get_or_init(|| report::read(&self.files)).as_ref()
    }

    fn early_report(&self, encoding: Encoding) -> Option<Report> {
        Report::new(self.project()?, &self.files, encoding)
    }

    /// Calls `look` with all that is known of the present text.
    pub(super) fn with_report(&self, encoding: Encoding, look: impl FnOnce(&Report)) {
        match &self.report {
            Some(report) => look(report),
            None => look(&self.early_report(encoding).unwrap_or_default()),
        }
    }
}

fn titles(project: &Project) -> Vec<String> {
    project
        .diagnostics
        .sorted(Severity::Note)
        .into_iter()
        .map(|diagnostic| diagnostic.title.clone())
        .collect()
}

/// What the client was last told of a file.
#[derive(PartialEq)]
struct Published {
    uri: Uri,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub(super) struct Analyses {
    by_root: BTreeMap<PathBuf, Analysis>,
    published: BTreeMap<PathBuf, Published>,
}

impl Analyses {
    /// Those of the grammars that have this file.
    pub(super) fn of(&self, path: &Path) -> impl Iterator<Item = &Analysis> {
        self.by_root.values().filter(move |analysis| analysis.files.iter().any(|file| file.path == path))
    }

    /// The files that are analysed, and those that they fail to import.
    pub(super) fn inputs(&self) -> BTreeSet<PathBuf> {
        let files = self.by_root.values().flat_map(|analysis| &analysis.files);
        files
            .flat_map(|file| file.imports.iter().map(|(_, path)| path).chain([&file.path]))
            .cloned()
            .collect()
    }

    /// Starts anew on each grammar that has changed, and drops those that have no open file any more.
    pub(super) fn update(&mut self, workspace: &Workspace, session: &mut Session<GrammarServer>) {
        let roots: BTreeSet<PathBuf> =
            workspace.open_files().flat_map(|file| workspace.roots(&file.path)).collect();
        let mut old = std::mem::take(&mut self.by_root);
        for root in roots {
            let files = workspace.grammar(&root);
            let analysis = match old.remove(&root) {
                Some(same) if same.files.iter().map(Arc::as_ptr).eq(files.iter().map(Arc::as_ptr)) => same,
                earlier => {
                    start(root.clone(), files.clone(), session);
                    let early_titles = earlier.map(|earlier| earlier.early_titles).unwrap_or_default();
                    Analysis { files, project: OnceCell::new(), report: None, early_titles }
                }
            };
            self.by_root.insert(root, analysis);
        }
        for root in old.keys() {
            session.background.cancel(&root.to_string_lossy());
        }
        self.publish(session);
    }

    pub(super) fn finish(&mut self, finished: Finished, session: &Session<GrammarServer>) {
        if let Some(analysis) = self.by_root.get_mut(&finished.root) {
            (analysis.report, analysis.early_titles) = (Some(finished.report), finished.early_titles);
            self.publish(session);
        }
    }

    /// Tells of mistakes in syntax and names while a slow analysis goes on. Such an early report has no conflicts, so
    /// those that the client shows would vanish for a while. It is therefore sent only if those mistakes have changed.
    pub(super) fn publish_early(&mut self, session: &Session<GrammarServer>) {
        for analysis in self.by_root.values_mut().filter(|analysis| analysis.report.is_none()) {
            let titles = analysis.project().map(titles).unwrap_or_default();
            if titles != analysis.early_titles {
                (analysis.report, analysis.early_titles) = (analysis.early_report(session.encoding), titles);
            }
        }
        self.publish(session);
    }

    /// Sends what has changed. A file of several grammars has the findings of them all.
    fn publish(&mut self, session: &Session<GrammarServer>) {
        let (mut news, mut awaited) = (BTreeMap::<&Path, Published>::new(), BTreeSet::<&Path>::new());
        for analysis in self.by_root.values() {
            let Some(report) = &analysis.report else {
                awaited.extend(analysis.files.iter().map(|file| &*file.path));
                continue;
            };
            for file in analysis.files.iter().chain(report.files.iter()) {
                let nothing =
                    || Published { uri: file.uri.clone(), version: file.version, diagnostics: Vec::new() };
                news.entry(&file.path).or_insert_with(nothing);
            }
            for finding in &report.findings {
                if let Some(Published { diagnostics, .. }) = news.get_mut(&*finding.path)
                    && !diagnostics.contains(&finding.diagnostic)
                {
                    diagnostics.push(finding.diagnostic.clone());
                }
            }
        }
        self.published.retain(|path, published| {
            let stays = news.contains_key(&**path) || awaited.contains(&**path);
            if !stays && !published.diagnostics.is_empty() {
                session.publish(&published.uri, Vec::new());
            }
            stays
        });
        for (path, new) in news.into_iter().filter(|(path, _)| !awaited.contains(path)) {
            let old = self.published.get(path);
            // An editor may spell the URI of an open file in its own way.
            if let Some(old) = old.filter(|old| old.uri != new.uri && !old.diagnostics.is_empty()) {
                session.publish(&old.uri, Vec::new());
            }
            if old.map_or(new.version.is_some() || !new.diagnostics.is_empty(), |old| *old != new) {
                session.publish(&new.uri, new.diagnostics.clone());
                self.published.insert(path.to_owned(), new);
            }
        }
    }
}

fn start(root: PathBuf, files: Vec<Arc<File>>, session: &mut Session<GrammarServer>) {
    let (key, encoding) = (root.to_string_lossy().into_owned(), session.encoding);
    session.background.start(&key, move |superseded| {
        let superseded = superseded.clone();
        let analyse = || {
            let mut project = report::read(&files)?;
            let early_titles = titles(&project);
            interrupt::checkpoint();
            project.run(descant_automata::check);
            Some(Finished { root, report: Report::new(&project, &files, encoding)?, early_titles })
        };
        interrupt::unless(move || superseded.is_set(), analyse)?
    });
}
