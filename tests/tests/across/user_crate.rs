//! A crate outside the workspace that depends on Descant, as a user's would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TEMPORARY: &str = env!("CARGO_TARGET_TMPDIR");

pub(crate) struct UserCrate {
    folder: PathBuf,
}

/// What `cargo run` and the program printed.
pub(crate) struct Printed {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl UserCrate {
    /// A crate whose build script generates `src/GRAMMAR.descant`. The caller writes the files under `src/`.
    pub(crate) fn new(name: &str, grammar: &str) -> Self {
        let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let user = Self { folder: Path::new(TEMPORARY).join(name) };
        // An earlier run may have left files.
        _ = fs::remove_dir_all(&user.folder);
        fs::create_dir_all(user.folder.join("src")).unwrap();
        let [runtime, macros, generator] =
            ["runtime", "macros", "generator"].map(|folder| project.join(folder).display().to_string());
        let manifest = format!(
            "[workspace]
            [package]
            name = '{name}'
            edition = '2021'
            [profile.dev]
            debug = 'line-tables-only'
            [dependencies]
            descant-runtime = {{ path = '{runtime}', features = ['excerpts'] }}
            descant-macros.path = '{macros}'
            [build-dependencies]
            descant-generator.path = '{generator}'"
        );
        user.write("Cargo.toml", &manifest);
        user.write(
            "build.rs",
            &format!(r#"fn main() {{ descant_generator::build("src/{grammar}.descant"); }}"#),
        );
        fs::copy(project.join("Cargo.lock"), user.folder.join("Cargo.lock")).unwrap();
        user
    }

    pub(crate) fn write(&self, path: &str, text: &str) {
        fs::write(self.folder.join(path), text).unwrap();
    }

    pub(crate) fn edit(&self, path: &str, old: &str, new: &str) {
        self.write(path, &fs::read_to_string(self.folder.join(path)).unwrap().replace(old, new));
    }

    /// `cargo run ARGUMENTS`
    pub(crate) fn run(&self, arguments: &[&str]) -> Printed {
        let output = Command::new(env!("CARGO"))
            .args(["run", "--offline", "--color=never"])
            .args(arguments)
            .current_dir(&self.folder)
            // All such crates share one build of their dependencies.
            .env("CARGO_TARGET_DIR", Path::new(TEMPORARY).join("users"))
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Printed { stdout, stderr }
    }
}
