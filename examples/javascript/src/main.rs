//! Lists the modules that JavaScript files load, or the spans of their nodes, and reports syntax errors.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use descant_runtime::{Event, LineIndex};
use javascript::syntax::{TokenKind, Tree, tree_program};
use javascript::{Dependency, dependencies};

const INVALID: u8 = 1;
const TROUBLE: u8 = 2;

type Listing = fn(&mut dyn Write, &str, &Tree<'_>) -> io::Result<()>;

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1).peekable();
    let listing: Listing = if arguments.next_if_eq("--spans").is_some() { list_spans } else { list_modules };
    if arguments.peek().is_none_or(|first| first.to_string_lossy().starts_with("--")) {
        eprintln!("usage: javascript [--spans] FILE...");
        return ExitCode::from(TROUBLE);
    }
    let mut status = 0;
    for path in arguments {
        let path = Path::new(&path);
        match list(path, listing) {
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

/// Prints a file's listing, which works in spite of syntax errors, and returns the messages for those.
fn list(path: &Path, listing: Listing) -> io::Result<String> {
    let (source, file) = (fs::read_to_string(path)?, path.display().to_string());
    let tree = tree_program(&source);
    let mut out = BufWriter::new(io::stdout().lock());
    listing(&mut out, &file, &tree)?;
    out.flush()?;
    Ok(tree.errors().render(&file, &source))
}

fn list_modules(out: &mut dyn Write, file: &str, tree: &Tree<'_>) -> io::Result<()> {
    let lines = LineIndex::new(tree.text());
    dependencies(tree).into_iter().try_for_each(|Dependency { form, specifier, span }| {
        writeln!(out, "{file}:{}: {form} {specifier}", lines.line(span.start))
    })
}

/// The kind and the bytes of each node and of each regular expression.
fn list_spans(out: &mut dyn Write, _: &str, tree: &Tree<'_>) -> io::Result<()> {
    tree.walk().try_for_each(|event| match event {
        Event::Enter(node) => writeln!(out, "{:?} {:?}", node.kind(), node.span().range()),
        Event::Token(leaf) if leaf.kind() == TokenKind::RegularExpressionLiteral => {
            writeln!(out, "{:?} {:?}", leaf.kind(), leaf.span().range())
        }
        _ => Ok(()),
    })
}
