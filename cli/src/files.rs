//! Reading and writing what the arguments name. The path `-` is standard input or output.

use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::Path;

use descant_generator::__private::{Project, write_if_changed};
use descant_runtime::__private::{Tables, decode};
use descant_runtime::Error;

use crate::status::{Failure, Outcome};

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn unreadable(path: &Path, cause: &io::Error) -> Failure {
    Failure::Usage.because(format_args!("cannot read {}: {cause}", name(path)))
}

pub(crate) fn read(path: &Path) -> Outcome<Vec<u8>> {
    const LONGEST: u64 = u32::MAX as u64;
    let too_long =
        || Failure::Invalid.because(format_args!("{}: {}", name(path), Error::input_too_long().message()));
    let mut bytes = Vec::new();
    let result = if is_standard(path) {
        io::stdin().take(LONGEST + 1).read_to_end(&mut bytes)
    } else if path.metadata().is_ok_and(|metadata| metadata.len() > LONGEST) {
        return Err(too_long());
    } else {
        std::fs::File::open(path).and_then(|file| file.take(LONGEST + 1).read_to_end(&mut bytes))
    };
    if result.map_err(|cause| unreadable(path, &cause))? as u64 > LONGEST {
        Err(too_long())
    } else {
        Ok(bytes)
    }
}

pub(crate) fn read_grammar(path: &Path) -> Outcome<Project> {
    if is_standard(path) {
        Ok(Project::from_text(&name(path), read(path)?))
    } else {
        Project::from_file(path).map_err(|cause| unreadable(path, &cause))
    }
}

/// The input of a parser: as it is for a `#![bytes]` grammar, and otherwise as UTF-8.
pub(crate) fn read_input(path: &Path, tables: &Tables) -> Outcome<Vec<u8>> {
    let bytes = read(path)?;
    if tables.scanner.is_bytes {
        return Ok(bytes);
    }
    decode::strict(bytes)
        .map(String::into_bytes)
        .map_err(|cause| Failure::Invalid.because(format_args!("{}: {cause}", name(path))))
}

/// Runs `print` on a buffered standard output.
pub(crate) fn print(print: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>) -> Outcome {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    print(&mut output)?;
    Ok(output.flush()?)
}

/// Refuses an output that would replace one of the grammar's own files.
pub(crate) fn spare_grammar(output: &Path, project: &Project) -> Outcome {
    let is_source = |output: std::path::PathBuf| {
        project.paths().any(|path| path.canonicalize().is_ok_and(|path| path == output))
    };
    if output.canonicalize().is_ok_and(is_source) {
        return Err(Failure::Usage.because(format_args!(
            "{} is a file of the grammar; choose another for the output",
            name(output)
        )));
    }
    Ok(())
}

/// Writes a whole file in one step, or else to standard output.
pub(crate) fn write(path: Option<&Path>, contents: &str) -> Outcome {
    match path.filter(|path| !is_standard(path)) {
        Some(path) => write_if_changed(path, contents.as_bytes())
            .map_err(|cause| Failure::Usage.because(format_args!("cannot write {}: {cause}", name(path)))),
        None => print(|output| output.write_all(contents.as_bytes())),
    }
}
