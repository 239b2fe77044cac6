//! What a build script calls.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, process, thread};

use descant_grammar::diagnostic::Severity;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::Style;

use crate::emit::Views;
use crate::generate::generate;
use crate::output::write_if_changed;

/// Printing Rust recurses on its nesting, with large frames when it is unoptimised. Only pages in use cost memory.
const STACK_BYTES: usize = 256 << 20;

/// The files that this build script has generated.
static OUTPUTS: Mutex<Vec<Output>> = Mutex::new(Vec::new());

struct Output {
    /// Canonical, like `grammar`, so that any spelling of a path is recognised.
    file: PathBuf,
    grammar: PathBuf,
    grammar_as_written: PathBuf,
}

/// Generates `NAME.rs` in `OUT_DIR` from the grammar `NAME.descant`, for `descant_runtime::include_grammar!("NAME")`.
///
/// Call it from `build.rs`, with a path relative to the crate's folder. A grammar with errors ends the build script
/// with their messages.
///
/// ```no_run
/// descant_generator::build("src/json.descant");
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    Config::new().build(grammar);
}

/// Options for [`build`].
///
/// ```no_run
/// descant_generator::Config::new().name("syntax").deny_warnings(true).build("grammar/main.descant");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    out_dir: Option<PathBuf>,
    name: Option<String>,
    denies_warnings: bool,
    omits_views: bool,
}

impl Config {
    /// The options of [`build`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes to this folder instead of `OUT_DIR`.
    pub fn out_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { out_dir: Some(folder.into()), ..self }
    }

    /// Writes `name.rs`, whatever the grammar's file is called.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Whether a warning fails the build.
    pub fn deny_warnings(self, denies_warnings: bool) -> Self {
        Self { denies_warnings, ..self }
    }

    /// Whether to generate the typed views, the module `ast`. It is on by default; leaving it out saves build time.
    pub fn views(self, has_views: bool) -> Self {
        Self { omits_views: !has_views, ..self }
    }

    /// Like [`build`], with these options.
    pub fn build(&self, grammar: impl AsRef<Path>) {
        if let Err(error) = self.try_build(grammar) {
            eprintln!("{error}");
            process::exit(1);
        }
    }

    /// Like [`Config::build`], but returns to the caller in any case, with the path of the generated file.
    ///
    /// # Errors
    /// If the grammar has errors, a file cannot be read or written, or this process has already generated the same
    /// file from another grammar.
    pub fn try_build(&self, grammar: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let grammar = grammar.as_ref();
        let folder = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or_else(|| {
            Error::new("`OUT_DIR` is not set: call this from build.rs, or set `Config::out_dir`")
        })?;
        let name = self
            .name
            .clone()
            .unwrap_or_else(|| grammar.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        let (code, output) = (on_large_stack(|| self.generate(grammar))?, folder.join(name + ".rs"));
        let mut outputs = OUTPUTS.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, source) = (canonical(&output), canonical(grammar));
        if let Some(other) = outputs.iter().find(|other| other.file == file && other.grammar != source) {
            return Err(Error::same_output(&other.grammar_as_written, grammar, &output));
        }
        let written =
            std::fs::create_dir_all(&folder).and_then(|()| write_if_changed(&output, code.as_bytes()));
        written.map_err(|cause| Error::new(format_args!("cannot write {}: {cause}", output.display())))?;
        outputs.push(Output {
            file: canonical(&output),
            grammar: source,
            grammar_as_written: grammar.to_owned(),
        });
        Ok(output)
    }

    fn generate(&self, grammar: &Path) -> Result<String, Error> {
        watch(grammar);
        let mut project = Project::from_file(grammar).map_err(|cause| {
            Error::new(format_args!("cannot read {}: {cause}\n  = note: in a build script, paths are relative to the folder of Cargo.toml", grammar.display()))
        })?;
        let unreadable = project.sources.unreadable.iter().map(PathBuf::as_path);
        project.paths().filter(|&path| path != grammar).chain(unreadable).for_each(watch);
        let code = generate(&mut project, if self.omits_views { Views::Without } else { Views::With });
        let messages = project.messages(Severity::Warning, Style::Plain);
        let Some(code) = code.filter(|_| messages.is_empty() || !self.denies_warnings) else {
            let reason = if project.has_errors() { "errors" } else { "warnings, which are denied" };
            return Err(Error(format!("{messages}error: the grammar {} has {reason}", grammar.display())));
        };
        for line in messages.lines().filter(|line| !line.is_empty()) {
            println!("cargo:warning={}", line.strip_prefix("warning: ").unwrap_or(line));
        }
        Ok(code)
    }
}

/// Has cargo run the build script again when the file changes, and every time while it is missing.
///
/// Directives have one colon: cargo refuses the form with two in a crate whose `rust-version` is before 1.77.
fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.display());
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Runs `work` with enough stack for any grammar within the limits.
#[doc(hidden)]
pub fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}

/// Why no code was generated. It displays as the messages of a compiler, with excerpts of the grammar.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    fn new(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }

    fn same_output(earlier: &Path, later: &Path, output: &Path) -> Self {
        Self::new(format_args!(
            "the grammars {} and {} would both be written to {}\n  = help: give one of them another name with \
             `Config::name`, as in `Config::new().name(\"other\").build({:?})` for `include_grammar!(\"other\")`",
            earlier.display(),
            later.display(),
            output.file_name().unwrap_or_default().display(),
            later.display().to_string(),
        ))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
