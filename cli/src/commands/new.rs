//! `descant new`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::files;
use crate::status::{Failure, Outcome};

const FILES: [(&str, &str); 4] = [
    (".gitignore", "/target\n"),
    ("build.rs", include_str!("../template/build.rs.in")),
    ("src/grammar.descant", include_str!("../template/grammar.descant")),
    ("src/main.rs", include_str!("../template/main.rs.in")),
];

/// Cargo keeps the first four for its own folders, and the crate depends on the others.
const TAKEN_NAMES: [&str; 6] =
    ["build", "deps", "examples", "incremental", "descant-generator", "descant-runtime"];

/// Make a crate with a working parser to start from
///
/// It depends on the Descant that this command was built from: its checkout if that is still there, and otherwise
/// the published crates.
#[derive(clap::Args)]
pub(crate) struct New {
    /// The folder to create, which also names the crate
    name: PathBuf,
    /// Depend on Descant in this git repository
    #[arg(long, value_name = "URL")]
    git: Option<String>,
}

impl New {
    pub(crate) fn run(&self) -> Outcome {
        let folder = self.name.display();
        let name = self.name.file_name().unwrap_or(self.name.as_os_str()).to_string_lossy();
        check_name(&name)?;
        let cannot_create =
            |cause: io::Error| Failure::Usage.because(format_args!("cannot create {folder}: {cause}"));
        fs::create_dir(&self.name).map_err(cannot_create)?;
        if let Err(cause) = self.fill(&name) {
            let _ = fs::remove_dir_all(&self.name);
            return Err(cannot_create(cause));
        }
        files::print(|output| {
            writeln!(output, "Created {folder}. Try it: cd {folder} && cargo run -- '2 * (3 + 4)'")
        })
    }

    fn fill(&self, name: &str) -> io::Result<()> {
        fs::create_dir(self.name.join("src"))?;
        for (path, text) in FILES {
            fs::write(self.name.join(path), text)?;
        }
        let (runtime, generator) = (self.source("runtime"), self.source("generator"));
        // Cargo refuses a crate that lies inside a workspace without being its member.
        let is_nested =
            self.name.canonicalize()?.ancestors().skip(1).any(|folder| folder.join("Cargo.toml").exists());
        let workspace = if is_nested { "\n[workspace]\n" } else { "" };
        let manifest = format!(
            "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
             [dependencies]\ndescant-runtime = {{ {runtime}, features = [\"excerpts\"] }}\n\n\
             [build-dependencies]\ndescant-generator = {{ {generator} }}\n{workspace}"
        );
        fs::write(self.name.join("Cargo.toml"), manifest)
    }

    /// Where cargo is to find one of Descant's crates. A JSON string is a TOML string too.
    fn source(&self, folder: &str) -> String {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(folder);
        match &self.git {
            Some(url) => format!("git = {}", serde_json::json!(url)),
            None if checkout.join("Cargo.toml").exists() => {
                format!("path = {}", serde_json::json!(checkout.to_string_lossy()))
            }
            None => format!("version = \"{}\"", env!("CARGO_PKG_VERSION")),
        }
    }
}

fn check_name(name: &str) -> Outcome {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|next| next.is_alphanumeric() || matches!(next, '-' | '_'));
    let remedy = if !is_word {
        "start with a letter, and go on with letters, digits, `-` or `_`"
    } else if TAKEN_NAMES.contains(&name) {
        "that name is taken, so choose another"
    } else {
        return Ok(());
    };
    Err(Failure::Usage.because(format_args!("`{name}` cannot name a crate; {remedy}")))
}
