//! Lists the functions of Lua files with their lines, and reports syntax errors.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use descant_runtime::LineIndex;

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
    let lines = LineIndex::new(&source);

    let mut out = io::stdout().lock();
    for lua::Function { name, parameters, span } in lua::functions(&tree) {
        let (name, parameters) = (name.as_deref().unwrap_or("function"), parameters.join(", "));
        writeln!(out, "{file}:{}-{}: {name}({parameters})", lines.line(span.start), lines.line(span.end))?;
    }
    Ok(tree.errors().render(&file, &source))
}
