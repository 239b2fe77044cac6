//! The worker for MMS, C and SQL with logos.

mod c;
mod mms;
mod sql;

use harness::logos_scan;
use logos::{Lexer, Logos, Skip};

fn main() -> std::process::ExitCode {
    harness::serve(&[
        logos_scan!("mms", mms::Token),
        logos_scan!("c", c::Token),
        logos_scan!("sql", sql::Token),
    ])
}

/// Skips the rest of a comment.
fn skip_past<'src, T: Logos<'src, Source = str>>(
    lexer: &mut Lexer<'src, T>,
    closer: [u8; 2],
) -> Result<Skip, ()> {
    let rest = lexer.remainder().as_bytes();
    let end = memchr::memchr_iter(closer[0], rest).find(|&at| rest.get(at + 1) == Some(&closer[1]));
    lexer.bump(end.map_or(rest.len(), |at| at + closer.len()));
    end.map(|_| Skip).ok_or(())
}
