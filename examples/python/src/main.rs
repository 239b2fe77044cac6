//! Lists the classes and functions of Python files with their lines, and reports syntax errors.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use descant_runtime::LineIndex;
use python_outline::{Definition, definitions, syntax};

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    if env::args_os().len() < 2 || env::args_os().any(|word| word == "--help") {
        eprintln!("usage: python-outline FILE...");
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

/// Prints a file's definitions, which works in spite of syntax errors, and returns the messages for those.
fn list(path: &Path) -> io::Result<String> {
    let (source, file) = (fs::read_to_string(path)?, path.display().to_string());
    let tree = syntax::tree_file_input(&source);
    let lines = LineIndex::new(&source);

    let mut out = BufWriter::new(io::stdout().lock());
    for Definition { path, parameters, span } in definitions(&tree) {
        write!(out, "{file}:{}-{}: ", lines.line(span.start), lines.line(span.end))?;
        match parameters {
            Some(parameters) => writeln!(out, "def {path}({})", parameters.join(", "))?,
            None => writeln!(out, "class {path}")?,
        }
    }
    out.flush()?;
    Ok(tree.errors().render(&file, &source))
}
