//! All grammar files that the server knows, open or on disk, and which imports which.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use descant_reader::syntax::{Origin, decode_file};

use super::file::File;
use crate::protocol::{Encoding, uri};
use crate::stamp::{Stamp, stamp};

/// So many entries of folders are looked at in a search for grammars, the nearest first. It bounds the
/// delay in a huge workspace.
const MOST_ENTRIES: usize = 50_000;
/// Folders that hold what is built or fetched.
const SKIPPED: [&str; 2] = ["target", "node_modules"];

#[derive(Default)]
pub(super) struct Workspace {
    pub(super) encoding: Encoding,
    files: BTreeMap<PathBuf, Arc<File>>,
    /// For each path that was sought on disk, and is not open.
    stamps: HashMap<PathBuf, Stamp>,
}

impl Workspace {
    pub(super) fn get(&self, path: &Path) -> Option<&Arc<File>> {
        self.files.get(path)
    }

    pub(super) fn open_files(&self) -> impl Iterator<Item = &Arc<File>> {
        self.files.values().filter(|file| file.version.is_some())
    }

    /// Takes the editor's text in place of any other.
    pub(super) fn put(&mut self, file: File) {
        let imports = file.imports.iter().map(|(_, path)| path.clone()).collect();
        self.stamps.remove(&file.path);
        self.files.insert(file.path.clone(), Arc::new(file));
        self.load(imports);
    }

    /// Goes back to what is on disk.
    pub(super) fn reload(&mut self, path: &Path) {
        self.files.remove(path);
        self.stamps.remove(path);
        self.load(vec![path.to_owned()]);
    }

    /// Reads those of `paths` that are new, and all that they import.
    fn load(&mut self, mut paths: Vec<PathBuf>) {
        while let Some(path) = paths.pop() {
            if self.files.contains_key(&path) || self.stamps.contains_key(&path) {
                continue;
            }
            let stamp = stamp(&path);
            self.stamps.insert(path.clone(), stamp);
            let Some(origin) = stamp.and_then(|_| Origin::file(&path).ok()) else { continue };
            // The analysis reads the file for itself, and says what is wrong with its encoding.
            let text = decode_file("", origin.bytes).map(|(text, _)| text).unwrap_or_default();
            if let Some(file) = File::on_disk(&path, &text, self.encoding) {
                paths.extend(file.imports.iter().map(|(_, path)| path.clone()));
                self.files.insert(path, Arc::new(file));
            }
        }
    }

    /// Reads again those of `paths` that have changed on disk, and returns whether any has.
    pub(super) fn refresh(&mut self, paths: impl IntoIterator<Item = PathBuf>) -> bool {
        let mut has_changed = false;
        for path in paths {
            if self.stamps.get(&path).is_some_and(|&known| known != stamp(&path)) {
                self.reload(&path);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Finds the grammars that might import an open one: beside it, one folder up, and anywhere in `folders`.
    pub(super) fn search(&mut self, folders: &[PathBuf]) {
        self.refresh(self.stamps.keys().cloned().collect::<Vec<_>>());
        let saved = self.open_files().filter(|file| file.path.is_absolute());
        let near: BTreeSet<&Path> = saved.flat_map(|file| file.path.ancestors().skip(1).take(2)).collect();
        let mut pending: VecDeque<(PathBuf, bool)> =
            near.into_iter().map(|near| (near.to_owned(), false)).collect();
        pending.extend(folders.iter().map(|folder| (folder.clone(), true)));
        let (mut found, mut seen) = (Vec::new(), 0);
        while let Some((folder, descends)) = pending.pop_front().filter(|_| seen < MOST_ENTRIES) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES - seen) {
                seen += 1;
                let name = entry.file_name();
                let name = name.to_string_lossy();
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let is_wanted = descends && !name.starts_with('.') && !SKIPPED.contains(&&*name);
                    pending.extend(is_wanted.then(|| (entry.path(), true)));
                } else if name.ends_with(".descant") {
                    found.push(uri::canonical(&entry.path()));
                }
            }
        }
        self.load(found);
    }

    /// The main files of the grammars that `path` is a part of: those that lead to it, and that no file imports.
    pub(super) fn roots(&self, path: &Path) -> Vec<PathBuf> {
        let mut importers: HashMap<&Path, Vec<&Path>> = HashMap::new();
        for file in self.files.values() {
            for (_, imported) in &file.imports {
                importers.entry(imported).or_default().push(&file.path);
            }
        }
        let above = reachable(path, |path| importers.get(path).cloned().unwrap_or_default());
        let roots: Vec<PathBuf> =
            above.into_iter().filter(|path| !importers.contains_key(path)).map(Path::to_owned).collect();
        // Imports may go round in a circle.
        if roots.is_empty() { vec![path.to_owned()] } else { roots }
    }

    /// The files of the grammar whose main file is `root`, with that first.
    pub(super) fn grammar(&self, root: &Path) -> Vec<Arc<File>> {
        let imports = |path: &Path| {
            self.files.get(path).into_iter().flat_map(|file| &file.imports).map(|(_, path)| &**path).collect()
        };
        reachable(root, imports).into_iter().filter_map(|path| self.files.get(path).cloned()).collect()
    }
}

/// `start`, and then all that it leads to.
fn reachable<'a>(start: &'a Path, next: impl Fn(&Path) -> Vec<&'a Path>) -> Vec<&'a Path> {
    let (mut found, mut seen, mut done) = (vec![start], BTreeSet::from([start]), 0);
    while let Some(&path) = found.get(done) {
        found.extend(next(path).into_iter().filter(|&path| seen.insert(path)));
        done += 1;
    }
    found
}
