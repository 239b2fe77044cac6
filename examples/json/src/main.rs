//! Prints the tree or the value of a JSON file, or the values in a stream, or what is wrong with them.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fmt, fs};

use descant_runtime::LineIndex;

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

/// An exit status and a message.
type Failure = (u8, String);

#[derive(Clone, Copy)]
enum Output {
    Tree,
    Value,
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let result = match &arguments[..] {
        [flag] if flag == "--stream" => run_stream(),
        [flag, path] if flag == "--value" => run(path.as_ref(), Output::Value),
        [path] if !path.to_string_lossy().starts_with("--") => run(path.as_ref(), Output::Tree),
        _ => Err((TROUBLE, "usage: json [--value] FILE, or json --stream for standard input".to_owned())),
    };
    let Err((status, message)) = result else { return ExitCode::SUCCESS };
    eprintln!("{}", message.trim_end());
    ExitCode::from(status)
}

fn run(path: &Path, output: Output) -> Result<(), Failure> {
    let name = path.display().to_string();
    let bytes = fs::read(path).map_err(|cause| (TROUBLE, format!("error: cannot read {name}: {cause}")))?;
    let text = str::from_utf8(&bytes).map_err(|cause| {
        let line = LineIndex::new(&bytes).line(cause.valid_up_to() as u32);
        (INVALID, format!("error: line {line} of {name} is not UTF-8, which JSON must be"))
    })?;
    let invalid = |errors: &json::Errors| (INVALID, errors.render(&name, text));
    match output {
        Output::Value => print(&json::parse(text).map_err(|errors| invalid(&errors))?),
        Output::Tree => {
            let tree = json::tree::tree_document(text);
            if tree.errors().is_empty() { print(&tree) } else { Err(invalid(tree.errors())) }
        }
    }
}

/// Prints each value as soon as it has come, on one line, and goes on after errors.
fn run_stream() -> Result<(), Failure> {
    let (mut stream, mut out, mut invalid) = (json::stream(io::stdin().lock()), io::stdout().lock(), 0u64);
    let unreadable = |cause| (TROUBLE, format!("error: cannot read standard input: {cause}"));
    while let Some(item) = stream.next().map_err(unreadable)? {
        match item.map(|value| writeln!(out, "{value:?}")) {
            Ok(Ok(())) => {}
            Ok(Err(cause)) => return unwritable(&cause),
            Err(errors) => {
                eprint!("{}", errors.render("standard input", stream.text()));
                invalid += 1;
            }
        }
    }
    if invalid == 0 { Ok(()) } else { Err((INVALID, format!("error: not JSON: {invalid} of the documents"))) }
}

/// Unlike `println!`, this does not panic when a reader such as `head` stops early.
fn print(result: &impl fmt::Debug) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{result:#?}").and_then(|()| out.flush()).or_else(|cause| unwritable(&cause))
}

fn unwritable(cause: &io::Error) -> Result<(), Failure> {
    if cause.kind() == ErrorKind::BrokenPipe {
        return Ok(());
    }
    Err((TROUBLE, format!("error: cannot write the output: {cause}")))
}
