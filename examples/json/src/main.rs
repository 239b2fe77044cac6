//! Prints the tree or the value of a JSON file, or what is wrong with it.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fmt, fs};

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

#[derive(Clone, Copy)]
enum Output {
    Tree,
    Value,
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let result = match &arguments[..] {
        [flag, path] if flag == "--value" => run(path.as_ref(), Output::Value),
        [path] if !path.to_string_lossy().starts_with("--") => run(path.as_ref(), Output::Tree),
        _ => Err((TROUBLE, "usage: json [--value] FILE".to_owned())),
    };
    let Err((status, message)) = result else { return ExitCode::SUCCESS };
    eprintln!("{}", message.trim_end());
    ExitCode::from(status)
}

/// An error is an exit status and a message.
fn run(path: &Path, output: Output) -> Result<(), (u8, String)> {
    let name = path.display().to_string();
    let bytes = fs::read(path).map_err(|cause| (TROUBLE, format!("error: cannot read {name}: {cause}")))?;
    let text = str::from_utf8(&bytes).map_err(|cause| {
        let line = bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count();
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

/// Unlike `println!`, this does not panic when a reader such as `head` stops early.
fn print(result: &impl fmt::Debug) -> Result<(), (u8, String)> {
    let mut out = BufWriter::new(io::stdout().lock());
    match writeln!(out, "{result:#?}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err((TROUBLE, format!("error: cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}
