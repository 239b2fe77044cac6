//! Runs cargo and other programs, and knows where things lie.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Profile {
    /// Fat LTO and one codegen unit.
    Lto,
    /// Cargo's default release profile.
    Release,
    /// Thin LTO, and every instruction of this processor.
    Native,
}

impl Profile {
    pub(crate) fn apply(self, build: &mut Command) -> &mut Command {
        if self == Self::Native {
            build.env("RUSTFLAGS", env::var("RUSTFLAGS").unwrap_or_default() + " -C target-cpu=native");
        }
        build.args(["--profile", &crate::spelling(&self)])
    }
}

pub(crate) fn bench_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the driver lies inside bench/")
}

/// An empty folder for files that a run makes.
pub(crate) fn scratch(name: &str) -> Result<PathBuf> {
    let folder = bench_folder().join("target/scratch").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).with_context(|| format!("cannot clear {}", folder.display()))?;
    }
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    Ok(folder)
}

/// A cargo command for the package in a folder, given from `bench/`.
pub(crate) fn command(package: &str, subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(bench_folder().join(package)).arg(subcommand);
    command
}

/// Packages are built one at a time, so that the features that one asks for never cause another to be rebuilt.
pub(crate) fn build(package: &str) -> Command {
    let mut command = command(package, "build");
    command.arg("--message-format=json-render-diagnostics");
    command
}

/// Runs a program to its end, and returns its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {program}"))?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed\n{messages}");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// What a build made, as cargo reports it.
pub(crate) struct Artifacts(Vec<Value>);

impl Artifacts {
    pub(crate) fn of(build: &mut Command) -> Result<Self> {
        let messages = output(build.stderr(Stdio::inherit()))?;
        Ok(Self(messages.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()))
    }

    pub(crate) fn executable(&self) -> Result<PathBuf> {
        last_path(self.0.iter().map(|message| &message["executable"]), "executable")
    }

    pub(crate) fn build_script(&self, package: &str) -> Result<PathBuf> {
        let scripts =
            self.of_package(package).filter(|message| message["target"]["kind"][0] == "custom-build");
        last_path(scripts.map(|message| &message["filenames"][0]), "build script")
    }

    pub(crate) fn out_dir(&self, package: &str) -> Result<PathBuf> {
        last_path(self.of_package(package).map(|message| &message["out_dir"]), "OUT_DIR")
    }

    pub(crate) fn library(&self, name: &str) -> Result<PathBuf> {
        let libraries = self.0.iter().filter(|message| message["target"]["name"] == name);
        last_path(libraries.map(|message| &message["filenames"][0]), name)
    }

    fn of_package(&self, package: &str) -> impl Iterator<Item = &Value> {
        // An identifier is the package's URL, a `#`, and its version.
        let end = format!("/{package}#");
        self.0
            .iter()
            .filter(move |message| message["package_id"].as_str().is_some_and(|id| id.contains(&end)))
    }
}

fn last_path<'a>(paths: impl Iterator<Item = &'a Value>, what: &str) -> Result<PathBuf> {
    paths
        .filter_map(Value::as_str)
        .last()
        .map(PathBuf::from)
        .with_context(|| format!("cargo reported no {what}"))
}
