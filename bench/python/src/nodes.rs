//! Parses texts for `compare.py`.

use std::io::{self, BufRead, BufWriter, Write};

use python_outline::code_span;
use python_outline::syntax::tree_file_input;

/// Reads texts that each follow a line with their length, and answers each with one line: `refused`, or `accepted`
/// and the kind, start and end of each node.
pub fn serve() -> io::Result<()> {
    let (mut input, mut out) = (io::stdin().lock(), BufWriter::new(io::stdout().lock()));
    let mut length = String::new();
    while input.read_line(&mut length)? > 0 {
        let mut bytes = vec![0; length.trim().parse().map_err(io::Error::other)?];
        length.clear();
        io::Read::read_exact(&mut input, &mut bytes)?;
        let text = String::from_utf8(bytes).map_err(io::Error::other)?;
        let tree = tree_file_input(&text);
        if tree.errors().is_empty() {
            write!(out, "accepted")?;
            for node in tree.walk().nodes() {
                let span = code_span(node);
                write!(out, " {:?} {} {}", node.kind(), span.start, span.end)?;
            }
        } else {
            write!(out, "refused")?;
        }
        writeln!(out)?;
        out.flush()?;
    }
    Ok(())
}
