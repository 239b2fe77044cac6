//! Lists the values of a TOML file, prints one, or prints the file with one changed.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use descant_runtime::LineIndex;
use toml_keys::syntax::ast::Value;
use toml_keys::syntax::{Tree, tree_document};
use toml_keys::{Entry, entries};

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

/// An exit status and a message.
type Failure = (u8, String);

fn main() -> ExitCode {
    let Err((status, message)) = run(&env::args_os().skip(1).collect::<Vec<_>>()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{}", message.trim_end());
    ExitCode::from(status)
}

fn run(arguments: &[OsString]) -> Result<(), Failure> {
    let usage = || (TROUBLE, "usage: toml-keys FILE [PATH [VALUE]]".to_owned());
    let (file, rest) = arguments.split_first().ok_or_else(usage)?;
    let rest: Vec<&str> = rest.iter().map(|word| word.to_str()).collect::<Option<_>>().ok_or_else(usage)?;
    if rest.len() > 2 || file.to_string_lossy().starts_with("--") {
        return Err(usage());
    }
    let text = read(file.as_ref())?;
    let tree = tree_document(&text);
    if !tree.errors().is_empty() {
        return Err((INVALID, tree.errors().render(&file.to_string_lossy(), &text)));
    }
    match rest[..] {
        [] => {
            let innermost = entries(&tree).filter(|entry| entry.children().is_empty());
            print(innermost.map(|Entry { path, value }| format!("{path} = {}\n", value.text())))
        }
        [path] => print([format!("{}\n", find(&tree, path)?.text())]),
        [path, value, ..] => print([replaced(&tree, path, value)?]),
    }
}

fn read(file: &Path) -> Result<String, Failure> {
    let name = file.display();
    let bytes = fs::read(file).map_err(|cause| (TROUBLE, format!("error: cannot read {name}: {cause}")))?;
    String::from_utf8(bytes).map_err(|cause| {
        let line = LineIndex::new(cause.as_bytes()).line(cause.utf8_error().valid_up_to() as u32);
        (INVALID, format!("error: line {line} of {name} is not UTF-8, which TOML must be"))
    })
}

fn find<'t>(tree: &'t Tree<'_>, path: &str) -> Result<Value<'t>, Failure> {
    let mut found = entries(tree).filter(|entry| entry.path == path);
    match (found.next(), found.next()) {
        (Some(entry), None) => Ok(entry.value),
        (Some(_), Some(_)) => Err((INVALID, format!("error: `{path}` is defined twice"))),
        (None, _) => {
            Err((INVALID, format!("error: no value has the path `{path}`; leave it out to list all")))
        }
    }
}

/// The whole text with one value replaced. Comments and layout stay as they are.
fn replaced(tree: &Tree<'_>, path: &str, value: &str) -> Result<String, Failure> {
    let mut text = tree.text().to_owned();
    text.replace_range(find(tree, path)?.span().range(), value);
    // That the result parses is not enough: in an array, `1, 2` would.
    let changed = tree_document(&text);
    if changed.errors().is_empty() && find(&changed, path).is_ok_and(|found| found.text() == value) {
        Ok(changed.text().to_owned())
    } else {
        Err((TROUBLE, format!("error: `{value}` is not one TOML value; a string needs its quotes")))
    }
}

/// Unlike `print!`, this does not panic when a reader such as `head` stops early.
fn print(pieces: impl IntoIterator<Item = String>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match pieces.into_iter().try_for_each(|piece| out.write_all(piece.as_bytes())).and_then(|()| out.flush())
    {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err((TROUBLE, format!("error: cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}
