//! The commands: all that touches files and standard streams.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;

use crate::compile::{Options, analyse, compile};
use crate::diagnostic::Errors;
use crate::interpreter::{Buffering, Stop};
use crate::java::TemporaryJar;
use crate::jvm::Classes;
use crate::source::{self, Source};
use crate::{fault, interpreter, semantics, syntax};

const ERRORS_IN_PROGRAM: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// What `emit` can print.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Stage {
    /// The scanner's tokens
    Tokens,
    /// The abstract syntax tree
    Ast,
    /// The symbol table
    Symbols,
    /// The three-address intermediate code
    Ir,
    /// The JVM classes, without the run-time support
    Bytecode,
}

/// How a command failed: its exit status, and the text for standard error.
pub(crate) struct Failure {
    status: u8,
    text: String,
}

type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { status: WRONG_USAGE, text: format!("error: {message}\n") }
    }

    pub(crate) fn report(self) -> ExitCode {
        // If standard error is closed too, the status is all that can be said.
        _ = io::stderr().write_all(self.text.as_bytes());
        self.status.into()
    }
}

pub(crate) fn interpret(file: &Path, options: Options) -> Result {
    let program = with_source(file, |source| compile(source, options))?;
    let buffering = if io::stdout().is_terminal() { Buffering::Lines } else { Buffering::Blocks };
    let Err(stop) = interpreter::run(&program, &mut io::stdin().lock(), &mut io::stdout().lock(), buffering)
    else {
        return Ok(());
    };
    let text = match stop {
        Stop::CannotWrite(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(()),
        Stop::CannotWrite(_) => format!("{}{}\n", program.file, fault::CANNOT_WRITE),
        Stop::Fault { line, message } => format!("{}:{line}: runtime error: {message}\n", program.file),
    };
    Err(Failure { status: fault::STATUS, text })
}

pub(crate) fn run_on_jvm(file: &Path, options: Options) -> Result {
    let jar = jar(file, options)?;
    let temporary = TemporaryJar::new(&jar)
        .map_err(|error| Failure::usage(format_args!("cannot write a temporary jar: {error}")))?;
    let status = temporary.run().map_err(|error| {
        Failure::usage(format_args!(
            "cannot start `java`: {error}\n\
             help: install Java 11 or later (on Debian or Ubuntu: `apt install default-jre-headless`) \
             and put it on the PATH, or leave out `--jvm` to use the interpreter"
        ))
    })?;
    match status.code() {
        Some(0) => Ok(()),
        Some(code) if code == fault::STATUS.into() => {
            Err(Failure { status: fault::STATUS, text: String::new() })
        }
        _ => Err(Failure::usage(format_args!("`java` failed ({status}); MMS needs Java 11 or later"))),
    }
}

pub(crate) fn build(file: &Path, output: Option<PathBuf>, options: Options) -> Result {
    let jar = jar(file, options)?;
    let output = output.unwrap_or_else(|| file.with_extension("jar"));
    let cannot_write =
        |reason: &dyn Display| Failure::usage(format_args!("cannot write {}: {reason}", output.display()));
    // Through a symbolic link, the file that it points to is replaced.
    let target = fs::canonicalize(&output).unwrap_or_else(|_| output.clone());
    if fs::canonicalize(file).is_ok_and(|source| source == target) {
        return Err(cannot_write(&"it is the program itself; name another file with `-o`"));
    }
    // Only the error's kind is shown, because its text may name the temporary file.
    write_atomically(&target, &jar).map_err(|error| match error.kind() {
        ErrorKind::NotFound => cannot_write(&"its folder does not exist"),
        kind => cannot_write(&kind),
    })
}

pub(crate) fn check(file: &Path, options: Options) -> Result {
    with_source(file, |source| analyse(&source.text, options.dialect).map(drop))
}

pub(crate) fn emit(stage: Stage, file: &Path, options: Options) -> Result {
    with_source(file, |source| {
        Ok(match stage {
            Stage::Tokens => {
                let tokens = syntax::Tokens(&source.text);
                let printed = print(&tokens);
                tokens.check()?;
                printed
            }
            Stage::Ast => {
                let tree = syntax::parse(&source.text)?;
                semantics::check_dialect(&tree, options.dialect)?;
                print(tree)
            }
            Stage::Symbols => print(analyse(&source.text, options.dialect)?.1),
            Stage::Ir => print(compile(source, options)?),
            Stage::Bytecode => print(Classes::new(&compile(source, options)?, options.optimisation)),
        })
    })?
}

fn jar(file: &Path, options: Options) -> Result<Vec<u8>> {
    let program = with_source(file, |source| compile(source, options))?;
    let classes = Classes::new(&program, options.optimisation);
    classes.to_jar().map_err(|error| Failure::usage(format_args!("cannot make the jar: {error}")))
}

/// Reads a program and hands it to some stages of the compiler, whose errors get their excerpts here.
fn with_source<T>(file: &Path, stages: impl FnOnce(&Source) -> std::result::Result<T, Errors>) -> Result<T> {
    let name = file.display();
    let bytes =
        source::read(file).map_err(|error| Failure::usage(format_args!("cannot read {name}: {error}")))?;
    let source = Source::decode(name.to_string(), bytes)
        .map_err(|error| Failure { status: ERRORS_IN_PROGRAM, text: format!("error: {name}: {error}\n") })?;
    let is_colored = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
    stages(&source)
        .map_err(|errors| Failure { status: ERRORS_IN_PROGRAM, text: errors.render(&source, is_colored) })
}

/// A reader that closes the pipe has seen enough, which is no error.
fn print(text: impl Display) -> Result {
    let mut output = BufWriter::new(io::stdout().lock());
    match write!(output, "{text}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::usage(format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Leaves either the old file or the whole new one. A device or pipe cannot be replaced, and is written to.
fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    if path.exists() && !path.is_file() {
        return fs::write(path, contents);
    }
    // Opened here, because `tempfile` would make it readable by its owner only.
    let directory = path.parent().unwrap_or(Path::new(""));
    let mut temporary = tempfile::Builder::new().make_in(directory, |path| fs::File::create_new(path))?;
    temporary.write_all(contents)?;
    temporary.persist(path).map(drop).map_err(|error| error.error)
}
