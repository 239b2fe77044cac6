//! Lists the functions of Lua files with their lines, and reports syntax errors.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    if env::args_os().len() < 2 {
        eprintln!("usage: lua FILE...");
        return ExitCode::from(TROUBLE);
    }
    let mut status = 0;
    for path in env::args_os().skip(1) {
        let path = Path::new(&path);
        match list(path) {
            Ok(errors) if errors.is_empty() => {}
            Ok(errors) => {
                eprint!("{errors}");
                status = status.max(INVALID);
            }
            Err(cause) if cause.kind() == ErrorKind::BrokenPipe => break,
            Err(cause) => {
                eprintln!("error: {}: {cause}", path.display());
                status = TROUBLE;
            }
        }
    }
    ExitCode::from(status)
}

/// Prints a file's functions, which works in spite of syntax errors, and returns the messages for those.
fn list(path: &Path) -> io::Result<String> {
    let (source, file) = (fs::read(path)?, path.display().to_string());
    let tree = lua::syntax::tree_chunk(&source);
    let is_line_end =
        |&at: &usize| source[at] == b'\n' || source[at] == b'\r' && source.get(at + 1) != Some(&b'\n');
    let line_ends: Vec<usize> = (0..source.len()).filter(is_line_end).collect();
    let line = |offset: u32| line_ends.partition_point(|&end| end < offset as usize) + 1;
    let mut out = io::stdout().lock();
    for lua::Function { name, parameters, span } in lua::functions(&tree) {
        let (name, parameters) = (name.as_deref().unwrap_or("function"), parameters.join(", "));
        writeln!(out, "{file}:{}-{}: {name}({parameters})", line(span.start), line(span.end))?;
    }
    Ok(tree.errors().render(&file, &source))
}
