//! Reading and writing what the arguments name. The path `-` is standard input or output.

use std::fs::File;
use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::{Path, PathBuf};

use descant_generator::__private::write_if_changed;
use descant_reader::Project;
use descant_runtime::__internal::{Tables, decode};
use descant_runtime::Error;

use crate::status::{Failure, Outcome};

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(crate) fn is_flex(path: &Path) -> bool {
    has_extension(path, &["l", "ll", "l++", "lpp", "lxx", "lex", "flex", "lm"])
}

pub(crate) fn is_yacc(path: &Path) -> bool {
    has_extension(path, &["y", "yy", "y++", "ypp", "yxx", "yacc", "bison", "ym"])
}

pub(crate) fn is_antlr(path: &Path) -> bool {
    has_extension(path, &["g4", "g"])
}

/// Refuses a second `-`, which would find standard input empty.
pub(crate) fn check_stdin_once<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Outcome {
    if paths.into_iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(
            Failure::Usage.because("standard input can be read only once, so only one file may be `-`")
        );
    }
    Ok(())
}

pub(crate) fn unreadable(path: &Path, cause: &io::Error) -> Failure {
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
        File::open(path).and_then(|file| file.take(LONGEST + 1).read_to_end(&mut bytes))
    };
    if result.map_err(|cause| unreadable(path, &cause))? as u64 > LONGEST {
        Err(too_long())
    } else {
        Ok(bytes)
    }
}

pub(crate) fn read_grammar(path: &Path) -> Outcome<Project> {
    if is_standard(path) {
        return Ok(Project::from_text(&name(path), read(path)?));
    }
    let project = Project::from_file(path).map_err(|cause| unreadable(path, &cause))?;
    if project.has_errors()
        && project.entry_points().is_empty()
        && (is_yacc(path) || is_flex(path) || is_antlr(path))
    {
        let name = name(path);
        return Err(Failure::Invalid.because(format_args!(
            "{name} is no Descant grammar; convert a file for yacc, flex or ANTLR with `descant import {name}`"
        )));
    }
    Ok(project)
}

/// The input of a parser: as it is for a `#![bytes]` grammar, and otherwise as UTF-8.
pub(crate) fn read_input(path: &Path, tables: &Tables) -> Outcome<Vec<u8>> {
    let bytes = read(path)?;
    if tables.scanner.is_bytes {
        return Ok(bytes);
    }
    decode::decode_text(bytes)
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
    spare(output, project.paths())
}

/// Refuses an output that would replace one of the files of a grammar in any notation.
pub(crate) fn spare<'a>(output: &Path, mut sources: impl Iterator<Item = &'a Path>) -> Outcome {
    let is_source =
        |output: PathBuf| sources.any(|path| path.canonicalize().is_ok_and(|path| path == output));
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
