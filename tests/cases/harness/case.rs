//! A case: the files of one folder whose names agree up to the first dot, such as `x.error.descant` and `x.snap`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs};

use similar::TextDiff;

const SNAPSHOT: &str = "snap";

pub(crate) struct Case {
    /// The path from `tests/cases`, without an ending.
    pub(crate) name: String,
    /// The same as a path that can be opened.
    stem: PathBuf,
    /// The endings that the suite has not asked for. Any that remain are misspelt, or have lost their case.
    unread: Mutex<BTreeSet<String>>,
}

impl Case {
    /// The cases in `folder`, at any depth. A name that starts with `_` is no case, but something that cases share.
    pub(crate) fn all_under(root: &Path, folder: &str) -> Vec<Self> {
        let mut endings_by_stem = BTreeMap::<String, BTreeSet<String>>::new();
        let mut cases = Vec::new();
        for entry in fs::read_dir(root.join(folder)).expect(folder).map(Result::unwrap) {
            let name = entry.file_name().into_string().expect("names are UTF-8");
            if name.starts_with('.') || (name.starts_with('_') && !name.ends_with(SNAPSHOT)) {
                continue;
            }
            if entry.path().is_dir() {
                cases.extend(Self::all_under(root, &format!("{folder}/{name}")));
            } else {
                let (stem, ending) = name.split_once('.').unwrap_or((&name, ""));
                endings_by_stem.entry(format!("{folder}/{stem}")).or_default().insert(ending.to_owned());
            }
        }
        cases.extend(endings_by_stem.into_iter().map(|(name, endings)| Self {
            stem: root.join(&name),
            name,
            unread: Mutex::new(endings),
        }));
        cases.sort_by(|one, other| one.name.cmp(&other.name));
        cases
    }

    /// The path of the case's file with this ending, if it has one.
    pub(crate) fn path(&self, ending: &str) -> Option<PathBuf> {
        self.unread.lock().unwrap().remove(ending);
        Some(self.stem.with_extension(ending)).filter(|path| path.exists())
    }

    pub(crate) fn read(&self, ending: &str) -> Option<String> {
        self.path(ending).map(|path| fs::read_to_string(path).unwrap())
    }

    /// Reads a file that the cases of the folder share.
    pub(crate) fn read_shared(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.stem.with_file_name(name)).ok()
    }

    /// Reads `NAME.VERDICT.extension`. The verdict stands in the file's name, where blessing cannot change it.
    pub(crate) fn read_with_verdict<'v>(&self, verdicts: &[&'v str], extension: &str) -> (&'v str, String) {
        let found = verdicts
            .iter()
            .find_map(|&verdict| Some((verdict, self.read(&format!("{verdict}.{extension}"))?)));
        found.unwrap_or_else(|| panic!("there is no {}.{{{}}}.{extension}", self.name, verdicts.join(",")))
    }

    /// Call this last. Where there is nothing to say, there is no snapshot.
    pub(crate) fn compare_with_snapshot(&self, actual: &str) -> Result<(), String> {
        let expected = self.read(SNAPSHOT).unwrap_or_default();
        if let Some(ending) = self.unread.lock().unwrap().first() {
            return Err(format!("nothing reads {}.{ending}", self.name));
        }
        if actual == expected {
            return Ok(());
        }
        if env::var_os("DESCANT_BLESS").is_some_and(|value| value == "1") {
            let path = self.stem.with_extension(SNAPSHOT);
            let written = if actual.is_empty() { fs::remove_file(path) } else { fs::write(path, actual) };
            return written.map_err(|cause| cause.to_string());
        }
        let difference = TextDiff::from_lines(expected.as_str(), actual);
        Err(format!(
            "{}\nIf that is right: DESCANT_BLESS=1 cargo test -p descant-cases -- {}",
            difference.unified_diff().header("snapshot", "now"),
            self.name
        ))
    }
}
