//! A temporary folder in which the command runs.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

pub(crate) struct Folder(tempfile::TempDir);

/// What a run printed, and how it ended.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    /// A folder that holds `grammar` as `g.descant`.
    pub(crate) fn new(grammar: impl AsRef<[u8]>) -> Self {
        Self(tempfile::tempdir().unwrap()).with("g.descant", grammar)
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs `descant` with `arguments`, which white space separates.
    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.run_on(arguments, "")
    }

    /// Like [`Folder::run`], with `input` as standard input.
    pub(crate) fn run_on(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        fs::write(self.path(".stdin"), input).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_descant"))
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .stdin(File::open(self.path(".stdin")).unwrap())
            .output()
            .unwrap();
        Run {
            status: output.status.code().expect("a signal ended the command"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub(crate) fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    /// The standard error of a run that must have ended with `status`.
    #[track_caller]
    pub(crate) fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}
