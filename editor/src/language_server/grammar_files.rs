//! Loads the grammar from disk, and notices when one of its files changes.

use std::io;
use std::path::{Path, PathBuf};

use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::{ColumnUnit, LineIndex};

use crate::language::Language;
use crate::stamp::{Stamp, stamp};

#[derive(Clone)]
pub(super) struct GrammarFiles {
    /// The main file comes first.
    stamps: Vec<(PathBuf, Stamp)>,
    rule: Option<String>,
}

/// A grammar, and its files as they were when it was read.
pub(crate) struct Loaded {
    pub(super) files: GrammarFiles,
    pub(super) language: Result<Language, Complaint>,
}

pub(super) struct Complaint {
    /// The first error, on one line.
    pub(super) summary: String,
    pub(super) details: String,
}

impl GrammarFiles {
    pub(super) fn new(main: &Path, rule: Option<&str>) -> Self {
        Self { stamps: vec![(main.to_owned(), stamp(main))], rule: rule.map(str::to_owned) }
    }

    /// Since this was last asked.
    pub(super) fn have_changed(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.stamps {
            let now = stamp(path);
            has_changed |= std::mem::replace(known, now) != now;
        }
        has_changed
    }

    pub(super) fn load(&self) -> io::Result<Loaded> {
        let mut project = Project::from_file(&self.stamps[0].0)?;
        let paths = project.paths().chain(project.sources.unreadable.iter().map(PathBuf::as_path));
        // A stamp from before the reading cannot miss a change during it.
        let stamped = |path: &Path| {
            let known = self.stamps.iter().find(|(known, _)| known == path).cloned();
            known.unwrap_or_else(|| (path.to_owned(), stamp(path)))
        };
        let files = Self { stamps: paths.map(stamped).collect(), rule: self.rule.clone() };
        let language =
            Language::new(&mut project, self.rule.as_deref()).ok_or_else(|| Complaint::of(&project));
        Ok(Loaded { files, language })
    }

    /// Like `load`, where a file that has gone may come back.
    pub(super) fn load_again(self) -> Loaded {
        self.load().unwrap_or_else(|cause| {
            let summary = format!("cannot read {}: {cause}", self.stamps[0].0.display());
            Loaded { language: Err(Complaint { details: summary.clone(), summary }), files: self }
        })
    }
}

impl Complaint {
    fn of(project: &Project) -> Self {
        let summary = project.diagnostics.sorted(Severity::Error).first().map(|error| {
            let Some(place) = error.place() else { return error.title.clone() };
            let file = &project.sources.files[place.file];
            let start = LineIndex::new(&file.text).line_column(place.span.start, ColumnUnit::Characters);
            format!("{}:{start}: {}", file.short_name(), error.title)
        });
        Self {
            summary: summary.unwrap_or_default(),
            details: project.messages(Severity::Error, Style::Plain),
        }
    }
}
